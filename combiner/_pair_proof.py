"""The certificate of a pair's Z(W): one node, in O(n), with no search.

Take the parents' tuples as vertices, and each index as an edge between its two tuples. Along a
spanning tree of a component, multipliers can match the cost of every vertex but the root. The root
is on the dearer side, so its reduced cost is not negative, and the bound is the other side's cost.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..instances._certificate import CLOSE, Nodes, PartProof, one_node
from ..instances._problem import Problem
from ..instances._uses import row_starts
from ..support._arrays import Array


@dataclass(frozen=True)
class PairProof:
    """Yields the certificate's one part, which is worked out only then."""

    problem: Problem
    parents: Array  # The first parent's tuples, then the second's.
    roots: Array  # A tuple of each component's dearer side.

    def __iter__(self) -> Iterator[PartProof]:
        problem, starts = self.problem, row_starts(self.problem.shape)
        rows = self.parents + starts
        y = self._multipliers(rows, problem.costs.exact(self.parents).tolist())
        for axis in sorted(set(range(len(starts))) - set(problem.uses.required_axes)):
            # At-most-once rows need y <= 0. Moving the excess to the lead rows changes no sum.
            used = np.unique(rows[:, axis])
            excess = max(y[used])
            y[used] -= excess
            y[np.unique(rows[:, problem.uses.lead])] += excess
        tree = [Nodes([one_node(CLOSE, y)], base=[0] * len(y))]
        yield PartProof(np.arange(len(y)), problem.costs.scale, sum(y), tree)

    def _multipliers(self, rows: Array, unmatched: list[int]) -> Array:
        ends = np.zeros(sum(self.problem.shape), np.int64)  # The sum of an edge's two vertices.
        np.add.at(ends, rows, np.arange(len(rows))[:, None])
        order, edges, totals = self.roots.tolist(), rows.tolist(), ends.tolist()
        way_back = dict.fromkeys(order, -1)
        for vertex in order:
            for edge in edges[vertex]:
                if (other := totals[edge] - vertex) not in way_back:
                    way_back[other] = edge
                    order.append(other)
        y = np.zeros(len(totals), object)
        for vertex in reversed(order[len(self.roots) :]):
            edge = way_back[vertex]
            y[edge] = unmatched[vertex]
            unmatched[totals[edge] - vertex] -= unmatched[vertex]
        return y
