"""`baseline`: optima in bulk, resumable, on local workers or a cluster."""

import gzip
import hashlib
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ...instances._formats._options import Options
from ...instances._formats._solution import write_solution
from ...instances._instance import Instance, fingerprint, shape_text
from ...instances._numbers import Cost
from ...instances._problem import as_problem
from ...instances._rules import USUAL_RULES, Rules
from ...model._solve import as_solve_options, solve_problem
from ...model._solvers import SOLVERS, require_certificates
from ...support._arguments import as_choice, as_seconds, as_workers
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._files import PathName, make_folder, replacing
from ...support._text import number_text
from ...support._workers import Progress, run_jobs
from .._check import check_watched
from ._sources import items, listed
from ._store import BaselineRow, Store

DECIDED = ("optimal", "infeasible")


@dataclass(frozen=True)
class BaselineSettings:
    rules: Rules = USUAL_RULES
    solver: str = "native"
    time_limit: float | None = None
    check: bool = False
    solutions: PathName | None = None
    certificates: PathName | None = None

    @property
    def text(self) -> str:
        """The options that a decided row depends on. The time limit is not among them."""
        words = self.rules.table_words()
        if self.check:
            words.append("checked")
        return " ".join(words)


class _Job(NamedTuple):
    row: BaselineRow
    instance: Instance
    settings: BaselineSettings


class _Answer(NamedTuple):
    """It travels back whole, so workers need no shared file system."""

    row: BaselineRow
    assignment: Array | None
    cost: Cost | None
    certificate: bytes | None


def number_of(cell: str) -> int | Decimal | None:
    return int(cell) if cell.lstrip("-").isdigit() else Decimal(cell) if cell else None


def run_baseline(
    sources: object,
    output: PathName | None,
    settings: BaselineSettings,
    options: Options,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> tuple[list[BaselineRow], int]:
    """The rows of these sources in their order, and how many of them the table had already."""
    workers = as_workers(jobs, "jobs")
    as_seconds(settings.time_limit)
    as_choice(settings.solver, "solver", SOLVERS)
    if settings.check or settings.certificates is not None:
        require_certificates(settings.solver)
    folders = [path for path in (settings.solutions, settings.certificates) if path is not None]
    found = listed(sources, folders if output is None else [*folders, output])
    with closing(Store(output)) as store:
        for folder in folders:
            make_folder(folder)
        home = Path.cwd() if output is None else Path(output).absolute().parent
        batch = _Batch(store, settings, len(found), progress)
        waiting = batch.jobs(found, home, replace(options, stacks=True))
        for job, future in run_jobs(_solve, waiting, workers, scheduler):
            try:
                batch.keep(job, future.result())
            except Exception as error:  # Whatever befalls one instance, the others go on.
                batch.add(job.row._replace(status="error", error=str(error) or repr(error)))
        return [store.rows[source] for source in batch.seen], batch.resumed


class _Batch:
    def __init__(
        self, store: Store, settings: BaselineSettings, total: int, progress: Progress
    ) -> None:
        self.store, self.settings, self.progress = store, settings, progress
        self.seen: dict[str, None] = {}
        self.resumed, self.done, self.total = 0, 0, total

    def jobs(self, found: list[object], home: Path, options: Options) -> Iterator[_Job]:
        settings = self.settings
        failed = {source for source, row in self.store.rows.items() if row.status == "error"}
        for position, source in enumerate(found, 1):
            self.total -= 1  # A file counts as one until its instances are known.
            for name, key, content in items(source, position, home, options):
                if key in self.seen:
                    continue
                self.seen[key], self.total = None, self.total + 1
                # The error of a whole file is outdated once the file yields instances.
                if (file := key.rpartition("#")[0]) in failed and file not in self.seen:
                    failed.remove(file)
                    self.store.forget(file)
                row = BaselineRow(
                    name, "error", solver=settings.solver, options=settings.text, source=key
                )
                if isinstance(content, InputError):
                    self.add(row._replace(error=str(content)))
                    continue
                row = row._replace(size=shape_text(content.shape), hash=fingerprint(content))
                if self._is_known(row):
                    self.resumed += 1
                    self._tick()
                else:
                    yield _Job(row, content, settings)

    def _is_known(self, row: BaselineRow) -> bool:
        old = self.store.rows.get(row.source)
        if old is None or old.status not in DECIDED:
            return False
        solution, certificate = self._paths(row)
        wanted = [certificate, solution if old.status == "optimal" else None]
        same = (old.hash, old.solver, old.options) == (row.hash, row.solver, row.options)
        return same and all(path is None or path.is_file() for path in wanted)

    def _paths(self, row: BaselineRow) -> tuple[Path | None, Path | None]:
        """The tag keeps apart instances of one name, and one instance under other options."""
        tag = hashlib.sha256(f"{row.hash} {row.options}".encode()).hexdigest()[:10]
        stem = re.sub(r"[^A-Za-z0-9.-]", "_", row.name).lstrip(".-")[:100]
        solutions, certificates = self.settings.solutions, self.settings.certificates
        return (
            None if solutions is None else Path(solutions, f"{stem}.{tag}.sol"),
            None if certificates is None else Path(certificates, f"{stem}.{tag}.cert.gz"),
        )

    def keep(self, job: _Job, answer: _Answer) -> None:
        """Files come before the row, so that a row on disk has its files."""
        solution, certificate = self._paths(job.row)
        if solution is not None and answer.assignment is not None and answer.cost is not None:
            write_solution(solution, job.instance, answer.assignment, answer.cost)
        if certificate is not None and answer.certificate is not None:
            with replacing(certificate) as file:
                file.write(gzip.decompress(answer.certificate))
        self.add(answer.row)

    def add(self, row: BaselineRow) -> None:
        self.store.add(row)
        self._tick()

    def _tick(self) -> None:
        self.done += 1
        self.progress(self.done, self.total)


def _solve(job: _Job) -> _Answer:
    settings = job.settings
    problem = as_problem(job.instance, None, settings.rules)
    record = settings.check or settings.certificates is not None
    result = solve_problem(
        problem, as_solve_options(settings.solver, settings.time_limit, 1, record)
    )
    if settings.check:
        check_watched(problem, None, result.certificate)
    packed = None
    if settings.certificates is not None and result.certificate is not None:
        packed = gzip.compress("\n".join([*result.certificate.lines(), ""]).encode(), 1)
    cost, bound = ("" if v is None else number_text(v) for v in (result.cost, result.bound))
    row = job.row._replace(
        status=str(result.status), cost=cost, bound=bound, seconds=f"{result.seconds:.4f}"
    )
    return _Answer(row, result.assignment, result.cost, packed)
