"""The command line as a whole."""

import numpy as np
import pytest

from helpers import BEST, TINY, run_python


def test_help_loads_nothing_heavy():
    done = run_python(
        """
import contextlib, sys, axial._cli
with contextlib.suppress(SystemExit):
    axial._cli.main(["--help"])
assert not {"numpy", "pandas", "ortools", "pulp", "scipy"} & sys.modules.keys()
assert "axial.model" not in sys.modules
"""
    )
    assert (done.returncode, "verify" in done.stdout) == (0, True)


def test_solving_a_built_in_instance_loads_no_reader_and_no_other_library():
    done = run_python(
        """
import sys, axial._cli
axial._cli.main(["solve", "bs-10-1"])
heavy = {"matplotlib", "numpy.ma", "ortools", "pandas", "pulp", "rich", "scipy", "subprocess"}
assert not heavy & sys.modules.keys(), heavy & sys.modules.keys()
assert "axial.instances._formats.readers" not in sys.modules
"""
    )
    assert (done.returncode, "optimal" in done.stdout) == (0, True), done.stderr


@pytest.mark.parametrize("name", ["best.sol", "best.csv", "best.json", "best.xlsx"])
def test_every_command_reads_a_written_solution(name, cli):
    assert cli("solve", "bs-6-1", "-o", name, "--certificate", "proof.gz").code == 0
    checked = cli("check", "bs-6-1", "proof.gz", "--vipr", "p.vipr")
    assert checked.out == "proved: optimal, cost 46\n"
    assert cli("audit", "bs-6-1", name, "--max-gap", 0).code == 0
    assert cli("combine", "bs-6-1", name, name, name, "--json").json["cost"] == 46
    assert cli("solve", "bs-6-1", "--start", name, "--allowed", name, "--json").json["cost"] == 46


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve bs-27-1", "did you mean"),
        ("solve .", "directory"),
        ("solve tiny.npy --solver nope", "unknown solver"),
        ("solve tiny.npy --threads 0", "threads"),
        ("solve tiny.npy -o tiny.npy", "reads or writes that file"),
        ("solve tiny.npy -o nowhere/x", "does not exist"),
        (
            "solve tiny.npy --solver cbc --certificate c",
            "only the native solver gives a certificate",
        ),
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
