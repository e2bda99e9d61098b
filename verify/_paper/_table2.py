"""Table 2: the best of many local optima, and the chain that combines them."""

import itertools
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...combiner._chain import chain_of
from ...combiner._heuristics._local_optima import local_optima
from ...combiner._heuristics._random_solutions import random_solutions
from ...instances._instance import Instance
from ...instances._problem import as_problem
from ...instances._sets._builtin import BALAS_SALTZMAN, CATALOGUE, built_in
from ...instances._sets._published import BALAS_SALTZMAN_OPTIMA, TABLE_2, TABLE_2_MEANS
from ...support._arguments import as_choice, as_count, as_workers
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._random import RandomGenerator
from ...support._workers import Progress, in_order
from .._confirm import Findings
from ._report import Table, provenance

Row = Mapping[str, Any]
METHODS = {"best": "C'", "chain": "C''", "pool": "pool"}
_SAMPLE = 5  # Steps that are confirmed on each instance beside those that beat both parents.
_MAX_SIZE, _MAX_TUPLES = 50, 2**23


class _Job(NamedTuple):
    set: str
    n: int
    number: int
    starts: int
    seed: int
    confirm_all: bool


def run_table2(
    sizes: Iterable[int] | None,
    instances: int | None,
    starts: int | None,
    seed: int,
    set_name: str,
    confirm_all: bool,
    jobs: int | None,
    progress: Progress,
) -> Table:
    random = as_choice(set_name, "set", ("random", BALAS_SALTZMAN)) == "random"
    count = (10 if random else 5) if instances is None else as_count(instances, "instances")
    usual = TABLE_2 if random else BALAS_SALTZMAN_OPTIMA
    chosen = sorted({as_count(n, "a size") for n in (usual if sizes is None else sizes)})
    each = None if starts is None else as_count(starts, "starts")
    if not chosen or chosen[-1] > _MAX_SIZE or chosen[-1] * (each or 0) > _MAX_TUPLES:
        raise InputError(
            f"give sizes from 1 to {_MAX_SIZE}, and at most {_MAX_TUPLES:,} / n starts"
        )
    if not random and not all(f"bs-{n}-{count}" in CATALOGUE for n in chosen):
        raise InputError(f"{BALAS_SALTZMAN} has five instances for each even n from 4 to 26")
    work = [
        _Job(set_name, n, number, each or n**3, as_count(seed, "seed", 0), confirm_all)
        for n, number in itertools.product(chosen, range(1, count + 1))
    ]
    answers = list(in_order(run_instance, work, as_workers(jobs, "jobs"), progress))
    runs = [run for run, _ in answers]
    comparable = random and each is None
    rows = [_row(runs[at : at + count], comparable) for at in range(0, len(runs), count)]
    summary, failures = _summary(rows, runs), tuple(text for _, texts in answers for text in texts)
    return Table(
        name="table2",
        title="Table 2 on "
        + ("new random instances with costs on 0..300" if random else "the Balas–Saltzman set"),
        rows=tuple(rows),
        summary=summary,
        notes=tuple(_notes(summary, comparable, bool(failures))),
        failures=failures,
        provenance=provenance(seed=seed, set=set_name, starts=each or "n^3"),
        _cells=_cells(rows, summary),
    )


def run_instance(job: _Job) -> tuple[Row, list[str]]:
    n, generator = job.n, RandomGenerator("table2", job.seed, job.n, job.number)
    if job.set == BALAS_SALTZMAN:
        instance = built_in(f"bs-{n}-{job.number}")
    else:
        instance = Instance(generator.below(301, n, n, n), name=f"random-{n}-{job.number}")
    findings, cube = Findings(as_problem(instance)), instance.to_array()
    parents, values = local_optima(cube, random_solutions(generator, job.starts, n))
    ends, end_costs = chain_of(parents, values)
    costs = values.sum(axis=1)
    improving = 1 + np.flatnonzero(end_costs[1:] < np.minimum(end_costs[:-1], costs[1:]))
    others = np.setdiff1d(np.arange(1, job.starts), improving)
    if not job.confirm_all:
        others = others[generator.permutations(len(others))[:_SAMPLE]]
    for step in [*improving.tolist(), *others.tolist()]:
        what, pair = f"step {step} of the chain", [ends[step - 1], parents[step]]
        findings.is_best_of(what, ends[step], int(end_costs[step]), pair, "cbc")
    allowed = _distinct(parents)
    run = {
        "instance": instance.name,
        "n": n,
        "optimum": findings.optimum("C*")[0].cost,
        "best": int(costs.min()),
        "chain": int(end_costs[-1]),
        "pool": findings.optimum("the pool", allowed)[0].cost,
        "pool_size": len(allowed),
        "steps": job.starts - 1,
        "steps_improving": len(improving),
        "steps_confirmed": len(improving) + len(others),
    }
    return run, findings.failures


