"""The kernels that pass over an array once agree with plain Python."""

import math
import struct
from collections import Counter

import numpy as np
import pytest

from axial.support._floats import surveyed
from axial.support._integers import scaled_down
from axial.support._kernels.arrays import keeps_limits

AWKWARD = [0.0, -0.0, 5e-324, -1e-310, 0.1, -0.5, 1.0, 3.0, 2.0**60, -1.7e308]


@pytest.mark.parametrize("seed", range(3))
def test_a_survey_has_the_extremes_the_least_exponent_and_the_bits(seed):
    random = np.random.default_rng(seed)
    for _ in range(200):
        floats = random.choice(AWKWARD, random.integers(1, 5)).tolist()
        survey = surveyed(np.array(floats))
        bits = 0
        for value in floats:
            bits |= struct.unpack("Q", struct.pack("d", abs(value)))[0]
        least_exponent = min(math.frexp(value)[1] for value in floats)
        assert survey == (min(floats), max(floats), least_exponent, bits)


def test_scaling_keeps_each_float_in_its_place_in_any_layout():
    floats = np.arange(24).reshape(2, 3, 4) / 4 - 2
    for view in (floats.T, floats[:, ::-1, ::2], np.broadcast_to(floats[0, 0], (3, 4))):
        assert np.array_equal(scaled_down(view, 1), np.floor(2 * view))


def test_scaling_floats_keeps_to_a_limit():
    assert scaled_down(np.array([-3.25, 3.25]), 1, limit=7).tolist() == [-7, 6]
    for value in (-3.5, 3.5):
        with pytest.raises(Exception, match="does not fit"):
            scaled_down(np.array([value]), 1, limit=7)


def test_limits_are_kept_exactly_when_a_count_says_so():
    random = np.random.default_rng(0)
    shape = (2, 3)
    rows = [(axis, index) for axis, size in enumerate(shape) for index in range(size)]
    verdicts = Counter()
    for _ in range(2000):
        tuples = random.integers(-1, 4, (random.integers(3), 2))
        least = (random.random(5) < 0.1).astype(np.int64)
        most = random.integers(1, 3, 5)
        counts = Counter(row for own in tuples.tolist() for row in enumerate(own))
        limits = zip(rows, least, most, strict=True)
        are_kept = all(low <= counts[row] <= high for row, low, high in limits)
        expected = are_kept and set(counts) <= set(rows)
        assert keeps_limits(tuples, shape, least, most) == expected
        verdicts[expected, len(tuples) > 0] += 1
    assert min(verdicts.values()) > 20
