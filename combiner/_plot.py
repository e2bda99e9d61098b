"""A picture of a combination."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..support._files import PathName
from ..support._pictures import COLOURS, save_picture
from ._combination import Combination, Component

_MOST_COMPONENTS = 40

# In inches.
_WIDTH = 9
_MARGINS = 2
_PER_BAR = 0.16
_BETWEEN_COMPONENTS = 0.1
_MOST_PER_COMPONENT = 1

# As shares of the distance between two components.
_BARS_HEIGHT = 0.8
_MARK_HEIGHT = 0.9


def plot_combination(path: PathName, child: Combination) -> None:
    save_picture(draw_combination(child), path)


def draw_combination(child: Combination) -> Figure:
    """What each parent spends on each component, and whose side was taken."""
    shown = _largest_contested(child)
    parent_count = len(child.parent_costs)
    per_component = min(_PER_BAR * parent_count + _BETWEEN_COMPONENTS, _MOST_PER_COMPONENT)
    figure = Figure(figsize=(_WIDTH, _MARGINS + len(shown) * per_component), layout="constrained")
    axes = figure.subplots()
    _draw_parents(axes, shown, parent_count)
    _draw_result(axes, shown)
    axes.set_yticks(np.arange(len(shown)), [_label(component) for component in shown])
    axes.invert_yaxis()
    axes.set(xlabel="cost of the component", ylabel="component: side taken")
    axes.set_title(_title(child, hidden=len(child.components) - len(shown)))
    figure.legend(loc="outside right upper")
    return figure


def _largest_contested(child: Combination) -> list[Component]:
    contested = [component for component in child.components if _is_contested(component)]
    contested.sort(key=lambda component: -len(component.indices))
    return contested[:_MOST_COMPONENTS]


def _is_contested(component: Component) -> bool:
    costs_differ = len({*component.parent_costs, component.cost}) > 1
    return costs_differ or len(component.indices) > 1


def _draw_parents(axes: Axes, shown: list[Component], parent_count: int) -> None:
    """A bar for each parent in each component. Parents that repeat a colour get no legend."""
    for parent in range(parent_count):
        shift = _BARS_HEIGHT * ((parent + 0.5) / parent_count - 0.5)
        axes.barh(
            np.arange(len(shown)) + shift,
            [float(component.parent_costs[parent]) for component in shown],
            height=_BARS_HEIGHT / parent_count,
            color=COLOURS[parent % len(COLOURS)],
            label=_parent_name(parent) if parent < len(COLOURS) else None,
        )


def _draw_result(axes: Axes, shown: list[Component]) -> None:
    places = np.arange(len(shown))
    costs = [float(component.cost) for component in shown]
    reach = _MARK_HEIGHT / 2
    axes.vlines(costs, places - reach, places + reach, color="black", label="result")


def _label(component: Component) -> str:
    winner = "mixed" if component.parent is None else _parent_name(component.parent)
    return f"{len(component.indices)} indices from {component.indices[0]}: {winner}"


def _parent_name(parent: int) -> str:
    return f"parent {parent + 1}"


def _title(child: Combination, hidden: int) -> str:
    title = f"Combination, cost {child.cost}"
    if hidden > 0:
        title += f" ({hidden} shared or small components not shown)"
    return title
