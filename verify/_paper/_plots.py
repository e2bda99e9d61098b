"""Pictures of the two tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...instances._sets._published import TABLE_1
from ...support._files import PathName
from ...support._pictures import COLOURS, save_picture
from ._deviation import deviation

Rows = Sequence[Mapping[str, Any]]


def plot_table(path: PathName, name: str, title: str, rows: Rows) -> None:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    figure.suptitle(title)
    (_table1 if name == "table1" else _table2)(figure, rows)
    save_picture(figure, path)


def _table1(figure: Figure, rows: Rows) -> None:
    published = [{**row._asdict(), "instance": row.file} for row in TABLE_1]
    ours = "Measured on stand-ins" if rows[0]["stand_in"] else "Measured"
    panels = figure.subplots(1, 2, sharey=True)
    for axes, some, title in zip(panels, (rows, published), (ours, "Published"), strict=True):
        places = np.arange(len(some))
        methods = [method for method in ("best_of_three", "combined", "pool") if method in some[0]]
        for number, method in enumerate(methods):
            heights = [deviation(row, method) or 0 for row in some]
            shift = 0.28 * (number - (len(methods) - 1) / 2)
            axes.bar(
                places + shift,
                heights,
                0.28,
                color=COLOURS[number],
                label=method.replace("_", " "),
            )
        axes.set_xticks(places, [row["instance"] for row in some], rotation=90, fontsize=8)
        axes.set_title(title)
    panels[0].set_ylabel("deviation from c*, %")
    panels[0].legend()


def _table2(figure: Figure, rows: Rows) -> None:
    axes, sizes = figure.subplots(), np.array([row["n"] for row in rows])

    def column(key: str) -> Any:
        return np.array([row.get(key) for row in rows], float)

    labels = {"best": "C', best local optimum", "chain": "C'', chain", "pool": "exact pool"}
    for number, (method, label) in enumerate(labels.items()):
        style: dict[str, Any] = {"color": COLOURS[number], "marker": "o"}
        means, errors = column(f"deviation_{method}"), column(f"error_{method}")
        axes.errorbar(sizes + 0.05 * number, means, errors, capsize=3, label=label, **style)
        if not np.isnan(paper := column(f"published_{method}")).all():
            axes.plot(sizes, paper, "--", fillstyle="none", label=f"{label} (published)", **style)
    axes.set(xlabel="n", ylabel="mean deviation from C*, % (± standard error)", xticks=sizes)
    axes.legend()
