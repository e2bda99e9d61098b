"""The pricer for each kind of costs."""

from collections.abc import Callable
from typing import Any

from ...instances._costs._arrays import DenseCosts, PairwiseCosts
from ...instances._costs._base import Costs
from ...instances._costs._listed import ListedCosts
from ._array_pricer import ArrayPricer
from ._list_pricer import ListPricer
from ._pricing import Pricer

_PRICERS: dict[type[Costs], Callable[[Any, int], Pricer]] = {
    DenseCosts: ArrayPricer,
    PairwiseCosts: ArrayPricer,
    ListedCosts: ListPricer,
}


def pricer_for(costs: Costs, noise_limit: int) -> Pricer:
    """The costs are int64. Each is lowered by noise that stays below the limit."""
    return _PRICERS[type(costs)](costs, noise_limit)
