"""From a table of people to its matching: the model is chosen, solved and read back."""

import threading
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..instances._numbers import Cost
from ..instances._points import MetricLike
from ..instances._problem import as_problem
from ..instances._rules import Rules
from ..model._solve import SolveOptions
from ..support._arguments import as_count
from ..support._clock import Clock
from ..support._errors import InputError
from ..verify._checked_solve import solve_and_check
from .complete import complete_model
from .incomplete import incomplete_model
from .model import Model
from .people import People
from .ratio import ratio_model
from .result import Matching, matching_of


class Design(NamedTuple):
    """What the sets must be like. `caliper` is the one on the distance."""

    metric: MetricLike
    caliper: object
    ratio: object = 1
    incomplete: bool = False


def match_people(people: People, design: Design, options: SolveOptions, clock: Clock) -> Matching:
    model = _model(people, design)
    problem = as_problem(model.instance, rules=Rules(**model.rules))
    if model.penalty is None:
        return matching_of(people, model, solve_and_check(problem, options, clock=clock))
    watch = _DistanceWatch(model, options)
    own_options = options._replace(max_gap=Fraction(0), progress=watch.report, stop=watch)
    result = solve_and_check(problem, own_options, clock=clock)
    return matching_of(people, model, replace(result, _reached_max_gap=watch.has_reached_max_gap))


def _model(people: People, design: Design) -> Model:
    ratio = as_count(design.ratio, "ratio")
    if ratio > 1 and design.incomplete:
        raise InputError(
            "ratio and incomplete cannot be combined; with a ratio, a set may already have "
            "fewer members"
        )
    if ratio > 1:
        return ratio_model(people, design.metric, design.caliper, ratio)
    if design.incomplete and len(people.groups) > 2:  # Of two groups, a set can lack none.
        return incomplete_model(people, design.metric, design.caliper)
    return complete_model(people, design.metric, design.caliper)


class _DistanceWatch(threading.Event):
    """Progress and the allowed gap are about the distances, and the solver sees the penalties too.

    This takes them out of each report, and stops the search once the gap is small enough.
    """

    def __init__(self, model: Model, options: SolveOptions) -> None:
        super().__init__()
        self._model = model
        self._options = options
        self.has_reached_max_gap = False

    def is_set(self) -> bool:
        stop = self._options.stop
        return self.has_reached_max_gap or (stop is not None and stop.is_set())

    def report(self, seconds: float, total: Cost | None, total_bound: Cost | None) -> None:
        cost, bound = self._model.as_distances(total, total_bound)
        if self._options.max_gap and cost is not None and bound is not None:
            is_near = Fraction(cost) - Fraction(bound) <= self._options.max_gap * Fraction(cost)
            self.has_reached_max_gap = is_near and not self._model.may_grow(total, total_bound)
        if self._options.progress is not None:
            self._options.progress(seconds, cost, bound)
