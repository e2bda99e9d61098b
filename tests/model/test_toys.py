"""The presolve step and the heuristic of docs/architecture.md need only a row in a table."""

import re

import pytest
from crossed import check_crossed

import axial
from axial.model._heuristics.approximation import HEURISTICS
from axial.model._presolve.steps import STEPS
from axial.model._search import native

from helpers import ROOT, uniform


def from_the_page(name, room):
    """Run an example of docs/architecture.md as if it were a file in this room."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    (code,) = [block for block in re.findall(r"(?s)```py\n(.*?)```", page) if name in block]
    module = {"__package__": f"axial.model.{room}", "__name__": f"axial.model.{room}.toy"}
    exec(code, module)
    return module[name]


class Enough(Exception):
    pass


def test_a_new_step_composes_with_the_others(monkeypatch):
    double_costs = from_the_page("double_costs", "_presolve")
    reductions = []

    def step(job):
        reductions.append(double_costs(job))
        return reductions[-1]

    *before, last = STEPS.items()
    monkeypatch.setattr(native, "STEPS", dict([*before, ("doubling", step), last]))
    for seed in range(400):
        check_crossed(seed)
    assert len(list(filter(None, reductions))) > 10


def test_a_new_heuristic_gets_its_share_of_the_work(monkeypatch, tune):
    random_solutions = from_the_page("RandomSolutions", "_heuristics")
    started = []

    def start(workspace):
        started.append(random_solutions(workspace))
        return started[-1]

    def stop_after_some_steps(seconds, cost, bound):
        if started and started[0].count > 3:
            raise Enough

    monkeypatch.setitem(HEURISTICS, "random", start)
    tune(without=("branch_and_cut",))
    with pytest.raises(Enough):
        axial.solve(uniform(0, 30, 30, 30), progress=stop_after_some_steps, time_limit=60)
    (heuristic,) = started
    assert heuristic.work < 0.2 * heuristic.workspace.children_work
