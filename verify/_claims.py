"""Costs that someone states, held against what the tuples really cost."""

from fractions import Fraction

import numpy as np

from ..instances._numbers import as_fraction
from ..instances._problem import Problem
from ..instances._status import FLOAT_GAP
from ..support._arrays import Array
from ..support._text import number_text

_FLOAT32_GAP = Fraction(1, 10**5)


def solution_faults(problem: Problem, tuples: Array, solution: object, claim: object) -> list[str]:
    """Return the faults that show without the optimum. By default the claim is the solution's."""
    if claim is None:
        claim = getattr(solution, "cost", None)
    if claim is not None:
        as_fraction(claim, "claimed_cost")
    faults = problem.faults(tuples)
    if not faults:
        return total_faults(problem, claim, tuples) + tuple_cost_faults(problem, solution, tuples)
    if len(tuples) and not problem.faults(tuples - 1, most=1):
        return ["the indices seem to count from 1, and must count from 0", *faults]
    return faults


def total_faults(problem: Problem, claim: object, tuples: Array) -> list[str]:
    if claim is None or not claim_differs(problem, claim, tuples):
        return []
    return [f"the claimed cost is {claim}, but the tuples cost {_cost_text(problem, tuples)}"]


def tuple_cost_faults(problem: Problem, solution: object, tuples: Array) -> list[str]:
    """A stored solution may state a cost beside each tuple."""
    claims = getattr(solution, "tuple_costs", None)
    if not claims:
        return []
    faults = []
    for indices, claim in zip(tuples, claims, strict=False):
        alone = indices[None]
        if claim_differs(problem, claim, alone):
            actual = _cost_text(problem, alone)
            faults.append(f"the tuple {problem.tuple_text(indices)} costs {actual}, not {claim}")
    return faults


def claim_differs(problem: Problem, claim: object, tuples: Array) -> bool:
    """Sums of floats may be rounded; all others must be right to the last digit."""
    costs = problem.costs
    error = abs(problem.sign * as_fraction(claim, "claim") - costs.total(tuples))
    decimals_as_float = costs.decimals and isinstance(claim, float | np.floating)
    if not (costs.binary or decimals_as_float):
        return error > 0
    tolerance = _FLOAT32_GAP if isinstance(claim, np.float32) else FLOAT_GAP
    magnitude = sum(abs(costs.exact(tuples)).tolist())
    return bool(error * costs.scale > tolerance * magnitude)


def _cost_text(problem: Problem, tuples: Array) -> str:
    return number_text(problem.report_cost(problem.costs.total(tuples)))
