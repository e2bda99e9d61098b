"""The margin of a chosen tuple: how much worse the best solution without it is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..combiner._components import row_components
from ..instances._costs.arrays import ArrayCosts, DenseCosts
from ..instances._costs.base import Costs, Term
from ..instances._costs.blocks import BlockCosts
from ..instances._costs.listed import ListedCosts, as_listed
from ..instances._instance import Instance
from ..instances._problem import Problem, as_problem
from ..instances._rules import Rules
from ..support._arrays import Array
from ..support._clock import Clock
from ._solve import SolveOptions, solve_problem


class Margin(NamedTuple):
    """The margin lies between these two. Infinity means that no solution does without the tuple.

    With the most tuples it also stands for a best solution that has fewer.
    """

    least: Fraction | float
    most: Fraction | float
    is_proved: bool


class _Piece(NamedTuple):
    """Some indices that share no allowed tuple with the rest, and their costs, numbered afresh."""

    indices: Sequence[Array]
    costs: Costs


def margins_of(
    problem: Problem, tuples: Array, is_optimal: bool, options: SolveOptions
) -> list[Margin]:
    """If the solution is optimal, only the piece that holds a tuple is solved again."""
    clock = Clock()
    found: dict[int, Margin] = {}
    whole = _Piece([np.arange(size) for size in problem.shape], problem.costs)
    can_split = is_optimal and not problem.uses.dummies
    for piece in _pieces(problem, whole) if can_split else [whole]:
        places = np.flatnonzero(np.isin(tuples[:, 0], piece.indices[0]))
        own = np.column_stack(list(map(np.searchsorted, piece.indices, tuples[places].T)))
        rules = _rules_of(problem, piece)
        for place, indices in zip(places.tolist(), own, strict=True):
            share = None
            if options.time_limit is not None:
                share = options.deadline(clock).left() / (len(tuples) - len(found))
            margin = _margin(piece.costs, rules, own, indices, options._replace(time_limit=share))
            if is_optimal:  # Floats are optimal only within a tolerance.
                margin = margin._replace(least=max(margin.least, 0), most=max(margin.most, 0))
            found[place] = margin
    return [found[place] for place in range(len(tuples))]


def _pieces(problem: Problem, whole: _Piece) -> Iterator[_Piece]:
    costs = problem.costs
    if isinstance(costs, BlockCosts):
        yield from map(_Piece._make, costs.own_blocks())
    elif isinstance(costs, ListedCosts) and costs.size:
        _, labels = row_components(costs.tuples + problem.uses.starts, sum(costs.shape))
        of_tuple = labels[costs.tuples[:, 0]]
        order = np.argsort(of_tuple, kind="stable")
        for positions in np.split(order, np.flatnonzero(np.diff(of_tuple[order])) + 1):
            by_axis = (np.unique(own, return_inverse=True) for own in costs.tuples[positions].T)
            indices, ranks = zip(*by_axis, strict=True)
            shape = tuple(map(len, indices))
            yield _Piece(indices, costs.renumbered(positions, np.column_stack(ranks), shape))
    else:
        yield whole


def _rules_of(problem: Problem, piece: _Piece) -> Rules:
    """State the uses of a piece outright, as the defaults depend on the whole problem's shape."""
    uses = problem.uses
    least, most = [], []
    for axis, indices in enumerate(piece.indices):
        dummy = uses.dummies[axis] if uses.dummies else None
        real = [(place, index) for place, index in enumerate(indices.tolist()) if index != dummy]
        least.append({place: int(uses.least[axis][index]) for place, index in real})
        most.append({place: _limit(int(uses.most[axis][index])) for place, index in real})
    return Rules(
        partial=True,
        at_least=least,
        at_most=most,
        dummy=list(uses.dummies) or None,
        most_tuples=problem.rules.most_tuples,
    )


def _limit(count: int) -> float:
    return count if count < 10**9 else math.inf


def _margin(
    costs: Costs, rules: Rules, tuples: Array, indices: Array, options: SolveOptions
) -> Margin:
    costs = replace(costs, infinities=frozenset())
    cost = costs.total(tuples)
    variants = list(_variants_without(costs, rules, indices))
    if options.time_limit is not None:
        options = options._replace(time_limit=options.time_limit / len(variants))
    margins = []
    for variant in variants:
        result = solve_problem(as_problem(Instance(variant), rules=rules), options)
        least: Fraction | float = -math.inf
        most: Fraction | float = math.inf
        count = 0 if result.assignment is None else len(result.assignment)
        if result.assignment is not None and (count >= len(tuples) or not rules.most_tuples):
            most = costs.total(result.assignment) - cost
        has_too_few = result.tuple_bound is not None and result.tuple_bound < len(tuples)
        if result.status == "infeasible" or has_too_few:
            least = math.inf
        elif result.status == "optimal":
            least = most
        elif result.bound is not None and (count <= len(tuples) or not rules.most_tuples):
            least = Fraction(result.bound) - cost
        if rules.most_tuples and count > len(tuples):
            least = most = -math.inf
        margins.append((least, most))
    least, most = (min(own) for own in zip(*margins, strict=True))
    return Margin(least, most, is_proved=least == most)


def _variants_without(costs: Costs, rules: Rules, indices: Array) -> Iterator[Costs]:
    """Yield costs whose solutions together are those without this tuple.

    Pairwise costs cannot forbid one tuple. But if one of its indices is used once at most, then a
    solution lacks the tuple just when it lacks some pair of that index with another of them.
    """
    if isinstance(costs, BlockCosts):
        costs = costs.as_matrices()
    assert isinstance(rules.at_most, list)
    limits = enumerate(zip(rules.at_most, indices.tolist(), strict=True))
    unit = next((axis for axis, (own, index) in limits if own.get(index) == 1), None)
    if not isinstance(costs, ArrayCosts) or (unit is None and not isinstance(costs, DenseCosts)):
        yield as_listed(costs).without(tuple(indices.tolist()))
        return
    terms = list(costs.terms)
    for number, (axes, term) in enumerate(costs.placed_terms()):
        if unit is None or unit in axes:
            allowed = np.ones(term.values.shape, bool) if term.allowed is None else term.allowed
            allowed = allowed.copy()
            allowed[tuple(indices[list(axes)])] = False
            forbidding = Term(np.where(allowed, term.values, 0), allowed)
            yield replace(costs, terms=(*terms[:number], forbidding, *terms[number + 1 :]))
