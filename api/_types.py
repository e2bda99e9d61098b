"""What the public functions take.

Their modules postpone annotations, so that `help` shows these names and not what they stand for.
The values themselves are validated where they enter.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias

from .instances import _labels, _limits, _points
from .instances._certificate import Certificate
from .instances._instance import Instance
from .instances._numbers import NumbersLike
from .support._files import PathName

CountsLike: TypeAlias = _limits.CountsLike
"""A list by axis, or a dict by axis name. An entry is a number, one per index, or a dict."""

DummyLike: TypeAlias = _labels.DummyLike
"""An index or a label for all axes, a list by axis, or a dict by axis name."""

MetricLike: TypeAlias = _points.MetricLike
"""The name of one of SciPy's metrics, or a function of two points."""

ColumnLike: TypeAlias = str | int
ColumnsLike: TypeAlias = ColumnLike | Iterable[ColumnLike]

ArrayLike: TypeAlias = NumbersLike
"""Whatever numpy makes an array of. Nested lists may also hold Decimals, Fractions and None."""

NumberLike: TypeAlias = SupportsFloat | str
"""One number of any type, or its decimal text."""

ProblemLike: TypeAlias = Instance | ArrayLike
"""An `Instance`, a DataFrame with one row per tuple, or an array with one axis per index set."""


class HasAssignment(Protocol):
    """Such as a `Result`, a `Combination` or a `StoredSolution`."""

    @property
    def assignment(self) -> ArrayLike | None: ...


# A result's `assignment` and `certificate` may be None. The next two aliases admit that, so that
# these fields can be passed on as they are. A None that does arrive is an `InputError`.

AssignmentLike: TypeAlias = ArrayLike | HasAssignment | None
"""One row of indices per chosen tuple, counted from 0, or a result that holds them."""

CertificateLike: TypeAlias = Certificate | PathName | None
"""A `Certificate`, or the path of its file."""

AllowedLike: TypeAlias = ArrayLike | set[Any] | frozenset[Any]
"""W: rows of indices, a set of tuples, or a boolean mask with the shape of the costs."""

ProgressLike: TypeAlias = Callable[[float, Any, Any], object]
"""It takes the seconds, the cost and the bound. The last two are of the costs' kind, or None."""

SourceLike: TypeAlias = PathName | ProblemLike
"""A file, a folder, the name of a built-in instance or set, or a problem."""

SourcesLike: TypeAlias = PathName | Instance | Iterable[SourceLike] | ArrayLike
"""Any number of sources; one that is no array; or an array that stacks instances."""

MethodLike: TypeAlias = Callable[[Instance, int, float | None], object] | PathName | Sequence[str]
"""A function, a command line as text or as words, `module:function`, or the name of one of ours."""

MethodsLike: TypeAlias = Mapping[str, MethodLike] | Iterable[MethodLike]
"""Methods by name. In a list, each goes by its own name."""
