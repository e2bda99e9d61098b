"""`check_combiner` passes a right combiner and catches planted bugs."""

import re
import shlex
import sys
import textwrap

import numpy as np
import pytest

import axial
import axial.testing

from helpers import BEST, NEXT, TINY


def planted(bug=None):
    """Algorithm 1 in plain Python, with one bug."""

    def combiner(costs, first, second):
        if bug != "assume sorted rows":
            first, second = (one[one[:, 0].argsort()] for one in (first, second))
        n = len(first)
        group = list(range(n))
        axes = {"ignore K": [1], "ignore J": [2], "choose per triple": []}.get(bug, [1, 2])
        for axis in axes:
            for row in range(n):
                old = group[first[:, axis].tolist().index(second[row, axis])]
                group = [group[row] if own == old else own for own in group]
        if bug == "return the better parent":
            group = [0] * n
        result = first.copy()
        for own in set(group):
            rows = np.array(group) == own
            kind = {"overflow in int32": np.int32, "sum in float64": float}.get(bug, np.int64)
            one, other = (
                costs[tuple(p[rows].T)].astype(kind).sum(dtype=kind) for p in (first, second)
            )
            if bug == "compare magnitudes":
                one, other = abs(one), abs(other)
            if (other > one) if bug == "take the dearer side" else (other < one):
                result[rows] = second[rows]
            elif bug == "lose ties" and one == other:
                result[rows] = 0
        if bug == "crash on n = 1":
            first[1]
        if bug == "leave W":
            return axial.solve(costs).assignment
        return None if bug == "return nothing" else result

    return combiner


@pytest.mark.parametrize("combiner", [axial.combine, planted()])
def test_a_right_combiner_passes(combiner):
    assert axial.testing.check_combiner(combiner) is None


@pytest.mark.parametrize(
    "bug",
    [
        "return the better parent",
        "ignore K",
        "ignore J",
        "choose per triple",
        "take the dearer side",
        "overflow in int32",
        "assume sorted rows",
        "sum in float64",
        "compare magnitudes",
        "lose ties",
        "crash on n = 1",
        "leave W",
        "return nothing",
    ],
)
def test_a_bug_gets_a_small_counterexample_that_can_be_pasted(bug):
    with pytest.raises(AssertionError) as caught:
        axial.testing.check_combiner(planted(bug))
    message, source = str(caught.value).split("\n\n")
    assert int(re.search(r"n = (\d+)", message)[1]) <= 4
    exec(source, {"combiner": planted()})
    with pytest.raises((AssertionError, IndexError, axial.InputError)):
        exec(source, {"combiner": planted(bug)})


def test_the_assertions_say_what_is_wrong():
    axial.testing.assert_optimal(TINY, BEST, 2)
    axial.testing.assert_optimal_combination(TINY, NEXT, NEXT, NEXT)
    with pytest.raises(AssertionError, match="from the optimum 2"):
        axial.testing.assert_optimal(TINY, NEXT)
    with pytest.raises(AssertionError, match="claimed cost"):
        axial.testing.assert_optimal(TINY, BEST, 3)
    with pytest.raises(AssertionError, match="not optimal for Z"):
        axial.testing.assert_optimal_combination(TINY, BEST, NEXT, NEXT)


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        ("print('noise'); return axial.combine(costs, first, second)", 0, "on all 5 cases"),
        ("return first", 1, "not optimal for Z(W)"),
        ("raise KeyError(7)", 1, "KeyError(7)"),
        ("while True: pass", 1, "no answer within"),
    ],
)
def test_the_command_checks_a_function_in_the_current_folder(body, code, message, cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        f"import axial\ndef merge(costs, first, second):\n    {body}\n"
    )
    run = cli(
        "verify",
        "--combiner",
        "mine:merge",
        "--cases",
        5,
        "--timeout",
        1 if "while" in body else 120,
    )
    assert (run.code, message in run.out, "noise" in run.out) == (code, True, False)


@pytest.mark.parametrize(
    ("last", "code", "message"),
    [
        ("print(json.dumps({'assignment': best}))", 0, "agrees"),
        ("print(json.dumps(case['first']))", 1, "not optimal for Z(W)"),
        ("print('hello')", 1, "not JSON"),
        ("sys.exit('broken')", 1, "code 1: broken"),
        ("time.sleep(600)", 1, "no answer within"),
    ],
)
def test_the_command_checks_an_external_program(last, code, message, cli, tmp_path):
    program = """
        import itertools, json, sys, time
        case = json.load(sys.stdin)
        choices = itertools.product(*zip(sorted(case["first"]), sorted(case["second"])))
        valid = (c for c in choices if all(len(set(axis)) == len(c) for axis in zip(*c)))
        best = min(valid, key=lambda c: sum(case["costs"][i][j][k] for i, j, k in c))
    """
    (tmp_path / "mine.py").write_text(textwrap.dedent(program) + last)
    command = shlex.join([sys.executable, "-S", "mine.py"])
    run = cli(
        "verify", "--combiner", command, "--cases", 4, "--timeout", 1 if "sleep" in last else 120
    )
    assert (run.code, message in run.out) == (code, True)


@pytest.mark.parametrize("name", ["no_such_module:f", "json:no_such_function", "./no-such-program"])
def test_a_combiner_that_does_not_exist_is_bad_input(name, cli):
    assert cli("verify", "--combiner", name).code == 2
