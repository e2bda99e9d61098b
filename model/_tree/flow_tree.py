"""The tree that lists the best solutions of a problem with two axes, by a flow at each node.

It branches on a tuple, as (Murty, 1968) does. Two solutions differ by cycles in the residual graph
of a flow, so an arc between two strong components of that graph needs no branch (Régin, 1994). At
the root each tuple is first *probed*, and fixed if no good solution does without it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...instances._certificate import CLOSE, EVIDENT, NARROW, PICK, Nodes
from ...instances._numbers import INT64_LIMIT, magnitude
from ...support._arrays import Array
from ...support._errors import our_bug
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._base.incumbent import Incumbent
from .._base.subproblem import Subproblem
from .._relaxation.flow import Network, RowLimits, cheapest_flow, largest_entry

_WORK_PER_NODE = 4e-4
_WORK_PER_ARC = 5e-8


class Core(NamedTuple):
    """Some sorted tuples, with their exact reduced costs under the multipliers of an optimum."""

    tuples: Array
    reduced: Array
    is_optimal: Array  # Whether each tuple is in that optimum.
    y: Array
    optimum: int


class _Node(NamedTuple):
    """Its free and its fixed tuples are places in the core. The limits are what those leave."""

    free: Array
    fixed: Array
    least: Array
    most: Array
    is_root: bool = False


class _Solved(NamedTuple):
    """A node's cheapest flow. If there is none, the `excess` is infinite and `y` is a ray."""

    excess: float  # Over the optimum, in the units of the flows.
    y: Array
    is_held: Array  # By free tuple.


