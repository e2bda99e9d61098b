"""A matrix with margins, misleading headings, or names on one side only."""

import io
import re
import shlex

import numpy as np
import openpyxl
import pytest

import axial

COSTS = np.array([[30, 19, 27], [89, 89, 66], [26, 26, 10]])
OPTIMUM = 19 + 66 + 26
WORKERS = ["Ann", "Bob", "Cy"]
JOBS = ["cut", "weld", "pack"]
ROWS = [[worker, *costs] for worker, costs in zip(WORKERS, COSTS.tolist(), strict=True)]
SUMMARIES = {
    "Total cost": np.sum,
    "Kosten gesamt": np.sum,
    "Moyenne": np.mean,
    "Min": np.min,
    "Cheapest": np.min,
    "Row max": np.max,
    "Median": np.median,
}


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def with_column(heading, cells, corner=""):
    rows = [[*row, cell] for row, cell in zip(ROWS, cells, strict=True)]
    return text([corner, *JOBS, heading], *rows)


def sheet(rows, hidden_row=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if hidden_row:
        book.active.row_dimensions[hidden_row].hidden = True
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.filterwarnings("ignore:.*read as a pivot table")
@pytest.mark.parametrize("corner", ["", "worker"])
@pytest.mark.parametrize("word", SUMMARIES)
def test_a_summary_is_ignored(word, corner, read):
    by_row, by_column = (SUMMARIES[word](COSTS, axis=axis).round(2) for axis in (1, 0))
    below = text([corner, *JOBS], *ROWS, [word, *by_column])
    for content in (with_column(word, by_row, corner), below):
        with pytest.warns(UserWarning, match=f"'{word}' holds"):
            assert axial.solve(read(content)).cost == OPTIMUM


def test_a_summary_with_an_unknown_word_gets_a_warning(read):
    with pytest.warns(UserWarning, match=r"'Keskiarvo' is taken as a name, although .* the means"):
        read(text(["", *JOBS], *ROWS, ["Keskiarvo", *COSTS.mean(axis=0).round(1)]))


@pytest.mark.filterwarnings("error")
def test_max_and_min_may_be_people(read):
    rows = [[name, *row[1:]] for name, row in zip(["Ann", "Min", "Max"], ROWS, strict=True)]
    assert axial.solve(read(text(["", "Lee", "Max", "Min"], *rows))).cost == OPTIMUM
    with pytest.warns(UserWarning, match="'Total' holds totals"):
        assert read(text(["", *JOBS], *rows, ["Total", *COSTS.sum(axis=0)])).shape == (3, 3)


def test_supply_and_demand_are_no_costs(read):
    with pytest.warns(UserWarning, match="is 1 throughout"):
        instance = read(with_column("Supply", [1, 1, 1]) + "Demand,1,1,1,3\n")
    assert axial.solve(instance).cost == OPTIMUM
    with pytest.raises(
        axial.InputError, match=r"'Demand' seems to hold limits.*--at-most-column Demand"
    ):
        read(text(["", *JOBS], *ROWS, ["Demand", 2, 1, 1]))


@pytest.mark.parametrize(
    "content",
    [
        text(["", "Smith", "Jones", "Price"], *ROWS),
        text(["worker", "Smith", "Jones", "Price"], *ROWS),
        text(["", "Design", "Build", "Cost control"], *ROWS),
        text(JOBS, *COSTS),
        text(range(3), *COSTS),
        text(*ROWS),
    ],
)
def test_a_question_offers_the_matrix(content, cli, saved):
    path = saved(content)
    asked = cli("solve", path)
    assert asked.code == 2
    offered = re.findall(r"--format (?:matrix|pivot)\b(?! --columns)", asked.err)
    assert cli("solve", path, "--json", *shlex.split(offered[0])).json["cost"] == OPTIMUM


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "content",
    [
        text([*JOBS, ""], *([*row[1:], row[0]] for row in ROWS)),
        text(["WORKER", "LATHE", "MINE", "PRESS"], *ROWS),
        "     [,1] [,2] [,3]\n[1,]   30   19   27\n[2,]   89   89   66\n[3,]   26   26   10\n",
        sheet([[None, *JOBS, None, "Rate"], [*ROWS[0], None, 2], *ROWS[1:]]),
    ],
    ids=["names last", "capitals", "as R prints it", "a remark beside it"],
)
def test_a_plain_matrix_needs_no_option(content, read):
    instance = read(content)
    assert (instance.shape, axial.solve(instance).cost) == ((3, 3), OPTIMUM)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (sheet([[None, *JOBS], *ROWS], hidden_row=3), "hidden rows and columns are read"),
        (",a_x,a_y,b_x,b_y\nAnn,1,5,3,4\nBob,7,2,9,8\n", "each heading names two indices"),
        ("first,last,job,cost\nA,L,x,1\nA,K,x,2\nB,L,x,3\nB,L,y,4\n", "together they name one"),
        (
            "worker,team,job,cost\nAnn,A,x,4\nAnn,A,y,9\nBob,A,y,3\nCy,B,z,5\nCy,B,x,2\n",
            "'team' follows from 'worker'",
        ),
    ],
    ids=["hidden", "flattened", "split name", "sparse team"],
)
def test_a_doubtful_reading_gets_a_warning(content, warning, read):
    with pytest.warns(UserWarning, match=warning):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,cost\nA,x,8,9\nA,y,1,5\nB,x,2,5\nB,y,3,5\n", "put it in quotes"),
        ("a,b,cost,currency\nA,x,8,JPY\nA,y,1,JPY\nB,x,2,EUR\nB,y,3,EUR\n", "several units"),
        ("a,b,cost\nA,x,8\nA,y,1\nB,x,2\nB,y,3\nSource: us,,\n", "nothing but 'Source: us'"),
        ("Row Labels,p,q\nA,3,7\nx,1,3\ny,2,4\nB,9,9\nx,4,5\ny,5,4\n", "tabular form"),
    ],
)
def test_an_error_names_the_cause(content, message, read):
    with pytest.raises(axial.InputError, match=message):
        read(content)


@pytest.mark.parametrize("top", ["Profit per assignment\n,", "Profit,"])
def test_a_title_may_call_for_a_maximum(top, cli, saved):
    assert "give --maximize" in cli("solve", saved(top + text(JOBS, *ROWS))).out


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (with_column("Badge", [4417, 5120, 3999]), "--ignore Badge$"),
        (with_column("Max jobs", [20, 30, 10]), "--at-most-column 'Max jobs'"),
        (text(["", *JOBS], *ROWS, ["Staff wanted", 2, 1, 2]), "--at-most-column 'Staff wanted'"),
        (text(["", *JOBS], *ROWS, ["Times are from May"]), "line 5 has no cost"),
    ],
    ids=["ids", "a word", "counts", "a remark"],
)
@pytest.mark.filterwarnings("ignore:.*an empty cell")
def test_a_margin_that_may_hold_no_costs_gets_a_warning(content, warning, read):
    with pytest.warns(UserWarning, match=warning):
        read(content)
