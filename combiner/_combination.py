"""The result of combining solutions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, overload

import numpy as np

from ..instances._answer import dataframe_of, names_of, verdict_text
from ..instances._certificate import Certificate
from ..instances._instance import Instance, default_axes
from ..instances._numbers import Cost
from ..instances._status import Status
from ..support._arrays import Array
from ..support._text import number_text

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Component:
    """Tuples of the parents that are linked by shared indices.

    `indices` are its indices on the first axis, `parent_costs` what each parent spends on it, and
    `cost` what the result spends. `parent` counts from 0 and says whose side was taken; it is None
    where the result mixes parents.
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
        describe: Callable[[int], tuple[tuple[Cost, ...], Cost, int | None]],
    ) -> None:
        """`labels` gives the component of each of `indices`, which are 0..n-1 by default."""
        self._count, self._labels, self._indices, self._describe = count, labels, indices, describe

    @cached_property
    def _members(self) -> tuple[Array, Array]:
        order = np.argsort(self._labels, kind="stable")
        bounds = np.searchsorted(self._labels[order], np.arange(self._count + 1))
        return order if self._indices is None else self._indices[order], bounds

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, which: int) -> Component: ...
    @overload
    def __getitem__(self, which: slice) -> list[Component]: ...
    def __getitem__(self, which: int | slice) -> Component | list[Component]:
        numbers = range(self._count)[which]
        if isinstance(numbers, range):
            return [self[number] for number in numbers]
        members, bounds = self._members
        indices = members[bounds[numbers] : bounds[numbers + 1]]
        return Component(tuple(indices.tolist()), *self._describe(numbers))

    def __reduce__(self) -> tuple[type, tuple[list[Component]]]:
        return tuple, (list(self),)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 10 else f"<{len(self)} components>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    """The best solution found among the parents' tuples W.

    `status`, `bound`, `exact` and `certificate` are those of a `Result` for Z(W). `method` is
    "pair" for Algorithm 1, "pool" for an exact search, or "chain".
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

    @property
    def names(self) -> list[tuple[str, ...]] | None:
        """The assignment in the instance's labels, if it has any."""
        return None if self._instance is None else names_of(self._instance, self.assignment)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per chosen tuple: a column per axis and, from `combine`, the cost."""
        if self._instance is not None:
            return dataframe_of(self._instance, self.assignment)
        import pandas as pd

        return pd.DataFrame(self.assignment, columns=default_axes(self.assignment.shape[1]))

    def __str__(self) -> str:
        verdict = verdict_text(self.status, self.cost, self.bound, self.exact)
        costs = ", ".join(map(number_text, self.parent_costs[:8]))
        costs += ", ..." * (len(self.parent_costs) > 8)
        return f"Z(W): {verdict}; the parents cost {costs}; components: {len(self.components)}"
