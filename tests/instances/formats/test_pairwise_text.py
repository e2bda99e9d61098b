"""The package and the standalone checker read `axial-pairwise` alike, and refuse the same."""

import itertools

import pytest

import axial
from axial.verify import checker

GOOD = "axial-pairwise 1\n3 2 3 1\n1 2 3\n4 inf 6\n10\n20\n100\n200\n300\n"
COSTS = {(0, 0, 0): 111, (0, 1, 0): 212, (0, 2, 0): 313, (1, 0, 0): 124, (1, 2, 0): 326}
BAD = {
    "a later version": (GOOD.replace("wise 1", "wise 2"), "version 1"),
    "a size is missing": (GOOD.replace("3 2 3 1", "3 2 3"), "number of axes"),
    "the header goes on in the next line": (GOOD.replace("3 2 3 1", "3 2 3\n1"), "number of axes"),
    "the last cost is missing": (GOOD.removesuffix("300\n"), "11 costs, and 10 follow"),
    "a cost too many": (GOOD + "7\n", "11 costs, and 12 follow"),
    "a matrix the other way round": (GOOD.replace("1 2 3\n4 inf 6", "1 4\n2 inf\n3 6"), "line 3"),
    "a word": (GOOD.replace("20\n1", "many\n1"), "many"),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n", " \n\n"])
def test_both_readers_give_the_sums(newline, tmp_path):
    path = tmp_path / "pairs.txt"
    path.write_bytes(GOOD.replace("\n", newline).encode())
    array = axial.read(path).to_array()
    problem = checker.read_plain(path, maximize=False, partial=False)
    for own in itertools.product(range(2), range(3), range(1)):
        assert problem.cost(own) == COSTS.get(own)
        assert array[own] == COSTS.get(own, float("inf"))


@pytest.mark.parametrize("name", BAD)
def test_both_readers_refuse(name, tmp_path):
    text, message = BAD[name]
    path = tmp_path / "pairs.txt"
    path.write_text(text)
    with pytest.raises(axial.InputError, match=message):
        axial.read(path)
    with pytest.raises(ValueError, match=r"\w"):
        checker.read_plain(path, maximize=False, partial=False)


def test_a_header_beyond_the_limits_is_refused_at_once(tmp_path):
    path = tmp_path / "pairs.txt"
    path.write_text("axial-pairwise 1\n3 900000 900000 900000\n1\n")
    with pytest.raises(axial.InputError, match=r"900,?000"):
        axial.read(path)
