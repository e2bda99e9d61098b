"""Chains: each parent in turn is combined with the result so far."""

from ..instances._problem import Problem
from ..support._arrays import Array
from ._combine import covers_alike, paired
from ._kernels.combining import Pairing


def cheap_step(problem: Problem, first: Array, second: Array) -> Array:
    """Algorithm 1 where it applies; else the better parent."""
    if covers_alike(problem, first, second):
        return paired(problem, first, second).assignment
    return min(first, second, key=problem.merit)


def chain_of(parents: Array, values: Array) -> tuple[Array, Array]:
    """The result after each step of the chain over sorted parents with small integer values.

    Returns the solutions and their costs. The first is the first parent.
    """
    _, n, axes = parents.shape
    ends = parents.copy()
    end_values = values.copy()
    Pairing(n, axes).chain(ends, end_values)
    return ends, end_values.sum(axis=1)
