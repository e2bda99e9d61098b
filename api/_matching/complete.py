"""The problem of a table of people: an axis for each group, and a block for each stratum."""

import math

import numpy as np

from ..instances._costs.base import Costs, Term
from ..instances._costs.blocks import BlockCosts, flat_terms
from ..instances._costs.listed import ListedCosts
from ..instances._instance import Instance
from ..instances._points import Distance, MetricLike, costs_of_table
from ..instances._tuples import no_tuples
from ..support._arrays import Array
from ..support._limits import check_cost_count
from .people import People


def matching_instance(people: People, metric: MetricLike, caliper: object) -> Instance:
    """Its labels are those of the table's rows, or their positions if some are alike."""
    names = people.frame.index.map(str).to_numpy(object)
    if len(set(names)) < len(names):
        names = np.arange(len(names))
    costs = _costs(people, Distance(metric, caliper, people.points))
    return Instance(costs, labels=[names[rows] for rows in people.members], axes=people.groups)


def _costs(people: People, distance: Distance) -> Costs:
    shape = tuple(map(len, people.members))
    points = [people.points[rows] for rows in people.members]
    if not people.strata.any():
        return costs_of_table(distance.table(points))
    by_group = [_by_stratum(people.strata[rows]) for rows in people.members]
    full_strata = sorted(set.intersection(*map(set, by_group)))
    if not full_strata:
        return ListedCosts(shape=shape, tuples=no_tuples(len(shape)), terms=(Term(np.zeros(0)),))
    blocks = tuple(tuple(own[stratum] for own in by_group) for stratum in full_strata)
    largest_matrices = (math.prod(sorted(map(len, indices))[-2:]) for indices in blocks)
    check_cost_count([sum(largest_matrices)])
    by_block = []
    for indices in blocks:
        by_block.append(
            distance.table([own[places] for own, places in zip(points, indices, strict=True)])
        )
    return BlockCosts(shape=shape, terms=flat_terms(by_block), members=blocks)


def _by_stratum(strata: Array) -> dict[int, Array]:
    order = np.argsort(strata, kind="stable")
    present, starts = np.unique(strata[order], return_index=True)
    return dict(zip(present.tolist(), np.split(order, starts[1:]), strict=True))
