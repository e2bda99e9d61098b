"""Reasons for infeasibility, and the time that they may take."""

import numpy as np
import pytest

import axial
from axial.instances._problem import as_problem
from axial.model import _reason
from axial.support._deadline import Deadline

CROWDED = [[1, np.inf, np.inf], [1, np.inf, np.inf], [1, 1, 1]]
LISTED = axial.Instance.from_tuples(np.argwhere(np.isfinite(CROWDED)), [1] * 5, (3, 3))
both_kinds = pytest.mark.parametrize("costs", [CROWDED, LISTED], ids=["dense", "listed"])


@both_kinds
def test_a_small_problem_gets_its_reason_after_the_limit(costs):
    reason = _reason.infeasibility_reason(as_problem(costs), Deadline(0))
    assert reason == "i 0 and i 1 can only go with j 0"


@both_kinds
def test_a_reason_is_given_up_when_its_time_is_over(costs, monkeypatch):
    monkeypatch.setattr(_reason, "_LEAST_SECONDS", 0)
    assert _reason.infeasibility_reason(as_problem(costs), Deadline(0)) is None
