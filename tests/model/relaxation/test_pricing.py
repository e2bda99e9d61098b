"""Pricing agrees with brute force for every kind of costs."""

import numpy as np
import pytest

from axial.instances._instance import costs_in
from axial.model import _solve
from axial.model._base.effort import Effort
from axial.model._kernels.pricing import NONE
from axial.model._relaxation.pricers import pricer_for
from axial.support._deadline import Deadline

from helpers import every_tuple, random_case

NO_NOISE = 1
kinds = pytest.mark.parametrize("kind", ["dense", "pairwise", "sparse"])


@pytest.fixture(autouse=True, params=[0, 2**20], ids=["skipping", "passing over all"])
def few_tuples(request, tune):
    tune(pair_pricing_least_tuples=request.param)


def priced_cases(kind):
    """Yield a pricer, its shape, multipliers, and each tuple's reduced cost."""
    for seed in range(60):
        case = random_case(seed, kind=kind, may_cancel=False)
        shape = case.instance.shape
        starts = np.cumsum([0, *shape[:-1]])
        y = np.random.default_rng(seed).integers(-40, 40, sum(shape))
        reduced = {t: int(cost) - y[starts + t].sum() for t, cost in case.table.items()}
        costs = costs_in(case.instance)
        yield pricer_for(costs, np.asarray, NO_NOISE, _solve.DEFAULT_PARAMETERS), shape, y, reduced


def by_tuple(pricer, serials, values):
    return dict(zip(map(tuple, pricer.tuples(serials).tolist()), values.tolist(), strict=True))


@kinds
def test_the_cost_of_given_tuples_leaves_out_forbidden_ones(kind):
    for pricer, shape, y, reduced in priced_cases(kind):
        serials, costs = pricer.costs_of(np.array(list(every_tuple(shape))))
        rows = pricer.tuples(serials) + np.cumsum([0, *shape[:-1]])
        assert by_tuple(pricer, serials, costs - y[rows].sum(axis=1)) == reduced


@kinds
def test_each_row_gets_its_cheapest_tuples_in_order(kind):
    for pricer, shape, y, reduced in priced_cases(kind):
        best = pricer.cheapest(y, 3, Effort(Deadline(None)))
        indices = [(axis, index) for axis, size in enumerate(shape) for index in range(size)]
        for row, (axis, index) in enumerate(indices):
            own = {t: value for t, value in reduced.items() if t[axis] == index}
            filled = best.reduced[row] < NONE
            found = by_tuple(pricer, best.serials[row, filled], best.reduced[row, filled])
            assert list(found.values()) == sorted(own.values())[:3]
            assert found.items() <= own.items()


@kinds
@pytest.mark.parametrize("threshold", [-30, 20, NONE - 1])
def test_all_tuples_up_to_a_threshold_are_found(kind, threshold):
    for pricer, _, y, reduced in priced_cases(kind):
        found = {}
        for serials, values in pricer.under(y, threshold, Effort(Deadline(None))):
            found |= by_tuple(pricer, serials, values)
        assert found == {t: value for t, value in reduced.items() if value <= threshold}
