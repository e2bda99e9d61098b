"""The command line as a whole."""

from pathlib import Path

import numpy as np
import pytest

from helpers import BEST, NEXT, TINY, run_python, uniform


def test_help_loads_nothing_heavy():
    done = run_python(
        """
import contextlib, sys, axial._cli
with contextlib.suppress(SystemExit):
    axial._cli.main(["--help"])
assert not {"numba", "numpy", "pandas", "ortools", "pulp", "scipy"} & sys.modules.keys()
"""
    )
    assert (done.returncode, "verify" in done.stdout) == (0, True)


def test_list_names_all_78(cli):
    rows = cli("list", "--json").json
    assert (len(rows), sum(row["stand_in"] for row in rows)) == (78, 18)
    assert cli("list", "crama-spieksma").out.count("stand-in") == 18


@pytest.mark.parametrize("solver", ["native", "highs", "pulp"])
def test_json_is_clean_and_uses_the_python_names(solver, cli):
    run = cli("solve", "bs-4-1", "--json", "--solver", solver)
    assert (run.code, run.err) == (0, "")
    assert (run.json["status"], run.json["cost"], run.json["bound"]) == ("optimal", 46, 46)
    assert run.json["assignment"] == [[0, 2, 2], [1, 1, 1], [2, 3, 0], [3, 0, 3]]


@pytest.mark.parametrize("name", ["best.sol", "best.csv", "best.json", "best.xlsx"])
def test_every_command_reads_a_written_solution(name, cli):
    assert cli("solve", "bs-6-1", "-o", name, "--certificate", "proof.gz").code == 0
    assert (
        cli("check", "bs-6-1", "proof.gz", "--vipr", "p.vipr").out == "proved: optimal, cost 46\n"
    )
    assert cli("audit", "bs-6-1", name, "--max-gap", 0).code == 0
    assert cli("combine", "bs-6-1", name, name, name, "--json").json["cost"] == 46
    assert cli("solve", "bs-6-1", "--start", name, "--allowed", name, "--json").json["cost"] == 46


def test_a_combination_has_a_certificate_for_its_w_and_a_plot(cli):
    for name, content in {"tiny": TINY, "a": NEXT, "b": [[0, 0, 1], [1, 1, 0]]}.items():
        np.save(name, content)
    run = cli(
        "combine", "tiny.npy", "a.npy", "b.npy", "--certificate", "c", "--plot", "p.png", "--json"
    )
    assert run.json["components"] == [
        {"indices": [0, 1], "parent_costs": [10, 18], "cost": 10, "parent": 0}
    ]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert cli("check", "tiny.npy", "c", "--allowed", "a.npy", "b.npy").code == 0
    rejection = cli("check", "tiny.npy", "c")
    assert (rejection.code, "node 1 fails" in rejection.out) == (1, True)


def test_infeasible_is_an_answer_and_a_limit_is_not(cli):
    Path("t.csv").write_text("who,job,cost\na,1,5\nb,1,5\nb,2,inf\n")
    run = cli("solve", "t.csv", "-o", "best.csv")
    assert (run.code, "infeasible: job 2 has no allowed tuple" in run.out) == (0, True)
    assert not Path("best.csv").exists()
    np.save("hard.npy", uniform(0, 50, 50, 50))
    assert cli("solve", "hard.npy", "--time-limit", 0).code == 3


def test_names_reach_the_terminal_as_text_and_decimals_reach_json_whole(cli):
    Path("t.csv").write_text("a,b,cost\n[red]x,\x1b[2Jy,0.1000000000000000000001\n")
    assert "[red]x  \\x1b[2Jy" in cli("solve", "t.csv").out
    assert '"cost": 0.1000000000000000000001,' in cli("solve", "t.csv", "--json").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve bs-27-1", "did you mean"),
        ("solve .", "directory"),
        ("solve tiny.npy --solver nope", "unknown solver"),
        ("solve tiny.npy --threads 0", "threads"),
        ("solve tiny.npy -o tiny.npy", "reads or writes that file"),
        ("solve tiny.npy -o nowhere/x", "does not exist"),
        ("solve tiny.npy --solver cbc --certificate c", "only the native"),
        ("combine tiny.npy best.npy twice.npy", "twice.npy is not a solution"),
        ("combine tiny.npy best.npy best.npy --plot p.doc", ".png"),
        ("check tiny.npy absent", "absent: No such file"),
        ("audit tiny.npy best.npy --reference x", "reference"),
        ("export tiny.npy out.doc", "unknown extension"),
        ("verify nope", "unknown set"),
        ("verify --data .", "none of the Crama"),
        ("verify --cases 3", "needs --combiner"),
        ("reproduce table2 --sizes 0", "a size"),
        ("reproduce table2 --set balas-saltzman --sizes 5", "each even n"),
    ],
)
def test_bad_input_is_one_message_and_exit_2(arguments, message, cli):
    for name, content in {"tiny": TINY, "best": BEST, "twice": [BEST[0]] * 2}.items():
        np.save(name, content)
    run = cli(*arguments.split())
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err
