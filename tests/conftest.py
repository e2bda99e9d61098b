import json
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pytest
from hypothesis import settings

import axial
from axial._cli import main
from axial.model import _solve
from axial.model._base import search
from axial.model._search import native, summing
from axial.model._tree import rounds, separation
from axial.model._tree.tree_search import TreeSearch

from helpers import assert_viprchk_accepts, needs_viprchk

pytest_plugins = ["every_result"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--redraw", action="store_true", help="replace the tutorials' pictures")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capfd.readouterr()
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        out, err = capfd.readouterr()
        return Run(code, out, err)

    return run


@pytest.fixture(params=["checker", pytest.param("viprchk", marks=needs_viprchk)])
def assert_exported(request, tmp_path):
    """Write a result's proof in VIPR. A second run of the test gives that to viprchk."""

    def export(problem, result, **rules):
        proof = axial.write_vipr(tmp_path / "p.vipr", problem, result.certificate, **rules)
        assert (proof.status, proof.cost) == (result.status, result.cost)
        if request.param == "viprchk":
            assert_viprchk_accepts(tmp_path / "p.vipr")

    return export


@pytest.fixture
def tune(monkeypatch):
    """Change some of the native solver's parameters, for the rest of the test."""

    def change(**values):
        parameters = _solve.DEFAULT_PARAMETERS.changed(**values)
        monkeypatch.setattr(_solve, "DEFAULT_PARAMETERS", parameters)

    return change


@pytest.fixture
def sums_alone(monkeypatch, tune):
    """Give even the smallest pairwise problem a sum as its proof, and end after one cooling."""
    anneal = summing.Summing._anneal
    monkeypatch.setattr(summing.Summing, "_anneal", lambda *own: islice(anneal(*own), 9))
    monkeypatch.setattr(search, "_MOST_TUPLES_TO_SEARCH", 0)
    others = tuple(name for name in native.METHODS if name != "summing")
    tune(without=others, triangle_first_sweeps=8)


@pytest.fixture(params=["merged", "unmerged"])
def cuts_at_once(request, monkeypatch, tune):
    """Give even the smallest problem inequalities from its first node on, and use threads early."""
    usual_round = TreeSearch._round

    def round_with_cuts(self, limit, spool, separator=None):
        if separator is None:
            classes = np.arange(self.subproblem.row_count)
            classes -= classes % 2 * ~np.isin(classes, self.subproblem.starts)
            cuts_only = self._conditions.cuts_only
            separator = separation.Separator(self._scaling, classes, self._effort, cuts_only)
        return usual_round(self, limit, spool, separator)

    monkeypatch.setattr(TreeSearch, "_round", round_with_cuts)
    tune(merging_least_rows=0 if request.param == "merged" else 10**9)
    tune(congruence_extra_columns=-(10**9), separation_most_inequalities=3)
    tune(round_single_thread_nodes=0)
    monkeypatch.setattr(rounds, "pivots_per_slice", lambda rows, columns: 20)
