"""The package's layout, its public names, and the cache of kernels."""

import ast
import os
import tomllib
from pathlib import Path

import pytest

import axial
from axial.support import _jit

from helpers import ROOT, run_python

SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
MAY_IMPORT = {
    "support": set(),
    "instances": {"support"},
    "combiner": {"support", "instances"},
    "model": {"support", "instances", "combiner"},
    "verify": {"support", "instances", "model", "combiner"},
}


def test_every_folder_of_source_is_in_the_wheel():
    found = {
        ".".join([name, *path.parent.relative_to(ROOT / folder).parts])
        for name, folder in SETUP["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(SETUP["packages"])


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    for path in (ROOT / folder).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        used = {n.module.split(".")[0] for n in nodes if getattr(n, "level", 0) == depth}
        assert used <= MAY_IMPORT[folder], path


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    for name in axial.__all__:
        assert getattr(axial, name).__doc__
        assert name in manual


def test_kernels_are_cached_for_the_user_where_the_install_is_read_only(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("A file here blocks the folder, even for root.")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert Path(_jit._cache_folder(tmp_path)).parent == tmp_path / "cache/axial"


def test_compiling_is_announced_on_the_first_run_only(tmp_path):
    code = """
import axial, axial.support._notice as notice
notice.announce_compiling()
axial.combine_tuples([[0, 0]], [1], [[0, 0]], [1])
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (run_python(code, env=environment).stderr for _ in range(2))
    assert (first.count("Compiling kernels"), second) == (1, "")
