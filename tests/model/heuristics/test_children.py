"""Smoothing and children alone, with no tree to make up for them."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import axial
from axial.instances._problem import as_problem
from axial.instances._uses import Uses
from axial.model._base.effort import Effort
from axial.model._base.incumbent import Incumbent
from axial.model._base.subproblem import Subproblem
from axial.model._heuristics.children import Children
from axial.model._heuristics.workspace import Workspace
from axial.model._relaxation.rounded_costs import round_costs
from axial.model._relaxation.scaling import Scaling
from axial.support._deadline import Deadline

from helpers import uniform


def with_uses(costs, least, most):
    """Return a problem whose rows have these limits, given as one number for each axis."""
    bounds = [tuple(map(np.full, costs.shape, by_axis)) for by_axis in (least, most)]
    return as_problem(costs)._replace(uses=Uses(*bounds, lead=0))


def approximate(problem):
    """Run smoothing and then children, and return the cost and the bound that they reach."""
    subproblem = Subproblem.whole(problem)
    effort = Effort(Deadline(None))
    scaling = Scaling(subproblem, round_costs(subproblem, None), effort.parameters)
    incumbent = Incumbent(subproblem)
    workspace = Workspace(scaling, incumbent, effort, is_small=False)
    smoothing = workspace.smoothing
    for _ in range(12):
        smoothing.advance()
    children = Children(workspace)
    for _ in range(40):
        children.advance()
    rounded = scaling.rounded
    rounded_bound = Fraction(smoothing.bound) / Fraction(2) ** scaling.exponent
    return incumbent.cost, rounded_bound * rounded.unit + sum(rounded.offsets)


def by_scipy(problem, costs, integral):
    """Return the optimum by SciPy, of the integer program or of its linear relaxation."""
    tuples = np.array(list(itertools.product(*map(range, costs.shape))))
    uses = problem.uses
    matrix = np.zeros((sum(costs.shape), len(tuples)))
    matrix[tuples + uses.starts, np.arange(len(tuples))[:, None]] = 1
    rows = LinearConstraint(matrix, uses.least_by_row, uses.most_by_row)
    return milp(costs.ravel(), constraints=rows, integrality=int(integral), bounds=(0, 1)).fun


@pytest.mark.parametrize("seed", range(3))
def test_the_optimum_and_nearly_the_relaxations_bound_are_found(seed):
    costs = uniform(seed, 16, 16, 16)
    problem = as_problem(costs)
    cost, bound = approximate(problem)
    relaxed = by_scipy(problem, costs, integral=False)
    assert cost == axial.solve(costs).cost
    assert 0.99 * relaxed <= bound <= relaxed + 1e-6


def test_capacities_are_kept_and_used_well():
    """12 jobs, on 4 workers who take two to four, and 5 machines that take up to three."""
    costs = uniform(0, 12, 4, 5)
    problem = with_uses(costs, least=(1, 2, 0), most=(1, 4, 3))
    cost, bound = approximate(problem)
    relaxed = by_scipy(problem, costs, integral=False)
    assert 0.98 * relaxed <= bound <= relaxed + 1e-6
    assert 0 <= cost - round(by_scipy(problem, costs, integral=True)) <= 0.25 * cost
