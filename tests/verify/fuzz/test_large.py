"""`check_combiner` catches the faults that show only at size, in both forms."""

import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

import axial
from axial.testing import check_combiner


def planted(bug=None):
    """Algorithm 1 in the paper's form, with one bug."""

    def combiner(first, first_costs, second, second_costs):
        n = len(first)
        own, other = (np.argsort(parent[:, 0]) for parent in (first, second))
        first, second = first[own], second[other]
        links = [np.argsort(first[:, axis])[second[:, axis]] for axis in (1, 2)]
        if bug in NARROW_INDICES:
            links = [link.astype(NARROW_INDICES[bug]) for link in links]
        links = [link.tolist() for link in links]
        labels = [-1] * n
        count = 0

        def visit(row):
            labels[row] = count
            for link in links:
                if labels[link[row]] < 0:
                    visit(link[row])

        for start in range(n):
            if labels[start] >= 0:
                continue
            members = [start]
            if bug == "a recursion":
                visit(start)
            labels[start] = count
            for row in members:
                for link in links:
                    if labels[link[row]] < 0 and (bug != "a buffer of 64" or len(members) < 64):
                        labels[link[row]] = count
                        members.append(link[row])
            count += 1
        labels = np.array(labels)
        if bug == "a byte for the component":
            labels %= 256
        gains = np.zeros(128 if bug == "room for 128 components" else n, object)
        np.add.at(gains, labels, (first_costs[own] - second_costs[other]).astype(object))
        return np.where((gains > 0)[labels, None], second, first)

    return combiner


NARROW_INDICES = {"a byte for the index": np.uint8, "16 bits for the index": np.uint16}
FAILING_SIZES = {
    "a buffer of 64": 72,
    "room for 128 components": 144,
    "a byte for the index": 288,
    "a byte for the component": 288,
    "a recursion": 1152,
    "16 bits for the index": 73728,
}


def on_array(combiner):
    return lambda costs, *parents: combiner(
        *(own for parent in parents for own in (parent, costs[tuple(parent.T)]))
    )


@pytest.mark.parametrize("bug", FAILING_SIZES)
def test_a_fault_at_size_is_caught_and_can_be_repeated(bug):
    n = FAILING_SIZES[bug]
    with pytest.raises(AssertionError, match=f"fails with n = {n} ") as caught:
        check_combiner(planted(bug), cases=11)
    _, source = str(caught.value).split("\n\n")
    exec(source, {"combiner": axial.combine_tuples})
    with pytest.raises((AssertionError, IndexError, RecursionError)):
        exec(source, {"combiner": planted(bug)})


@pytest.mark.parametrize("bug", [bug for bug, n in FAILING_SIZES.items() if n <= 288])
def test_the_form_with_an_array_catches_those_within_its_reach(bug):
    with pytest.raises(AssertionError, match=f"fails with n = {FAILING_SIZES[bug]} "):
        check_combiner(on_array(planted(bug)), cases=11)


def test_a_right_combiner_passes_and_is_told_what_was_covered(capsys):
    check_combiner(planted(), max_n=20_000)
    check_combiner(axial.combine_tuples, cases=1)
    smaller, whole = capsys.readouterr().err.splitlines()
    assert "30, 36, 72, 144, 288, 1152, 4608, 18432." in smaller
    assert "From n = 73,728 to 1,000,000 its time grows as n^" in whole


def test_a_quadratic_combiner_is_measured_and_not_waited_for(monkeypatch, capsys):
    now = [0.0]

    def quadratic(first, *rest):
        now[0] += len(first) ** 2 / 10**7
        return axial.combine_tuples(first, *rest)

    monkeypatch.setattr("axial.verify._fuzz.combiners.time", Clock(now))
    check_combiner(quadratic, cases=1, form="tuples")
    said = capsys.readouterr().err
    assert "grows as n^2.00" in said
    assert "NOT COVERED: n = 73,728 and above" in said


class Clock:
    def __init__(self, now):
        self.perf_counter = lambda: now[0]


def test_a_program_gets_the_tuples(cli):
    Path("mine.py").write_text(
        "import json, sys\n"
        "case = json.load(sys.stdin)\n"
        "assert case['version'] == 2\n"
        "is_better = sum(case['second_costs']) < sum(case['first_costs'])\n"
        "print(json.dumps(case['second' if is_better else 'first']))\n"
    )
    command = shlex.join([sys.executable, "-S", "mine.py"])
    flags = ["verify", "--combiner", command, "--form", "tuples", "--json"]
    assert cli(*flags, "--cases", 5, "--max-n", 2).json["sizes"] == [1, 2]
    assert "not optimal for Z(W)" in cli(*flags).json["failure"]
