"""`axial verify --combiner` on a function or a program."""

import shlex
import shutil
import sys
import textwrap

import pytest

from axial.support._foreign import command_words


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        ("print('noise'); return axial.combine(costs, first, second)", 0, "on all 5 cases"),
        ("return first", 1, "not optimal for Z(W)"),
        ("raise KeyError(7)", 1, "raises KeyError: 7"),
        ("while True: pass", 1, "no answer within"),
    ],
)
def test_the_command_checks_a_function_in_the_current_folder(body, code, message, cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        f"import axial\ndef merge(costs, first, second):\n    {body}\n"
    )
    timeout = 1 if "while" in body else 120
    run = cli(
        "verify", "--combiner", "mine:merge", "--cases", 5, "--max-n", 72, "--timeout", timeout
    )
    assert run.code == code
    assert message in run.out
    assert "noise" not in run.out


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
    timeout = 1 if "sleep" in last else 120
    run = cli("verify", "--combiner", command, "--cases", 4, "--max-n", 9, "--timeout", timeout)
    assert run.code == code
    assert message in run.out


@pytest.mark.parametrize("name", ["no_such_module:f", "json:no_such_function", "./no-such-program"])
def test_a_combiner_that_does_not_exist_is_bad_input(name, cli):
    assert cli("verify", "--combiner", name).code == 2


def test_a_command_line_keeps_its_backslashes_on_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "which", lambda name: name if name.endswith("exe") else None)
        patch.setattr(sys, "platform", "win32")
        words = command_words(r'C:\tools\x.exe "C:\My Files\a#1"', "it")
    assert words == [r"C:\tools\x.exe", r"C:\My Files\a#1"]
