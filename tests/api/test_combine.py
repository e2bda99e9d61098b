"""What `combine` and `combine_tuples` load. Their answers are tested with the combiner."""

import pytest

import axial

from helpers import BEST, NEXT, TINY, run_python


def test_combining_a_pair_loads_no_solver_and_no_pandas():
    done = run_python(
        f"""
import sys, axial
axial.combine({TINY}, {BEST}, {NEXT})
axial.combine_tuples({BEST}, [1, 1], {NEXT}, [5, 5])
print([name for name in ("axial.model", "pandas") if name in sys.modules])
"""
    )
    assert done.stdout == "[]\n", done.stderr


def test_an_unknown_solver_is_refused_where_none_is_needed():
    with pytest.raises(axial.InputError, match="unknown solver 'nope'"):
        axial.combine(TINY, BEST, NEXT, solver="nope")
