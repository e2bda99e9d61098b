"""The options that say what a table means. Each is obeyed, or it is an error."""

import datetime
import io
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest

import axial

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = ",cut,weld\nAnn,4,1\nBob,2,9\n"
LONG = "worker,job,cost\nAnn,cut,4\nAnn,weld,1\nBob,cut,2\nBob,weld,9\n"
BEST = [("Ann", "weld"), ("Bob", "cut")]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


@pytest.mark.parametrize("cells", ["B3:D5", "b3:d5", "$B$3:$D$5", "B3:D", "B3:D5 "])
def test_a_range_counts_rows_as_a_spreadsheet_does(cells, read):
    text = '"A title\nin two lines",,,,\n\nx,,cut,weld,rate\ny,Ann,4,1,7\nz,Bob,2,9,8\n'
    assert axial.solve(read(text, range=cells)).names == BEST


def test_a_range_may_name_its_sheet(read):
    rows = [[None, "cut", "weld"], ["Ann", 4, 1], ["Bob", 2, 9], ["Cy", 0, 0]]
    content = workbook(old=[row[::-1] for row in rows], new=rows)
    assert axial.solve(read(content, range="new!A1:C3")).names == BEST


def test_ignore_leaves_out_columns_and_rows(read):
    text = ",cut,weld,Rest\nAnn,4,1,0\nBob,2,9,0\nRest,0,0,0\nGone,0,0,0\n"
    assert axial.solve(read(text, ignore=["rest", "Gone"])).names == BEST
    assert axial.solve(read(LONG + "Cy,cut,0\nCy,weld,0\n", ignore="Cy")).names == BEST


def test_values_are_costs_and_leave_names_alone(read):
    text = "worker,job,grade\nA,cut,B\nA,weld,a\nB,cut,A\nB,weld,never\n"
    instance = read(text, values={"A": 1, "B": 2.5, "never": None})
    assert instance.labels[0] == ("A", "B")
    assert instance.to_array().tolist() == [[2.5, 1], [1, np.inf]]


def test_values_may_price_numbers_and_empty_cells(read):
    instance = read(",cut,weld\nAnn,1,\nBob,2,1\n", values={1: 10, 2: 5, "": 0})
    assert instance.to_array().tolist() == [[10, 0], [5, 10]]


@pytest.mark.parametrize(
    "text",
    [
        "pupil,first,second\nAl,art,gym\nBo,art,\nCy,gym,lab\n",
        "Al,art,gym\nBo,art\nCy,gym,lab\n",
        "Name,Choice 1,Choice 2,Choice 3\nAl,art,gym,art\nBo,art,-,\nCy,gym,lab,\n",
    ],
)
def test_the_kth_choice_costs_k(text, read):
    costs = read(text, format="choices").to_array().tolist()
    assert costs == [[1, 2, np.inf], [1, np.inf, np.inf], [np.inf, 1, 2]]


def test_a_form_of_choices_may_have_other_columns(read):
    text = "Sent,Name,Class,1st,2nd,Comments\n9:01,Al,3b,art,gym,hi\n9:07,Bo,3b,gym,art,\n"
    with pytest.warns(UserWarning, match="'Sent', 'Class', 'Comments' is ignored"):
        assert axial.solve(read(text, format="choices")).names == [("Al", "art"), ("Bo", "gym")]
    instance = read(text, format="choices", columns=["Name", "2nd", "1st"])
    assert axial.solve(instance).names == [("Al", "gym"), ("Bo", "art")]


@pytest.mark.parametrize(
    "text",
    [
        ",places,a,b,c\nAnn,2,1,1,5\nBob,,3,3,3\n",
        "worker,places,job,cost\nAnn,2,a,1\nAnn,2,b,1\nAnn,,c,5\nBob,1,a,3\nBob,1,b,3\nBob,1,c,3\n",
        ",Ann,Bob\na,1,3\nb,1,3\nc,5,3\nplaces,2,1\n",
    ],
)
def test_capacities_come_from_a_column_or_a_row(text, read):
    instance = read(text, at_most_column="places")
    result = axial.solve(instance, check=True)
    assert (result.cost, len(result.assignment), result.checked) == (5, 3, True)
    assert axial.check(instance, result.certificate).cost == 5


