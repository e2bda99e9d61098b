"""The options that define a problem, and the uses that they stand for."""

import numpy as np
import pytest

from axial.instances._rules import USUAL_RULES, Rules


def as_lists(arrays):
    return [array.tolist() for array in arrays]


def test_every_shortest_axis_is_required_and_no_other():
    uses = USUAL_RULES.uses((3, 2, 2))
    assert as_lists(uses.least) == [[0, 0, 0], [1, 1], [1, 1]]


def test_partial_requires_no_index():
    uses = Rules(partial=True).uses((3, 2, 2))
    assert as_lists(uses.least) == [[0, 0, 0], [0, 0], [0, 0]]


@pytest.mark.parametrize("partial", [False, True])
def test_no_index_may_be_used_twice(partial):
    uses = Rules(partial=partial).uses((3, 2))
    assert as_lists(uses.most) == [[1, 1, 1], [1, 1]]


@pytest.mark.parametrize("partial", [False, True])
def test_the_first_shortest_axis_leads(partial):
    assert Rules(partial=partial).uses((3, 2, 2)).lead == 1


def test_the_uses_of_a_long_axis_take_no_memory():
    uses = USUAL_RULES.uses((2, 10**7))
    assert uses.least[1].strides == uses.most[1].strides == (0,)


def test_any_truth_value_becomes_a_bool():
    rules = Rules(maximize=np.int64(1), partial=None)
    assert rules.maximize is True
    assert rules.partial is False


@pytest.mark.parametrize(
    ("rules", "in_certificate", "in_table"),
    [
        (USUAL_RULES, "min full", "minimize"),
        (Rules(maximize=True), "max full", "maximize"),
        (Rules(partial=True), "min partial", "minimize partial"),
        (Rules(maximize=True, partial=True), "max partial", "maximize partial"),
    ],
)
def test_certificates_and_tables_state_the_rules_in_their_own_words(
    rules, in_certificate, in_table
):
    assert rules.certificate_words() == in_certificate.split()
    assert rules.table_words() == in_table.split()
