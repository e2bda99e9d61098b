"""How often each index must and may be used."""

import itertools

import numpy as np

from axial.instances._uses import Uses, row_starts

from helpers import every_tuple


def make_uses(least, most, lead=0):
    return Uses(tuple(map(np.array, least)), tuple(map(np.array, most)), lead)


# Rows 0 to 2, rows 3 and 4, and rows 5 and 6.
LEAST = [[0, 1, 0], [1, 1], [1, 0]]
MOST = [[1, 1, 1], [1, 1], [2, 1]]
MIXED = make_uses(LEAST, MOST, lead=1)


def test_rows_are_numbered_through_the_axes_in_turn():
    assert MIXED.shape == (3, 2, 2)
    assert MIXED.starts.tolist() == row_starts((3, 2, 2)).tolist() == [0, 3, 5]
    assert MIXED.least_by_row.tolist() == [0, 1, 0, 1, 1, 1, 0]
    assert MIXED.most_by_row.tolist() == [1, 1, 1, 1, 1, 2, 1]


def test_the_lead_rows_are_those_of_the_lead_axis():
    assert MIXED.lead_rows.tolist() == [3, 4]


def test_a_row_is_optional_if_it_need_not_be_used():
    assert MIXED.optional_rows.tolist() == [0, 2, 6]


def test_an_axis_is_required_only_if_every_index_is_used_exactly_once():
    uses = make_uses([[1, 0], [1, 1], [1, 1]], [[1, 1], [1, 1], [1, 2]])
    assert uses.required_axes == (1,)


def test_one_required_index_is_enough_for_not_all_to_be_optional():
    most = [[1, 1], [1, 1]]
    assert make_uses([[0, 0], [0, 0]], most).all_optional
    assert not make_uses([[0, 0], [0, 1]], most).all_optional


def test_the_lead_axis_limits_the_number_of_tuples():
    assert MIXED.most_tuples == 2
    assert make_uses(LEAST, MOST, lead=2).most_tuples == 3


def meets_by_counting(tuples):
    for axis, size in enumerate(MIXED.shape):
        used = [indices[axis] for indices in tuples]
        for index in range(size):
            if not LEAST[axis][index] <= used.count(index) <= MOST[axis][index]:
                return False
    return True


def test_uses_are_met_just_where_counting_says_so():
    verdicts = set()
    for count in range(4):
        for tuples in itertools.combinations(every_tuple(MIXED.shape), count):
            verdict = MIXED.are_met_by(np.array(tuples, np.int64).reshape(count, 3))
            assert verdict == meets_by_counting(tuples)
            verdicts.add(verdict)
    assert verdicts == {False, True}


def test_a_tuple_too_many_breaks_the_uses():
    uses = make_uses([[0], [0, 0]], [[1], [1, 1]])
    assert uses.are_met_by(np.array([[0, 0]]))
    assert not uses.are_met_by(np.array([[0, 0], [0, 1]]))


def test_some_rows_keep_their_own_uses_and_the_lead():
    some = MIXED.of_rows(np.array([1, 2, 4, 5, 6]), (2, 1, 2))
    assert [own.tolist() for own in some.least] == [[1, 0], [1], [1, 0]]
    assert [own.tolist() for own in some.most] == [[1, 1], [1], [2, 1]]
    assert some.lead == 1
