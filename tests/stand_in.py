"""A solver that does what a test says, in the native solver's place."""

from axial.model._base.task import Outcome
from axial.model._solvers import SOLVERS


class StandIn:
    proves = True

    def __init__(self, search):
        self.search = search
        self.tasks = []
        self.seconds_left = []

    def solve(self, task):
        self.tasks.append(task)
        self.seconds_left.append(task.deadline.left())
        return self.search(task)


def keep_the_start(task):
    return Outcome(task.start)


def stand_in(monkeypatch, search=keep_the_start):
    solver = StandIn(search)
    monkeypatch.setitem(SOLVERS, "native", solver)
    return solver
