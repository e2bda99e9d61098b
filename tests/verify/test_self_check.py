"""The commands and `check=True` run the checker on axial's own proofs."""

import threading
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import axial
from axial.combiner import _combine
from axial.instances._problem import as_problem
from axial.model._presolve import reward
from axial.model._solvers import NativeSolver
from axial.support import _spool
from axial.verify import _self_check

from helpers import BEST, NEXT, TINY, uniform

THIRD = [[0, 0, 1], [1, 1, 0]]
PEOPLE = pd.DataFrame({"arm": list("aabb"), "age": [30, 60, 61, 33]})
CALLS = {
    "solve": lambda **check: axial.solve(TINY, **check),
    "within W": lambda **check: axial.solve(TINY, allowed=[*NEXT, *THIRD], **check),
    "infeasible": lambda **check: axial.solve(TINY, allowed=BEST[:1], **check),
    "k_best": lambda **check: axial.k_best(TINY, 3, **check)[-1],
    "pair": lambda **check: axial.combine(TINY, NEXT, THIRD, **check),
    "pool": lambda **check: axial.combine(TINY, NEXT, THIRD, BEST, **check),
    "audit": lambda **check: axial.audit(TINY, NEXT, parents=[NEXT, THIRD], **check),
    "match": lambda **check: axial.match(PEOPLE, group="arm", on="age", **check),
}
COMMANDS = [
    "solve tiny.npy",
    "solve tiny.npy --allowed next.npy third.npy",
    "solve tiny.npy --best 3",
    "combine tiny.npy next.npy third.npy",
    "combine tiny.npy next.npy third.npy best.npy",
    "audit tiny.npy next.npy",
    "match people.csv --group arm --on age",
    "baseline tiny.npy --output table.csv --jobs 1",
]


@pytest.fixture(autouse=True)
def files(cli):
    for name, content in {"tiny": TINY, "best": BEST, "next": NEXT, "third": THIRD}.items():
        np.save(name, content)
    PEOPLE.to_csv("people.csv", index=False)


def is_checked(run):
    assert run.code == 0, run.err
    return (run.json[0] if isinstance(run.json, list) else run.json)["checked"]


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_python_checks_when_it_is_asked_to(call):
    assert (call().checked, call(check=True).checked) == (False, True)


def test_a_proof_that_was_kept_for_the_check_alone_is_dropped():
    result = axial.solve(TINY, certificate=False, check=True)
    assert (result.checked, result.certificate) == (True, None)


def test_a_method_with_no_proof_cannot_be_checked(cli):
    with pytest.raises(axial.InputError, match="only the native solver gives a proof to check"):
        axial.solve(TINY, solver="cbc", check=True)
    with pytest.raises(axial.InputError, match="no proof to check"):
        axial.combine(TINY, NEXT, THIRD, BEST, chain=True, check=True)
    run = cli("solve", "tiny.npy", "--solver", "cbc")
    assert "checked: no, as this method gives no proof\n" in run.out


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_checks_a_cheap_proof_unless_told_not_to(command, cli):
    assert not is_checked(cli(*command.split(), "--json", "--no-check"))
    Path("table.csv").unlink(missing_ok=True)
    assert is_checked(cli(*command.split(), "--json"))
    Path("table.csv").unlink(missing_ok=True)
    line = "checked: 1 of 1 rows" if "baseline" in command else "checked: yes"
    assert any(own.startswith(line) for own in cli(*command.split()).out.splitlines())


@pytest.mark.parametrize("limit", ["_CHEAP_SECONDS", "_MOST_SECONDS"])
@pytest.mark.parametrize("command", COMMANDS[:-1])
def test_a_slow_check_runs_only_on_request(command, limit, cli, monkeypatch):
    monkeypatch.setattr(_self_check, limit, 0)
    shown = cli(*command.split()).out
    assert "checked: no, as the check would take too long; give --check" in shown
    assert is_checked(cli(*command.split(), "--json", "--check"))


