"""Paths, and writing files whole or not at all."""

import gzip
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from ._errors import InputError, excerpt

PathName: TypeAlias = str | os.PathLike[str]

_GZIP_EFFORT = 4  # From 1, the fastest, to 9.
_STANDARD_OUTPUTS = (1, 2)
_DESCRIPTOR_PATH = re.compile(r"/(?:dev|proc/self)/fd/(?P<number>[0-9]{1,9})")


def as_path(path: object) -> PathName:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"a path must be a string or a Path, not {excerpt(path)}")
    return path


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put the place, mostly a file's name, before every complaint about input."""
    if place == "-":
        place = "standard input"
    try:
        yield
    except InputError as error:
        named = InputError(f"{place}: {error}")
        for note in getattr(error, "__notes__", ()):
            named.add_note(note)
        raise named from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{place}: {error.strerror or error}") from None


def extension(path: PathName) -> str:
    """The extension in lower case, ignoring a final .gz."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def check_writable(path: PathName) -> None:
    """Refuse an output path before the work that would fill it."""
    target = Path(as_path(path))
    if target.is_dir():
        raise InputError(f"{path}: this is a folder, not a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist")
    if _descriptor_of(path) is not None:
        return
    changed = [target] if target.exists() else []
    if not _is_pipe_or_device(path):
        changed.append(Path(os.path.realpath(path)).parent)  # The draft goes there.
    if not all(os.access(place, os.W_OK) for place in changed):
        raise InputError(f"{path}: permission denied")


def is_stream(path: PathName) -> bool:
    """Whether writing adds to what is there, and replaces nothing."""
    return _descriptor_of(path) is not None or _is_pipe_or_device(path)


def _descriptor_of(path: PathName) -> int | None:
    """The open descriptor that a path leads to, as /dev/stdout does, or the log after `>>`."""
    named = _DESCRIPTOR_PATH.fullmatch(os.path.abspath(path))
    if named:
        return int(named["number"])
    for descriptor in _STANDARD_OUTPUTS:
        with suppress(OSError):
            own = os.fstat(descriptor)
            has_identity = own.st_ino != 0  # Windows gives none to pipes and consoles.
            if has_identity and os.path.samestat(os.stat(path), own):
                return descriptor
    return None


def _is_pipe_or_device(path: PathName) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def make_folder(path: PathName) -> None:
    with naming(as_path(path)):
        Path(path).mkdir(parents=True, exist_ok=True)


@contextmanager
def replacing(path: PathName) -> Iterator[Any]:
    """Open a binary file that takes the place of `path` once complete. A name in .gz gzips it."""
    check_writable(path)
    with naming(path), _opened_for_writing(path) as file:
        if os.fspath(path).lower().endswith(".gz"):
            with _gzipping(file) as packed:
                yield packed
        else:
            yield file


def _opened_for_writing(path: PathName) -> AbstractContextManager[IO[bytes]]:
    """A stream goes on where it stands, and a pipe or a device stays one."""
    descriptor = _descriptor_of(path)
    if descriptor is not None:
        if sys.stdout is not None:
            sys.stdout.flush()
        return open(descriptor, "wb", closefd=False)
    if _is_pipe_or_device(path):
        return open(path, "wb")
    return _draft_of(path)


@contextmanager
def _draft_of(path: PathName) -> Iterator[IO[bytes]]:
    """A hidden file beside the target, renamed to it on success and removed on failure."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                _copy_permissions(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(source: Path, draft: Path) -> None:
    """As far as this user and this file system allow."""
    status = source.stat()
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, status.st_gid)
            os.chown(draft, status.st_uid, -1)
    with suppress(OSError):
        shutil.copymode(source, draft)


def _gzipping(file: IO[bytes]) -> gzip.GzipFile:
    """With no name and no time in the header, equal content gives equal bytes."""
    return gzip.GzipFile(filename="", mode="wb", compresslevel=_GZIP_EFFORT, fileobj=file, mtime=0)


def write_lines(path: PathName, lines: Iterable[str]) -> None:
    with replacing(path) as file:
        for line in lines:
            file.write(f"{line}\n".encode())


@contextmanager
def damage(what: str) -> Iterator[None]:
    """Libraries raise errors of every kind on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {what} is damaged or cut off ({error!r:.100})") from None
