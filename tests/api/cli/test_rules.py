"""The flags that define a problem reach every command that takes them."""

from pathlib import Path

import numpy as np
import pytest

RULES = ("--maximize", "--partial")


@pytest.fixture
def ruled(cli):
    """With both rules the optimum is 5. With either alone, or neither, it is 4 or -3."""
    np.save("scores", [[5, -1], [-2, -1]])
    Path("both.sol").write_text("0 0\n1 1\n")
    return lambda command, *arguments: cli(command, "scores.npy", *arguments, *RULES, "--json")


def test_solve_and_check_follow_the_rules(ruled):
    assert ruled("solve", "--certificate", "proof").json["cost"] == 5
    assert ruled("check", "proof").json["cost"] == 5
    assert ruled("check", "proof", "--vipr", "proof.vipr").json["cost"] == 5


def test_combine_follows_the_rules(ruled):
    assert ruled("combine", "both.sol", "both.sol", "--layout", "tuples").json["cost"] == 5


def test_audit_follows_the_rules(ruled):
    (report,) = ruled("audit", "both.sol", "--layout", "tuples").json
    assert report["optimum"] == 5


def test_baseline_follows_the_rules(ruled):
    (row,) = ruled("baseline", "--output", "table.csv", "--jobs", 1).json
    assert row["cost"] == 5


def test_export_follows_the_rules(ruled):
    assert ruled("export", "model.lp").code == 0
    model = Path("model.lp").read_text()
    assert "Maximize" in model
    assert model.count("<= 1") == 4
