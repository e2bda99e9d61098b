"""The builds of the compiled kernels, and their stubs."""

import ast
import importlib
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import axial
from axial.combiner._kernels.combining import label_components
from axial.model import _kernels
from axial.support._kernels.processor import has_avx2

from helpers import ROOT, run_python

STUBS = sorted(path.relative_to(ROOT) for path in ROOT.glob("[a-z]*/_kernels/*.pyi"))

# Brute force checks the small problems, and the checker the proofs of the larger ones.
SOLVING = """
import numpy as np
import axial
from axial.model._kernels import heuristics, pricing, tree
from crossed import check_crossed

assert all("portable" in module.__file__ for module in (heuristics, pricing, tree))
for seed in range(150):
    check_crossed(seed)
for name in ("bs-20-1", "bs-26-3"):
    print(axial.solve(axial.load(name), check=True).cost)
random = np.random.default_rng(0)
pairs = axial.Instance.from_pairwise(*random.random((6, 40, 40)))
for problem in (random.random((70, 70, 70)), pairs, random.random((200, 200))):
    print(axial.solve(problem, time_limit=0.5, check=True).checked)
"""


def run_with_build(code, build):
    variables = {"AXIAL_KERNELS": build, "PYTHONPATH": str(ROOT / "tests")}
    return run_python(code, env=os.environ | variables)


def test_the_portable_build_gives_right_answers():
    optima = [str(axial.solve(axial.load(name)).cost) for name in ("bs-20-1", "bs-26-3")]
    run = run_with_build(SOLVING, "portable")
    assert run.stdout.split() == [*optima, "True", "True", "True"], run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_vector_build_is_chosen_where_the_processor_can_run_it():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    assert has_avx2() == ({"avx2", "fma", "bmi2"} <= flags)
    wants_vectors = has_avx2() and not os.environ.get("AXIAL_KERNELS")
    assert Path(_kernels.__path__[0]).name == ("avx2" if wants_vectors else "portable")


def test_an_unknown_build_is_refused_by_name():
    run = run_with_build("import axial; axial.solve([[1]])", "avx3")
    assert "AXIAL_KERNELS must be 'portable' or empty, not 'avx3'" in run.stderr


@pytest.mark.skipif(os.environ.get("AXIAL_BOUNDS_CHECKS") != "1", reason="it needs such a build")
def test_a_build_with_bounds_checks_reports_a_planted_fault(monkeypatch):
    reported = []
    monkeypatch.setattr(sys, "unraisablehook", lambda fault: reported.append(fault.exc_type))
    label_components(np.array([[0, 2]]), np.zeros(3, np.int64)[:2])
    assert reported[0] is IndexError


def missing_from(owner, statements):
    """The names that a stub declares, and that the module or class does not have."""
    missing = []
    for node in statements:
        if isinstance(node, ast.AnnAssign | ast.FunctionDef | ast.ClassDef):
            name = node.target.id if isinstance(node, ast.AnnAssign) else node.name
            if not hasattr(owner, name):
                missing.append(name)
            elif isinstance(node, ast.ClassDef):
                missing += missing_from(getattr(owner, name), node.body)
    return missing


@pytest.mark.parametrize("stub", STUBS, ids=str)
def test_a_stub_declares_only_what_its_module_has(stub):
    module = importlib.import_module(".".join(["axial", *stub.with_suffix("").parts]))
    assert missing_from(module, ast.parse((ROOT / stub).read_text("utf-8")).body) == []


def test_a_name_that_only_a_stub_has_is_found():
    stub = "pi: float\ntau: float\nclass ndarray:\n def size(): ...\n def weight(): ..."
    assert missing_from(np, ast.parse(stub).body) == ["tau", "weight"]
