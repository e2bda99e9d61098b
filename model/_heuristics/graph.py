"""A working set as a bipartite graph of rows and tuples, for problems with shared rows.

A row is *shared* if several tuples of a solution may use it. An edge joins a tuple to each of its
rows, except to a dummy.
"""

from typing import NamedTuple

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._parameters import Parameters
from .._relaxation.working_set import WorkingSet


class Graph(NamedTuple):
    """The tuples of each row, the rows of each tuple, and their costs.

    Up to a constant, a solution costs the reduced costs of its tuples plus the costs of the uses
    that it leaves spare.
    """

    rows: Array  # By tuple and axis.
    reduced: Array  # By tuple: its reduced cost.
    anchors: Array  # By tuple: its row of least capacity. Its replacement mostly has that row too.
    bounds: Array  # By row: where its members begin. A dummy has no members.
    members: Array  # By edge: its tuple. Each row's tuples are in order of reduced cost.
    least: Array  # By row: how often it must be used.
    most: Array  # By row: how often it may be used.
    spare_cost: Array  # By row: the cost of each allowed use that a solution leaves spare.


def graph_of(
    uses: Uses, working: WorkingSet, y: Array, parameters: Parameters
) -> tuple[Graph, float]:
    """Return the graph under the multipliers `y`, and its cost unit as a fixed-point cost."""
    reduced = working.reduced_costs(y)
    unit = _cost_unit(reduced, uses, parameters)
    rows = fixed_width(working.rows)
    by_cost = np.argsort(reduced, kind="stable")
    edge_rows = rows[by_cost].ravel()
    edge_tuples = np.repeat(by_cost, rows.shape[1])
    is_real = ~np.isin(edge_rows, uses.dummy_rows)
    order = np.argsort(edge_rows[is_real], kind="stable")
    degrees = np.bincount(edge_rows[is_real], minlength=len(y))
    most = np.minimum(uses.most_by_row, np.maximum(degrees, np.maximum(uses.least_by_row, 1)))
    most[uses.dummy_rows] = uses.most_by_row[uses.dummy_rows]
    graph = Graph(
        rows=rows,
        reduced=reduced / unit,
        anchors=rows[np.arange(len(rows)), uses.most_by_row[rows].argmin(axis=1)],
        bounds=fixed_width(np.append(0, np.cumsum(degrees)), np.uint32),
        members=fixed_width(edge_tuples[is_real][order], np.uint32),
        least=uses.least_by_row,
        most=most,
        spare_cost=np.where(uses.least_by_row < most, -y / unit, 0.0),
    )
    return graph, unit


def _cost_unit(reduced: Array, uses: Uses, parameters: Parameters) -> float:
    """Return how far the cheapest few tuples per use of a row reach above a typical chosen one."""
    if not len(reduced):
        return 1.0
    chosen = min(uses.most_tuples, int(len(reduced) * parameters.cost_unit_chosen_share))
    cheap_count = parameters.cost_unit_tuples_per_use * (chosen + len(uses.least_by_row))
    last_place = int(len(reduced) * parameters.cost_unit_highest_quantile)
    places = [chosen // 2, min(cheap_count, last_place)]
    low, high = np.partition(reduced, places)[places]
    return max(float(high - max(low, 0)), 1.0)
