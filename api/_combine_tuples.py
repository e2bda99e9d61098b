"""`combine_tuples`, and the validation of parents that come with no problem."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple, NoReturn

import numpy as np

from ._types import ArrayLike
from .combiner._combination import Combination
from .combiner._combine import pair_combination
from .combiner._kernels.combining import Pairing
from .combiner._pair import Pair, combine_pair
from .instances._costs.listed import listed_costs
from .instances._instance import Instance
from .instances._numbers import Cost, Numbers, as_array, as_numbers, magnitude, to_decimal
from .instances._problem import as_problem
from .instances._tuples import as_tuples, range_faults
from .support._arrays import Array
from .support._errors import InputError
from .support._limits import MAX_SETS, check_shape

_INT64_MIN = -(2**63)  # The one int64 that cannot be negated.
_LARGEST_FLOAT_TOTAL = 1e307  # Two such totals still add up to a finite float.


def combine_tuples(
    first: ArrayLike,
    first_costs: ArrayLike,
    second: ArrayLike,
    second_costs: ArrayLike,
    *,
    maximize: bool = False,
) -> Combination:
    """Combine two parents by Algorithm 1 with no cost array, in O(n) time and memory.

    Parameters
    ----------
    first, second : array_like
        The parents: n tuples each, in any order, that use the indices 0..n-1 of every axis once.
        Ties go to the first.
    first_costs, second_costs : array_like
        The n costs of each parent's tuples, in the same order.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.

    Returns
    -------
    Combination
        The best solution among the parents' tuples. It has no certificate.

    Raises
    ------
    InputError
        If a parent is not a feasible solution, a cost is not finite, or a shared tuple has two
        costs.

    Examples
    --------
    >>> import axial
    >>> axial.combine_tuples([[0, 0, 0], [1, 1, 1]], [4, 3], [[1, 0, 1], [0, 1, 0]], [5, 1]).cost
    6
    """
    first_tuples, second_tuples = _as_parents(first, second)
    n, axes = first_tuples.shape
    pairing = Pairing(n, axes)
    _check_solution(first_tuples, "first", pairing)
    _check_solution(second_tuples, "second", pairing)
    costs = _as_parent_costs(first_costs, second_costs, n)
    if maximize:
        costs = costs.negated()
    pair = combine_pair(first_tuples, costs.first, second_tuples, costs.second, pairing)
    _check_shared_tuples(pair)

    # A result keeps `report` alive, so it must not hold on to the arrays of costs.
    sign = -1 if maximize else 1
    decimals = costs.decimals

    def report(summands: Array) -> Cost:
        return _total(summands, sign, decimals)

    return pair_combination(pair, pair.assignment, None, report, certificate=None, _instance=None)


def _total(summands: Array, sign: int, decimals: int) -> Cost:
    """Their sum, in the user's sense and kind of number."""
    if summands.dtype.kind == "f":
        return sign * math.fsum(summands.tolist())
    total = sign * int(summands.sum())
    if decimals:
        return to_decimal(Fraction(total, 10**decimals))
    return total


def _as_parents(first: ArrayLike, second: ArrayLike) -> tuple[Array, Array]:
    """Two arrays of tuples, of one shape."""
    first_tuples = as_tuples(first, "first")
    n, axes = first_tuples.shape
    second_tuples = as_tuples(second, "second", axes)
    # No cost array is made, so the limit on an axis's length does not apply.
    check_shape((min(n, 1),) * axes, MAX_SETS)
    if len(second_tuples) != n:
        raise InputError(
            f"first has {n} tuples and second has {len(second_tuples)}; they must be equal"
        )
    return first_tuples, second_tuples


def _check_solution(parent: Array, what: str, pairing: Pairing) -> None:
    if not pairing.is_solution(parent):
        _refuse(parent, what)


def _refuse(parent: Array, what: str) -> NoReturn:
    """Name a parent's fault, in the words used for any problem of its size."""
    n, axes = parent.shape
    shape = (n,) * axes
    faults = range_faults(parent, shape, most=1)
    if not faults:
        zeros = Numbers(np.zeros(n, np.int64))
        instance = Instance(listed_costs(shape, parent, zeros, str))
        faults = as_problem(instance).faults(parent, most=1)
    raise InputError(f"{what} is not a solution: {'; '.join(faults)}")


def _check_shared_tuples(pair: Pair) -> None:
    """A component of one first index is a tuple that both parents have. It has one cost."""
    n = len(pair.component)
    component_count = len(pair.take_second)
    if component_count == 1 and n > 1:  # Nothing is shared, and counting would take a pass.
        return
    shared = np.bincount(pair.component) == 1
    clashing = shared & (pair.sums[0] != pair.sums[1])
    if clashing.any():
        first_index = np.argmax(pair.component == clashing.argmax())
        indices = tuple(pair.assignment[first_index].tolist())
        raise InputError(f"both parents have the tuple {indices}, at different costs")


class _ParentCosts(NamedTuple):
    """Both parents' costs in one kind of number: integers over `10**decimals`, or floats."""

    first: Array
    second: Array
    decimals: int

    def negated(self) -> _ParentCosts:
        return _ParentCosts(-self.first, -self.second, self.decimals)


def _as_parent_costs(first_costs: ArrayLike, second_costs: ArrayLike, n: int) -> _ParentCosts:
    first = as_array(first_costs, "first_costs")
    second = as_array(second_costs, "second_costs")
    _check_one_cost_per_tuple(first, "first_costs", n)
    _check_one_cost_per_tuple(second, "second_costs", n)
    if _is_plain_int64(first) and _is_plain_int64(second):
        return _ParentCosts(np.ascontiguousarray(first), np.ascontiguousarray(second), decimals=0)

    first_numbers = as_numbers(first, "first_costs")
    second_numbers = as_numbers(second, "second_costs")
    _check_finite(first_numbers, "first_costs")
    _check_finite(second_numbers, "second_costs")
    same_type = first_numbers.values.dtype == second_numbers.values.dtype
    if same_type and first_numbers.decimals == second_numbers.decimals:
        values = np.concatenate([first_numbers.values, second_numbers.values])
        numbers = Numbers(values, first_numbers.decimals)
    else:
        joined = np.concatenate([first.astype(object), second.astype(object)])
        numbers = as_numbers(joined, "costs")
    if numbers.are_whole_floats or _may_overflow(numbers.values):
        numbers = numbers.exactly()
    return _ParentCosts(numbers.values[:n], numbers.values[n:], numbers.decimals)


def _may_overflow(values: Array) -> bool:
    return values.dtype.kind == "f" and magnitude(values) * len(values) > _LARGEST_FLOAT_TOTAL


def _check_one_cost_per_tuple(costs: Array, what: str, n: int) -> None:
    if costs.shape != (n,):
        raise InputError(f"{what} must hold one cost per tuple, {n}; its shape is {costs.shape}")


def _is_plain_int64(costs: Array) -> bool:
    """Whether the costs can be used as they are, with no copy."""
    return costs.dtype == np.int64 and bool(costs.min() > _INT64_MIN)


def _check_finite(costs: Numbers, what: str) -> None:
    if costs.allowed is not None:
        raise InputError(f"{what}[{costs.allowed.argmin()}] is not finite: a forbidden tuple")
