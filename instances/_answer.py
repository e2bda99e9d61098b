"""An assignment in its instance's own terms: names, costs, tables."""

from fractions import Fraction
from typing import TYPE_CHECKING

from ..support._arrays import Array
from ..support._text import number_text
from ._instance import Instance, costs_in
from ._numbers import Cost
from ._problem import labelled
from ._status import Status

if TYPE_CHECKING:
    import pandas as pd


def names_of(instance: Instance, tuples: Array | None) -> list[tuple[str, ...]] | None:
    if tuples is None or instance.labels is None:
        return None
    return [tuple(labelled(instance, indices)) for indices in tuples]


def cost_heading(instance: Instance) -> str:
    """The heading of a cost column, which no axis has."""
    taken = {axis.lower() for axis in instance.axes}
    heading = "cost"
    while heading in taken:
        heading += "_"
    return heading


def costs_of(instance: Instance, tuples: Array) -> list[Cost]:
    costs = costs_in(instance)
    values: list[Cost] = costs.exact(tuples).tolist()
    if costs.binary or costs.decimals:
        return [costs.report(Fraction(value) / costs.scale) for value in values]
    return values


def columns_of(instance: Instance, tuples: Array) -> dict[str, list[object]]:
    """A column of names or indices per axis, then the costs."""
    columns = dict(zip(instance.axes, tuples.T.tolist(), strict=True))
    if instance.labels is not None:
        for axis, names in zip(instance.axes, instance.labels, strict=True):
            columns[axis] = [names[index] for index in columns[axis]]
    columns[cost_heading(instance)] = costs_of(instance, tuples)
    return columns


def dataframe_of(instance: Instance, tuples: Array) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns_of(instance, tuples))


def verdict_text(status: Status, cost: Cost | None, bound: Cost | None, exact: bool) -> str:
    words = [str(status)]
    if cost is not None:
        words.append(f"cost {number_text(cost)}")
    if bound is not None and not exact:
        words.append(f"bound {number_text(bound)}")
    if status == Status.OPTIMAL and not exact:
        words.append("within a relative 1e-9")
    return ", ".join(words)
