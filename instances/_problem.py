"""`Problem`: an instance with its W, sense and uses, and what makes a solution of it."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from typing import Any, NamedTuple, cast

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError
from ..support._text import times_text
from ._costs.base import Costs
from ._costs.listed import restricted
from ._frames import frame_from_arrow, has_headings, is_arrow_table
from ._given_costs import is_sparse_array, stored_entries
from ._instance import Instance, capacities_of, costs_in
from ._labelled_matrices import is_dataframe
from ._limits import NO_LIMITS, Limits, as_limits, with_own_capacities
from ._numbers import Cost, NumbersLike, as_array
from ._rules import USUAL_RULES, Rules
from ._tuple_rows import looks_like_tuple_rows
from ._tuples import as_tuples, as_tuples_within, range_faults, repeats, sorted_tuples
from ._uses import Uses

_FEW_ROWS = 2**16  # With so few, all rows together are quicker to count than axis by axis.


class Problem(NamedTuple):
    """Z(W). `costs` holds only W, and is negated when maximising: inner code always minimises.

    `allowed` is W as it was given, if it was, for the checker to apply by itself.
    """

    instance: Instance
    costs: Costs
    uses: Uses
    rules: Rules
    limits: Limits
    allowed: Array | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.costs.shape

    @property
    def sign(self) -> int:
        return -1 if self.rules.maximize else 1

    def only(self, tuples: Array) -> "Problem":
        """Return Z(W) for these tuples, which are among the allowed ones."""
        return self._replace(costs=restricted(self.costs, tuples), allowed=tuples)

    def as_stated(self, value: Fraction) -> Fraction:
        """An inner total in the user's sense."""
        return -value if self.rules.maximize else value

    def report_cost(self, value: Fraction) -> Cost:
        """Turn an inner total into the user's sense and kind of number."""
        return self.costs.report(self.as_stated(value))

    def report_bound(self, value: Fraction) -> Cost:
        """Like `report_cost`, rounding a float so that it stays a bound."""
        return self.costs.report(self.as_stated(value), -self.sign)

    def index_text(self, axis: int, index: int) -> str:
        labels = self.instance.labels
        name = index if labels is None else labels[axis][index]
        return f"{self.instance.axes[axis]} {name}"

    def tuple_text(self, indices: Array) -> str:
        names = ", ".join(labelled(self.instance, indices))
        return f"({names})"

    def faults(self, tuples: Array, most: int = 20) -> list[str]:
        """Say why these tuples are no solution, with up to `most` faults of each kind."""
        if sum(self.shape) <= _FEW_ROWS and self._is_solved_by(tuples):
            return []
        outside = range_faults(tuples, self.shape, most, self.instance.axes)
        if outside:
            return outside
        found: list[str] = []
        for axis in range(len(self.shape)):
            found += self._faults_of_use(axis, tuples[:, axis], most)
        if not self.uses.has_unit_in_each_tuple:
            ordered = sorted_tuples(tuples)
            for indices in ordered[repeats(ordered)][:most]:
                found.append(f"the tuple {self.tuple_text(indices)} is chosen twice")
        if len(tuples) < self.uses.fewest:
            found.append(f"there are fewer than {self.uses.fewest} tuples")
        forbidden = tuples[~self.costs.allows(tuples)]
        for indices in forbidden[:most]:
            found.append(f"the tuple {self.tuple_text(indices)} is forbidden")
        return found

    def _is_solved_by(self, tuples: Array) -> bool:
        has_enough = len(tuples) >= self.uses.fewest
        return has_enough and self.uses.are_met_by(tuples) and self.costs.allows_each(tuples)

    def _faults_of_use(self, axis: int, used: Array, most: int) -> Iterator[str]:
        counts = np.bincount(used, minlength=self.shape[axis])
        overused = np.flatnonzero(counts > self.uses.most[axis])
        for index in overused[:most].tolist():
            limit = self.uses.most[axis][index]
            beyond = "" if limit == 1 else f", and may be {limit} at most"
            yield f"{self.index_text(axis, index)} is used {times_text(counts[index])}{beyond}"
        underused = np.flatnonzero(counts < self.uses.least[axis])
        for index in underused[:most].tolist():
            limit = self.uses.least[axis][index]
            short = "" if limit == 1 else f", and must be {limit} at least"
            state = f"used {times_text(counts[index])}" if counts[index] else "not used"
            yield f"{self.index_text(axis, index)} is {state}{short}"

    def merit(self, tuples: Array) -> tuple[int, Fraction]:
        """Of two solutions, the one with the lower merit is the better."""
        count = len(tuples) if self.rules.most_tuples else 0
        return -count, self.costs.total(tuples)

    def solution(self, data: object, what: str) -> Array:
        """Validate a user's solution, and sort it."""
        tuples = self.tuples(data, what)
        if faults := self.faults(tuples, 1):
            raise InputError(f"{what} is not a solution: {'; '.join(faults)}")
        return sorted_tuples(tuples)

    def tuples(self, data: object, what: str) -> Array:
        """Take rows of indices, or any result or stored solution that has an `assignment`."""
        return as_tuples(getattr(data, "assignment", data), what, len(self.shape))


