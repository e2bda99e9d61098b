"""The main job: prove each benchmark optimum, and cross-check it and the combiner."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..combiner._combine import paired
from ..instances._instance import Instance
from ..instances._numbers import Cost
from ..instances._problem import as_problem
from ..instances._sets._builtin import CATALOGUE, CRAMA_SPIEKSMA, SETS, built_in, entries
from ..instances._sets._originals import read_originals
from ..instances._uses import row_starts
from ..model._solvers import BACKEND_NAMES
from ..support._arguments import as_choice, as_seconds, as_workers
from ..support._arrays import Array
from ..support._errors import InputError
from ..support._files import PathName, make_folder
from ..support._random import RandomGenerator
from ..support._workers import Progress, in_order
from ._confirm import Findings
from ._parents import parent_pairs
from .checker import Node


@dataclass(frozen=True)
class VerifySettings:
    solvers: Sequence[str] = ("cbc",)
    full: bool = False
    time_limit: float | None = None
    certificates: PathName | None = None


@dataclass(frozen=True)
class Case:
    instance: Instance
    reference: int | None
    stand_in: bool
    settings: VerifySettings


@dataclass(frozen=True)
class Verified:
    """`milp_tuples` is the size of the W on which the back ends in `confirmed_by` found C*."""

    name: str | None
    n: int
    stand_in: bool
    cost: Cost | None
    reference: int | None
    certificate_checked: bool
    confirmed_by: tuple[str, ...]
    milp_tuples: int
    pairs: int
    pairs_confirmed: int
    pairs_with_several_components: int
    pairs_beating_both_parents: int
    failures: tuple[str, ...]
    undecided: tuple[str, ...]
    seconds: float


def plan(
    names: Sequence[str], data: PathName | None, settings: VerifySettings
) -> tuple[list[Case], list[str]]:
    """The cases for these sets or instances, and the original files that are missing."""
    for solver in settings.solvers:
        as_choice(solver, "MILP back end", BACKEND_NAMES)
    as_seconds(settings.time_limit)
    if data is not None and names and CRAMA_SPIEKSMA not in names:
        raise InputError(f"--data holds the files of {CRAMA_SPIEKSMA}, which is not among the sets")
    cases, missing = [], []
    for name in dict.fromkeys(names or SETS):
        if name == CRAMA_SPIEKSMA and data is not None:
            originals = read_originals(data)
            cases += [Case(one, row.optimum, False, settings) for row, one in originals.found]
            missing = originals.missing
            continue
        for entry in [CATALOGUE[name]] if name in CATALOGUE else entries(name):
            cases.append(
                Case(built_in(entry.name), entry.reference, entry.type is not None, settings)
            )
    if settings.certificates is not None:
        make_folder(settings.certificates)
    return cases, missing


def verify_all(cases: list[Case], jobs: int | None, progress: Progress) -> Iterator[Verified]:
    return in_order(verify_case, cases, as_workers(jobs, "jobs"), progress)


def verify_case(case: Case) -> Verified:
    began, instance, settings = time.perf_counter(), case.instance, case.settings
    problem = as_problem(instance)
    findings, first_node = Findings(problem, settings.time_limit), list[Node]()
    result, proved = findings.optimum(
        "C*", watch=lambda n: None if first_node else first_node.append(n)
    )
    if case.reference is not None and result.cost != case.reference:
        findings.fail(f"the proved optimum is {result.cost}, but the reference is {case.reference}")
    confirmed, size, pairs = [], 0, []
    if proved and result.assignment is not None and result.certificate is not None:
        if settings.certificates is not None:
            result.certificate.write(Path(settings.certificates, f"{instance.name}.cert"))
        # The checker has shown that no other tuple is in a better solution.
        kept = np.array([rows for rows, _ in first_node[0].kept], np.int64).reshape(-1, 3)
        core = np.concatenate([kept - row_starts(problem.shape), result.assignment])
        allowed = None if settings.full else np.unique(core, axis=0)
        size = problem.costs.size if allowed is None else len(allowed)
        confirmed = [
            s for s in settings.solvers if findings.is_confirmed("C*", result.cost, allowed, s)
        ]
        for pair in parent_pairs(
            problem, result.assignment, RandomGenerator("verify", str(instance.name))
        ):
            pairs.append(_verify_pair(findings, settings.solvers, *pair))
    held, several, better = (sum(pair[n] for pair in pairs) for n in range(3))
    return Verified(
        name=instance.name,
        n=problem.shape[0],
        stand_in=case.stand_in,
        cost=result.cost,
        reference=case.reference,
        certificate_checked=proved,
        confirmed_by=tuple(confirmed),
        milp_tuples=size,
        pairs=len(pairs),
        pairs_confirmed=held,
        pairs_with_several_components=several,
        pairs_beating_both_parents=better,
        failures=tuple(findings.failures),
        undecided=tuple(findings.undecided),
        seconds=time.perf_counter() - began,
    )


def _verify_pair(
    findings: Findings, solvers: Sequence[str], name: str, first: Array, second: Array
) -> tuple[bool, bool, bool]:
    """Whether the combination held, had several components, and beat both parents."""
    child, what = paired(findings.problem, first, second), f"the combination of {name}"
    held = all(
        findings.is_best_of(what, child.assignment, child.cost, [first, second], solver)
        for solver in solvers
    ) and findings.is_proved(what, child.certificate, child.cost, np.concatenate([first, second]))
    return held, len(child.components) > 1, child.cost < min(child.parent_costs)


def summary(
    rows: Sequence[Verified], missing: Sequence[str], settings: VerifySettings
) -> list[str]:
    """What was checked, what was not, and what failed."""

    def total(name: str) -> int:
        return sum(getattr(row, name) for row in rows)

    referenced = [row for row in rows if row.reference is not None]
    lines = [
        f"Optima proved, with certificates checked in exact arithmetic: "
        f"{total('certificate_checked')} of {len(rows)}.",
        f"Equal to their reference value: "
        f"{sum(row.cost == row.reference for row in referenced)} of {len(referenced)}.",
    ]
    scope = "the full model" if settings.full else "the triples that the checked bound leaves"
    for solver in settings.solvers:
        count = sum(solver in row.confirmed_by for row in rows)
        lines.append(f"Confirmed by {solver} on {scope}: {count} of {len(rows)}.")
    lines.append(
        f"Combinations confirmed by {', '.join(settings.solvers)} and by certificate: "
        f"{total('pairs_confirmed')} of {total('pairs')}; "
        f"{total('pairs_with_several_components')} had several components, and "
        f"{total('pairs_beating_both_parents')} beat both parents."
    )
    if not settings.full:
        bare = sum(row.milp_tuples == row.n for row in rows)
        lines.append(
            "Not checked: the full model on a MILP back end (--full). "
            f"On {bare} instances the bound leaves only the optimum's own triples."
        )
    if total("stand_in"):
        lines.append(
            f"Not checked: the original Crama–Spieksma files (--data DIR). "
            f"The {total('stand_in')} stand-ins have no reference value."
        )
    if missing:
        lines.append(f"Not checked, as their files are missing: {', '.join(missing)}.")
    lines += [f"UNDECIDED {message}" for row in rows for message in row.undecided]
    return lines + [f"FAILED {message}" for row in rows for message in row.failures]
