"""A table on disk: a CSV file that grows by one whole line at a time."""

import csv
import os
import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Generic, TypeVar

from ...instances._tables.cells.cell import csv_text, unguarded
from ...support._errors import InputError, printable
from ...support._files import PathName, check_writable, extension, naming, replacing

Row = TypeVar("Row", bound=tuple[str, ...])

_LONGEST_HEADER = 1000  # No more is read of a file that may be someone else's.
_OTHER_TABLES = (".xlsx", ".json", ".tsv")


@dataclass(frozen=True)
class TableKind(Generic[Row]):
    """A row is a named tuple of text, whose last cell is the format."""

    name: str
    format: str
    row: type[Row]
    key: Callable[[Row], Hashable]

    @property
    def fields(self) -> tuple[str, ...]:
        row: Any = self.row
        return tuple(row._fields)

    @property
    def header(self) -> str:
        return ",".join(self.fields) + "\n"

    def parse(self, line: bytes, number: int) -> Row:
        try:
            cells = next(csv.reader([line.decode()]))
        except (UnicodeError, csv.Error):
            cells = []
        if len(cells) != len(self.fields) or cells[-1] != self.format:
            raise InputError(
                f"line {number} is no row of {self.format}, so the file is left as it is"
            )
        return self.row(*map(unguarded, cells))


def rows_in(kind: TableKind[Row], path: Path) -> list[Row]:
    """Read a finished table, with no need to write to it."""
    _, *lines = path.read_bytes().splitlines()
    return [kind.parse(line, number) for number, line in enumerate(lines, 2)]


class RowFile(Generic[Row]):
    """A later line replaces an earlier one with the same key. Closing removes the earlier."""

    def __init__(self, kind: TableKind[Row], path: PathName | None) -> None:
        self.rows: dict[Hashable, Row] = {}
        self._kind = kind
        self._path = path
        self._has_stale_lines = False
        self._file: IO[bytes] | None = None
        if path is None:
            return
        check_writable(path)
        if extension(path) in _OTHER_TABLES or str(path).endswith(".gz"):
            raise InputError(f"{path}: a {kind.name} is plain CSV")
        with naming(path):
            if os.path.exists(path) and not os.path.isfile(path):
                raise InputError(f"a {kind.name} must be a regular file")
            file = Path(path).open("a+b")  # noqa: SIM115 (it is held until `close`)
            self._file = file
            try:
                _lock(file)
                self._load(file)
            except BaseException:
                file.close()
                raise

    def _load(self, file: IO[bytes]) -> None:
        """Read the rows, and cut off a last line that is half written."""
        file.seek(0)
        first = file.readline(_LONGEST_HEADER)
        header = first.decode("utf-8-sig", "replace").replace("\r", "")
        if not self._kind.header.startswith(header):
            raise InputError(f"this file is not a {self._kind.name}, so it is left as it is")
        whole_bytes = len(first) if header == self._kind.header else 0
        for number, line in enumerate(file, 2):
            if not line.endswith(b"\n"):
                break
            whole_bytes += len(line)
            if line.strip():
                self._remember(self._kind.parse(line, number))
        file.truncate(whole_bytes)
        if whole_bytes == 0:
            self._append(self._kind.header)

    def _remember(self, row: Row) -> None:
        key = self._kind.key(row)
        if key in self.rows:
            self._has_stale_lines = True
        self.rows[key] = row

    def _append(self, text: str) -> None:
        if self._file is not None:
            with naming(self._path):
                self._file.write(text.encode())
                self._file.flush()

    def add(self, row: Row) -> None:
        row = self._kind.row(*map(printable, row))
        self._remember(row)
        self._append(_line(row))

    def forget(self, key: Hashable) -> None:
        del self.rows[key]
        self._has_stale_lines = True

    def close(self) -> None:
        if self._file is None or self._path is None:
            return
        with self._file:
            os.fsync(self._file.fileno())
            if self._has_stale_lines:
                if sys.platform == "win32":  # An open file cannot be replaced there.
                    self._file.close()
                with replacing(self._path) as file:
                    file.write(self._kind.header.encode())
                    file.writelines(_line(row).encode() for row in self.rows.values())


def _line(row: tuple[str, ...]) -> str:
    return next(csv_text([row]))


def _lock(file: IO[bytes]) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another run is writing this table") from None
        except OSError:  # Some network file systems have no locks.
            pass