def test_the_estimate_grows_with_the_costs_and_with_the_proof():
    def estimate(costs):
        return _self_check.estimated_seconds(as_problem(costs), axial.solve(costs).certificate)

    assert estimate(uniform(0, 10, 10, 10)) < 0.1
    assert estimate(np.zeros((200, 200, 200), int)) > 1
    assert estimate(uniform(0, 30, 30, 30)) > 3 * estimate(np.zeros((30, 30, 30), int))


def test_a_long_proof_that_nobody_wants_is_not_kept(cli, monkeypatch):
    monkeypatch.setattr(_spool, "_MOST_BYTES_IN_MEMORY", 0)
    np.save("hard", uniform(0, 18, 18, 18))
    with monkeypatch.context() as patch:
        patch.setattr(_spool.tempfile, "TemporaryFile", None)
        run = cli("solve", "hard.npy")
    assert (run.code, "checked: no, as the check would take too long" in run.out) == (0, True)


def test_a_baseline_marks_its_table_only_on_request(cli):
    command = ["baseline", "tiny.npy", "--output", "table.csv", "--jobs", "1", "--json"]
    assert cli(*command).json[0]["options"] == "minimize"
    assert not is_checked(cli(*command))  # The row is resumed, and does not say.
    assert cli(*command, "--check").json[0]["options"] == "minimize checked"
    assert is_checked(cli(*command, "--check"))


def test_a_signal_ends_the_check_and_keeps_the_answer():
    stop = threading.Event()
    stop.set()
    (result,) = _self_check.self_checked(as_problem(TINY), [axial.solve(TINY)], True, stop)
    assert (result.cost, result.checked) == (2, False)


def assert_named_as_our_bug(run):
    assert (run.code, run.out) == (1, "")
    assert "This is a bug in axial" in run.err


@pytest.mark.plants_a_fault
def test_an_overflow_that_is_planted_again_never_reaches_the_user(cli, monkeypatch, tune):
    """The first guard is the conversion. Without it, the checker is the second."""
    tune(without=("floors",))
    instance = axial.Instance.from_pairwise([[300.2]], [[-600.0]], [[300.2]])
    axial.export("cancelling.json", instance)
    command = ["solve", "cancelling.json", "--most-tuples", "--output", "kept.sol"]
    monkeypatch.setattr(type(instance._costs), "largest_entry", Fraction(0))
    assert_named_as_our_bug(cli(*command))

    def wrapping(values, power, limit):
        with np.errstate(invalid="ignore"):
            return np.floor(np.ldexp(values, power)).astype(np.int64)

    monkeypatch.setattr(reward, "scaled_down", wrapping)
    run = cli(*command)
    assert_named_as_our_bug(run)
    assert "the checker rejects" in run.err
    assert not Path("kept.sol").exists()


@pytest.mark.plants_a_fault
@pytest.mark.parametrize("command", [own for own in COMMANDS[:-1] if "--best" not in own])
def test_a_bound_that_is_not_proved_is_an_error(command, cli, monkeypatch):
    def without_its_proof(certify):
        def weakened(problem, claim, parts, *more):
            parts = [part._replace(rounded_bound=part.rounded_bound - 10**30) for part in parts]
            return certify(problem, claim, parts, *more)

        return weakened

    for module in (axial.model._solve, _combine):
        monkeypatch.setattr(module, "certify", without_its_proof(module.certify))
    assert_named_as_our_bug(cli(*command.split()))


@pytest.mark.plants_a_fault
def test_a_place_that_is_not_proved_is_an_error(monkeypatch):
    rank = NativeSolver.rank

    def without_the_second(self, task, k):
        (first, _, third), is_all = rank(self, task, k)
        return [first, third], is_all

    monkeypatch.setattr(NativeSolver, "rank", without_the_second)
    with pytest.raises(axial.SolverError, match="the checker rejects"):
        axial.k_best(uniform(0, 3, 3, 3), 3, check=True)


@pytest.mark.parametrize(
    "change", [{"cost": 1}, {"status": "feasible"}, {"assignment": np.array(NEXT)}]
)
def test_an_answer_must_be_the_one_that_its_proof_is_about(change):
    with pytest.raises(axial.SolverError, match="the checker rejects"):
        _self_check.self_checked(as_problem(TINY), [replace(axial.solve(TINY), **change)], True)
