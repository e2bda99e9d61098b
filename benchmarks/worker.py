"""Time solves for versions.py: a line of JSON in, a line of JSON out.

It runs on any commit, so it uses only the released public interface.
"""

import json
import sys
import time
from typing import Any

import axial


def solve(path: str, options: dict[str, Any]) -> dict[str, Any]:
    """The instance is read afresh, so that no solve profits from an earlier one."""
    instance = axial.read(path)
    began = time.perf_counter()
    result = axial.solve(instance, **options)
    seconds = time.perf_counter() - began
    return {
        "seconds": seconds,
        "status": result.status,
        "cost": _exact_text(result.cost),
        "bound": _exact_text(result.bound),
    }


def _exact_text(number: object) -> str | None:
    return None if number is None else str(number)


def main() -> None:
    print(json.dumps(axial.__file__), flush=True)
    for line in sys.stdin:
        answer = solve(**json.loads(line))
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
