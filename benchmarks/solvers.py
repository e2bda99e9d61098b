"""The native search beside the general solvers."""

from argparse import Namespace
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from families import FAMILIES, Maker, crama_spieksma, uniform
from matplotlib.figure import Figure
from measure import Ours, Timing, run_ours, run_peer, timed
from peers import PEERS
from report import table_head, table_row

import axial

_PATIENCE = 1.25  # A peer gets this many times the seconds that would just meet our target.
_LEEWAY = 0.1  # Seconds that a peer may run past the fastest so far.
_RUNG_SECONDS = 60
_RUNG_INSTANCES = 3
_LARGE_TREE = 100_000  # Nodes.


class Race(NamedTuple):
    """One solver's timings on some instances, up to the first that it did not solve in time."""

    timings: list[Timing]

    @property
    def seconds(self) -> float:
        return sum(one.seconds for one in self.timings)

    @property
    def solved(self) -> int:
        return sum(one.value is not None for one in self.timings)

    @property
    def cut_short(self) -> bool:
        return self.solved < len(self.timings)

    def time_cell(self) -> str:
        if self.cut_short:
            return f"> {self.seconds:.0f} ({self.solved})"
        return f"{self.seconds:.1f}"

    def memory_cell(self) -> str:
        megabytes = max(one.megabytes for one in self.timings)
        return f"{megabytes:.0f}" if megabytes else "-"


class Ratio(NamedTuple):
    """The fastest peer's time over ours. `at_least` says that no peer finished."""

    family: str
    measured: float
    at_least: bool
    target: int

    def cell(self) -> str:
        number = f"{self.measured:.0f}"
        return f"≥ {number}" if self.at_least else number

    def label(self) -> str:
        return f"{self.family} (at least)" if self.at_least else self.family


def families(given: Namespace) -> Iterator[str]:
    times = ["Ours, s", "CBC, s", "SCIP, s", "HiGHS, s", "CP-SAT, s"]
    others = ["Ratio", "Target", "Ours, MB", "Peer, MB", "Certificate, kB", "Check, s"]
    yield table_head(["Family"], ["Count", *times, *others])
    ratios = []
    for name in given.family:
        instances = FAMILIES[name].instances(given.seed)
        if not instances:
            yield table_row(name, "its files are absent")
            continue
        ratio, row = _measure_family(name, instances, given.limit)
        ratios.append(ratio)
        yield row
    if given.plot:
        plot(given.plot, ratios)


def _measure_family(
    name: str, instances: list[axial.Instance], least_limit: float
) -> tuple[Ratio, str]:
    target = FAMILIES[name].target
    ours = [run_ours(instance) for instance in instances]
    own = Race([one.timing for one in ours])
    optima = [timing.value for timing in own.timings]
    limit = max(least_limit, _PATIENCE * target * own.seconds)
    races = _race_every_peer(instances, optima, limit)
    best = min(races, key=lambda race: (round(race.seconds, 2), -len(race.timings)))
    ratio = Ratio(name, best.seconds / own.seconds, best.cut_short, target)
    times = [f"{own.seconds:.3f}", *(race.time_cell() for race in races)]
    memory = [own.memory_cell(), best.memory_cell()]
    cells = [*times, ratio.cell(), target, *memory, *_certificate_cells(ours)]
    return ratio, table_row(name, len(instances), *cells)


def _certificate_cells(ours: list[Ours]) -> list[str]:
    kilobytes = fmean(one.certificate_bytes for one in ours) / 1000
    seconds = fmean(one.check_seconds for one in ours)
    return [f"{kilobytes:.0f}", f"{seconds:.2f}"]


def _race_every_peer(
    instances: list[axial.Instance], optima: list[int], limit: float
) -> list[Race]:
    """A peer is stopped once it cannot be the fastest."""
    races = []
    for peer in PEERS:
        race = _race(peer, instances, optima, limit)
        races.append(race)
        if not race.cut_short:
            limit = min(limit, race.seconds + _LEEWAY)
    return races


def _race(peer: str, instances: list[axial.Instance], optima: list[int], limit: float) -> Race:
    """The instances in turn, within one limit for them all."""
    race = Race([])
    for instance, optimum in zip(instances, optima, strict=True):
        timing = run_peer(peer, instance, limit - race.seconds)
        race.timings.append(timing)
        if race.cut_short:
            break
        if timing.value != optimum:
            raise SystemExit(f"{peer} finds {timing.value} on {instance}; we prove {optimum}")
    return race


