"""The result of combining solutions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, overload

import numpy as np

from ..instances._answer import dataframe_of, names_of, verdict_text
from ..instances._certificate import Certificate
from ..instances._instance import Instance
from ..instances._labels import default_axes
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import Status
from ..support._arrays import Array
from ..support._text import number_text

if TYPE_CHECKING:
    import pandas as pd

_MOST_COMPONENTS_SHOWN = 10
_MOST_PARENTS_SHOWN = 8


@dataclass(frozen=True)
class Component:
    """Tuples of the parents that are linked by shared indices.

    Attributes
    ----------
    indices : tuple of int
        Its indices on the first axis.
    parent_costs : tuple of numbers
        The cost of each parent's tuples in the component.
    cost : int, Decimal or float
        The cost of the result's tuples in the component.
    parent : int or None
        The parent whose tuples were taken, counted from 0. It is None if the result mixes parents.

    Examples
    --------
    >>> import axial
    >>> child = axial.combine([[4, 1], [2, 3]], [[0, 0], [1, 1]], [[0, 1], [1, 0]])
    >>> child.components[0]
    Component(indices=(0, 1), parent_costs=(7, 3), cost=3, parent=1)
    """

    indices: tuple[int, ...]
    parent_costs: tuple[Cost, ...]
    cost: Cost
    parent: int | None


class LazyComponents(Sequence[Component]):
    """Made one at a time, since a million of them would take longer than combining does."""

    def __init__(
        self,
        count: int,
        labels: Array,
        indices: Array | None,
        build: Callable[[int, tuple[int, ...]], Component],
    ) -> None:
        """`labels` gives the component of each of `indices`, which are 0..n-1 by default.

        `build` makes a component from its number and its indices.
        """
        self._count = count
        self._labels = labels
        self._indices = indices
        self._build = build

    @cached_property
    def _members(self) -> tuple[Array, Array]:
        """The indices in the order of their components, and where each component begins."""
        order = np.argsort(self._labels, kind="stable")
        starts = np.searchsorted(self._labels[order], np.arange(self._count + 1))
        members = order if self._indices is None else self._indices[order]
        return members, starts

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, which: int) -> Component: ...
    @overload
    def __getitem__(self, which: slice) -> list[Component]: ...
    def __getitem__(self, which: int | slice) -> Component | list[Component]:
        numbers = range(self._count)
        if isinstance(which, slice):
            return [self[number] for number in numbers[which]]
        number = numbers[which]
        members, starts = self._members
        indices = members[starts[number] : starts[number + 1]]
        return self._build(number, tuple(indices.tolist()))

    def __reduce__(self) -> tuple[type, tuple[list[Component]]]:
        return tuple, (list(self),)

    def __repr__(self) -> str:
        if len(self) > _MOST_COMPONENTS_SHOWN:
            return f"<{len(self)} components>"
        return repr(list(self))


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    """The best solution found among the parents' tuples W.

    Attributes
    ----------
    status, assignment, cost, bound, exact, certificate, checked
        As in a `Result` for Z(W). A chain has no bound and no certificate, and `combine_tuples`
        gives no certificate.
    parent_costs : tuple of numbers
        The cost of each parent.
    components : sequence of Component
        The components of W, sorted by their smallest index on the first axis.
    method : str
        "pair" for Algorithm 1, "pool" for an exact search, or "chain".

    Examples
    --------
    >>> import axial
    >>> child = axial.combine([[4, 1], [2, 3]], [[0, 0], [1, 1]], [[0, 1], [1, 0]])
    >>> print(child)
    Z(W): optimal, cost 3; the parents cost 7, 3; components: 1
    >>> child.method
    'pair'
    """

    status: Status
    assignment: Array
    cost: Cost
    bound: Cost | None
    exact: bool
    parent_costs: tuple[Cost, ...]
    components: Sequence[Component]
    method: str
    certificate: Certificate | None = field(repr=False)
    _instance: Instance | None = field(repr=False)
    checked: bool = False
    _problem: Problem | None = field(default=None, repr=False)  # Z(W), for all but a pair.
    _why_unchecked: str | None = field(default=None, repr=False)

    @property
    def names(self) -> list[tuple[str, ...]] | None:
        """The assignment in the instance's labels, or None if it has none."""
        return None if self._instance is None else names_of(self._instance, self.assignment)

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the assignment as a table.

        Returns
        -------
        pandas.DataFrame
            One row per chosen tuple: a column per axis and, from `combine`, the cost.

        Examples
        --------
        >>> import axial
        >>> axial.combine([[4, 1], [2, 3]], [[0, 0], [1, 1]], [[0, 1], [1, 0]]).to_dataframe()
           i  j  cost
        0  0  1     1
        1  1  0     2
        """
        if self._instance is not None:
            return dataframe_of(self._instance, self.assignment)
        import pandas as pd

        return pd.DataFrame(self.assignment, columns=default_axes(self.assignment.shape[1]))

    def __str__(self) -> str:
        verdict = verdict_text(self.status, self.cost, self.bound, self.exact)
        costs = ", ".join(map(number_text, self.parent_costs[:_MOST_PARENTS_SHOWN]))
        if len(self.parent_costs) > _MOST_PARENTS_SHOWN:
            costs += ", ..."
        return f"Z(W): {verdict}; the parents cost {costs}; components: {len(self.components)}"
