"""What one pass over an array of floats tells about it."""

from typing import NamedTuple

from ._arrays import Array
from ._kernels.arrays import survey_floats


class FloatSurvey(NamedTuple):
    least: float
    greatest: float
    least_exponent: int  # Of any entry, as `math.frexp` gives it.
    used_bits: int  # The bits that are set in any entry, but for the sign.

    @property
    def magnitude(self) -> float:
        return max(-self.least, self.greatest)


_OF_NO_FLOATS = FloatSurvey(0.0, 0.0, least_exponent=2**10, used_bits=0)


def surveyed(floats: Array) -> FloatSurvey:
    """Return the survey of an array of finite float64."""
    if not floats.size:
        return _OF_NO_FLOATS
    return FloatSurvey._make(survey_floats(floats.ravel(order="K")))
