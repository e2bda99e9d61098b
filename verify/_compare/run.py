"""A comparison from start to end: the optima, the runs, and then their combinations."""

import hashlib
import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...instances._formats.solution import read_stored
from ...instances._formats.writers.solution import write_solution
from ...instances._instance import Instance
from ...instances._problem import as_problem
from ...instances._rules import Rules
from ...instances._sets.families import KNOWN_VALUES
from ...instances._tables.options import Options
from ...model._pool import chained, pooled
from ...model._solve import SolveOptions
from ...support._arguments import as_count, as_seconds, as_workers
from ...support._arrays import Array
from ...support._clock import Clock
from ...support._errors import InputError, excerpt
from ...support._files import PathName, make_folder
from ...support._workers import Progress, run_jobs
from .._archive.standalone import OPTIMA, RUNS
from .._archive.writer import Archive, archiving
from .._baseline.row_file import RowFile, rows_in
from .._baseline.run import BaselineSettings, beside, folder_for, home_of, solve_all
from .._baseline.sources import items, listed
from .._baseline.table import BASELINE_TABLE, BaselineRow, cell_of
from .methods import Method, as_methods
from .report import Comparison, comparison_of
from .running import Outcome, RunJob, run_once
from .table import CHAIN, COMBINATIONS, RUNS_TABLE, RunRow, history_text

OPTIMUM_SECONDS = 60
_DIGEST_DIGITS = 20

_Job = TypeVar("_Job", RunJob, "_CombinationJob")


@dataclass(frozen=True, kw_only=True)
class CompareSettings:
    rules: Rules
    seeds: object
    time_limit: float | None
    optimum_time_limit: float | None
    combine: bool
    jobs: int | None
    scheduler: str | None
    output: PathName | None
    optima: PathName | None
    archive: PathName | None


class _CombinationJob(NamedTuple):
    way: str
    instance: Instance
    rules: Rules
    parents: list[Array]
    time_limit: float | None


def run_comparison(
    methods: object,
    sources: object,
    settings: CompareSettings,
    options: Options,
    progress: Callable[[str], Progress],
) -> Comparison:
    """`progress` takes the name of a stage."""
    chosen = as_methods(methods)
    seeds = _as_seeds(settings.seeds)
    as_seconds(settings.time_limit)
    as_seconds(settings.optimum_time_limit, "optimum_time_limit")
    output = settings.output
    optima_path = settings.optima or (output and beside(output, "-optima.csv"))
    with ExitStack() as stack:
        table = stack.enter_context(closing(RowFile(RUNS_TABLE, output)))
        folder = stack.enter_context(folder_for(output))
        outputs = [output, optima_path, folder, settings.archive]
        found = listed(sources, [path for path in outputs if path is not None])
        if not found or any(isinstance(source, str) and source == "-" for source in found):
            raise InputError("give at least one instance, and none on standard input")
        archive = stack.enter_context(archiving(settings.archive))
        known = {} if archive else {row.hash: row for row in rows_in(BASELINE_TABLE, KNOWN_VALUES)}
        solving = BaselineSettings(
            rules=settings.rules,
            time_limit=settings.optimum_time_limit,
            check=None,
            certificates=folder if archive else None,
            keeps_open=True,
            known=known,
        )
        workers = as_workers(settings.jobs, "jobs"), settings.scheduler
        optima = solve_all(found, optima_path, solving, options, *workers, progress("C*"), archive)
        runs = _Runs(table, folder, settings, chosen, seeds, optima.rows)
        home = home_of(optima_path)
        runs.run_all(runs.instances(found, home, options), progress("running"))
        if settings.combine:
            runs.combine_all(runs.instances(found, home, options), progress("combining"))
        comparison = comparison_of(runs.rows(), optima, runs.resumed, settings.rules.maximize)
        if archive is not None:
            _add_to(archive, optima.rows, runs.rows(), folder, comparison)
        return comparison


def _as_seeds(seeds: object) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(as_count(seeds, "seeds")))
    listed_seeds = [as_count(seed, "a seed", least=0) for seed in seeds]
    if not listed_seeds or len(set(listed_seeds)) < len(listed_seeds):
        raise InputError(f"seeds must be a count, or different seeds, not {excerpt(seeds)}")
    return listed_seeds


def _add_to(
    archive: Archive, optima: list[BaselineRow], rows: list[RunRow], folder: Path, own: Comparison
) -> None:
    archive.add_table(OPTIMA, BaselineRow._fields, optima)
    archive.add_table(RUNS, RunRow._fields, rows)
    for row in rows:
        if row.solution:
            archive.add_file(f"solutions/{row.solution}", folder / row.solution)
    archive.add("table.txt", [f"{own}\n".encode()])


