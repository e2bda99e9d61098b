"""Figures of the two tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...instances._sets.published import TABLE_1
from ...support._arrays import Array
from ...support._pictures import COLOURS
from .rows import TableRow, deviation
from .table1_text import TABLE_1_METHODS

_INCHES = (10, 4.8)
_BAR_WIDTH = 0.28
_LINE_SHIFT = 0.05  # Along n, so that the methods' error bars do not hide each other.
_LINE_LABELS = {"best": "C', best local optimum", "chain": "C'', chain", "pool": "exact pool"}


def draw_table(name: str, title: str, rows: Sequence[TableRow]) -> Figure:
    figure = Figure(figsize=_INCHES, layout="constrained")
    figure.suptitle(title)
    if name == "table1":
        _draw_table1(figure, rows)
    else:
        _draw_table2(figure, rows)
    return figure


def _draw_table1(figure: Figure, rows: Sequence[TableRow]) -> None:
    ours, paper = figure.subplots(1, 2, sharey=True)
    _draw_bars(ours, rows)
    ours.set_title("Measured on stand-ins" if rows[0]["stand_in"] else "Measured")
    ours.set_ylabel("deviation from c*, %")
    ours.legend()
    published = [{**row._asdict(), "instance": row.file} for row in TABLE_1]
    _draw_bars(paper, published)
    paper.set_title("Published")


def _draw_bars(axes: Axes, rows: Sequence[TableRow]) -> None:
    """A group of bars for each instance, with a bar for each method that the rows have."""
    places = np.arange(len(rows))
    methods = [method for method in TABLE_1_METHODS if method in rows[0]]
    middle = (len(methods) - 1) / 2
    for number, method in enumerate(methods):
        shift = _BAR_WIDTH * (number - middle)
        heights = [_bar_height(row, method) for row in rows]
        label = method.replace("_", " ")
        axes.bar(places + shift, heights, _BAR_WIDTH, color=COLOURS[number], label=label)
        for place in places[np.isnan(heights)]:
            axes.text(place + shift, 0, " undefined", rotation=90, ha="center", size=6)
    axes.set_xticks(places, [row["instance"] for row in rows], rotation=90, fontsize=8)


def _bar_height(row: TableRow, method: str) -> float:
    percent = deviation(row, method)
    return np.nan if percent is None else percent


def _draw_table2(figure: Figure, rows: Sequence[TableRow]) -> None:
    axes = figure.subplots()
    sizes = np.array([row["n"] for row in rows])
    for number, (method, label) in enumerate(_LINE_LABELS.items()):
        style: dict[str, Any] = {"color": COLOURS[number], "marker": "o"}
        means = _column(rows, f"deviation_{method}")
        errors = _column(rows, f"error_{method}")
        published = _column(rows, f"published_{method}")
        axes.errorbar(sizes + _LINE_SHIFT * number, means, errors, capsize=3, label=label, **style)
        if not np.isnan(published).all():
            label += " (published)"
            axes.plot(sizes, published, "--", fillstyle="none", label=label, **style)
    axes.set(xlabel="n", ylabel="mean deviation from C*, % (± standard error)", xticks=sizes)
    axes.legend()


def _column(rows: Sequence[TableRow], key: str) -> Array:
    """What is absent or None becomes NaN, which is not drawn."""
    return np.array([row.get(key) for row in rows], float)
