"""What `solve` and `combine` do with an answer: write it, show it, and exit by its status."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ..instances._answer import columns_of
from ..instances._certificate import Certificate
from ..instances._formats.json import public_fields
from ..instances._instance import Instance, shape_text
from ..instances._status import Status, is_decided
from ..support._arrays import Array
from ..support._terminal import aligned
from .exit_codes import OK, UNDECIDED
from .outputs import written_first
from .showing import check_line, show
from .watch import Watch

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
    given: Namespace,
    instance: Instance,
    answer: Result | Combination,
    watch: Watch,
    details: Sequence[str] = (),
    tables: Sequence[str] = (),
    more_writers: Sequence[Callable[[], None]] = (),
) -> None:
    """Write, and then print. If either fails, the answer is not lost."""
    writers = [*_solution_writers(given, instance, answer), *more_writers]
    with written_first(writers, proof_writers(given, answer.certificate), watch.stop.is_set()):
        lines = [f"{instance.name} ({shape_text(instance.shape)}): {answer}", *details]
        lines += [check_line(given, answer), *tables]
        data = answer_data(instance, answer)
        if answer.assignment is not None:
            margins = _margins(given, answer, watch) if given.margins else {}
            lines += ["", *assignment_lines(instance, answer.assignment, _margin_cells(margins))]
            data |= {"margins": margins} if margins else {}
        elif given.output:
            lines.append(f"There is no solution to write to {given.output}.")
        show(given, data, lines)


def _margins(given: Namespace, answer: Result | Combination, watch: Watch) -> dict[str, list[Any]]:
    from .._margins import margin_columns
    from ..model._solve import as_solve_options

    options = as_solve_options("native", given.time_limit, given.threads, False, stop=watch.stop)
    return margin_columns(answer, options)


def _margin_cells(margins: dict[str, list[Any]]) -> dict[str, list[object]]:
    if not margins:
        return {}
    rows = zip(margins["least_margin"], margins["margin"], margins["proved"], strict=True)
    return {"margin": [most if proved else f"{least} to {most}" for least, most, proved in rows]}


def answer_data(instance: Instance, answer: Result | Combination) -> dict[str, object]:
    return {**public_fields(answer), "axes": instance.axes, "names": answer.names}


def _solution_writers(
    given: Namespace, instance: Instance, answer: Result | Combination
) -> Iterator[Callable[[], None]]:
    if given.output and answer.assignment is not None and answer.cost is not None:
        from ..instances._formats.writers.solution import write_solution

        yield partial(write_solution, given.output, instance, answer.assignment, answer.cost)


def proof_writers(given: Namespace, certificate: Certificate | None) -> list[Callable[[], None]]:
    if given.certificate and certificate is not None:
        return [partial(certificate.write, given.certificate)]
    return []


def assignment_lines(
    instance: Instance, assignment: Array, more: dict[str, list[object]] | None = None
) -> list[str]:
    columns = [*columns_of(instance, assignment).items(), *(more or {}).items()]
    header, cells = zip(*columns, strict=True)
    rows = zip(*cells, strict=True)
    return aligned([header, *rows])


def exit_code_of(status: Status) -> int:
    return OK if is_decided(status) else UNDECIDED
