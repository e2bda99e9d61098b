"""JSON as pandas writes it, headings in brackets, and names that suggest one set."""

import itertools

import pandas as pd
import pytest

import axial

AXES = ["worker", "job", "machine"]
NAMES = itertools.product(["Ann", "Bob"], ["cut", "weld"], ["p", "q"])
LONG = pd.DataFrame(NAMES, columns=AXES).assign(cost=[9, 8, 7, 1, 2, 6, 5, 4])
BEST = [("Ann", "weld", "q"), ("Bob", "cut", "p")]
WIDE = LONG.pivot(index=AXES[:2], columns="machine", values="cost")


def read(text, tmp_path):
    (tmp_path / "costs").write_text(text)
    return axial.read(tmp_path / "costs")


@pytest.mark.parametrize(
    "text",
    [
        LONG.to_json(orient="records", lines=True),
        LONG.set_index(AXES).to_json(),
        LONG.set_index(AXES).to_json(orient="index"),
        WIDE.to_json(),
        WIDE.T.to_json(),
        LONG.rename(columns="[{}]".format).to_csv(index=False),
        LONG.rename(columns={"worker": "[name]"}).to_csv(index=False, sep="\t"),
    ],
)
def test_each_text_gives_the_same_solution(text, tmp_path):
    assert axial.solve(read(text, tmp_path)).names == BEST


def test_a_damaged_line_of_json_is_named(tmp_path):
    lines = LONG.to_json(orient="records", lines=True).replace('"cost":7}', '"cost":}')
    with pytest.raises(axial.InputError, match="line 3: this is not valid JSON"):
        read(lines, tmp_path)


def test_a_matrix_that_pandas_may_have_transposed_gets_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="transposed"):
        read(pd.DataFrame([[1, 2, 3], [4, 5, 6]]).to_json(), tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "first,second,third,value\nAl,Bo,Cy,3\nBo,Di,Ed,3\nCy,Ed,Flo,3\n",
        ",Al,Bo,Cy\nAl,inf,1,2\nBo,1,inf,3\nCy,2,3,inf\n",
    ],
)
def test_groups_from_one_list_get_a_warning(text, tmp_path):
    with pytest.warns(UserWarning, match="each axis counts a name separately"):
        read(text, tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "giver,taker,cost\nAl,Bo,1\nBo,Al,2\n",
        "from,to,cost\nOslo,Oslo,0\nOslo,Rome,5\nRome,Oslo,5\n",
        "i,j,cost\n1,2,4\n2,1,4\n",
    ],
)
def test_roles_places_and_numbers_may_recur(text, tmp_path, recwarn):
    assert read(text, tmp_path).shape == (2, 2)
    assert not recwarn


def test_a_group_with_a_stray_full_stop_gets_a_warning():
    people = pd.DataFrame({"arm": ["drug", "placebo", "drug", "placebo."], "age": [30, 31, 50, 52]})
    with pytest.warns(UserWarning, match="taken for two groups"):
        axial.match(people, group="arm", on=["age"])


@pytest.mark.parametrize("name", ["Age\n(years)", "Age (years)"])
def test_a_wrapped_heading_can_be_named(name, cli, tmp_path):
    (tmp_path / "people.csv").write_text('"Age\n(years)",arm\n30,a\n31,b\n')
    assert cli("match", "people.csv", "--group", "arm", "--on", name).code == 0
