"""The two usual plots of a comparison. In both, a higher curve is better."""

import math
import statistics
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...support._pictures import COLOURS
from .scores import Run, grouped

_PANEL_INCHES = (5.2, 3.8)
_LINE_STYLES = ("-", "--", "-.", ":")
_MARGIN = 1.5  # An axis ends this factor beyond the last step.
_LEAST_SECONDS = 1e-5


def draw_comparison(runs: Sequence[Run], kinds: Sequence[str], target: float | None) -> Figure:
    width, height = _PANEL_INCHES
    figure = Figure(figsize=(width * len(kinds), height), layout="constrained")
    panels = figure.subplots(1, len(kinds), squeeze=False)[0]
    reference = "C*" if all(run.reference.is_proved for run in runs) else "the best known cost"
    for axes, kind in zip(panels, kinds, strict=True):
        if kind == "profile":
            _draw_profile(axes, runs, reference)
        else:
            _draw_time_to_target(axes, runs, reference, target)
        axes.set(ylim=(-0.02, 1.02), ylabel="share of runs")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
    names = [name.replace("$", r"\$") for name in dict.fromkeys(run.row.method for run in runs)]
    columns = min(len(names), 3 * len(kinds))
    figure.legend(panels[0].lines, names, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _gap_of(run: Run, cost: int | Decimal | None) -> float:
    """No solution, and any gap beside an optimum of 0, lie beyond all percentages."""
    percent = run.reference.gap_percent(cost, run.reference.best_known)
    return math.inf if percent is None else percent


def _draw_profile(axes: Axes, runs: Sequence[Run], reference: str) -> None:
    """This is the profile of Dolan and Moré, on the ratio of a cost to the best one."""
    gaps = [gap for run in runs if 0 < (gap := _gap_of(run, run.cost)) < math.inf]
    linear_end = 10.0 ** math.floor(math.log10(min(gaps, default=1)))
    end = _MARGIN * max(gaps, default=1)
    axes.set_xscale("symlog", linthresh=max(linear_end, 1e-3), linscale=0.5)
    _draw_steps(axes, runs, lambda run: _gap_of(run, run.cost), 0, end)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(title="Performance profile", xlabel=f"within this gap to {reference}, %")


def _draw_time_to_target(
    axes: Axes, runs: Sequence[Run], reference: str, target: float | None
) -> None:
    if target is None:
        gaps = [gap for run in runs if (gap := _gap_of(run, run.cost)) < math.inf]
        target = statistics.median_high(gaps or [0])

    def seconds_to_target(run: Run) -> float:
        reached = (at for at, cost in run.row.moments if _gap_of(run, cost) <= target)
        return max(next(reached, math.inf), _LEAST_SECONDS)

    seconds = [max(float(run.row.seconds), _LEAST_SECONDS) for run in runs]
    start = min(*seconds, *map(seconds_to_target, runs)) / _MARGIN
    axes.set_xscale("log")
    _draw_steps(axes, runs, seconds_to_target, start, _MARGIN * max(seconds))
    axes.set(title=f"Time to within {target:.3g} % of {reference}", xlabel="seconds")


def _draw_steps(
    axes: Axes, runs: Sequence[Run], value_of: Callable[[Run], float], start: float, end: float
) -> None:
    """For each method, draw the share of its runs whose value is at most x."""
    for number, own in enumerate(grouped(runs, lambda run: run.row.method).values()):
        values = np.sort(list(map(value_of, own)))
        places = np.concatenate([[start], values[np.isfinite(values)], [end]])
        shares = np.searchsorted(values, places, side="right") / len(values)
        colour = COLOURS[number % len(COLOURS)]
        style = _LINE_STYLES[number % len(_LINE_STYLES)]
        axes.step(places, shares, where="post", color=colour, linestyle=style, linewidth=2)
    axes.set_xlim(start, end)
