"""Pictures of the two tables and of a combination."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...combiner._combination import Combination
from ...instances._published import TABLE_1
from ...support._errors import InputError
from ...support._files import PathName, check_writable, extension, replacing
from ._table1 import deviation

Rows = Sequence[Mapping[str, Any]]
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_MOST_COMPONENTS = 40


def check_picture(path: PathName) -> None:
    check_writable(path)
    if extension(path) not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a plot is written as .png, .svg or .pdf")


def _save(figure: Figure, path: PathName) -> None:
    check_picture(path)
    content = io.BytesIO()
    figure.savefig(content, format=extension(path)[1:], dpi=110)
    with replacing(path) as file:
        file.write(content.getvalue())


def plot_table(path: PathName, name: str, title: str, rows: Rows) -> None:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    figure.suptitle(title)
    (_table1 if name == "table1" else _table2)(figure, rows)
    _save(figure, path)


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
                color=_COLOURS[number],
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
        style: dict[str, Any] = {"color": _COLOURS[number], "marker": "o"}
        means, errors = column(f"deviation_{method}"), column(f"error_{method}")
        axes.errorbar(sizes + 0.05 * number, means, errors, capsize=3, label=label, **style)
        if not np.isnan(paper := column(f"published_{method}")).all():
            axes.plot(sizes, paper, "--", fillstyle="none", label=f"{label} (published)", **style)
    axes.set(xlabel="n", ylabel="mean deviation from C*, % (± standard error)", xticks=sizes)
    axes.legend()


def plot_combination(path: PathName, child: Combination) -> None:
    """What each parent spends on each component, and whose side was taken."""
    differing = [
        one
        for one in child.components
        if len({*one.parent_costs, one.cost}) > 1 or len(one.indices) > 1
    ]
    shown = sorted(differing, key=lambda one: -len(one.indices))[:_MOST_COMPONENTS]
    count = len(child.parent_costs)
    figure = Figure(figsize=(9, 2 + len(shown) * min(0.16 * count + 0.1, 1)), layout="constrained")
    axes, places = figure.subplots(), np.arange(len(shown))
    for parent in range(count):
        own = places + 0.8 * ((parent + 0.5) / count - 0.5)
        widths = [float(one.parent_costs[parent]) for one in shown]
        name = f"parent {parent + 1}" if parent < len(_COLOURS) else None
        axes.barh(own, widths, 0.8 / count, color=_COLOURS[parent % len(_COLOURS)], label=name)
    costs = [float(one.cost) for one in shown]
    axes.vlines(costs, places - 0.45, places + 0.45, color="black", label="result")
    winners = ["mixed" if one.parent is None else f"parent {one.parent + 1}" for one in shown]
    axes.set_yticks(
        places,
        [
            f"{len(one.indices)} indices from {one.indices[0]}: {won}"
            for one, won in zip(shown, winners, strict=True)
        ],
    )
    axes.invert_yaxis()
    hidden = len(child.components) - len(shown)
    axes.set(xlabel="cost of the component", ylabel="component: side taken")
    axes.set_title(
        f"Combination, cost {child.cost}"
        + f" ({hidden} shared or small components not shown)" * (hidden > 0)
    )
    figure.legend(loc="outside right upper")
    _save(figure, path)
