"""Sets that may lack some groups, as pairwise costs with a dummy on each axis.

Each row is in one tuple, perhaps with dummies alone, and each pair of a row and a dummy costs the
penalty. A row has a partner or a dummy on every other axis. So the fewest penalties mean the most
pairs of rows that share a set.
"""

import itertools

import numpy as np

from ..instances._costs.pairwise import flat_pairwise_costs
from ..instances._instance import Instance
from ..instances._numbers import Numbers
from ..instances._points import MetricLike
from .distances import points_and_distance
from .model import STAND_IN, STAND_IN_NAME, Model, rounded, row_names
from .people import People


def incomplete_model(people: People, metric: MetricLike, caliper: object) -> Model:
    points, distance = points_and_distance(people, metric, caliper, with_strata=True)
    table = distance.table([points[rows] for rows in people.members], dummy_cost=0)
    layout = table.layout
    most_pairs = sum(map(min, itertools.combinations(map(len, people.members), 2)))
    values, penalty = rounded(table.flat.values, most_pairs)
    for axis, slab in enumerate(layout.slabs(values)):
        dummies = layout.columns(axis)
        slab[0] = penalty.amount
        slab[1:, dummies] = penalty.amount
        slab[0, dummies] = 0
    numbers = Numbers(values, penalty.own_decimals, table.flat.allowed)
    names = row_names(people)
    labels = [[STAND_IN_NAME, *names[rows]] for rows in people.members]
    return Model(
        instance=Instance(
            flat_pairwise_costs(layout.shape, numbers), labels=labels, axes=people.groups
        ),
        rules={"dummy": STAND_IN_NAME},
        rows=[np.append(STAND_IN, rows) for rows in people.members],
        penalty=penalty,
    )
