"""The choice of a pricer for each kind of costs."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...instances._costs.arrays import ArrayCosts, DenseCosts
from ...instances._costs.base import Costs
from ...instances._costs.listed import ListedCosts
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._numbers import MOST_INT64_TERMS
from .._parameters import Parameters
from .array_pricer import ArrayPricer
from .barred_pricer import BarredTuplePricer
from .list_pricer import ListPricer
from .pair_pricer import PairPricer
from .pricing import Pricer, ToFixedPoint

_PRICERS: dict[type[Costs], Callable[[Any, ToFixedPoint, int], Pricer]] = {
    DenseCosts: ArrayPricer,
    PairwiseCosts: PairPricer,
    ListedCosts: ListPricer,
}


def pricer_for(
    costs: Costs, to_fixed_point: ToFixedPoint, noise_limit: int, parameters: Parameters
) -> Pricer:
    """Return a pricer for these costs.

    The pricer converts each cost to fixed point, and lowers it by noise below `noise_limit`.
    """
    if isinstance(costs, ArrayCosts) and costs.barred is not None:
        unbarred = pricer_for(replace(costs, barred=None), to_fixed_point, noise_limit, parameters)
        return BarredTuplePricer(unbarred, costs.barred)
    is_small = costs.size <= parameters.pair_pricing_least_tuples
    if isinstance(costs, PairwiseCosts) and is_small and len(costs.terms) <= MOST_INT64_TERMS:
        return ArrayPricer(costs, to_fixed_point, noise_limit)
    return _PRICERS[type(costs)](costs, to_fixed_point, noise_limit)
