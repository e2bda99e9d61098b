"""This module runs the checker on instances and certificates in memory.

It works out costs from the instance's raw arrays, with none of the solvers' arithmetic. It shares
some code with the solvers, so a user must trust that code too. The shared code builds the arrays,
says which axes an array covers (`placed_terms`), reads W and the limits (`allowed_tuples` and
`as_limits`), and reports a cost and a bound.
"""

import math
import operator
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ..instances._answer import verdict_text
from ..instances._certificate import Certificate
from ..instances._costs.arrays import ArrayCosts, DenseCosts
from ..instances._costs.base import Costs, Term
from ..instances._costs.blocks import BlockCosts
from ..instances._costs.listed import ListedCosts
from ..instances._costs.pairwise import PairwiseCosts
from ..instances._instance import costs_in
from ..instances._limits import NOT_STATED
from ..instances._numbers import Cost
from ..instances._problem import Problem, allowed_tuples
from ..instances._status import Status
from ..support._arrays import Array
from ..support._errors import InputError
from ..support._files import as_path, naming
from ..support._text import number_text
from . import checker
from .checker import DenseLines, Indices, Line, Node, PairwiseLines

_CostFunction: TypeAlias = Callable[[Indices], int | None]
_ToIntegers: TypeAlias = Callable[[Array], Iterable[int]]
_FLOAT_DIGITS = 53  # A float is an integer of so many bits, times a power of two.
_BLOCK_ENTRIES = 2**16


@dataclass(frozen=True)
class Proof:
    """What a certificate proves.

    Attributes
    ----------
    status : Status
        "optimal", "feasible", "infeasible" or "unknown".
    cost : int, float, Decimal or None
        The cost of the certificate's solution, if it has one.
    bound : int, float, Decimal or None
        A proved bound on the optimal cost. None if the problem is infeasible.
    exact : bool
        True if the bound equals the cost exactly, or if the problem is infeasible.
    ranking : tuple of numbers
        For a certificate of `k_best`, the costs of the best solutions, as far as they are proved.
        The other fields are about the best of all.
    exhaustive : bool
        The ranking holds every solution.
    tuple_bound : int or None
        With `most_tuples`, no solution has more tuples than this.

    Examples
    --------
    >>> import axial
    >>> costs = [[1, 9], [9, 2]]
    >>> print(axial.check(costs, axial.solve(costs).certificate))
    proved: optimal, cost 3
    """

    status: Status
    cost: Cost | None
    bound: Cost | None
    exact: bool
    ranking: tuple[Cost, ...] = ()
    exhaustive: bool = False
    tuple_bound: int | None = None

    def __str__(self) -> str:
        text = f"proved: {verdict_text(self.status, self.cost, self.bound, self.exact)}"
        if self.tuple_bound is not None and self.status != Status.OPTIMAL:
            text += f"; no solution has more than {self.tuple_bound} tuples"
        if not self.ranking:
            return text
        which = "all" if self.exhaustive else "the best"
        return (
            f"{text}; {which} {len(self.ranking)}, up to the cost {number_text(self.ranking[-1])}"
        )


def check_watched(
    problem: Problem,
    allowed: object,
    certificate: object,
    watch: Callable[[Node], None] = lambda node: None,
) -> Proof:
    """Check the certificate for the problem restricted to W, which is `allowed`."""
    stated = checker_problem(problem, allowed)
    lines = certificate_lines(certificate, stated.shape)
    checking = checker.Checker(stated, lines)
    return proof_of(problem, checking, checking.run(watch))


def proof_of(problem: Problem, checking: checker.Checker, claim: checker.Claim) -> Proof:
    status = Status(claim.status)
    has_no_gap = status == Status.OPTIMAL and claim.cost == claim.bound
    bound = None
    if claim.bound is not None:
        bound = _reported_bound(problem, claim.bound, checking.problem.denominator)
    return Proof(
        status=status,
        cost=None if claim.cost is None else problem.costs.report(claim.cost),
        bound=bound,
        exact=has_no_gap or status == Status.INFEASIBLE,
        ranking=tuple(map(problem.costs.report, checking.ranking)),
        exhaustive=checking.is_all,
        tuple_bound=_tuple_bound(checking, status),
    )


