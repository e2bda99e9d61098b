"""Time solves for versions.py: a line of JSON in, one out when the solve begins, and one after.

It runs on any commit, so it uses only the released public interface. The exception is its one
argument, a JSON object of values for the solver's parameters, which is empty for another commit.
With the argument `simple`, it runs the methods of simple.py in place of axial's.
"""

import json
import sys
import time
import traceback
from typing import Any

import numpy as np

import axial


def solve(path: str, options: dict[str, Any]) -> dict[str, Any]:
    """The instance is read afresh, so that no solve profits from an earlier one.

    A .npy file is a stack of arrays, each of which is solved as it is. The last result counts.
    """
    try:
        problems = list(np.load(path)) if path.endswith(".npy") else [axial.read(path)]
    finally:
        print(json.dumps("begun"), flush=True)
    began = time.perf_counter()
    for problem in problems:
        result = axial.solve(problem, **options)
    seconds = time.perf_counter() - began
    return {
        "status": result.status,
        "seconds": seconds,
        "solver_seconds": result.seconds,
        "cost": _exact_text(result.cost),
        "bound": _exact_text(result.bound),
        "tuples": None if result.assignment is None else len(result.assignment),
        "has_floats": isinstance(result.cost, float) or isinstance(result.bound, float),
    }


def solve_simply(path: str, options: dict[str, Any]) -> dict[str, Any]:
    """Their bound is in floats, and so is compared with a tolerance."""
    from simple import Simple

    instance = axial.read(path)
    simple = Simple(instance, options)
    print(json.dumps("begun"), flush=True)
    tuples, bound = simple.solve(options["time_limit"])
    return {
        "status": "unknown" if tuples is None else "feasible",
        "seconds": options["time_limit"],
        "solver_seconds": options["time_limit"],
        "cost": None if tuples is None else _exact_text(instance.cost(tuples)),
        "bound": _exact_text(bound if bound is not None and np.isfinite(bound) else None),
        "tuples": None if tuples is None else len(tuples),
        "has_floats": True,
    }


def _exact_text(number: object) -> str | None:
    return None if number is None else str(number)


def _set_parameters(values: dict[str, Any]) -> None:
    """Set them for all later solves. A list in JSON stands for a tuple."""
    from axial.model import _solve

    values = {name: tuple(own) if isinstance(own, list) else own for name, own in values.items()}
    _solve.DEFAULT_PARAMETERS = _solve.DEFAULT_PARAMETERS.changed(**values)


def main() -> None:
    is_simple = sys.argv[1] == "simple"
    values = {} if is_simple else json.loads(sys.argv[1])
    if values:
        _set_parameters(values)
    print(json.dumps(axial.__file__), flush=True)
    for line in sys.stdin:
        try:
            answer = (solve_simply if is_simple else solve)(**json.loads(line))
        except axial.InputError as error:
            print(f"refused: {error}", file=sys.stderr)
            answer = {"status": "refused", "message": str(error)}
        except Exception as error:
            traceback.print_exc()
            answer = {"status": "error", "message": f"{type(error).__name__}: {error}"}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
