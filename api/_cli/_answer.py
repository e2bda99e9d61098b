"""What `solve` and `combine` do with an answer: show it, write it, and exit by its status."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..instances._answer import columns_of
from ..instances._formats._json import public_fields
from ..instances._formats._writers._solution import write_solution
from ..instances._instance import Instance, shape_text
from ..instances._status import Status, is_decided
from ..support._arrays import Array
from ..support._terminal import aligned
from ._exit_codes import OK, UNDECIDED
from ._showing import show

if TYPE_CHECKING:
    from ..combiner._combination import Combination
    from ..model._result import Result


def check_certifiable(given: Namespace) -> None:
    """Refuse --certificate with a solver that gives none."""
    if not given.certificate:
        return
    from ..model._solvers import require_proving_solver

    require_proving_solver(given.solver, wanted="a certificate")


def deliver(
    given: Namespace, instance: Instance, answer: Result | Combination, details: Sequence[str] = ()
) -> None:
    """Print, and then write. If either fails, the answer is not lost."""
    lines = [f"{instance.name} ({shape_text(instance.shape)}): {answer}", *details]
    if answer.assignment is not None:
        lines += ["", *_assignment_lines(instance, answer.assignment)]
    elif given.output:
        lines.append(f"There is no solution to write to {given.output}.")
    data = {**public_fields(answer), "axes": instance.axes, "names": answer.names}
    try:
        show(given, data, lines)
    except BrokenPipeError:  # Ctrl-C ends the other commands of a pipeline too.
        _write_files(given, instance, answer)
        raise
    _write_files(given, instance, answer)


def _write_files(given: Namespace, instance: Instance, answer: Result | Combination) -> None:
    if given.output and answer.assignment is not None and answer.cost is not None:
        write_solution(given.output, instance, answer.assignment, answer.cost)
    if given.certificate and answer.certificate is not None:
        answer.certificate.write(given.certificate)


def _assignment_lines(instance: Instance, assignment: Array) -> list[str]:
    columns = columns_of(instance, assignment)
    header = list(columns)
    rows = zip(*columns.values(), strict=True)
    return aligned([header, *rows])


def exit_code_of(status: Status) -> int:
    return OK if is_decided(status) else UNDECIDED