def _tuple_bound(checking: checker.Checker, status: Status) -> int | None:
    if checking.most_tuples is None or status == Status.INFEASIBLE:
        return None
    if status == Status.OPTIMAL:
        return len(checking.solutions[0])
    return checking.most_tuples.tuple_bound


def certificate_lines(certificate: object, shape: Indices) -> Iterator[str]:
    if isinstance(certificate, Certificate):
        yield from certificate.lines()
    elif isinstance(certificate, str | os.PathLike):
        with naming(as_path(certificate)):
            yield from checker.read_lines(os.fspath(certificate), shape)
    else:
        raise InputError(
            f"certificate must be a Certificate or a path, not {type(certificate).__name__}; "
            "MILP back ends give none"
        )


def _reported_bound(problem: Problem, bound: Fraction, denominator: int) -> Cost:
    """Return the bound in the instance's kind of number, rounded so that it stays valid."""
    scaled = math.floor(problem.sign * bound * denominator)
    return problem.report_bound(Fraction(scaled, denominator))


def checker_problem(problem: Problem, allowed: object) -> checker.Problem:
    costs = costs_in(problem.instance)
    denominator, to_integers = _as_integers(costs)
    listed = None
    dense = None
    pairwise = None
    if isinstance(costs, ListedCosts):
        listed = list(map(tuple, costs.tuples.tolist()))
        cost = _listed_cost(costs, listed, denominator)
    elif isinstance(costs, BlockCosts):
        cost, pairwise = _within_blocks(costs, denominator, to_integers)
    else:
        assert isinstance(costs, ArrayCosts)
        cost = _array_cost(costs, denominator)
    if isinstance(costs, DenseCosts):
        dense = _dense_lines(costs.array, to_integers)
    if isinstance(costs, PairwiseCosts):
        pairwise = _pairwise_lines(costs, to_integers)
    if allowed is not None:
        listed = list(map(tuple, allowed_tuples(allowed, costs.shape).tolist()))
    return checker.Problem(
        shape=costs.shape,
        cost=cost,
        denominator=denominator,
        maximize=problem.rules.maximize,
        partial=problem.rules.partial,
        listed=listed,
        binary=costs.binary,
        dense=dense,
        pairwise=pairwise,
        at_least=_counts(problem.limits.at_least),
        at_most=_counts(problem.limits.at_most),
        dummy=problem.limits.dummies,
        most_tuples=problem.rules.most_tuples,
    )


def _counts(by_axis: Sequence[Array] | None) -> list[checker.Counts] | None:
    """Return the limits as the user stated them. The checker applies the defaults by itself."""
    if by_axis is None:
        return None
    return [[None if count == NOT_STATED else count for count in own.tolist()] for own in by_axis]