def _distinct(solutions: Array) -> Array:
    seen = np.zeros((solutions.shape[1],) * 3, bool)
    seen[tuple(solutions.reshape(-1, 3).T)] = True
    return np.argwhere(seen)


def _row(runs: Sequence[Row], comparable: bool) -> Row:
    defined = [run for run in runs if run["optimum"]]
    row = {"n": runs[0]["n"], "instances": len(runs), "undefined": len(runs) - len(defined)}
    row |= {
        key: statistics.fmean(run[key] for run in runs)
        for key in ("optimum", *METHODS, "pool_size")
    }
    for method in METHODS:
        shares = [100 * (run[method] - run["optimum"]) / run["optimum"] for run in defined]
        row[f"deviation_{method}"] = statistics.fmean(shares) if shares else None
        error = statistics.stdev(shares) / math.sqrt(len(shares)) if len(shares) > 1 else None
        row[f"error_{method}"] = error
    paper = TABLE_2.get(row["n"]) if comparable else None
    row["published_best"], row["published_chain"] = paper or (None, None)
    return row


def _summary(rows: Sequence[Row], runs: Sequence[Row]) -> dict[str, Any]:
    """Overall means are means of the rows, as in the paper."""
    summary: dict[str, Any] = {}
    defined = [row for row in rows if row["deviation_best"] is not None]
    for method in METHODS:
        means, errors = (
            [row[f"{kind}_{method}"] for row in defined] for kind in ("deviation", "error")
        )
        summary[f"deviation_{method}"] = statistics.fmean(means) if means else None
        known = errors and None not in errors
        summary[f"error_{method}"] = math.hypot(*errors) / len(errors) if known else None
    whole = [row["n"] for row in rows if row["published_best"] is not None] == list(TABLE_2)
    paper = TABLE_2_MEANS if whole and len(rows) == len(TABLE_2) else (None, None)
    summary["published_best"], summary["published_chain"] = paper
    for key in ("steps", "steps_improving", "steps_confirmed"):
        summary[key] = sum(run[key] for run in runs)
    summary["improved"] = sum(run["chain"] < run["best"] for run in runs)
    summary["pool_optimal"] = sum(run["pool"] == run["optimum"] for run in runs)
    summary["undefined"] = sum(row["undefined"] for row in rows)
    return {**summary, "instances": len(runs), "runs": list(runs)}


def _cells(rows: Sequence[Row], summary: Row) -> list[list[str]]:
    def number(value: float | None, digits: int = 1) -> str:
        return "-" if value is None else f"{value:.{digits}f}"

    def measured(row: Row, method: str) -> str:
        error = row[f"error_{method}"]
        return number(row[f"deviation_{method}"]) + ("" if error is None else f" ± {error:.1f}")

    header = ["n", "C' %", "published", "C'' %", "published", "pool %", "|W|", "C*", "C'", "C''"]
    return [header] + [
        [
            str(row.get("n", "mean")),
            *(measured(row, "best"), number(row["published_best"], 3)),
            *(measured(row, "chain"), number(row["published_chain"], 3)),
            measured(row, "pool"),
            *(number(row.get(key)) for key in ("pool_size", "optimum", "best", "chain")),
        ]
        for row in [*rows, summary]
    ]


def _notes(summary: Row, comparable: bool, failed: bool) -> list[str]:
    count = summary["instances"]
    notes = [
        "Deviations from C* are means ± standard errors; the last four columns are means too.",
        f"The chain C'' beats the best local optimum C' on {summary['improved']} of {count} "
        f"instances. The exact pool reaches C* on {summary['pool_optimal']}.",
    ]
    if summary["undefined"]:
        notes.append(
            f"C* is 0 on {summary['undefined']} of them. A relative deviation is undefined there, "
            "so they count only in the last four columns."
        )
    if comparable:
        notes.append("The paper's instances are unpublished: only the statistics can agree.")
    if not failed:
        notes.append(
            f"Every C* and pool has a checked certificate. "
            f"CBC confirmed {summary['steps_confirmed']} of {summary['steps']} steps, "
            f"with all {summary['steps_improving']} that beat both parents."
        )
    return notes
