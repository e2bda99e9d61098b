"""Compilation of kernels with numba, and their cache on disk."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from . import _notice
from ._kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and may not allocate."""
    return _compile(function, _cache_folder(_layer_of(function)))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return _compile(function, None, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Like `inner`, for a function whose arguments cost more to pass than its work does."""
    return _compile(function, None, no_cpython_wrapper=True, forceinline=True)


def _compile(function: Function, folder: str | None, **options: bool) -> Function:
    # numba picks a function's cache when it is decorated, so the setting can be put back at once.
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = "" if folder is None else folder
    try:
        decorate = numba.njit(
            nogil=True,
            error_model="numpy",
            fastmath={"reassoc", "contract", "nsz", "arcp"},
            no_cfunc_wrapper=True,
            _nrt=False,  # Reference counts on every array argument would dominate short calls.
            **options,
        )
        compiled = decorate(function)
        if folder is not None:
            compiled._cache = KernelCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = before


def _layer_of(function: Callable[..., Any]) -> Path:
    """The folder directly below `axial` that holds a function, such as model/."""
    _axial, _layer, *rooms, _module = function.__module__.split(".")
    return Path(function.__code__.co_filename).parents[len(rooms)]


@cache
def _cache_folder(package: Path) -> str | None:
    """The first writable place, under a hash of the package's kernels."""
    name = f"kernels-{_kernel_hash(package)}"
    for place in _cache_places(package):
        folder = place / name
        if _make_writable(folder):
            return str(folder)
    return None


def _kernel_hash(package: Path) -> str:
    """numba notices a change to a kernel's own file only, not to the files of those it calls."""
    digest = hashlib.sha256()
    for path in [*sorted(package.rglob("*.py")), *sorted(Path(__file__).parent.glob("*.py"))]:
        source = path.read_bytes()
        if b"_jit import" in source:
            digest.update(source)
    return digest.hexdigest()[:16]


def _cache_places(package: Path) -> Iterator[Path]:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen:
        yield Path(chosen)
    yield package / "__pycache__"
    yield _user_cache() / "axial"


def _user_cache() -> Path:
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        folder = os.environ.get(variable)
        if folder:
            return Path(folder)
    return Path(os.path.expanduser("~/.cache"))


def _make_writable(folder: Path) -> bool:
    """Make the folder, and say whether a file can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _notice.compiling()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
