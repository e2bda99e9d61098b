"""What the figures of the two tables show."""

from pathlib import Path

import numpy as np
import pytest

from axial.support._pictures import save_picture
from axial.verify._paper.plots import draw_table

from helpers import write_originals

COLUMNS = ("instance", "stand_in", "optimum", "best_of_three", "combined", "pool")
STAND_INS = [
    dict(zip(COLUMNS, row, strict=True))
    for row in [
        ("one", True, 200, 220, 210, 202),
        ("two", True, 50, 54, 53, 50),
        ("zero", True, 0, 3, 2, 1),
    ]
]
SIZES = [
    {
        "n": 10,
        "deviation_best": 30.0,
        "error_best": 3.0,
        "published_best": 31.0,
        "deviation_chain": 20.0,
        "error_chain": 2.0,
        "published_chain": 21.0,
        "deviation_pool": 10.0,
        "error_pool": 1.0,
    },
    {
        "n": 12,
        "deviation_best": 60.0,
        "error_best": 6.0,
        "published_best": 61.0,
        "deviation_chain": 50.0,
        "error_chain": 5.0,
        "published_chain": 51.0,
        "deviation_pool": 40.0,
        "error_pool": 4.0,
    },
]


def texts(artists):
    return [artist.get_text() for artist in artists]


def bar_heights(axes):
    return {bars.get_label(): list(bars.datavalues) for bars in axes.containers}


def measured_lines(axes):
    return {bars.get_label(): bars.lines[0] for bars in axes.containers}


def published_lines(axes):
    return {line.get_label(): line for line in axes.lines if line.get_linestyle() == "--"}


def heights(lines):
    return {label: line.get_ydata().tolist() for label, line in lines.items()}


def test_bars_are_deviations_in_percent_and_undefined_where_the_optimum_is_zero():
    ours, _ = draw_table("table1", "", STAND_INS).axes
    wanted = {"best of three": [10, 8, np.nan], "combined": [5, 6, np.nan], "pool": [1, 0, np.nan]}
    np.testing.assert_equal(bar_heights(ours), wanted)
    assert texts(ours.texts) == [" undefined"] * 3
    assert ours.get_ylabel() == "deviation from c*, %"
    assert texts(ours.get_legend().get_texts()) == ["best of three", "combined", "pool"]


def test_an_instances_bars_stand_side_by_side_over_its_name():
    ours, _ = draw_table("table1", "", STAND_INS[:2]).axes
    assert texts(ours.get_xticklabels()) == ["one", "two"]
    for tick, left, middle, right in zip(ours.get_xticks(), *ours.containers, strict=True):
        assert middle.get_center()[0] == pytest.approx(tick)
        assert left.get_x() + left.get_width() == pytest.approx(middle.get_x())
        assert middle.get_x() + middle.get_width() == pytest.approx(right.get_x())


def test_the_published_panel_shows_the_paper_on_the_same_scale_and_in_the_same_colours():
    ours, paper = draw_table("table1", "", STAND_INS).axes
    names = texts(paper.get_xticklabels())
    bars = bar_heights(paper)
    assert paper.get_title() == "Published"
    assert len(names) == 18
    assert list(bars) == ["best of three", "combined"]
    # The paper's first row has c* = 1608, best of three 1620, and combined 1615.
    assert names[0] == "3DA99N1"
    assert bars["best of three"][0] == pytest.approx(100 * 12 / 1608)
    assert bars["combined"][0] == pytest.approx(100 * 7 / 1608)
    assert paper.get_ylim() == ours.get_ylim()
    our_colours = [bars[0].get_facecolor() for bars in ours.containers]
    assert len(set(our_colours)) == 3
    assert [bars[0].get_facecolor() for bars in paper.containers] == our_colours[:2]


@pytest.mark.parametrize(
    ("stand_in", "title"), [(True, "Measured on stand-ins"), (False, "Measured")]
)
def test_stand_ins_are_labelled_as_such(stand_in, title):
    rows = [{**row, "stand_in": stand_in} for row in STAND_INS]
    figure = draw_table("table1", "The table's title", rows)
    assert figure.axes[0].get_title() == title
    assert figure.get_suptitle() == "The table's title"


def test_lines_are_mean_deviations_by_size():
    (axes,) = draw_table("table2", "", SIZES).axes
    lines = measured_lines(axes)
    assert heights(lines) == {
        "C', best local optimum": [30, 60],
        "C'', chain": [20, 50],
        "exact pool": [10, 40],
    }
    for line in lines.values():
        assert line.get_xdata().tolist() == pytest.approx([10, 12], abs=0.2)
    assert axes.get_xticks().tolist() == [10, 12]
    assert axes.get_xlabel() == "n"
    assert axes.get_ylabel() == "mean deviation from C*, % (± standard error)"


def test_error_bars_reach_one_standard_error_each_way():
    (axes,) = draw_table("table2", "", SIZES).axes
    spans = []
    for bars in axes.containers:
        _, _, (strokes,) = bars.lines
        spans.append([segment[:, 1].tolist() for segment in strokes.get_segments()])
    assert spans == [[[27, 33], [54, 66]], [[18, 22], [45, 55]], [[9, 11], [36, 44]]]


def test_published_values_are_dashed_and_labelled_in_their_methods_colour():
    (axes,) = draw_table("table2", "", SIZES).axes
    measured = measured_lines(axes)
    published = published_lines(axes)
    assert heights(published) == {
        "C', best local optimum (published)": [31, 61],
        "C'', chain (published)": [21, 51],
    }
    for label, line in published.items():
        assert line.get_xdata().tolist() == [10, 12]
        assert line.get_color() == measured[label.removesuffix(" (published)")].get_color()
    assert set(texts(axes.get_legend().get_texts())) == {*measured, *published}


def test_what_is_undefined_or_unpublished_is_not_drawn():
    unpublished = {**SIZES[0], "published_best": None, "published_chain": None}
    undefined = {**dict.fromkeys(SIZES[1]), "n": 12}
    (axes,) = draw_table("table2", "", [unpublished, undefined]).axes
    assert published_lines(axes) == {}
    for line in measured_lines(axes).values():
        assert np.isnan(line.get_ydata().astype(float)).tolist() == [False, True]


def plot_of(cli, *arguments):
    """The picture that the command writes, which must be that of the table that it prints."""
    table = cli("reproduce", *arguments, "-j", 1, "--json", "--plot", "written.png").json
    save_picture(draw_table(table["name"], table["title"], table["rows"]), "expected.png")
    written = Path("written.png").read_bytes()
    assert written == Path("expected.png").read_bytes()
    return written


def test_the_plot_that_table_1_writes_depends_on_the_data(cli, tmp_path):
    write_originals(tmp_path / "a", {"3DA99N1.txt": 1608, "3DA99N2.txt": 1401})
    write_originals(tmp_path / "b", {"3DA99N2.txt": 1401, "3DA99N1.txt": 1608})
    assert plot_of(cli, "table1", "--data", "a") != plot_of(cli, "table1", "--data", "b")


def test_the_plot_that_table_2_writes_depends_on_the_data(cli):
    options = ("table2", "--sizes", 8, "--instances", 2, "--starts", 2)
    assert plot_of(cli, *options, "--seed", 0) != plot_of(cli, *options, "--seed", 1)
