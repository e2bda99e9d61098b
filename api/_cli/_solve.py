"""The commands on one instance."""

from argparse import Namespace
from collections.abc import Iterator

import axial

from ..instances._answer import columns_of
from ..instances._formats._json import public_fields
from ..instances._formats._solution import write_solution
from ..instances._instance import Instance, shape_text
from ..instances._problem import Problem, as_problem
from ..instances._rules import Rules
from ..instances._status import Status
from ..support._errors import InputError
from ..support._terminal import aligned
from . import FAILED, OK, UNDECIDED
from ._reading import allowed_of, check_outputs, instance_of, show, solution_of, stored

_SHOWN_COMPONENTS = 50


def _problem(given: Namespace) -> Problem:
    instance = instance_of(given)
    return as_problem(instance, allowed_of(given, instance), Rules(given.maximize, given.partial))


def _check_certifiable(given: Namespace) -> None:
    if given.certificate:
        from ..model._solvers import require_certificates

        require_certificates(given.solver)


def _exit_code(status: Status) -> int:
    return OK if status in (Status.OPTIMAL, Status.INFEASIBLE) else UNDECIDED


def _deliver(
    given: Namespace,
    instance: Instance,
    result: "axial.Result | axial.Combination",
    extra: list[str],
) -> None:
    """Print first: if writing a file fails, the answer is not lost."""
    lines = [f"{instance.name} ({shape_text(instance.shape)}): {result}", *extra]
    if result.assignment is not None:
        columns = columns_of(instance, result.assignment)
        lines += ["", *aligned([columns, *zip(*columns.values(), strict=True)])]
    elif given.output:
        lines.append(f"There is no solution to write to {given.output}.")
    show(given, {**public_fields(result), "axes": instance.axes, "names": result.names}, lines)
    if given.output and result.assignment is not None and result.cost is not None:
        write_solution(given.output, instance, result.assignment, result.cost)
    if given.certificate and result.certificate is not None:
        result.certificate.write(given.certificate)


def solve(given: Namespace) -> int:
    from ..model._solve import as_solve_options, solve_problem

    check_outputs([given.problem, *(given.allowed or ())], given.output, given.certificate)
    _check_certifiable(given)
    problem = _problem(given)
    start = None if given.start is None else solution_of(given, given.start, problem)
    record = given.certificate is not None
    result = solve_problem(
        problem, as_solve_options(given.solver, given.time_limit, given.threads, record), start
    )
    _deliver(given, problem.instance, result, [])
    return _exit_code(result.status)


def combine(given: Namespace) -> int:
    paths = [given.first, *given.others]
    check_outputs([given.problem, *paths], given.output, given.certificate, given.plot)
    _check_certifiable(given)
    if given.certificate and given.chain and len(paths) > 2:
        raise InputError("a chain proves nothing about Z(W), so it has no certificate")
    if given.plot:
        from ..combiner._plot import plot_combination
        from ..support._pictures import check_picture

        check_picture(given.plot)
    problem = _problem(given)
    options = ("maximize", "partial", "chain", "solver", "time_limit", "threads")
    child = axial.combine(
        problem.instance,
        *(solution_of(given, path, problem) for path in paths),
        **{option: getattr(given, option) for option in options},
    )
    _deliver(given, problem.instance, child, list(_component_lines(problem, child)))
    if given.plot:
        plot_combination(given.plot, child)
    return OK if child.method == "chain" else _exit_code(child.status)


def _component_lines(problem: Problem, child: "axial.Combination") -> Iterator[str]:
    parents = [f"parent {number + 1}" for number in range(min(len(child.parent_costs), 8))]
    rows: list[list[object]] = [["component of", "size", *parents, "result", "taken"]]
    for one in child.components[:_SHOWN_COMPONENTS]:
        taken = "mixed" if one.parent is None else f"parent {one.parent + 1}"
        start = problem.index_text(0, one.indices[0])
        rows.append([start, len(one.indices), *one.parent_costs[: len(parents)], one.cost, taken])
    yield from ["", *aligned(rows)]
    if len(child.components) > _SHOWN_COMPONENTS:
        yield f"and {len(child.components) - _SHOWN_COMPONENTS} more; --json lists them all"


def check(given: Namespace) -> int:
    check_outputs([given.problem, given.certificate, *(given.allowed or ())], given.vipr)
    instance = instance_of(given)
    options = {
        "allowed": allowed_of(given, instance),
        "maximize": given.maximize,
        "partial": given.partial,
    }
    try:
        if given.vipr:
            proof = axial.write_vipr(given.vipr, instance, given.certificate, **options)
        else:
            proof = axial.check(instance, given.certificate, **options)
    except axial.CertificateError as error:
        show(given, {"accepted": False, "error": str(error)}, [f"rejected: {error}"])
        return FAILED
    show(given, {"accepted": True, **public_fields(proof)}, [str(proof)])
    return OK


def audit(given: Namespace) -> int:
    from ..verify._audit import Auditor

    problem = _problem(given)
    parents = given.parents and [solution_of(given, path, problem) for path in given.parents]
    solutions = [(stored(given, path, problem.instance), given.cost) for path in given.solutions]
    auditor = Auditor(problem, parents, given.reference, given.max_gap)
    reports = auditor.run(solutions, given.solver, given.time_limit, given.threads)
    named = list(zip(given.solutions, reports, strict=True))
    show(
        given,
        [{"solution": path, **public_fields(report)} for path, report in named],
        [line for path, report in named for line in f"{path}: {report}".split("\n")],
    )
    if any(report.faults for report in reports):
        return FAILED
    return OK if reports[0].decided else UNDECIDED


def export(given: Namespace) -> int:
    check_outputs([given.problem, *(given.allowed or ())], given.output)
    instance = instance_of(given)
    allowed = allowed_of(given, instance)
    axial.export(
        given.output, instance, allowed=allowed, maximize=given.maximize, partial=given.partial
    )
    show(given, {"output": given.output}, [f"wrote {given.output}"])
    return OK
