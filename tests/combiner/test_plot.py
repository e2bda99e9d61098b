"""What the picture of a combination shows."""

import numpy as np
import pytest

import axial
from axial.combiner._plot import draw_combination, plot_combination


@pytest.fixture
def child():
    """Components {0, 1} at 3 against 4, {2, 3, 4} at 15 against 9, and the shared tuple 5 at 7."""
    first = [[0, 0], [1, 1], [2, 2], [3, 3], [4, 4], [5, 5]]
    second = [[0, 1], [1, 0], [2, 3], [3, 4], [4, 2], [5, 5]]
    return axial.combine_tuples(first, [1, 2, 5, 5, 5, 7], second, [2, 2, 3, 3, 3, 7])


def drawn(child):
    (axes,) = draw_combination(child).axes
    return axes


def labels(axes):
    return [label.get_text() for label in axes.get_yticklabels()]


def test_each_parent_has_a_bar_as_wide_as_its_cost_beside_the_components_label(child):
    axes = drawn(child)
    widths = {}
    for bars in axes.containers:
        widths[bars.get_label()] = [bar.get_width() for bar in bars]
        assert [round(bar.get_center()[1]) for bar in bars] == axes.get_yticks().tolist()
    assert widths == {"parent 1": [15, 3], "parent 2": [9, 4]}


def test_a_line_marks_what_the_result_spends(child):
    (marks,) = drawn(child).collections
    middles = [segment.mean(axis=0).tolist() for segment in marks.get_segments()]
    np.testing.assert_allclose(middles, [[9, 0], [3, 1]])


def test_labels_name_the_winners_with_the_largest_component_on_top(child):
    axes = drawn(child)
    assert labels(axes) == ["3 indices from 2: parent 2", "2 indices from 0: parent 1"]
    assert axes.yaxis_inverted()


def test_the_title_gives_the_cost_and_counts_what_is_not_shown(child):
    title = drawn(child).get_title()
    assert title == "Combination, cost 19 (1 shared or small components not shown)"


def test_a_mixture_has_no_winner():
    mixture = axial.combine([[1, 9, 9], [9, 9, 1]], [[0, 0], [1, 1]], [[0, 1], [1, 2]])
    axes = drawn(mixture)
    assert labels(axes) == ["2 indices from 0: mixed"]
    assert axes.get_title() == "Combination, cost 2"


def test_at_most_forty_components_are_shown():
    indices = np.arange(100)
    swapped = indices.reshape(50, 2)[:, ::-1].ravel()
    ones = np.ones(100, int)
    axes = drawn(axial.combine_tuples(np.c_[indices, indices], ones, np.c_[indices, swapped], ones))
    assert len(labels(axes)) == 40
    assert "(10 shared or small" in axes.get_title()


def test_the_file_holds_the_drawing(child, tmp_path):
    plot_combination(tmp_path / "child.svg", child)
    assert "3 indices from 2: parent 2" in (tmp_path / "child.svg").read_text("utf-8")
