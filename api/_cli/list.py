"""`axial list`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from .exit_codes import OK
from .help import Help
from .options import Commands, add_command
from .showing import show

_HELP = Help(
    "List the built-in instances.",
    "Each is shown with its published optimum, or is marked as a stand-in or as generated from a "
    "random family. You can give its name to any command as the INSTANCE. A name of the form "
    "FAMILY-AXES-N-SEED, such as clique-4-50-1, works for any size and seed.",
    examples=("axial list balas-saltzman", "axial list clique"),
)


def add_list(commands: Commands) -> None:
    parser = add_command(commands, "list", run, _HELP)
    parser.add_argument(
        "sets",
        nargs="*",
        metavar="SET",
        help="The default is the paper's sets, balas-saltzman and crama-spieksma. The others are "
        "uniform, products, clique, square-root, geometric and burkard-rudolf-woeginger.",
    )


def run(given: Namespace) -> int:
    from ..instances._sets.builtin import SETS
    from ..instances._sets.families import FAMILY_SETS
    from ..support._arguments import as_choice
    from ..support._terminal import aligned

    data: list[dict[str, Any]] = []
    for name in given.sets or SETS:
        as_choice(name, "set", [*SETS, *FAMILY_SETS])
        data += _of_the_paper(name) if name in SETS else _by_recipe(name)
    rows: list[list[object]] = [["name", "set", "n", "reference"]]
    rows += [[own["name"], own["set"], own["n"], _reference_text(own)] for own in data]
    lines = aligned(rows)
    if not given.sets:
        lines.append(f"These sets are made by recipe: {', '.join(FAMILY_SETS)}.")
    show(given, data, lines)
    return OK


def _of_the_paper(name: str) -> Iterator[dict[str, Any]]:
    from ..instances._sets.builtin import entries

    for entry in entries(name):
        yield {
            "name": entry.name,
            "set": entry.set,
            "n": entry.n,
            "stand_in": entry.type is not None,
            "reference": entry.reference,
        }


def _by_recipe(name: str) -> Iterator[dict[str, Any]]:
    """These have no published value. Their cost and bound are from our own baseline table."""
    from ..instances._sets.families import FAMILY_SETS, KNOWN_VALUES
    from ..verify._baseline.row_file import rows_in
    from ..verify._baseline.table import BASELINE_TABLE, number_of

    known = {row.name: row for row in rows_in(BASELINE_TABLE, KNOWN_VALUES)}
    for member in FAMILY_SETS[name]:
        row = known[member.name]
        yield {
            "name": member.name,
            "set": name,
            "n": member.n,
            "stand_in": True,
            "reference": None,
            "status": row.status,
            "cost": number_of(row.cost),
            "bound": number_of(row.bound),
        }


def _reference_text(own: dict[str, Any]) -> object:
    if "status" not in own:
        return "stand-in" if own["stand_in"] else own["reference"]
    value = own["cost"] if own["status"] == "optimal" else f"{own['bound']} to {own['cost']}"
    return f"by recipe, C* {value}"
