"""Every instance, among many structured families, on which a general solver beats us."""

import itertools
from argparse import Namespace
from collections.abc import Iterator

import numpy as np
from measure import run_peer_on, warm
from peers import PEERS
from report import table_head, table_row
from structured import RECIPES

import axial

SIZES = (10, 16, 24, 40, 60)
_MARGIN = 0.1  # Seconds by which a peer must be sooner.
_MOST_CHECKED_NODES = 1500


def sweep(given: Namespace) -> Iterator[str]:
    """A peer is stopped once it can no longer be sooner. We get the limit on each instance."""
    warm()
    losses = []
    yield table_head(["Family"], ["Count", "Slowest proof, s", "Open", "Lost"])
    for name in given.recipe:
        seconds = []
        open_count = 0
        lost_before = len(losses)
        for n, seed in itertools.product(given.sizes, range(given.seed, given.seed + given.seeds)):
            costs = RECIPES[name](n, np.random.RandomState(seed))
            result = _checked_result(costs, given.limit)
            is_open = result.status not in ("optimal", "infeasible")
            open_count += is_open
            seconds.append(0.0 if is_open else result.seconds)
            winner = _sooner_peer(costs, result)
            if winner is not None:
                ours = f"{result}" if is_open else f"{result.seconds:.2f} s"
                losses.append(f"{name}, n = {n}, seed {seed}: {winner}; ours {ours}")
        lost = len(losses) - lost_before
        yield table_row(name, len(seconds), f"{max(seconds):.2f}", open_count, lost)
    yield ""
    yield from losses or ["No general solver was sooner on any instance."]


def _checked_result(costs: np.ndarray, limit: float) -> axial.Result:
    result = axial.solve(costs, threads=1, time_limit=limit)
    if result.nodes <= _MOST_CHECKED_NODES:
        assert axial.check(costs, result.certificate).status == result.status
    return result


def _sooner_peer(costs: np.ndarray, result: axial.Result) -> str | None:
    if result.seconds <= _MARGIN:
        return None
    for peer in PEERS:
        timing = run_peer_on(peer, costs, result.seconds - _MARGIN)
        if timing.value is not None:
            return f"{peer} {timing.seconds:.2f} s, optimum {timing.value}"
    return None