def _as_integers(costs: Costs) -> tuple[int, _ToIntegers]:
    """Return a common denominator of all entries, and a function that multiplies entries by it.

    The denominator is worked out here, so that the check does not rest on the solvers' `scale`.
    """
    if not costs.binary:
        return int(10**costs.decimals), np.ndarray.tolist
    lowest, highest = _exponent_range([term.values for term in costs.stored])
    power = _FLOAT_DIGITS - lowest
    denominator = 1 << power

    def by_exponent(values: Array) -> Iterable[int]:
        return map(float.__trunc__, np.ldexp(values, power).tolist())

    def by_ratio(values: Array) -> Iterable[int]:
        ratios = map(float.as_integer_ratio, values.tolist())
        return (top * (denominator // bottom) for top, bottom in ratios)

    can_overflow = highest + power > sys.float_info.max_exp
    return denominator, by_ratio if can_overflow else by_exponent


def _exponent_range(arrays: list[Array]) -> tuple[int, int]:
    """Return bounds on the floats' exponents. The lower bound is at most `_FLOAT_DIGITS`."""
    lowest = _FLOAT_DIGITS
    highest = 0
    for array in arrays:
        entries = array.ravel("K")
        for start in range(0, len(entries), _BLOCK_ENTRIES):
            _, exponents = np.frexp(entries[start : start + _BLOCK_ENTRIES])
            lowest = min(lowest, int(exponents.min()))
            highest = max(highest, int(exponents.max()))
    return lowest, highest


def _adder(costs: Costs, denominator: int) -> Callable[[Iterable[Any]], int]:
    """Return a function that gives the exact sum of a tuple's entries, times the denominator."""

    def sum_of_floats(entries: Iterable[float]) -> int:
        ratios = (entry.as_integer_ratio() for entry in entries)
        return sum(top * (denominator // bottom) for top, bottom in ratios)

    return sum_of_floats if costs.binary else sum


def _listed_cost(costs: ListedCosts, listed: list[Indices], denominator: int) -> _CostFunction:
    entries = zip(*(array.tolist() for array in costs.arrays), strict=True)
    totals = map(_adder(costs, denominator), entries)
    return dict(zip(listed, totals, strict=True)).get


def _array_cost(costs: ArrayCosts, denominator: int) -> _CostFunction:
    add = _adder(costs, denominator)
    terms = [(operator.itemgetter(*axes), _lookup(term)) for axes, term in costs.placed_terms()]

    def cost(indices: Indices) -> int | None:
        entries = [lookup(own_indices(indices)) for own_indices, lookup in terms]
        return None if None in entries else add(entries)

    return cost


def _lookup(term: Term) -> Callable[[Indices], Any]:
    """Return a function that gives a term's entry as a Python number, or None if forbidden."""
    values = term.values
    allowed = term.allowed
    if allowed is None:
        return values.item
    return lambda indices: values.item(indices) if allowed.item(indices) else None


def _dense_lines(term: Term, to_integers: _ToIntegers) -> DenseLines:
    def line(indices: Indices, axis: int) -> Line:
        where: list[int | slice] = list(indices)
        where[axis] = slice(None)
        return _whole_line(term, tuple(where), to_integers)

    return line


def _pairwise_lines(costs: ArrayCosts, to_integers: _ToIntegers) -> PairwiseLines:
    matrices = {}
    for (axis, other), term in costs.placed_terms():
        matrices[axis, other] = term
        allowed = None if term.allowed is None else term.allowed.T
        matrices[other, axis] = Term(term.values.T, allowed)

    def line(axis: int, index: int, other: int, among: Sequence[int] | None) -> Line:
        term = matrices[axis, other]
        if among is None:
            return _whole_line(term, index, to_integers)
        partners = np.fromiter(among, np.intp, len(among))
        if term.allowed is not None:
            partners = partners[term.allowed[index][partners]]
        return partners.tolist(), to_integers(term.values[index][partners])

    return line


def _within_blocks(
    costs: BlockCosts, denominator: int, to_integers: _ToIntegers
) -> tuple[_CostFunction, PairwiseLines]:
    """Return the cost function and the lines for block costs. Pairs across blocks are forbidden."""
    blocks = list(costs.own_blocks())
    own_costs = [_array_cost(block.costs, denominator) for block in blocks]
    own_lines = [_pairwise_lines(block.costs, to_integers) for block in blocks]
    homes: list[dict[int, tuple[int, int]]] = [{} for _ in costs.shape]  # A block and a position.
    for number, block in enumerate(blocks):
        for home, indices in zip(homes, block.indices, strict=True):
            for position, index in enumerate(indices.tolist()):
                home[index] = (number, position)

    def cost(indices: Indices) -> int | None:
        found = [home.get(index, (-1, 0)) for home, index in zip(homes, indices, strict=True)]
        numbers, positions = zip(*found, strict=True)
        return own_costs[numbers[0]](positions) if min(numbers) == max(numbers) >= 0 else None

    def line(axis: int, index: int, other: int, among: Sequence[int] | None) -> Line:
        if index not in homes[axis]:
            return [], []
        number, position = homes[axis][index]
        if among is not None:
            found = (homes[other].get(partner, (-1, 0)) for partner in among)
            among = [own_position for own_number, own_position in found if own_number == number]
        positions, entries = own_lines[number](axis, position, other, among)
        return blocks[number].indices[other][list(positions)].tolist(), entries

    return cost, line


def _whole_line(term: Term, where: int | tuple[int | slice, ...], to_integers: _ToIntegers) -> Line:
    values = term.values[where]
    if term.allowed is None:
        return range(len(values)), to_integers(values)
    (indices,) = term.allowed[where].nonzero()
    return indices.tolist(), to_integers(values[indices])