def labelled(instance: Instance, indices: Array) -> list[str]:
    """A tuple's names, or its indices as text where the instance has none."""
    if instance.labels is None:
        return [str(index) for index in indices]
    return [names[index] for names, index in zip(instance.labels, indices, strict=True)]


def as_instance(problem: object, dummy: Any = None) -> Instance:
    """Take an instance, a DataFrame with one row per tuple, or an array of costs."""
    if isinstance(problem, Instance):
        return problem
    if isinstance(problem, str | PathLike):
        raise InputError(
            "a name or a path cannot be used as a problem: use axial.load(name) or axial.read(path)"
        )
    if is_arrow_table(problem) and has_headings(problem):
        problem = frame_from_arrow(problem)
    if is_dataframe(problem):
        return Instance.from_dataframe(problem, dummy=dummy)
    instance = Instance(cast(NumbersLike, problem))
    if len(instance.shape) == 2 and instance.kind == "dense":
        _warn_of_tuple_rows(instance)
    return instance


def _warn_of_tuple_rows(instance: Instance) -> None:
    if looks_like_tuple_rows(costs_in(instance).arrays[0]):
        warnings.warn(
            "this array is taken as a matrix, although its rows look like tuples with their "
            "costs; if they are tuples, use Instance.from_tuples; to silence this warning, pass "
            "Instance(array)",
            stacklevel=2,
        )


def as_problem(problem: object, allowed: object = None, rules: Rules = USUAL_RULES) -> Problem:
    """Validate the arguments that every entry point shares."""
    instance = as_instance(problem, rules.dummy)
    costs = costs_in(instance)
    if rules.maximize and 1 in costs.infinities:
        raise InputError("a cost is inf; when maximising, only -inf forbids a tuple")
    if not rules.maximize and -1 in costs.infinities:
        raise InputError("a cost is -inf; when minimising, only inf forbids a tuple")
    tuples = None if allowed is None else allowed_tuples(allowed, costs.shape)
    if tuples is not None:
        costs = restricted(costs, tuples)
    if rules.maximize:
        costs = costs.negated()
    if capacities_of(instance):
        at_least = with_own_capacities(instance, "at_least", rules.at_least)
        at_most = with_own_capacities(instance, "at_most", rules.at_most)
        rules = replace(rules, at_least=at_least, at_most=at_most)
    if not rules.has_limits:
        return Problem(instance, costs, rules.uses(costs.shape), rules, NO_LIMITS, tuples)
    limits = as_limits(instance, rules.at_least, rules.at_most, rules.dummy)
    rules = rules.as_understood(limits)
    problem = Problem(instance, costs, rules.uses(costs.shape, limits), rules, limits, tuples)
    return _within_limits(problem) if rules.has_limits else problem


def _within_limits(problem: Problem) -> Problem:
    """Forbid the tuples that the limits rule out. An index that may not be used then needs none."""
    uses = problem.uses
    costs = problem.costs
    for axis, (least, most) in enumerate(zip(uses.least, uses.most, strict=True)):
        for index in np.flatnonzero(least > most)[:1].tolist():
            raise InputError(
                f"{problem.index_text(axis, index)} has at_least {least[index]} and at_most "
                f"{most[index]}; raise at_most, which is 1 unless given"
            )
    if any((most == 0).any() for most in uses.most):
        costs = costs.only_indices([most > 0 for most in uses.most])
        uses = replace(uses, most=tuple(np.maximum(most, 1) for most in uses.most))
    dummies = [dummy for dummy in uses.dummies if dummy is not None]
    if len(dummies) == len(costs.shape):
        costs = costs.without(tuple(dummies))
    return problem._replace(costs=costs, uses=uses)


def allowed_tuples(allowed: object, shape: tuple[int, ...]) -> Array:
    """Take W as a mask over all tuples, or as a collection of the allowed ones."""
    if is_sparse_array(allowed):
        places, values, _ = stored_entries(allowed)
        allowed = places[values != 0]
    if isinstance(allowed, set | frozenset):
        allowed = list(allowed)
    array = as_array(allowed, "allowed")
    if array.dtype != bool:
        return as_tuples_within(array, "allowed", shape)
    if array.shape != shape:
        raise InputError(f"the mask `allowed` has shape {array.shape}; the costs have {shape}")
    return np.argwhere(array)
