"""Annealing keeps every limit on the uses, and mostly improves a bad solution."""

import numpy as np
from limited import MANY_AXES, limited_case

from axial.instances._costs.pairwise import PairwiseCosts
from axial.instances._problem import as_problem
from axial.instances._rules import Rules
from axial.model._base.effort import Effort
from axial.model._base.subproblem import occupied
from axial.model._heuristics.annealing import Annealer
from axial.support._deadline import Deadline
from axial.support._random import RandomGenerator


def test_the_worst_solution_is_improved_within_the_limits():
    tried = improved = 0
    for seed in range(200):
        case = limited_case(seed, "small", ["pairwise"], MANY_AXES)
        problem = as_problem(case.instance, rules=Rules(**case.options))
        subproblem = occupied(problem)
        is_whole = subproblem.costs.shape == problem.shape and not case.options["most_tuples"]
        if len(case.solutions) < 5 or not case.solutions[-1][2] or not is_whole:
            continue
        if not isinstance(subproblem.costs, PairwiseCosts):
            continue
        worst = np.array(sorted(case.solutions[-1][2]))
        draft = Annealer(subproblem, Effort(Deadline(None))).annealed(worst, RandomGenerator(seed))
        uses = np.bincount((draft + problem.uses.starts).ravel(), minlength=sum(problem.shape))
        is_real = ~np.isin(problem.uses.all_rows, problem.uses.dummy_rows)
        assert (uses >= problem.uses.least_by_row).all()
        assert (uses <= problem.uses.most_by_row)[is_real].all()
        tried += 1
        is_allowed = problem.costs.allows_each(draft)
        improved += is_allowed and problem.costs.total(draft) < problem.costs.total(worst)
    assert improved > 0.7 * tried > 15
