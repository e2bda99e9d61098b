"""`Instance`: costs, with the names that belong to them."""

import copy
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, cast

import numpy as np

from ..support._arguments import as_choice
from ..support._arrays import Array
from ..support._errors import InputError
from ._costs.base import Costs, Term
from ._costs.listed import as_listed
from ._frames import frame_from_arrow, is_arrow_table
from ._given_costs import as_costs, as_listed_costs, as_pairwise_costs
from ._labelled_matrices import is_dataframe
from ._labels import DummyLike, Labels, LabelsLike, as_axes, as_labels
from ._numbers import EXACT_FLOAT_LIMIT, Cost, NumbersLike, magnitude, to_decimal
from ._points import MetricLike, point_costs
from ._tuples import as_tuples_within

if TYPE_CHECKING:
    import pandas as pd

    from ._tables.building.contents import TableContents
    from ._tables.rule.layout import Capacities


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """The costs of an assignment problem: dense, pairwise or sparse. It never changes.

    Parameters
    ----------
    costs : array_like
        An array with one axis per index set. Integers, decimals and floats are all kept exactly.
        An entry of inf (-inf when maximising) or None forbids its tuple. In a SciPy sparse array,
        an entry that is not stored also forbids its tuple.
    name : str, optional
        What to call the instance in output.
    labels : sequence of sequences, optional
        For each axis, a different name for each of its indices.
    axes : sequence of str, optional
        A different name for each axis. The default is i, j, k and so on.

    Attributes
    ----------
    name : str or None
        What the instance is called in output.
    labels : tuple of tuples of str, or None
        For each axis, the names of its indices.
    axes : tuple of str
        The names of the axes.

    Raises
    ------
    InputError
        If `costs` is not a rectangular array of numbers, exceeds the size limits, or does not match
        `labels` or `axes`.

    Examples
    --------
    >>> import axial
    >>> axial.Instance([[[1, 2], [3, 4]], [[5, 6], [7, 8]]]).shape
    (2, 2, 2)
    >>> names = [["Ann"], ["cook", "wash"]]
    >>> axial.Instance([[1, 2]], labels=names, axes=["who", "job"]).labels
    (('Ann',), ('cook', 'wash'))
    """

    name: str | None
    labels: Labels | None
    axes: tuple[str, ...]
    _costs: Costs
    _origin = ""  # Where in a table the costs stood.
    _capacities = cast("tuple[Capacities, ...]", ())  # Those that the table held beside them.

    def __init__(
        self,
        costs: NumbersLike | Costs,
        *,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> None:
        if not isinstance(costs, Costs):
            costs = as_costs(costs)
        object.__setattr__(self, "name", None if name is None else str(name))
        object.__setattr__(self, "labels", as_labels(labels, costs.shape))
        object.__setattr__(self, "axes", as_axes(axes, len(costs.shape)))
        object.__setattr__(self, "_costs", costs)

    @classmethod
    def from_pairwise(
        cls,
        *matrices: NumbersLike,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> "Instance":
        """Costs c[i,j,k] = ij[i,j] + ik[i,k] + jk[j,k], which are never expanded.

        Parameters
        ----------
        *matrices : array_like
            One matrix per pair of axes, in the order of `itertools.combinations`. DataFrames are
            matched by their labels, and the labels of each axis are ordered as in the first matrix
            that has that axis.
        name, labels, axes
            As for `Instance`.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If the matrices are not one per pair, or disagree about the size of an axis.

        Examples
        --------
        >>> import axial
        >>> instance = axial.Instance.from_pairwise([[1, 2]], [[10]], [[100], [200]])
        >>> instance.to_array().tolist()
        [[[111], [212]]]
        """
        return cls(as_pairwise_costs(matrices), name=name, labels=labels, axes=axes)

    @classmethod
    def from_tuples(
        cls,
        tuples: NumbersLike,
        costs: NumbersLike,
        shape: Sequence[int],
        *,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> "Instance":
        """Sparse costs: only the listed tuples are allowed.

        Parameters
        ----------
        tuples : array_like of int
            A row for each allowed tuple, with indices counted from 0.
        costs : array_like
            The cost of each row of `tuples`.
        shape : sequence of int
            The number of indices on each axis.
        name, labels, axes
            As for `Instance`.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a tuple lies outside the shape, or is listed twice with different costs.

        Examples
        --------
        >>> import axial
        >>> axial.Instance.from_tuples([[0, 1], [1, 0]], [5, 7], (2, 2)).to_array().tolist()
        [[inf, 5.0], [7.0, inf]]
        """
        return cls(as_listed_costs(tuples, costs, shape), name=name, labels=labels, axes=axes)

    @classmethod
    def from_points(
        cls,
        *sets: NumbersLike,
        metric: MetricLike = "euclidean",
        caliper: float | None = None,
        dummy_cost: float | None = None,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> "Instance":
        """A tuple has a point of each set, and costs the sum of the distances between them.

        Parameters
        ----------
        *sets : array_like
            For each axis, a row of coordinates per point. A flat list is points on a line.
            DataFrames with the same columns are matched by the columns' names.
        metric : str or callable, default "euclidean"
            As for `scipy.spatial.distance.cdist`. "mahalanobis" and "seuclidean" take their
            variances from all the points together.
        caliper : float, optional
            No tuple has two points that are further apart than this. Exactly this far is allowed.
        dummy_cost : float, optional
            Each axis then begins with a dummy, so that point p has the index p + 1. A pair of a
            point and a dummy costs this much, and two dummies cost nothing. So it pays to match two
            otherwise unmatched points if their distance is less than ``2 * dummy_cost``. Solve with
            ``dummy=0``.
        name, labels, axes
            As for `Instance`.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a coordinate is missing, the sets differ in their coordinates, or the metric fails.

        Examples
        --------
        >>> import axial
        >>> axial.Instance.from_points([0, 10], [1, 12], caliper=5).to_array().tolist()
        [[1.0, inf], [inf, 2.0]]
        >>> missing = axial.Instance.from_points([0, 10], [11], [1, 12], dummy_cost=3)
        >>> axial.solve(missing, dummy=0).assignment.tolist()
        [[1, 0, 1], [2, 1, 2]]
        """
        costs = point_costs(sets, metric, caliper, dummy_cost)
        return cls(costs, name=name, labels=labels, axes=axes)

    @classmethod
    def from_dataframe(
        cls,
        frame: "pd.DataFrame",
        *,
        columns: Sequence[str] | None = None,
        format: str | None = None,
        dummy: DummyLike | None = None,
        ignore: str | Sequence[str] | None = None,
        values: Mapping[str, object] | None = None,
        at_least_column: str | Sequence[str] | None = None,
        at_most_column: str | Sequence[str] | None = None,
    ) -> "Instance":
        """A table: a row per allowed tuple, a pivot table, a labelled matrix or a row per pair.

        Parameters
        ----------
        frame : pandas.DataFrame
            The levels of the DataFrame's index are treated as columns, unless they are just the row
            numbers. A Polars frame or an Arrow table will do too.
        columns : sequence of str, optional
            The columns of the axes, then that of the cost. By default axial works them out from the
            content.
        format : {"table", "pivot", "matrix", "pairs", "choices"}, optional
            The layout. It is needed only if the content is ambiguous.
        dummy : int, str, list or dict, optional
            As in `solve`. With "", a missing name is read as an index whose name is empty.
        ignore, values, at_least_column, at_most_column
            As in `read`.

        Returns
        -------
        Instance
            The labels of each axis are the distinct values in its column, in natural sort order (a2
            before a10).

        Raises
        ------
        InputError
            If a value is missing, a tuple has two costs, or the table can be read in two ways.

        Examples
        --------
        >>> import axial, pandas as pd
        >>> frame = pd.DataFrame({"who": ["Bob", "Ann"], "job": ["cook", "wash"], "cost": [3, 4]})
        >>> axial.Instance.from_dataframe(frame).labels
        (('Ann', 'Bob'), ('cook', 'wash'))
        """
        from ._tables.options import reading_options  # Arrays need not load these.
        from ._tables.reading import read_dataframe

        if is_arrow_table(frame):
            frame = frame_from_arrow(frame)
        if not is_dataframe(frame):
            raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")
        if format is not None:
            as_choice(format, "format", ("table", "pivot", "matrix", "pairs", "choices"))
        options = reading_options(
            format=format,
            columns=columns,
            dummy=dummy,
            ignore=ignore,
            values=values,
            at_least_column=at_least_column,
            at_most_column=at_most_column,
        )
        contents = read_dataframe(frame, options, in_python=True)
        for note in contents.notes:
            warnings.warn(note, stacklevel=2)
        return from_table(contents)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of indices on each axis."""
        return self._costs.shape

    @property
    def kind(self) -> str:
        """How the costs are held: "dense", "pairwise" or "sparse"."""
        return self._costs.kind

    def to_array(self, *, maximize: bool = False) -> Array:
        """Expand the costs into a new array with an entry for every tuple.

        Parameters
        ----------
        maximize : bool
            Mark forbidden tuples with -inf, not inf. If the input marked them with -inf, the output
            always does too.

        Returns
        -------
        ndarray
            Decimals, and integers that the array's type would round, come as Python objects.

        Raises
        ------
        InputError
            If the array would have more entries than the limit.

        Examples
        --------
        >>> import axial
        >>> axial.Instance([[1, None]]).to_array(maximize=True).tolist()
        [[1.0, -inf]]
        """
        return _as_given(self._costs, self._costs.as_one_array(), maximize)

    def to_pairwise(self, *, maximize: bool = False) -> list[Array]:
        """Return copies of the matrices of pairwise costs, as `from_pairwise` takes them.

        Parameters
        ----------
        maximize : bool
            As for `to_array`.

        Returns
        -------
        list of ndarray
            One for each pair of axes. With two axes that is the one matrix of costs.

        Raises
        ------
        InputError
            If the costs are not held by pairs.

        Examples
        --------
        >>> import axial
        >>> instance = axial.Instance.from_pairwise([[1]], [[2]], [[3]])
        >>> [matrix.tolist() for matrix in instance.to_pairwise()]
        [[[1]], [[2]], [[3]]]
        """
        if len(self.shape) == 2:
            return [self.to_array(maximize=maximize)]
        terms = self._costs.fields().get("pairwise")
        if not isinstance(terms, list):
            raise InputError(
                f"these costs are {self.kind}, not pairwise; use to_array or to_tuples"
            )
        copies = [Term(term.values.copy(), term.allowed) for term in terms]
        return [_as_given(self._costs, term, maximize) for term in copies]

    def to_tuples(self) -> tuple[Array, Array]:
        """List the allowed tuples and their costs, as `from_tuples` takes them.

        Returns
        -------
        tuples : ndarray of int
            A row for each, in ascending order.
        costs : ndarray
            Decimals come as Python objects. For pairwise float costs, each tuple's cost is a sum,
            which is rounded to a float.

        Raises
        ------
        InputError
            If there are too many to list.

        Examples
        --------
        >>> import axial
        >>> tuples, costs = axial.Instance([[1, None], [None, 2]]).to_tuples()
        >>> tuples.tolist(), costs.tolist()
        ([[0, 0], [1, 1]], [1, 2])
        """
        listed = as_listed(self._costs).merged()
        return listed.tuples.copy(), _as_given(listed, listed.terms[0], maximize=False)

    def cost(self, assignment: NumbersLike) -> Cost:
        """Add up the costs of tuples exactly. They need not form a solution; `audit` checks that.

        Parameters
        ----------
        assignment : array_like or result
            A row of indices for each tuple, counted from 0.

        Returns
        -------
        int, Decimal or float
            The total, which is the same kind of number as the costs.

        Raises
        ------
        InputError
            If a tuple lies outside the shape, or is forbidden.

        Examples
        --------
        >>> import axial
        >>> axial.Instance([[4, 1], [2, 3]]).cost([[0, 1], [1, 0]])
        3
        """
        tuples = as_tuples_within(
            getattr(assignment, "assignment", assignment), "assignment", self.shape
        )
        for indices in tuples[~self._costs.allows(tuples)][:1].tolist():
            raise InputError(f"assignment: the tuple {tuple(indices)} is forbidden")
        return self._costs.report(self._costs.total(tuples))

    def __repr__(self) -> str:
        name = "" if self.name is None else f"{self.name!r}, "
        return f"Instance({name}{self.kind}, {shape_text(self.shape)})"


def costs_in(instance: Instance) -> Costs:
    """The inside of an instance, for the other parts of this package."""
    return instance._costs


def origin_of(instance: Instance) -> str:
    return instance._origin


def capacities_of(instance: Instance) -> "tuple[Capacities, ...]":
    return instance._capacities


def from_table(contents: "TableContents") -> Instance:
    instance = Instance(contents.costs, labels=contents.labels, axes=contents.axes)
    object.__setattr__(instance, "_origin", contents.origin)
    object.__setattr__(instance, "_capacities", contents.capacities)
    return instance


def renamed(instance: Instance, name: str | None) -> Instance:
    other = copy.copy(instance)
    object.__setattr__(other, "name", name)
    return other


def shape_text(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape))


def _as_given(costs: Costs, term: Term, maximize: bool) -> Array:
    """Some of the costs in the user's kind of number. The term's values may be changed."""
    values = term.values
    if costs.decimals:
        values = _as_decimals(values, costs.scale)
    if term.allowed is not None:
        values = _with_room_for_infinity(values)
        is_maximized = maximize or costs.infinities == {-1}
        values[~term.allowed] = -np.inf if is_maximized else np.inf
    return values


def _as_decimals(values: Array, scale: int) -> Array:
    convert = np.frompyfunc(lambda value: to_decimal(Fraction(value, scale)), 1, 1)
    return np.asarray(convert(values))


def _with_room_for_infinity(values: Array) -> Array:
    """The values in a type that holds them exactly, and inf too."""
    if values.dtype != np.int64:
        return values
    return values.astype(np.float64 if magnitude(values) < EXACT_FLOAT_LIMIT else object)
