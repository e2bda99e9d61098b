"""The auction against SciPy's exact method."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from axial.model._base.effort import Effort
from axial.model._heuristics.auction import auction
from axial.model._kernels.heuristics import PRICE_RANGE
from axial.support._deadline import Deadline


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (30, 30), (70, 150), (130, 130)])
@pytest.mark.parametrize("values", [3, PRICE_RANGE])
def test_the_total_is_within_an_increment_for_each_object_of_the_least(shape, values):
    costs = np.random.default_rng(0).integers(0, values, shape) * (PRICE_RANGE // values)
    padded = np.vstack([costs, np.zeros(shape[1])]).astype(np.int32)
    prices = np.zeros(shape[1], np.int32)
    objects = auction(padded, prices, PRICE_RANGE // 4, 16, Effort(Deadline(None)))
    assert len(set(objects.tolist())) == shape[0]
    excess = costs[range(shape[0]), objects].sum() - costs[linear_sum_assignment(costs)].sum()
    assert excess <= 16 * shape[1]