def test_capacities_stay_with_the_instance(read, saved, tmp_path):
    text = ",need,most,a,b\nAnn,2,2,5,5\nBob,0,1,1,1\n"
    options = {"at_least_column": "need", "at_most_column": "most"}
    instance = read(text, **options)
    assert axial.solve(instance).cost == 10
    assert axial.baseline(saved(text), jobs=1, **options).cost[0] == 10
    with pytest.raises(axial.InputError, match="at_most for i is given twice"):
        axial.solve(instance, at_most={"i": 1})
    with pytest.warns(UserWarning, match="holds no capacities"):
        axial.export(tmp_path / "a.json", instance)


def test_a_baseline_does_not_resume_a_row_with_other_capacities(saved, tmp_path):
    for places, cost in ((1, 1), (2, 3)):
        path = saved(f",places,a,b\nAnn,{places},1,2\n")
        table = axial.baseline(path, tmp_path / "t.csv", jobs=1, at_most_column="places")
        assert table.cost.tolist()[-1] == cost


def test_a_dataframe_takes_the_options():
    frame = pd.DataFrame({"who": ["A", "B"], "n": [2, 0], "x": ["ok", "no"], "y": ["no", "ok"]})
    options = {"values": {"ok": 1, "no": 9}, "at_most_column": "n", "format": "matrix"}
    assert axial.solve(axial.Instance.from_dataframe(frame, **options)).cost == 10


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (MATRIX, {"ignore": "Cy"}, "no column or row is named 'Cy'"),
        (MATRIX, {"at_most_column": "load"}, "no column or row is named 'load'"),
        (MATRIX, {"values": {"good": 1}}, "none of its words occurs among the costs"),
        (MATRIX, {"values": {"good": "high"}}, "'high' is not a number"),
        (MATRIX, {"range": "D4:A1"}, "from the top left cell"),
        (MATRIX, {"range": "A7:C9"}, "the range is empty"),
        (MATRIX, {"range": "Costs!A1:C3"}, "no such sheet"),
        (MATRIX, {"format": "npy"}, "not in the format npy"),
        (LONG, {"at_most_column": "cost"}, "two or more index columns"),
        (
            ",n,a,b\nAnn,1.5,1,2\nBob,1,3,4\n",
            {"at_most_column": "n"},
            "'1.5', which is not a whole number",
        ),
        (
            "a,b,n,cost\nx,p,1,1\nx,q,2,1\ny,p,3,1\n",
            {"at_most_column": "n"},
            "cannot belong to any axis",
        ),
        ("a,b,n,cost\nx,p,2,1\ny,q,2,1\n", {"at_most_column": "n"}, "may belong to 'a' or 'b'"),
        ("1 2\n3 4\n", {"format": "matrix", "ignore": "i"}, "--ignore cannot apply"),
        ("name,first\nAl,art\nAl,gym\n", {"format": "choices"}, "line 3: 'Al' has a second row"),
        ("name,first,second\nAl,art,gym\nBo\n", {"format": "choices"}, "'Bo' has made no choice"),
        ('{"costs": [[1]]}', {"ignore": "a"}, "--ignore applies only to a table"),
        (npy(np.ones((2, 2, 2))), {"values": {"a": 1}}, "--values applies only to a table"),
        (npy(np.ones((2, 2, 2))), {"range": "A1:B2"}, "--range applies only to a workbook"),
        (npy(np.ones((3, 2, 2))), {"format": "pairwise"}, "not in the format pairwise"),
        (npy(np.ones((2, 2, 2))), {"format": "matrix"}, "not in the format matrix"),
        (workbook(a=[["a", "b", "cost"], [1, 1, 1]]), {"format": "cube"}, "not in the format"),
        (workbook(a=[["a", "b", "cost"], [1, 1, 1]]), {"range": "b!A:C"}, "no sheet is called"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_an_option_that_cannot_apply_is_an_error(content, options, message, read):
    with pytest.raises(axial.InputError, match=message):
        read(content, **options)


def test_a_built_in_instance_takes_no_option_for_tables(cli):
    assert "is built in" in cli("solve", "bs-4-1", "--ignore", "i").err


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["1:29", "0:07"], [89, 7]),
        (["1:02.40", "59.3"], ["62.4", "59.3"]),
        (['"0:00:41,20"', "26:00:00"], ["41.2", 93600]),
        (["1 days 00:00:03", "0 days 01:00:00"], [86403, 3600]),
    ],
)
def test_durations_count_in_seconds(cells, seconds, read):
    text = "swimmer,stroke,best\nAl,fly,{}\nAl,back,{}\n".format(*cells)
    assert read(text).to_array().tolist() == [list(map(Decimal, seconds[::-1]))]


