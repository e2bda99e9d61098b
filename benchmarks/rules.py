"""Capacities and missed detections beside the general solvers; the k best; and matching."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from families import bearings, crowded_scene, jobs, people, seeds_of
from measure import Timing, fastest_peer, in_own_process, require_agreement, timed, warm

import axial

_FEW_TARGETS = 25
_MANY_TARGETS = 50
_K_BEST_SEEDS = 12
_CROWD = 300  # Targets.
_HYPOTHESES = (1, 3, 100)
_STUDIES = [(2, 0.2), (2, 0.5), (1, 0.2)]  # Covariates, and the caliper.


def _job_limits(costs: np.ndarray) -> list[tuple[int, int]]:
    count, workers, machines = costs.shape
    return [(1, 1)] * count + [(0, 5)] * workers + [(0, 7)] * machines


def _sensor_limits(costs: np.ndarray) -> list[tuple[int, int]]:
    return [own for size in costs.shape for own in [(0, sum(costs.shape))] + [(1, 1)] * (size - 1)]


def capacities(given: Namespace) -> Iterator[str]:
    for seed in seeds_of(given):
        costs = jobs(seed)
        race = _race(costs, {"at_most": [1, 5, 7]}, _job_limits(costs), given.limit, given.patience)
        yield f"seed {seed}: {race}"


def sensors(given: Namespace) -> Iterator[str]:
    """The peers may finish the small scenes. On the large ones they get as long as we do."""
    for targets, patience in ((_FEW_TARGETS, given.patience), (_MANY_TARGETS, given.limit)):
        for seed in seeds_of(given):
            costs = bearings(seed, targets)
            race = _race(costs, {"dummy": 0}, _sensor_limits(costs), given.limit, patience)
            yield f"{targets} targets, seed {seed}: {race}"


def _race(
    costs: np.ndarray,
    options: dict[str, Any],
    limits: list[tuple[int, int]],
    our_limit: float,
    patience: float,
) -> str:
    ours = in_own_process(_ours, costs, options, our_limit)
    status, cost, gap = ours.value
    finish = fastest_peer(costs, "cbc", patience, limits)
    theirs = f"{finish.peer or 'no peer in'} {finish.timing.seconds:.3g} s"
    if status != "optimal":
        return f"a gap of {gap:.2g} %; {theirs}"
    require_agreement(finish, cost)
    if finish.peer is None:
        return f"{ours.seconds:.3g} s; {theirs}"
    return f"{ours.seconds:.3g} s; {theirs}; ratio {finish.timing.seconds / ours.seconds:.0f}"


def _ours(costs: np.ndarray, options: dict[str, Any], limit: float) -> Timing:
    axial.solve(costs[:3, :3, :3], time_limit=1, **options)
    timing = timed(axial.solve, costs, threads=1, time_limit=limit, **options)
    result = timing.value
    assert axial.check(costs, result.certificate, **options).status == result.status
    return timing._replace(value=(result.status, result.cost, result.gap_percent))


def k_best(given: Namespace) -> Iterator[str]:
    """Each time is the best of three, with the default threads."""
    warm()
    ones = []
    hundreds = []
    proofs = []
    for seed in range(given.seed, given.seed + _K_BEST_SEEDS):
        costs = np.random.RandomState(seed).randint(0, 10_001, (20, 20, 20))
        ones.append(min(timed(axial.solve, costs).seconds for _ in range(3)))
        runs = [timed(axial.k_best, costs, 100) for _ in range(3)]
        hundreds.append(min(run.seconds for run in runs))
        certificate = runs[0].value[0].certificate
        proofs.append(timed(next, certificate.lines()).seconds)
        assert len(axial.check(costs, certificate).ranking) == 100
    low, middle, high = np.quantile(np.divide(hundreds, ones), [0, 0.5, 1])
    yield f"one solve {np.mean(ones):.3g} s; the 100 best {np.mean(hundreds):.3g} s"
    yield f"ratio {sum(hundreds) / sum(ones):.1f}"
    yield f"by seed {low:.1f} to {high:.1f}, median {middle:.1f}"
    yield f"making the certificate's tree {np.mean(proofs):.3g} s"


def hypotheses(given: Namespace) -> Iterator[str]:
    """The k best of a crowded scene, with the default threads."""
    warm()
    for seed in seeds_of(given):
        scene = crowded_scene(seed, _CROWD)
        for k in _HYPOTHESES:
            timing = timed(axial.k_best, scene, k, dummy=0, time_limit=given.limit)
            proved = sum(result.status == "optimal" for result in timing.value)
            yield f"seed {seed}: {proved} of {k} places proved in {timing.seconds:.2g} s"


def matching(given: Namespace) -> Iterator[str]:
    for covariates, caliper in _STUDIES:
        line = in_own_process(_match, given.seed, covariates, caliper)
        yield f"{covariates} covariates, caliper {caliper}: {line}"
    for calipers in ({"age": 5, "bmi": 2}, {"age": 2, "bmi": 1}, {"age": 10, "bmi": 5}, None):
        line = in_own_process(_match_controls, given.seed, calipers)
        yield f"2,000 cases and 20,000 controls, two each, calipers {calipers}: {line}"


def _match_controls(seed: int, calipers: dict[str, float] | None) -> str:
    warm()
    random = np.random.default_rng(seed)
    is_case = np.arange(22_000) < 2_000
    frame = pd.DataFrame(
        {
            "arm": np.where(is_case, "case", "control"),
            "age": random.normal(55 + 7 * is_case, 12).round(),
            "bmi": random.normal(26 + 2 * is_case, 4).round(1),
        }
    )
    timing = timed(axial.match, frame, group="arm", on=["age", "bmi"], caliper=calipers, ratio=2)
    found = timing.value
    checking = timed(axial.check, found.instance, found.certificate, **found.rules)
    assert checking.value.status == found.status
    figures = f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB, check {checking.seconds:.0f} s"
    return f"{found}; {figures}"


def _match(seed: int, covariates: int, caliper: float) -> str:
    warm()
    frame = pd.DataFrame(people(seed, covariates))
    on = [f"x{number}" for number in range(covariates)]
    timing = timed(
        axial.match, frame, group="arm", on=on, exact="stratum", caliper=caliper, time_limit=55
    )
    found = timing.value
    checking = timed(axial.check, found.instance, found.certificate, most_tuples=True)
    assert checking.value.status == found.status
    return (
        f"{found}; gap {found.gap_percent:.2g} %, {timing.seconds:.1f} s, "
        f"{timing.megabytes:.0f} MB, check {checking.seconds:.0f} s"
    )
