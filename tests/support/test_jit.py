"""The cache of kernels."""

import os
from pathlib import Path

import pytest

from axial.support import _jit

from helpers import run_python

CALLER = """
from axial.support._jit import kernel
from ..cellar.callee import step

@kernel
def advance(x):
    return x + step()
"""
CALLEE = """
from axial.support._jit import inner

@inner
def step():
    return {step}
"""


def test_kernels_are_cached_for_the_user_where_the_install_is_read_only(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("A file here blocks the folder, even for root.")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert Path(_jit._cache_folder(tmp_path)).parent == tmp_path / "cache/axial"


def test_compiling_is_announced_on_the_first_run_only(tmp_path):
    code = """
import sys, axial, axial.support._notice as notice
notice.on_compiling(lambda: print("Compiling kernels", file=sys.stderr))
axial.combine_tuples([[0, 0]], [1], [[0, 0]], [1])
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (run_python(code, env=environment).stderr for _ in range(2))
    assert (first.count("Compiling kernels"), second) == (1, "")


def test_the_cache_key_changes_with_a_kernel_in_another_room_of_the_folder(tmp_path):
    folder = tmp_path / "project/folder"
    (folder / "attic").mkdir(parents=True)
    (folder / "cellar").mkdir()
    (folder / "attic/caller.py").write_text(CALLER)
    cache = tmp_path / "cache"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    code = "from project.folder.attic.caller import advance; print(advance(0))"
    for step in (1, 20):
        (folder / "cellar/callee.py").write_text(CALLEE.format(step=step))
        run = run_python(code, cwd=tmp_path, env=environment)
        assert run.stdout == f"{step}\n", run.stderr
    assert len(list(cache.iterdir())) == 2


def with_a_flipped_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda content: b""),
        ("*.nbc", lambda content: content[:100]),
        ("*.nbc", with_a_flipped_bit),
    ],
)
def test_a_damaged_cache_is_mended(pattern, damage, tmp_path):
    def new_kernel():
        return _jit._compile(successor, str(tmp_path))

    assert new_kernel()(1) == 2
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    mending, mended = new_kernel(), new_kernel()
    assert (mending(1), len(mending.stats.cache_hits)) == (2, 0)
    assert (mended(1), len(mended.stats.cache_hits)) == (2, 1)


def successor(number):
    return number + 1