def plot(path: str, ratios: list[Ratio]) -> None:
    labels = [ratio.label() for ratio in ratios]
    measured = [ratio.measured for ratio in ratios]
    targets = [ratio.target for ratio in ratios]
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(labels, measured, color="#0072b2", label="measured")
    axes.bar_label(bars, fmt="%.0f", padding=3)
    axes.plot(targets, labels, "|", color="#e69f00", ms=20, mew=3, label="target")
    axes.set(
        xscale="log",
        xlim=(1, 3 * max(measured)),
        xlabel="times faster than the fastest general solver",
    )
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=2)
    figure.savefig(path, dpi=110)


class Ladder(NamedTuple):
    """The sizes of a family that we try, and those that the peers try."""

    name: str
    ours: list[Maker]
    theirs: list[Maker]


_LADDERS = [
    Ladder("uniform on 0..10,000", [uniform(45), uniform(50)], [uniform(35), uniform(40)]),
    Ladder("type I", [crama_spieksma(1, 400)], [crama_spieksma(1, 100), crama_spieksma(1, 150)]),
]


def largest(given: Namespace) -> Iterator[str]:
    yield table_head(["Family", "Solver"], ["n", "Seconds", "MB"])
    for ladder in _LADDERS:
        yield from _our_climb(ladder, given.seed)
    for ladder in _LADDERS:
        yield from _peers_climb(ladder, given.seed)


def _our_climb(ladder: Ladder, first_seed: int) -> Iterator[str]:
    """We climb until one of a rung's instances fails."""
    for make in ladder.ours:
        race = Race([])
        for seed in range(first_seed, first_seed + _RUNG_INSTANCES):
            instance = make(seed)
            ours = run_ours(instance, threads=2, limit=_RUNG_SECONDS, check=False)
            race.timings.append(ours.timing)
            if race.cut_short:
                break
        yield _rung(ladder, "ours", instance, race)
        if race.cut_short:
            return


def _peers_climb(ladder: Ladder, seed: int) -> Iterator[str]:
    """The peers climb while any one of them solves a rung's first instance."""
    for make in ladder.theirs:
        instance = make(seed)
        optimum = axial.solve(instance).cost
        for peer in PEERS:
            race = _race(peer, [instance], [optimum], _RUNG_SECONDS)
            yield _rung(ladder, peer, instance, race)
            if not race.cut_short:
                break
        if race.cut_short:
            return


def _rung(ladder: Ladder, solver: str, instance: axial.Instance, race: Race) -> str:
    seconds = [f"{one.seconds:.1f}" for one in race.timings]
    if race.cut_short:
        seconds[-1] = f"> {_RUNG_SECONDS}"
    return table_row(ladder.name, solver, instance.shape[0], ", ".join(seconds), race.memory_cell())


def threads(given: Namespace) -> Iterator[str]:
    """One thread and two, on the first instance with n = 50 that has a large tree."""
    for seed in range(given.seed, given.seed + 20):
        instance = uniform(50)(seed)
        one = run_ours(instance, threads=1, check=False)
        if one.nodes < _LARGE_TREE:
            continue
        two = run_ours(instance, threads=2)
        assert one.timing.value == two.timing.value
        yield f"Seed {seed}: one thread {one.timing.seconds:.1f} s, {one.nodes:,} nodes."
        yield f"Two threads: {two.timing.seconds:.1f} s, {two.nodes:,} nodes."
        yield f"That is {one.timing.seconds / two.timing.seconds:.2f} times as fast."
        megabytes = two.certificate_bytes / 1e6
        yield f"Its certificate of {megabytes:.0f} MB is accepted in {two.check_seconds:.0f} s."
        return
    yield "No tree was large enough."


def limits(given: Namespace) -> Iterator[str]:
    instance = uniform(80)(given.seed)
    for solver in ("native", *PEERS, "pulp"):
        axial.solve([[[0]]], solver=solver, time_limit=10)
        timing = timed(axial.solve, instance, solver=solver, time_limit=3)
        yield f"{solver}, n = 80, limit 3 s: back after {timing.seconds:.2f} s ({timing.value})."
