"""axial is a library: any thread may call it, and it changes nothing that the process shares."""

import ast
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.io

import axial

from helpers import ROOT, run_python, uniform

SHARED_STATE = {
    "catch_warnings",
    "chdir",
    "disable",
    "field_size_limit",
    "filterwarnings",
    "redirect_stderr",
    "redirect_stdout",
    "setLevel",
    "set_int_max_str_digits",
    "seterr",
    "setlocale",
    "setrecursionlimit",
    "signal",
    "simplefilter",
}
# These own their process: the command, and the children that run a back end or a method.
OWNERS = (
    "api/_cli/",
    "model/_milp/backends.py",
    "model/_milp/pulp.py",
    "verify/_compare/programs.py",
    "verify/_compare/running.py",
)

FIRST_CALLS = """
import faulthandler, threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import axial

faulthandler.dump_traceback_later(280, exit=True)
costs = np.random.default_rng(0).integers(0, 99, (8, 8, 8))
first = np.tile(np.arange(8)[:, None], 3)
second = np.column_stack([first[:, :2], first[::-1, 2]])
calls = [
    lambda: axial.solve(costs),
    lambda: axial.solve(costs, time_limit=99),
    lambda: axial.k_best(costs, 3),
    lambda: axial.combine(costs, first, second),
    lambda: axial.combine(costs, first, second, first),
    lambda: axial.local_search(costs, first),
    lambda: axial.audit(costs, first),
    lambda: axial.genetic_search(costs),
]
together = threading.Barrier(len(calls))

def call_with_the_others(call):
    together.wait()
    return call()

with ThreadPoolExecutor(len(calls)) as pool:
    print(len(list(pool.map(call_with_the_others, calls))))
"""


def test_first_calls_from_eight_threads_all_return():
    run = run_python(FIRST_CALLS)
    assert run.stdout == "8\n", run.stderr


@pytest.mark.parametrize("extension", ["xlsx", "npy", "mat"])
def test_reading_from_many_threads_leaves_the_streams_and_the_warnings(extension, tmp_path):
    path = tmp_path / f"costs.{extension}"
    costs = uniform(0, 4, 4, 4)
    if extension == "mat":
        scipy.io.savemat(path, {"costs": costs})
    else:
        axial.export(path, costs)
    axial.read(path)  # Importing a library may add its own filters.
    stdout, filters = sys.stdout, list(warnings.filters)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            instances = list(pool.map(axial.read, [path] * 64))
    finally:
        sys.setswitchinterval(interval)
    assert (sys.stdout, warnings.filters) == (stdout, filters)
    assert all(np.array_equal(instance.to_array(), costs) for instance in instances)


def changes_to_shared_state(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return SHARED_STATE.intersection(ast.unparse(call.func).rpartition(".")[2] for call in calls)


@pytest.mark.parametrize("folder", ["support", "instances", "combiner", "model", "verify", "api"])
def test_only_the_owner_of_a_process_changes_what_it_shares(folder):
    for path in (ROOT / folder).rglob("*.py"):
        if not path.relative_to(ROOT).as_posix().startswith(OWNERS):
            assert not changes_to_shared_state(path.read_text("utf-8")), path


def test_a_planted_change_is_found():
    assert changes_to_shared_state("with warnings.catch_warnings(): pass") == {"catch_warnings"}
