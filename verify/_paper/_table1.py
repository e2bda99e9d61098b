"""Table 1: the Crama–Spieksma heuristic's three solutions, and their combination."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...combiner._combine import paired
from ...combiner._heuristics._crama_spieksma import three_solutions
from ...instances._instance import Instance
from ...instances._problem import as_problem
from ...instances._sets._builtin import CRAMA_SPIEKSMA, entries, stand_in
from ...instances._sets._originals import read_originals
from ...instances._sets._published import CRAMA_SPIEKSMA_URL, TABLE_1, Table1Row
from ...support._arguments import as_count, as_workers
from ...support._files import PathName
from ...support._workers import Progress, in_order
from .._confirm import Findings
from ._deviation import deviation
from ._report import Table, provenance

Row = Mapping[str, Any]
_COSTS = {
    "optimum": "c*",
    "c_ij": "x_IJ",
    "c_ik": "x_IK",
    "c_jk": "x_JK",
    "best_of_three": "best of 3",
    "combined": "combined",
}
_METHODS = ("best_of_three", "combined", "pool")


class _Job(NamedTuple):
    instance: Instance
    published: Table1Row | None
    ties: int | None


def run_table1(
    data: PathName | None, seed: int, repeats: int, jobs: int | None, progress: Progress
) -> Table:
    seeds = range(as_count(seed, "seed", 0), seed + as_count(repeats, "repeats"))
    originals = None if data is None else read_originals(data)
    work = []
    for own in seeds:
        found = _stand_ins(own) if originals is None else originals.found
        work += [_Job(instance, row, own or None) for row, instance in found]
    answers = list(in_order(_run_row, work, as_workers(jobs, "jobs"), progress))
    size = len(work) // repeats
    runs = [[row for row, _ in answers[at : at + size]] for at in range(0, len(work), size)]
    published = summarise([row._asdict() for row in TABLE_1])
    summary = {**summarise(runs[0]), "published": published}
    summary["missing"] = [] if originals is None else originals.missing
    summary["spread"] = _spread([summarise(run) for run in runs]) if repeats > 1 else None
    failures = tuple(dict.fromkeys(text for _, texts in answers for text in texts))
    return Table(
        name="table1",
        title="Table 1 on "
        + ("stand-in instances, not the paper's" if data is None else "the original files"),
        rows=tuple(runs[0]),
        summary=summary,
        notes=tuple(_notes(runs[0], summary, repeats, bool(failures))),
        failures=failures,
        provenance=provenance(seed=seed, repeats=repeats),
        _cells=_cells(runs[0]),
    )


def _stand_ins(seed: int) -> Sequence[tuple[Table1Row | None, Instance]]:
    suffix = f"-seed{seed}" if seed else ""
    return [
        (
            None,
            Instance.from_pairwise(
                *stand_in(e.type or 0, e.n, e.number, seed), name=e.name + suffix
            ),
        )
        for e in entries(CRAMA_SPIEKSMA)
    ]


def _run_row(job: _Job) -> tuple[Row, list[str]]:
    instance, problem = job.instance, as_problem(job.instance)
    findings = Findings(problem)
    optimum = findings.optimum("c*")[0].cost
    ij, ik, jk = three_solutions(problem.costs, job.ties)
    end = ij
    for name, parent in (("x_JK", jk), ("x_IK", ik)):
        child = paired(problem, end, parent)
        what = f"the combination with {name}"
        findings.is_best_of(what, child.assignment, child.cost, [end, parent], "cbc")
        end = child.assignment
    allowed = np.unique(np.concatenate([ij, ik, jk]), axis=0)
    pool = findings.optimum("the pool", allowed)[0].cost
    findings.is_confirmed("the pool", pool, allowed, "cbc")
    three = [problem.report_cost(problem.costs.total(one)) for one in (ij, ik, jk)]
    row: dict[str, Any] = {"instance": instance.name, "stand_in": job.published is None}
    row |= {
        "n": instance.shape[0],
        **dict(zip(_COSTS, [optimum, *three, min(three), child.cost], strict=True)),
    }
    row |= {"pool": pool, "pool_size": len(allowed)}
    row |= {f"deviation_{method}": deviation(row, method) for method in _METHODS}
    if job.published is not None:
        row |= {f"published_{key}": getattr(job.published, key) for key in _COSTS}
        if optimum != job.published.optimum:
            findings.fail(f"the proved c* is {optimum}, but the paper has {job.published.optimum}")
    return row, findings.failures


def summarise(rows: Sequence[Row]) -> dict[str, Any]:
    summary: dict[str, Any] = {"instances": len(rows)}
    for method in (method for method in _METHODS if method in rows[0]):
        known = [value for row in rows if (value := deviation(row, method)) is not None]
        summary[f"deviation_{method}"] = statistics.fmean(known or [np.nan])
    summary["improved"] = sum(row["combined"] < row["best_of_three"] for row in rows)
    return summary


def _spread(summaries: list[dict[str, Any]]) -> dict[str, dict[str, float]]:
    columns = {key: [one[key] for one in summaries] for key in summaries[0] if key != "instances"}
    return {
        key: {
            "mean": float(np.mean(v)),
            "sd": float(np.std(v, ddof=1)),
            "min": min(v),
            "max": max(v),
        }
        for key, v in columns.items()
    }


def _cells(rows: Sequence[Row]) -> list[list[str]]:
    def beside(row: Row, key: str) -> str:
        paper = row.get(f"published_{key}")
        return (
            str(row[key]) if paper is None else f"{row[key]} ({paper}){' !' * (paper != row[key])}"
        )

    header = ["stand-in" if rows[0]["stand_in"] else "file", "n", *_COSTS.values(), "pool", "|W|"]
    keys = ["instance", "n", *_COSTS, "pool", "pool_size"]
    return [header, *([beside(row, key) for key in keys] for row in rows)]


def _notes(rows: Sequence[Row], summary: Row, repeats: int, failed: bool) -> list[str]:
    def sentence(one: Row) -> str:
        return (
            f"best of three {one['deviation_best_of_three']:.3f} %, combined "
            f"{one['deviation_combined']:.3f} %, better on {one['improved']} of {one['instances']}"
        )

    stand_ins = rows[0]["stand_in"]
    notes = [
        f"Mean deviation from c*, measured on {'the stand-ins' if stand_ins else 'these files'}: "
        f"{sentence(summary)}; exact pool {summary['deviation_pool']:.3f} %.",
        f"Published, on the original files: {sentence(summary['published'])}.",
    ]
    for key, one in (summary["spread"] or {}).items():
        notes.append(
            f"Over {repeats} seeds, {key.replace('_', ' ')}: mean {one['mean']:.3f}, "
            f"sd {one['sd']:.3f}, from {one['min']:.4g} to {one['max']:.4g}."
        )
    if not failed:
        notes.append(
            "Every c* and pool has a checked certificate; CBC confirmed every combination."
        )
    if stand_ins:
        notes.append(
            f"For the paper's instances, give --data DIR with the files from {CRAMA_SPIEKSMA_URL}"
        )
    else:
        notes.append(
            "Published values are in brackets, and ! marks a difference. Only c* must agree: "
            "the heuristic's values depend on ties."
        )
    if summary["missing"]:
        notes.append(f"Missing files: {', '.join(summary['missing'])}.")
    return notes
