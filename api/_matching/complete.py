"""Sets with one row of each group: an axis for each group, and a block for each stratum."""

import math

import numpy as np

from ..instances._costs.base import Costs, Term
from ..instances._costs.blocks import BlockCosts, flat_terms
from ..instances._costs.listed import ListedCosts, listed_costs
from ..instances._instance import Instance
from ..instances._numbers import from_floats
from ..instances._points import Distance, MetricLike, costs_of_table
from ..instances._tuples import no_tuples
from ..support._arrays import Array
from ..support._limits import check_cost_count
from .distances import points_and_distance
from .model import Model, row_names
from .pairs import are_worth_listing, blocks_of, listed_pairs
from .people import People


def complete_model(people: People, metric: MetricLike, caliper: object) -> Model:
    names = row_names(people)
    costs = _costs(people, *points_and_distance(people, metric, caliper))
    instance = Instance(costs, labels=[names[rows] for rows in people.members], axes=people.groups)
    return Model(instance, {"most_tuples": True}, people.members)


def _costs(people: People, all_points: Array, distance: Distance) -> Costs:
    shape = tuple(map(len, people.members))
    if len(shape) == 2 and are_worth_listing(people, all_points, distance):
        pairs, distances = listed_pairs(people, all_points, distance)
        return listed_costs(shape, pairs, from_floats(distances, "distances"), str)
    points = [all_points[rows] for rows in people.members]
    if not people.strata.any():
        return costs_of_table(distance.table(points))
    blocks = blocks_of(people)
    if not blocks:
        return ListedCosts(shape=shape, tuples=no_tuples(len(shape)), terms=(Term(np.zeros(0)),))
    largest_matrices = (math.prod(sorted(map(len, indices))[-2:]) for indices in blocks)
    check_cost_count([sum(largest_matrices)])
    by_block = []
    for indices in blocks:
        by_block.append(
            distance.table([own[places] for own, places in zip(points, indices, strict=True)])
        )
    return BlockCosts(shape=shape, terms=flat_terms(by_block), members=blocks)
