"""`axial solve`."""

from pathlib import Path

import numpy as np
import pytest

from helpers import uniform


@pytest.mark.parametrize("solver", ["native", "highs", "pulp"])
def test_json_is_clean_and_uses_the_python_names(solver, cli):
    run = cli("solve", "bs-4-1", "--json", "--solver", solver)
    assert (run.code, run.err) == (0, "")
    assert (run.json["status"], run.json["cost"], run.json["bound"]) == ("optimal", 46, 46)
    assert run.json["assignment"] == [[0, 2, 2], [1, 1, 1], [2, 3, 0], [3, 0, 3]]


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
