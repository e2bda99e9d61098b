"""The native search beside the general solvers."""

import math
import statistics
from argparse import Namespace
from collections.abc import Iterator

from families import FAMILIES, Maker, crama_spieksma, uniform
from matplotlib.figure import Figure
from measure import Timing, run_ours, run_peer
from peers import PEERS

import axial


def families(given: Namespace) -> Iterator[str]:
    yield (
        "| Family | Count | Ours, s | CBC, s | SCIP, s | HiGHS, s | CP-SAT, s | Ratio | Target "
        "| Ours, MB | Peer, MB | Certificate, kB | Check, s |"
    )
    yield "| --- |" + " ---: |" * 12
    ratios = {}
    for name in given.family or FAMILIES:
        make, target = FAMILIES[name]
        if not (instances := make(given.seed)):
            yield f"| {name} | its files are absent |"
            continue
        ours = [run_ours(instance) for instance in instances]
        own, optima = sum(one.timing.seconds for one in ours), [one.timing.value for one in ours]
        runs: dict[str, list[Timing]] = {}
        for peer in PEERS:
            limit = max(given.limit, 1.25 * target * own)
            runs[peer] = _race(peer, instances, optima, min([limit, *map(_finish, runs.values())]))
        best = min(runs.values(), key=lambda timings: (round(_total(timings), 2), -len(timings)))
        ratio = _total(best) / own
        ratios[name + " (at least)" * _cut_short(best)] = ratio, target
        cells = [
            *(name, len(instances), f"{own:.3f}", *map(_cell, runs.values())),
            *(f"{'≥ ' * _cut_short(best)}{ratio:.0f}", target),
            f"{max(one.timing.megabytes for one in ours):.0f}",
            f"{max(one.megabytes for one in best):.0f}"
            if any(one.megabytes for one in best)
            else "-",
            f"{statistics.fmean(one.certificate_bytes for one in ours) / 1000:.0f}",
            f"{statistics.fmean(one.check_seconds for one in ours):.2f}",
        ]
        yield f"| {' | '.join(map(str, cells))} |"
    if given.plot:
        plot(given.plot, ratios)


def _race(
    peer: str, instances: list[axial.Instance], optima: list[int], limit: float
) -> list[Timing]:
    """The instances in turn, within one limit for them all."""
    timings: list[Timing] = []
    for instance, optimum in zip(instances, optima, strict=True):
        timings.append(run_peer(peer, instance, limit - _total(timings)))
        if timings[-1].value is None:
            break
        if timings[-1].value != optimum:
            raise SystemExit(f"{peer} finds {timings[-1].value} on {instance}; we prove {optimum}")
    return timings


def _finish(timings: list[Timing]) -> float:
    """The time after which another peer cannot be the fastest."""
    return math.inf if _cut_short(timings) else _total(timings) + 0.1


def _total(timings: list[Timing]) -> float:
    return sum(one.seconds for one in timings)


def _cut_short(timings: list[Timing]) -> bool:
    return any(one.value is None for one in timings)


def _cell(timings: list[Timing]) -> str:
    solved = sum(one.value is not None for one in timings)
    return (
        f"> {_total(timings):.0f} ({solved})" if _cut_short(timings) else f"{_total(timings):.1f}"
    )


def plot(path: str, ratios: dict[str, tuple[float, int]]) -> None:
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes, (measured, targets) = figure.subplots(), zip(*ratios.values(), strict=True)
    axes.bar_label(
        axes.barh(list(ratios), measured, color="#0072b2", label="measured"), fmt="%.0f", padding=3
    )
    axes.plot(targets, list(ratios), "|", color="#e69f00", ms=20, mew=3, label="target")
    axes.set(
        xscale="log",
        xlim=(1, 3 * max(measured)),
        xlabel="times faster than the fastest general solver",
    )
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=2)
    figure.savefig(path, dpi=110)


def largest(given: Namespace) -> Iterator[str]:
    """We climb until one of three instances fails. A peer needs to solve only the first."""
    ladders: dict[str, tuple[list[Maker], list[Maker]]] = {
        "uniform on 0..10,000": ([uniform(n) for n in (45, 50)], [uniform(n) for n in (35, 40)]),
        "type I": (
            [crama_spieksma(1, n) for n in (400,)],
            [crama_spieksma(1, n) for n in (100, 150)],
        ),
    }
    yield "| Family | Solver | n | Seconds | MB |\n| --- | --- | ---: | ---: | ---: |"
    for name, (own, _) in ladders.items():
        for make in own:
            timings = []
            for seed in range(given.seed, given.seed + 3):
                timings.append(run_ours(make(seed), 2, 60, check=False).timing)
                if _cut_short(timings):
                    break
            yield _rung(name, "ours", make(0), timings)
            if _cut_short(timings):
                break
    for name, (_, theirs) in ladders.items():
        for make in theirs:
            instance = make(given.seed)
            optimum = axial.solve(instance).cost
            for peer in PEERS:
                yield _rung(name, peer, instance, timings := _race(peer, [instance], [optimum], 60))
                if not _cut_short(timings):
                    break
            else:
                break


def _rung(name: str, solver: str, instance: axial.Instance, timings: list[Timing]) -> str:
    seconds = ", ".join("> 60" if one.value is None else f"{one.seconds:.1f}" for one in timings)
    megabytes = round(max(one.megabytes for one in timings)) or "-"
    return f"| {name} | {solver} | {instance.shape[0]} | {seconds} | {megabytes} |"


def threads(given: Namespace) -> Iterator[str]:
    """The first instance with n = 50 whose tree has 100,000 nodes."""
    for seed in range(given.seed, given.seed + 20):
        instance = uniform(50)(seed)
        one = run_ours(instance, 1, check=False)
        if one.nodes >= 100_000:
            two = run_ours(instance, 2)
            assert one.timing.value == two.timing.value
            yield f"Seed {seed}: one thread {one.timing.seconds:.1f} s, {one.nodes:,} nodes."
            yield f"Two threads: {two.timing.seconds:.1f} s, {two.nodes:,} nodes."
            yield f"That is {one.timing.seconds / two.timing.seconds:.2f} times as fast."
            megabytes = two.certificate_bytes / 1e6
            yield f"Its certificate of {megabytes:.0f} MB is accepted in {two.check_seconds:.0f} s."
            return
    yield "No tree was large enough."
