"""The auction algorithm for linear assignment, with epsilon-scaling (Bertsekas, 1988).

The auction finds a nearly optimal assignment, and a price for each object. Unlike an exact method,
it can be interrupted, it can start from the prices of a similar problem, and it is not slowed by
costs that are distances.

Each *bidder* is a line of the matrix, and each *object* is a column. If there are more objects than
bidders, dummy bidders make up the number. All objects cost a dummy bidder the same. The
*increment*, Bertsekas's epsilon, is the least amount by which a bid raises a price.
"""

import numpy as np

from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.heuristics import Market

_SLICE_ENTRIES = 2**25  # The kernel reads this many costs between looks at the clock.
_WORK_PER_ENTRY = 4e-10  # The measured work of reading one cost.


def auction(
    costs: Array, prices: Array, first_increment: int, last_increment: int, effort: Effort
) -> Array:
    """Return the object of each bidder, in a nearly optimal assignment.

    The total cost exceeds the least by at most `last_increment` for each object. `costs` must lie
    within PRICE_RANGE, and end with a line of zeros for the dummy bidders. `prices` is updated in
    place, and is shifted so that the lowest price is 0.
    """
    objects = costs.shape[1]
    most_bids = 1 + _SLICE_ENTRIES // objects
    increment = first_increment
    while True:
        market = Market(costs, prices, increment)
        while market.waiting:
            effort.spend(market.take_bids(most_bids) * objects * _WORK_PER_ENTRY)
        prices -= prices.min()
        if increment <= last_increment:
            return np.argsort(market.owners)[: len(costs) - 1]
        increment = max(increment // effort.parameters.auction_increment_divisor, last_increment)
