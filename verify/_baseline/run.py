"""`baseline`: optima in bulk, resumable, on local workers or a cluster."""

import gzip
import hashlib
import io
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ...instances._certificate import Certificate
from ...instances._fingerprint import fingerprint
from ...instances._formats.writers.solution import write_solution
from ...instances._instance import Instance, shape_text
from ...instances._numbers import Cost
from ...instances._problem import as_problem
from ...instances._rules import USUAL_RULES, Rules
from ...instances._status import is_decided
from ...instances._tables.options import Options
from ...model._solve import as_solve_options
from ...model._solvers import SOLVERS, require_certificates
from ...support._arguments import as_choice, as_seconds, as_workers
from ...support._arrays import Array
from ...support._clock import Clock
from ...support._errors import InputError
from ...support._files import PathName, as_path, make_folder, replacing
from ...support._workers import Progress, run_jobs
from .._archive.standalone import OPTIMA
from .._archive.writer import Archive, archiving
from .._checked_solve import solve_and_check
from .row_file import RowFile
from .sources import Item, items, listed
from .table import BASELINE_TABLE, BaselineRow, cell_of

_CHECKED = " checked"
_DIGEST_DIGITS = 10
_LONGEST_NAME = 100
_FASTEST_COMPRESSION = 1


@dataclass(frozen=True)
class BaselineSettings:
    rules: Rules = USUAL_RULES
    solver: str = "native"
    time_limit: float | None = None
    check: bool | None = False  # None checks the proofs for which that is cheap.
    solutions: PathName | None = None
    certificates: PathName | None = None
    keeps_open: bool = False  # Whether an open row counts as done, once it has had the time limit.
    known: Mapping[str, BaselineRow] = field(default_factory=dict)  # By hash. These need no solve.

    @property
    def needs_certificate(self) -> bool:
        return bool(self.check) or self.certificates is not None

    @property
    def text(self) -> str:
        """The options that a decided row depends on. The time limit is not among them."""
        return " ".join(self.rules.table_words()) + (_CHECKED if self.check else "")


class _BaselineJob(NamedTuple):
    row: BaselineRow
    instance: Instance
    settings: BaselineSettings


class _Solved(NamedTuple):
    """It travels back whole, so workers need no shared file system."""

    row: BaselineRow
    assignment: Array | None
    cost: Cost | None
    certificate: bytes | None
    is_checked: bool


class BaselineRun(NamedTuple):
    rows: list[BaselineRow]  # In the order of their sources.
    resumed: int  # So many were in the table already.
    checked: set[str]  # The sources whose proofs the checker has accepted.
    looked_up: int  # So many have the values of a known row.


def run_baseline(
    sources: object,
    output: PathName | None,
    settings: BaselineSettings,
    options: Options,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
    archive_path: PathName | None = None,
) -> BaselineRun:
    workers = as_workers(jobs, "jobs")
    as_seconds(settings.time_limit)
    as_choice(settings.solver, "solver", SOLVERS)
    with ExitStack() as stack:
        if archive_path is not None and settings.certificates is None:
            settings = replace(settings, certificates=stack.enter_context(folder_for(output)))
        if settings.needs_certificate:
            require_certificates(settings.solver)
        outputs = [settings.solutions, settings.certificates, output, archive_path]
        found = listed(sources, [path for path in outputs if path is not None])
        archive = stack.enter_context(archiving(archive_path))
        run = solve_all(found, output, settings, options, workers, scheduler, progress, archive)
        if archive is not None:
            archive.add_table(OPTIMA, BaselineRow._fields, run.rows)
        return run


def solve_all(
    found: list[object],
    output: PathName | None,
    settings: BaselineSettings,
    options: Options,
    workers: int,
    scheduler: str | None,
    progress: Progress,
    archive: Archive | None,
) -> BaselineRun:
    with closing(RowFile(BASELINE_TABLE, output)) as store:
        for folder in filter(None, (settings.solutions, settings.certificates)):
            make_folder(folder)
        batch = _Batch(store, settings, len(found), progress, archive)
        waiting = batch.jobs(found, home_of(output), replace(options, stacks=True))
        for job, future in run_jobs(_solve, waiting, workers, scheduler):
            try:
                batch.keep(job, future.result())
            except Exception as error:  # Whatever befalls one instance, the others go on.
                batch.add(job.row._replace(status="error", error=_error_text(error)))
        rows = [store.rows[source] for source in batch.seen]
        return BaselineRun(rows, batch.resumed, batch.checked, batch.looked_up)


def home_of(table: PathName | None) -> Path:
    """Return the folder from which a table's rows name their sources."""
    return Path.cwd() if table is None else Path(table).absolute().parent


def beside(table: PathName, ending: str) -> Path:
    path = Path(as_path(table))
    return path.with_name(path.stem + ending)


@contextmanager
def folder_for(table: PathName | None) -> Iterator[Path]:
    """Yield the folder for the files of a table's rows. It lasts as long as the table does."""
    if table is not None:
        yield beside(table, "-files")
        return
    with tempfile.TemporaryDirectory(prefix="axial-") as folder:
        yield Path(folder)


def _error_text(error: Exception) -> str:
    message = str(error)
    return message if message else repr(error)


