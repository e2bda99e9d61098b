"""The processes in which back ends run."""

import sys

import pytest

import axial
from axial.model._milp import _backends
from axial.model._solvers import SOLVERS

from helpers import BACKENDS, TINY, run_python


def test_a_missing_back_end_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "axial.model._milp._sat", None)
    with pytest.raises(axial.SolverError, match="cp-sat is not installed"):
        _backends._run(SOLVERS["cp-sat"].backend, None)


def test_solvers_stay_out_of_the_callers_process():
    done = run_python(
        f"""
import signal, sys, pulp, axial
handler = signal.getsignal(signal.SIGINT)
for solver in {BACKENDS}:
    assert axial.solve({TINY}, solver=solver).cost == 2
assert "ortools" not in sys.modules and signal.getsignal(signal.SIGINT) is handler
"""
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