class FlowTree:
    """Offers the shortlist each solution of the core that is at most `gap` above the optimum.

    The gap shrinks as the shortlist fills. The flows count in a coarser unit if they must. Each
    change to the optimum then costs less than it truly does, so their bounds still hold.

    If `far` is given, the tree is recorded as a proof. It must exceed any difference of two costs.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        core: Core,
        gap: int,
        shortlist: Incumbent,
        effort: Effort,
        far: int | None = None,
    ) -> None:
        self._uses = uses = subproblem.uses
        self._core = core
        self._first_gap = gap
        self._shortlist = shortlist
        self._effort = effort
        self._far = far
        self._rows = core.tuples + uses.starts
        self._keys = core.tuples[:, 0] * uses.shape[1] + core.tuples[:, 1]
        self._is_ambiguous = np.zeros(len(core.tuples), bool)
        self._lines: list[Array] = []
        self._picks: list[list[int]] = []
        self._least_beyond = math.inf
        ceiling = 2 * gap + 2
        self._shift = max(ceiling.bit_length() - largest_entry(uses.shape).bit_length() + 1, 0)
        prices = np.where(uses.least_by_row < uses.most_by_row, core.y, 0)
        self._kinks = -self._towards_zero(prices, ceiling)
        self._costs = self._towards_zero(core.reduced, ceiling)
        self._totals = self._costs - self._kinks[self._rows].sum(axis=1)
        self._optimum = int(self._totals[core.is_optimal].sum())

    def _towards_zero(self, values: Array, ceiling: int) -> Array:
        sizes = fixed_width(np.minimum(abs(values), ceiling) >> self._shift)
        return np.where(values < 0, -sizes, sizes)

    @property
    def least_beyond(self) -> int | None:
        """How far above the optimum the core's other solutions lie at least, if it has any."""
        return None if self._least_beyond == math.inf else int(self._least_beyond) << self._shift

    @property
    def nodes(self) -> Nodes:
        return Nodes(self._lines, picks=self._picks)

    @property
    def _gap(self) -> int:
        gap = self._first_gap
        if self._shortlist.cost is not None:
            gap = min(gap, self._shortlist.cost - 1 - self._core.optimum)
        return gap >> self._shift

    def walk(self) -> None:
        """Go through the whole tree, depth first. A node may come with its flow."""
        uses = self._uses
        self._add_line(NARROW, None if self._far is None else self._core.y)  # This leaves the core.
        everything = np.arange(len(self._rows))
        root = _Node(everything, everything[:0], uses.least_by_row, uses.most_by_row, is_root=True)
        waiting: list[tuple[_Node, _Solved | None]] = [(root, None)]
        while waiting:
            node, solved = waiting.pop()
            solved = solved or self._evaluate(node)
            if solved.excess > self._gap:
                self._least_beyond = min(self._least_beyond, solved.excess)
                self._log(CLOSE, node, solved)
            else:
                waiting += reversed(self._children(node, solved))

    def _evaluate(self, node: _Node) -> _Solved:
        """Solve the node's flow, and offer its solution."""
        self._effort.nodes += 1
        self._effort.spend(_WORK_PER_NODE + _WORK_PER_ARC * (len(node.free) + len(node.least)))
        is_held = np.zeros(len(node.free), bool)
        if len(node.free):
            network = Network(
                self._uses.shape, self._costs[node.free], self._core.tuples[node.free]
            )
            pairs, y = cheapest_flow(
                network, RowLimits(node.least, node.most, self._kinks), self._effort
            )
        elif node.least.any():
            pairs, y = None, np.minimum(node.least, 1)
        else:
            pairs, y = self._core.tuples[:0], self._kinks
        if pairs is None:
            return _Solved(math.inf, y, is_held)
        keys = pairs[:, 0] * self._uses.shape[1] + pairs[:, 1]
        is_held[np.searchsorted(self._keys[node.free], keys)] = True
        chosen = np.append(node.fixed, node.free[is_held])
        excess = int(self._totals[chosen].sum()) - self._optimum
        if excess <= self._gap:
            self._shortlist.offer(self._core.tuples[chosen])
        return _Solved(excess, y, is_held)

    def _children(self, node: _Node, solved: _Solved) -> list[tuple[_Node, _Solved | None]]:
        """Drop the tuples that no good solution has, and branch on one that may change."""
        node, solved = self._narrowed(node, solved)
        heights = self._heights(node, solved)
        ends = heights[self._rows[node.free]]
        is_open = ends[:, 0] == ends[:, 1]
        is_kept = is_open | solved.is_held
        apart = self._multipliers(node, solved, heights)
        node = node._replace(free=node.free[is_kept])
        is_open, is_held = is_open[is_kept], solved.is_held[is_kept]
        if self._far is None:
            node = self._with_fixed(node, ~is_open)
            is_open, is_held = is_open[is_open], is_held[is_open]
        else:
            is_open |= ~self._is_forced(node)
        if not is_open.any():
            self._add_line(NARROW, apart)
            self._add_line(EVIDENT, apart)
            return []
        candidates = np.flatnonzero(is_open & is_held if (is_open & is_held).any() else is_open)
        place, without, probed = self._choice(node, candidates)
        self._add_line(PICK, apart, self._rows[node.free[place]].tolist())
        is_settled = probed is not None and probed.excess > self._gap
        is_picked = np.arange(len(node.free)) == place
        with_it = self._with_fixed(node, is_picked)._replace(is_root=is_settled)
        return [(with_it, None), (without, probed)]

    def _narrowed(self, node: _Node, solved: _Solved) -> tuple[_Node, _Solved]:
        """Reduced-cost fixing."""
        self._log(NARROW, node, solved)
        is_kept = solved.is_held | self._is_within_gap(self._reduced(node, solved), solved)
        return node._replace(free=node.free[is_kept]), solved._replace(
            is_held=solved.is_held[is_kept]
        )

    def _reduced(self, node: _Node, solved: _Solved) -> Array:
        return np.asarray(self._costs[node.free] - solved.y[self._rows[node.free]].sum(axis=1))

    def _is_within_gap(self, changes: Array, solved: _Solved) -> Array:
        """Mark the changes that a good solution can afford. The least other one is remembered."""
        is_within = abs(changes) <= self._gap - solved.excess
        if not is_within.all():
            least = solved.excess + int(abs(changes[~is_within]).min())
            self._least_beyond = min(self._least_beyond, least)
        return np.asarray(is_within)

    def _heights(self, node: _Node, solved: _Solved) -> Array:
        """Number the strong components of the residual graph, so that no arc leads downwards.

        A last vertex, at the height 0, links the rows that can take or give up a use.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        rows = self._rows[node.free]
        hub = len(node.least)
        uses = np.bincount(rows[solved.is_held].ravel(), minlength=hub)
        can_grow = uses < node.most
        can_shrink = uses > node.least
        arcs = np.where(solved.is_held[:, None], rows[:, ::-1], rows)
        if self._far is None:  # A proof could not show that these are too dear.
            arcs = arcs[self._is_within_gap(self._reduced(node, solved), solved)]
            is_cheap = self._is_within_gap(
                (solved.y - self._kinks) * (can_grow | can_shrink), solved
            )
            can_grow &= is_cheap
            can_shrink &= is_cheap
        is_first = np.arange(hub) < self._uses.shape[0]
        from_hub = np.flatnonzero(np.where(is_first, can_grow, can_shrink))
        to_hub = np.flatnonzero(np.where(is_first, can_shrink, can_grow))
        tails = np.concatenate([arcs[:, 0], np.full(len(from_hub), hub), to_hub])
        heads = np.concatenate([arcs[:, 1], from_hub, np.full(len(to_hub), hub)])
        edges = fixed_width(tails, np.int32), fixed_width(heads, np.int32)
        graph = csr_array((np.ones(len(tails)), edges), shape=(hub + 1, hub + 1))
        _, labels = connected_components(graph, connection="strong")
        if (labels[tails] < labels[heads]).any():
            raise our_bug("SciPy's strong components are not in reverse topological order")
        return np.asarray(labels[hub] - labels[:hub])

    def _is_forced(self, node: _Node) -> Array:
        """Mark each free tuple that is the last one of a unit row which needs it."""
        rows = self._rows[node.free]
        is_last = np.bincount(rows.ravel(), minlength=len(node.least)) == 1
        return np.asarray(
            (is_last & (node.least == 1) & (self._uses.most_by_row == 1))[rows].any(axis=1)
        )

    def _choice(self, node: _Node, candidates: Array) -> tuple[int, _Node, _Solved | None]:
        """Return the free tuple to branch on, the child without it, and that child's flow if known.

        Tuples with many neighbours come first, as they lie on the most cycles.
        """
        rows = self._rows[node.free]
        degrees = np.bincount(rows.ravel(), minlength=len(node.least))
        candidates = candidates[np.argsort(-degrees[rows[candidates]].prod(axis=1), kind="stable")]

        def without(place: int) -> _Node:
            return node._replace(free=np.delete(node.free, place), is_root=False)

        if node.is_root:
            for place in candidates[~self._is_ambiguous[node.free[candidates]]].tolist():
                probed = self._evaluate(without(place))
                if probed.excess > self._gap or self._gap < 0:
                    return place, without(place), probed
                self._is_ambiguous[node.free[place]] = True
        return int(candidates[0]), without(candidates[0]), None

    def _with_fixed(self, node: _Node, is_fixed: Array) -> _Node:
        fixed = node.free[is_fixed]
        uses = np.bincount(self._rows[fixed].ravel(), minlength=len(node.least))
        most = node.most - uses
        free = node.free[~is_fixed]
        free = free[(most[self._rows[free]] > 0).all(axis=1)]
        least = np.maximum(node.least - uses, 0)
        return _Node(free, np.append(node.fixed, fixed), least, most, node.is_root)

    def _multipliers(
        self, node: _Node, solved: _Solved, heights: Array | None = None
    ) -> Array | None:
        """Return exact multipliers for a proof. With `heights`, an arc upwards gets too dear."""
        if self._far is None:
            return None
        if solved.excess == math.inf:
            y = solved.y.astype(object) * self._far * (len(self._rows) + 1)
        else:
            y = self._core.y + (solved.y.astype(object) << self._shift)
        if heights is not None:
            signs = np.repeat([1, -1], self._uses.shape)
            y = y + (signs * heights).astype(object) * (2 * self._far + 4 * self._first_gap + 4)
        return np.where((node.least == 0) & (y > 0), 0, y)

    def _log(self, kind: int, node: _Node, solved: _Solved) -> None:
        self._add_line(kind, self._multipliers(node, solved))

    def _add_line(self, kind: int, y: Array | None, pick: list[int] | None = None) -> None:
        if y is None:
            return
        line = np.concatenate([[kind, len(self._picks), 0], y[: 0 if kind == EVIDENT else None]])
        is_short = magnitude(line) < INT64_LIMIT
        self._lines.append((fixed_width(line) if is_short else line)[np.newaxis])
        if pick is not None:
            self._picks.append(pick)
