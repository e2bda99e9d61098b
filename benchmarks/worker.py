"""Time solves for versions.py: a line of JSON in, one out when the solve begins, and one after.

It runs on any commit, so it uses only the released public interface.
"""

import json
import sys
import time
from typing import Any

import numpy as np

import axial

_REFUSED = {"seconds": 0, "status": "refused", "cost": None, "bound": None, "tuples": None}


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
        "seconds": seconds,
        "status": result.status,
        "cost": _exact_text(result.cost),
        "bound": _exact_text(result.bound),
        "tuples": None if result.assignment is None else len(result.assignment),
    }


def _exact_text(number: object) -> str | None:
    return None if number is None else str(number)


def main() -> None:
    print(json.dumps(axial.__file__), flush=True)
    for line in sys.stdin:
        try:
            answer = solve(**json.loads(line))
        except axial.InputError as error:
            print(f"refused: {error}", file=sys.stderr)
            answer = _REFUSED
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
