"""Cost and bound over time."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from trial import Moment

_COLUMNS = 2
_LEAST_MARGIN = 0.005  # A share of the final cost.


def plot_curves(path: str, curves: dict[str, tuple[Moment, ...]]) -> None:
    columns = min(_COLUMNS, len(curves))
    rows = math.ceil(len(curves) / columns)
    figure = Figure(figsize=(4.5 * columns, 2.4 * rows + 0.5), layout="constrained")
    for place, (name, history) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(rows, columns, place)
        axes.set(title=name, xlabel="seconds")
        _draw(axes, history)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.savefig(path, dpi=110)


def _draw(axes: Axes, history: tuple[Moment, ...]) -> None:
    seconds = [moment.seconds for moment in history]
    costs = [_height(moment.cost) for moment in history]
    bounds = [_height(moment.bound) for moment in history]
    axes.step(seconds, costs, ".-", where="post", ms=3, color="#0072b2", label="cost")
    axes.step(seconds, bounds, ".--", where="post", ms=3, color="#e69f00", label="bound")
    axes.set_xlim(left=0)
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    if history and history[-1].cost and history[-1].bound is not None:
        # The first solutions and bounds are so far off that they would flatten the rest.
        low, high = sorted([costs[-1], bounds[-1]])
        margin = max(high - low, _LEAST_MARGIN * abs(costs[-1]))
        axes.set_ylim(low - margin, high + 2 * margin)


def _height(number: float | None) -> float:
    return math.nan if number is None else float(number)
