"""`combine` and `combine_tuples`."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .combiner import _kernels
from .combiner._combination import Combination
from .combiner._combine import covers_alike, pair_combination, paired
from .combiner._pair import Pair, combine_pair
from .instances._costs._listed import listed_costs
from .instances._instance import Instance
from .instances._numbers import Cost, Numbers, as_array, as_numbers, magnitude, to_decimal
from .instances._problem import as_problem
from .instances._rules import Rules
from .instances._tuples import as_tuples, range_faults
from .support._arguments import as_seconds, as_workers
from .support._arrays import Array
from .support._errors import InputError
from .support._limits import check_shape


def combine(
    problem: object,
    first: object,
    second: object,
    *more: object,
    maximize: bool = False,
    partial: bool = False,
    chain: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Combination:
    """Solve Z(W), where W holds the tuples of the parents, which are solutions of the problem.

    Two parents that cover the same indices take O(n) time, and ties go to the first. Any other
    case is an exact search, with `solve`'s `solver`, `time_limit` and `threads`. With `chain`,
    each parent in turn is combined with the result so far: quick, but not always optimal for Z(W).

    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> combine(costs, [[0, 1, 1], [1, 0, 0]], [[0, 0, 0], [1, 1, 1]]).cost
    2
    """
    stated = as_problem(problem, None, Rules(maximize, partial))
    given = (first, second, *more)
    parents = [stated.solution(data, f"parent {n}") for n, data in enumerate(given, 1)]
    seconds, workers = as_seconds(time_limit), as_workers(threads, "threads")
    if not more and covers_alike(stated, *parents):
        return paired(stated, *parents)
    from .model._pool import chained, pooled
    from .model._solve import as_solve_options

    options = as_solve_options(solver, seconds, workers)
    return (chained if chain and more else pooled)(stated, parents, options)


def combine_tuples(
    first: object,
    first_costs: object,
    second: object,
    second_costs: object,
    *,
    maximize: bool = False,
) -> Combination:
    """Algorithm 1 with no cost array: each parent is n tuples, in any order, and their n costs.

    Each parent uses the indices 0..n-1 of every axis once. Time and memory are O(n).

    >>> combine_tuples([[0, 0, 0], [1, 1, 1]], [4, 3], [[1, 0, 1], [0, 1, 0]], [5, 1]).cost
    6
    """
    one = as_tuples(first, "first")
    n, axes = one.shape
    other = as_tuples(second, "second", axes)
    check_shape((min(n, 1),) * axes)
    if len(other) != n:
        raise InputError(f"first has {n} tuples and second has {len(other)}; they must be equal")
    work = _kernels.new_work(n, axes)
    for parent, what in ((one, "first"), (other, "second")):
        if not _kernels.is_solution(parent, work):
            _refuse(parent, what)
    values, decimals = _joint_costs(n, first_costs, second_costs)
    sign = -1 if maximize else 1
    if maximize:
        values = [-part for part in values]
    pair = combine_pair(one, values[0], other, values[1], work)
    _check_shared(pair)

    def report(sums: Array) -> Cost:
        if sums.dtype.kind == "f":
            return sign * math.fsum(sums.tolist())
        total = sign * int(sums.sum())
        return to_decimal(Fraction(total, 10**decimals)) if decimals else total

    return pair_combination(pair, pair.assignment, None, report, certificate=None, _instance=None)


def _refuse(parent: Array, what: str) -> None:
    """Raise the error that names a parent's fault, as for any problem of its size."""
    shape = (len(parent),) * parent.shape[1]
    faults = range_faults(parent, shape, most=1)
    if not faults:
        costs = listed_costs(shape, parent, Numbers(np.zeros(len(parent), np.int64)), str)
        faults = as_problem(Instance(costs)).faults(parent, most=1)
    raise InputError(f"{what} is not a solution: {'; '.join(faults)}")


def _joint_costs(n: int, *given: object) -> tuple[Sequence[Array], int]:
    """Both parents' costs in one kind of number, and its decimals."""
    names = ("first_costs", "second_costs")
    arrays = [as_array(data, what) for data, what in zip(given, names, strict=True)]
    for array, what in zip(arrays, names, strict=True):
        if array.shape != (n,):
            raise InputError(
                f"{what} must hold one cost per tuple, {n}; its shape is {array.shape}"
            )
    if all(array.dtype == np.int64 and array.min() > -(2**63) for array in arrays):
        return [np.ascontiguousarray(array) for array in arrays], 0
    numbers = [as_numbers(array, what) for array, what in zip(arrays, names, strict=True)]
    for part, what in zip(numbers, names, strict=True):
        if part.allowed is not None:
            raise InputError(f"{what}[{part.allowed.argmin()}] is not finite: a forbidden tuple")
        if part.values.dtype.kind == "f" and magnitude(part.values) * n > 1e307:
            raise InputError(f"{what} is too large to add up as floats")
    if len({(part.values.dtype, part.decimals) for part in numbers}) == 1:
        return [part.values for part in numbers], numbers[0].decimals
    joint = as_numbers(np.concatenate([array.astype(object) for array in arrays]), "costs")
    return [joint.values[:n], joint.values[n:]], joint.decimals


def _check_shared(pair: Pair) -> None:
    """A component of one first index is a tuple that both parents have."""
    if len(pair.take_second) > 1 or len(pair.component) == 1:
        clash = (np.bincount(pair.component) == 1) & (pair.sums[0] != pair.sums[1])
        if clash.any():
            shared = pair.assignment[np.argmax(pair.component == clash.argmax())].tolist()
            raise InputError(f"both parents have the tuple {tuple(shared)}, at different costs")