class _Runs:
    """Decides which runs are still needed, and keeps what comes back."""

    def __init__(
        self,
        table: RowFile[RunRow],
        folder: Path,
        settings: CompareSettings,
        methods: list[Method],
        seeds: list[int],
        optima: list[BaselineRow],
    ) -> None:
        self.resumed = 0
        self._table = table
        self._folder = folder
        self._settings = settings
        self._methods = methods
        self._seeds = seeds
        self._optima = {row.source: row for row in optima if row.status != "error"}
        self._comparison = uuid.uuid4().hex
        make_folder(folder)

    def rows(self) -> list[RunRow]:
        """Return this comparison's rows, in a fixed order."""
        seeds = [*map(str, self._seeds), *(COMBINATIONS if self._settings.combine else ())]
        keys = (
            (method.name, source, seed)
            for source in self._optima
            for method in self._methods
            for seed in seeds
        )
        return [self._table.rows[key] for key in keys]

    def instances(
        self, found: list[object], home: Path, options: Options
    ) -> Iterator[tuple[BaselineRow, Instance]]:
        """Draw each instance again, so that only a few are in memory at a time."""
        waiting = dict(self._optima)
        for position, source in enumerate(found, 1):
            for item in items(source, position, home, replace(options, stacks=True)):
                optimum = waiting.pop(item.source, None)
                if optimum is not None and isinstance(item.content, Instance):
                    yield optimum, item.content
                elif optimum is not None:
                    waiting[item.source] = optimum
        for optimum in waiting.values():
            raise InputError(f"{optimum.name} has changed or gone during the comparison")

    def run_all(
        self, instances: Iterable[tuple[BaselineRow, Instance]], progress: Progress
    ) -> None:
        limit = self._settings.time_limit
        rules = self._settings.rules
        jobs = (
            (
                self._row(method, optimum, str(seed), limit, method.identity),
                RunJob(method, instance, rules, seed, limit, os.getcwd(), self._comparison),
            )
            for optimum, instance in instances
            for method in self._methods
            for seed in self._seeds
        )
        self.resumed = self._work(run_once, jobs, len(self._seeds), progress)

    def combine_all(
        self, instances: Iterable[tuple[BaselineRow, Instance]], progress: Progress
    ) -> None:
        jobs = (
            job
            for optimum, instance in instances
            for method in self._methods
            for job in self._combinations(method, optimum, instance)
        )
        self._work(_combine, jobs, len(COMBINATIONS), progress)

    def _combinations(
        self, method: Method, optimum: BaselineRow, instance: Instance
    ) -> Iterator[tuple[RunRow, _CombinationJob]]:
        runs = (self._table.rows[method.name, optimum.source, str(seed)] for seed in self._seeds)
        names = [run.solution for run in runs if run.solution]
        stored = (read_stored(self._folder / name, instance, 0, None, None) for name in names)
        parents = [own.assignment for own in stored]
        limit = self._settings.optimum_time_limit
        for way in COMBINATIONS:
            row = self._row(method, optimum, way, limit, _digest(" ".join(names).encode()))
            yield row, _CombinationJob(way, instance, self._settings.rules, parents, limit)

    def _row(
        self, method: Method, optimum: BaselineRow, seed: str, limit: float | None, identity: str
    ) -> RunRow:
        return RunRow(
            method.name,
            optimum.name,
            seed,
            time_limit="" if limit is None else f"{limit:g}",
            options=" ".join(self._settings.rules.table_words()),
            identity=identity,
            hash=optimum.hash,
            source=optimum.source,
        )

    def _work(
        self,
        function: Callable[[_Job], Outcome],
        jobs: Iterable[tuple[RunRow, _Job]],
        per_method: int,
        progress: Progress,
    ) -> int:
        """Do the jobs whose rows are not in the table yet, and return how many were."""
        total = len(self._optima) * len(self._methods) * per_method
        rows: dict[int, RunRow] = {}
        known = done = 0

        def needed() -> Iterator[_Job]:
            nonlocal known
            for row, job in jobs:
                if self._is_known(row):
                    known += 1
                    progress(known + done, total)
                else:
                    rows[id(job)] = row
                    yield job

        progress(0, total)
        workers = as_workers(self._settings.jobs, "jobs")
        for job, future in run_jobs(function, needed(), workers, self._settings.scheduler):
            self._keep(rows.pop(id(job)), job.instance, future.result())
            done += 1
            progress(known + done, total)
        return known

    def _is_known(self, row: RunRow) -> bool:
        old = self._table.rows.get(row.key)
        if old is None or old.conditions != row.conditions:
            return False
        return not old.solution or (self._folder / old.solution).is_file()

    def _keep(self, row: RunRow, instance: Instance, outcome: Outcome) -> None:
        """The solution's file comes before the row, so that a row on disk has its file."""
        name = ""
        if outcome.assignment is not None and outcome.cost is not None:
            content = f"{outcome.cost} {outcome.assignment.tolist()}".encode()
            name = f"{_digest(content)}.sol"
            write_solution(self._folder / name, instance, outcome.assignment, outcome.cost)
        self._table.add(
            row._replace(
                cost=cell_of(outcome.cost),
                seconds=f"{outcome.seconds:.4g}",
                fault=outcome.fault,
                solution=name,
                history=history_text(outcome.history),
            )
        )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGEST_DIGITS]


def _combine(job: _CombinationJob) -> Outcome:
    if not job.parents:
        return Outcome(None, None, 0.0, [], "")
    clock = Clock()
    problem = as_problem(job.instance, rules=job.rules)
    options = SolveOptions(time_limit=job.time_limit, record=False)
    child = (chained if job.way == CHAIN else pooled)(problem, job.parents, options, clock)
    is_cut_short = job.way != CHAIN and child.status != "optimal"
    fault = "the pool is not proved optimal within the limit" if is_cut_short else ""
    return Outcome(child.assignment, child.cost, clock.seconds(), [], fault)