def test_durations_of_a_dataframe_count_in_seconds():
    times = pd.to_timedelta(["2 days", "1 days"])
    frame = pd.DataFrame({"who": ["A", "A"], "job": ["x", "y"], "taken": times})
    assert axial.solve(frame).cost == 86400


def test_a_doubtful_mix_of_durations_is_not_read_in_silence(read):
    with pytest.raises(axial.InputError, match="some costs are durations and some are not"):
        read("a,b,time\nx,p,1:30\nx,q,2\nx,r,0:45\n")
    with pytest.warns(UserWarning, match="is read as minutes and seconds"):
        read("a,b,time\nx,p,59:30\nx,q,1:02:10\n")


def test_times_of_day_stay_names(read):
    assert read("who,start,cost\nAl,09:00,1\nAl,10:30,2\n").labels[1] == ("09:00", "10:30")
    assert read(",Al,Bo\n09:00,1,2\n10:30,3,4\n11:00,5,6\n").shape == (3, 2)


@pytest.mark.parametrize(("other", "decimal"), [("5,5", None), (5.5, ","), ("5,5", ",")])
def test_a_typed_number_is_never_parsed_as_text(other, decimal, read):
    rows = [["a", "b", "cost"], ["x", "p", 1.125], ["x", "q", other]]
    records = pd.DataFrame(rows[1:], columns=rows[0]).to_json(orient="records")
    for content in (workbook(a=rows), records):
        assert read(content, decimal=decimal).to_array().tolist() == [[1.125, 5.5]]


def test_a_workbook_shows_dates_and_times_as_names(read):
    day, time = datetime.datetime(2026, 3, 2), datetime.time(9)
    content = workbook(a=[["day", "slot", "cost"], [day, time, 1]])
    assert read(content).labels == (("2026-03-02",), ("09:00:00",))


def test_or_library_lists_the_allowed_pairs_under_n(read):
    assert axial.solve(read(" 3\n 1 1 5\n 1 2 7\n 2 1 1\n 3 3 2\n")).cost == 10
    with pytest.raises(axial.InputError):
        read("4\n1 1 5\n1 2 7\n2 1 1\n3 3 2\n")


def test_two_sizes_may_stand_above_a_matrix(read):
    assert read("2 3\n1 2 3\n4 5 6\n", format="matrix").shape == (2, 3)
    with pytest.raises(axial.InputError, match="sizes that do not fit"):
        read("2 4\n1 2 3\n4 5 6\n", format="matrix")


def test_an_arrow_table_is_taken_wherever_a_dataframe_is():
    import pyarrow

    table = pyarrow.table({"a": [1, 1, 2, 2], "b": [1, 2, 1, 2], "cost": [4, 1, 2, 9]})
    assert axial.baseline(table, jobs=1).cost.tolist() == [3]
    people = pyarrow.table({"arm": ["a", "b"], "age": [30, 35]})
    assert axial.match(people, group="arm", on="age").cost == 5


@pytest.mark.parametrize(
    "limits", ["who,max\nZoe\u0308,2\n", "who,max\nZoë,2E+00\n", "max,who\n2,Zoë\n"]
)
def test_a_table_of_limits_may_be_saved_in_other_ways(limits, cli, tmp_path):
    (tmp_path / "costs.csv").write_text("who,job,cost\nZoë,a,1\nZoë,b,2\n", "utf-8")
    (tmp_path / "limits.csv").write_text(limits, "utf-8")
    assert cli("solve", "costs.csv", "--at-most", "limits.csv", "--json").json["cost"] == 3
