"""A picture of a combination."""

import numpy as np
from matplotlib.figure import Figure

from ..support._files import PathName
from ..support._pictures import COLOURS, save_picture
from ._combination import Combination

_MOST_COMPONENTS = 40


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
        name = f"parent {parent + 1}" if parent < len(COLOURS) else None
        axes.barh(own, widths, 0.8 / count, color=COLOURS[parent % len(COLOURS)], label=name)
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
    save_picture(figure, path)
