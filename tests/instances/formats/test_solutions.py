"""Solution files."""

import contextlib
import random

import numpy as np
import pytest

import axial
from axial.instances._formats.writers.solution import write_solution

from helpers import random_case

PLAIN = axial.Instance(np.zeros((4, 4, 4)))
NAMED = axial.Instance(
    np.zeros((4, 4, 4)),
    labels=[list("abcd"), list("1234"), list("wxyz")],
    axes=["who", "job", "tool"],
)
TUPLES = [[0, 1, 3], [1, 0, 2], [2, 3, 0], [3, 2, 1]]


@pytest.fixture
def read_solution(saved):
    def read_solution(text, instance=PLAIN, **options):
        return axial.read_solution(saved(text), instance, **options)

    return read_solution


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("0 1 3\n1 0 2\n2 3 0\n3 2 1\n", None),
        ("\nOPT: 29\n1 2 4 \n2 1 3 \n3 4 1 \n4 3 2 \n", 29),
        ("4 7\r\n0 1 3 1\r\n1 0 2 2\r\n2 3 0 3\r\n3 2 1 1\r\n", 7),
        ("1 0 3 2\n3 2 0 1\n", None),
        ("1 2 3 4\n2 1 4 3\n4 3 1 2\n", None),
        ("My solution\nK;I;J\n3;0;1\n2;1;0\n0;2;3\n1;3;2\n", None),
        ("a,b,c\n0,1,3\n1,0,2\n2,3,0\n3,2,1\n", None),
        (str(TUPLES), None),
        (f'{{"status": "optimal", "assignment": {(np.array(TUPLES) + 1).tolist()}}}', None),
        (f'{{"assignment": {TUPLES}, "cost": 3}}', 3),
    ],
)
def test_each_layout_gives_the_same_tuples(text, cost, read_solution):
    stored = read_solution(text)
    assert (stored.assignment.tolist(), stored.cost) == (TUPLES, cost)


@pytest.mark.parametrize(
    "text",
    ["a 2 z\nb 1 y\nc 4 w\nd 3 x", "job,Who,tool\n2,a,z\n1,b,y\n4,c,w\n3,d,x", "2 1 4 3\nz y w x"],
)
def test_names_are_read(text, read_solution):
    assert read_solution(text, NAMED).assignment.tolist() == TUPLES


def test_an_open_base_is_asked_for(read_solution):
    with pytest.raises(axial.InputError, match="--base 0 or --base 1"):
        read_solution("1 2 3\n")
    assert read_solution("1 2 3\n", base=1).assignment.tolist() == [[0, 1, 2]]
    assert read_solution("1 2 3\n", base=0).assignment.tolist() == [[1, 2, 3]]


def test_three_rows_of_three_are_tuples_unless_told_otherwise(read_solution):
    text = "0 2 1\n1 0 2\n2 1 0\n"
    cube = np.zeros((3, 3, 3))
    assert read_solution(text, cube).assignment[0].tolist() == [0, 2, 1]
    assert read_solution(text, cube, layout="permutations").assignment[0].tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "instance", "message"),
    [
        ("0 1 3\n1 0\n", PLAIN, "line 2 has 2 entries"),
        ("0 1 3\n1 x 2\n", PLAIN, "line 2: 'x' is not an index"),
        ("o 1 3\n1 0 2\n", PLAIN, "line 1: 'o' is not an index"),
        ("0 1 3\nthe end\n", PLAIN, "line 2"),
        ("9 7\n0 1 3 1\n", PLAIN, "announces '9' tuples"),
        ("a 2 z\nb 1 q\n", NAMED, "line 2: no tool is named 'q'"),
        ("e 2 z\nb 1 y\n", NAMED, "line 1: no who is named 'e'"),
        ("# axial-solution 2\n0 1 3\n", PLAIN, "reads version 1"),
    ],
)
def test_no_line_is_skipped_in_silence(text, instance, message, read_solution):
    with pytest.raises(axial.InputError, match=f"file: .*{message}"):
        read_solution(text, instance)


def like_formulas(count):
    return [f"={n}" for n in range(count)]


def from_one(count):
    return range(1, count + 1)


@pytest.mark.parametrize("extension", ["sol", "json", "csv", "tsv", "xlsx", "csv.gz"])
def test_what_is_written_reads_back_and_passes_an_audit(extension, tmp_path):
    path = tmp_path / f"best.{extension}"
    for seed in range(40):
        case = random_case(seed, ["negative", "decimal", "float"][seed % 3])
        instance = case.instance
        if seed % 2:
            names = like_formulas if seed % 4 == 1 else from_one
            labels = [names(size) for size in instance.shape]
            instance = axial.Instance(instance.to_array(maximize=case.maximize), labels=labels)
        result = axial.solve(instance, **case.options)
        if result.assignment is not None:
            write_solution(path, instance, result.assignment, result.cost)
            stored = axial.read_solution(path, instance)
            assert stored.assignment.tolist() == result.assignment.tolist()
            assert not axial.audit(instance, stored, **case.options).faults


def test_the_reader_survives_mutation(read_solution):
    r = random.Random(0)
    read_whole = 0
    texts = [
        "4 7\n0 1 3 1\n1 0 2 2\n2 3 0 3\n3 2 1 1\n",
        "who,job,tool,cost\na,2,z,1\nb,1,y,2\n",
        f'{{"assignment": {TUPLES}}}',
    ]
    for _ in range(1500):
        text = r.choice(texts)
        at = r.randrange(len(text))
        noise = r.choice(["", "\n", ",", " ", "-", "9" * 30, '"', "[]"])
        end = at + r.choice([0, 1, 5, 99])
        text = text[:at] + noise + text[end:]
        with contextlib.suppress(axial.InputError):
            stored = read_solution(text, r.choice([PLAIN, NAMED]))
            assert stored.assignment.shape[1] == 3
            read_whole += 1
    assert 100 < read_whole < 1400


def test_a_missing_cost_gets_no_advice_that_is_for_instances(tmp_path):
    path = tmp_path / "solution.csv"
    path.write_text("i,j,cost\n0,0,NaN\n1,1,2\n")
    with pytest.raises(axial.InputError, match=r"line 2: the cost 'NaN' is not a number$"):
        axial.read_solution(path, np.ones((2, 2)))