class _Batch:
    """Decides which instances need solving, and keeps what comes back."""

    def __init__(
        self,
        store: RowFile[BaselineRow],
        settings: BaselineSettings,
        total: int,
        progress: Progress,
        archive: Archive | None,
    ) -> None:
        self.archive = archive
        self.looked_up = 0
        self.store = store
        self.settings = settings
        self.progress = progress
        self.seen: dict[str, None] = {}  # The sources of this run's rows, in order.
        self.failed_before = {row.source for row in store.rows.values() if row.status == "error"}
        self.resumed = 0
        self.checked: set[str] = set()
        self.done = 0
        self.total = total

    def jobs(self, found: list[object], home: Path, options: Options) -> Iterator[_BaselineJob]:
        for position, source in enumerate(found, 1):
            self.total -= 1  # A file counts as one until its instances are known.
            for item in items(source, position, home, options):
                if item.source in self.seen:
                    continue
                self.seen[item.source] = None
                self.total += 1
                self._forget_error_of_file(item)
                job = self._job_for(item)
                if job is not None:
                    yield job

    def _forget_error_of_file(self, item: Item) -> None:
        """The error of a whole file is outdated once the file yields instances."""
        file, _, _ = item.source.rpartition("#")
        if file in self.failed_before and file not in self.seen:
            self.failed_before.remove(file)
            self.store.forget(file)

    def _job_for(self, item: Item) -> _BaselineJob | None:
        """An item that is unreadable or already decided is dealt with here, and needs no job."""
        settings = self.settings
        row = BaselineRow(
            item.name, "error", solver=settings.solver, options=settings.text, source=item.source
        )
        if isinstance(item.content, InputError):
            self.add(row._replace(error=str(item.content)))
            return None
        instance = item.content
        row = row._replace(size=shape_text(instance.shape), hash=fingerprint(instance))
        if self._is_known(row):
            self.resumed += 1
            if settings.check:
                self.checked.add(row.source)
            self._archive(row, instance)
            self._tick()
            return None
        known = settings.known.get(row.hash)
        if known is not None and known.options.removesuffix(_CHECKED) == row.options:
            self.looked_up += 1
            self.add(known._replace(name=row.name, options=row.options, source=row.source))
            return None
        return _BaselineJob(row, instance, replace(settings, known={}))

    def _is_done(self, row: BaselineRow) -> bool:
        limit = self.settings.time_limit
        may_stay_open = self.settings.keeps_open and limit is not None and row.status != "error"
        return is_decided(row.status) or (may_stay_open and float(row.seconds) >= (limit or 0))

    def _archive(self, row: BaselineRow, instance: Instance) -> None:
        _, certificate = self._paths(row)
        if self.archive is not None and certificate is not None:
            problem = as_problem(instance, rules=self.settings.rules)
            self.archive.add_proof(row.hash, row.source, problem, certificate)

    def _is_known(self, row: BaselineRow) -> bool:
        old = self.store.rows.get(row.source)
        if old is None or not self._is_done(old):
            return False
        options = old.options.removesuffix(_CHECKED) if self.settings.keeps_open else old.options
        if (old.hash, old.solver, options) != (row.hash, row.solver, row.options):
            return False
        solution, certificate = self._paths(row)
        wanted = [certificate]
        if old.status == "optimal":
            wanted.append(solution)
        return all(path.is_file() for path in wanted if path is not None)

    def _paths(self, row: BaselineRow) -> tuple[Path | None, Path | None]:
        """Where the row's solution and its certificate go, if they are kept."""
        stem = _file_stem(row)
        solutions = self.settings.solutions
        certificates = self.settings.certificates
        solution = None if solutions is None else Path(solutions, f"{stem}.sol")
        certificate = None if certificates is None else Path(certificates, f"{stem}.cert.gz")
        return solution, certificate

    def keep(self, job: _BaselineJob, answer: _Solved) -> None:
        """Files come before the row, so that a row on disk has its files."""
        solution, certificate = self._paths(job.row)
        if solution is not None and answer.assignment is not None and answer.cost is not None:
            write_solution(solution, job.instance, answer.assignment, answer.cost)
        if certificate is not None and answer.certificate is not None:
            with replacing(certificate) as file, gzip.open(io.BytesIO(answer.certificate)) as text:
                shutil.copyfileobj(text, file)
        if answer.is_checked:
            self.checked.add(job.row.source)
        self._archive(job.row, job.instance)
        self.add(answer.row)

    def add(self, row: BaselineRow) -> None:
        self.store.add(row)
        self._tick()

    def _tick(self) -> None:
        self.done += 1
        self.progress(self.done, self.total)


def _file_stem(row: BaselineRow) -> str:
    """The digest keeps apart instances of one name, and one instance under other options."""
    digest = hashlib.sha256(f"{row.hash} {row.options}".encode()).hexdigest()
    safe_name = re.sub(r"[^A-Za-z0-9.-]", "_", row.name).lstrip(".-")
    return f"{safe_name[:_LONGEST_NAME]}.{digest[:_DIGEST_DIGITS]}"


def _solve(job: _BaselineJob) -> _Solved:
    clock = Clock()
    settings = job.settings
    problem = as_problem(job.instance, rules=settings.rules)
    options = as_solve_options(
        settings.solver,
        settings.time_limit,
        threads=1,
        record=settings.certificates is not None,
        check=settings.check,
    )
    result = solve_and_check(problem, options, clock=clock)
    packed = None if result.certificate is None else _packed(result.certificate)
    row = job.row._replace(
        status=str(result.status),
        cost=cell_of(result.cost),
        bound=cell_of(result.bound),
        seconds=f"{result.seconds:.4f}",
    )
    return _Solved(row, result.assignment, result.cost, packed, result.checked)


def _packed(certificate: Certificate) -> bytes:
    """Return the gzipped text, which is made a line at a time as it may be long."""
    packed = io.BytesIO()
    with gzip.open(packed, "wt", _FASTEST_COMPRESSION, encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in certificate.lines())
    return packed.getvalue()
