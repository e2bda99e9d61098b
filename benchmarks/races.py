"""Each instance of each family, beside the general solver that is fastest on it."""

import tempfile
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from families import FAMILIES, seeds_of
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from measure import (
    Finish,
    Ours,
    axial_seconds,
    fastest_peer,
    memory_cell,
    require_agreement,
    run_ours,
)
from report import table_head, table_row

import axial
from axial.support._pictures import COLOURS, save_picture

_ROW_SHIFT = 0.16  # Of a family's two rows of marks, from its label.


class Race(NamedTuple):
    """One instance. `command_seconds` is the whole of `axial solve` on its file."""

    ours: Ours
    command_seconds: float
    theirs: Finish


class Ratio(NamedTuple):
    """The peer's time over ours. It is only a lower bound where no peer finished."""

    value: float
    is_lower_bound: bool

    def __str__(self) -> str:
        number = f"{self.value:,.0f}" if self.value >= 10 else f"{self.value:.1f}"
        return f"> {number}" if self.is_lower_bound else number


def solve_ratio(race: Race) -> Ratio:
    return Ratio(race.theirs.timing.seconds / race.ours.timing.seconds, race.theirs.peer is None)


def command_ratio(race: Race) -> Ratio:
    return Ratio(race.theirs.timing.seconds / race.command_seconds, race.theirs.peer is None)


def families(given: Namespace) -> Iterator[str]:
    times = ["Count", "Ours, s", "Peer, s", "Ratio", "By instance"]
    command = ["Command, s", "By instance"]
    others = ["Ours, MB", "Peer, MB", "Certificate, kB", "Check, s"]
    yield table_head(["Family", "Fastest"], [*times, *command, *others])
    races: dict[str, list[Race]] = {}
    for name in given.family:
        family = FAMILIES[name]
        instances = family.instances(seeds_of(given))
        if not instances:
            yield table_row(name, "its files are absent")
            continue
        races[name] = [_race(instance, family.favourite, given.patience) for instance in instances]
        yield _row(name, races[name])
        if given.plot:
            save_picture(draw_ratios(races), given.plot)


def _race(instance: axial.Instance, favourite: str, patience: float) -> Race:
    ours = run_ours(instance)
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/instance.npz"
        axial.export(path, instance)
        command_seconds = axial_seconds("solve", path, "--threads", "1")
    theirs = fastest_peer(instance.to_array(), favourite, patience)
    require_agreement(theirs, ours.timing.value)
    return Race(ours, command_seconds, theirs)


def _row(name: str, races: list[Race]) -> str:
    own = fmean(race.ours.timing.seconds for race in races)
    other = fmean(race.theirs.timing.seconds for race in races)
    is_lower_bound = any(race.theirs.peer is None for race in races)
    winners = Counter(race.theirs.peer or "none" for race in races)
    return table_row(
        name,
        ", ".join(f"{peer} {count}" for peer, count in winners.most_common()),
        len(races),
        f"{own:.3f}",
        f"> {other:.1f}" if is_lower_bound else f"{other:.1f}",
        Ratio(other / own, is_lower_bound),
        _range([solve_ratio(race) for race in races]),
        f"{fmean(race.command_seconds for race in races):.2f}",
        _range([command_ratio(race) for race in races]),
        memory_cell([race.ours.timing for race in races]),
        memory_cell([race.theirs.timing for race in races]),
        f"{fmean(race.ours.certificate_bytes for race in races) / 1000:,.0f}",
        f"{fmean(race.ours.check_seconds for race in races):.2f}",
    )


def _range(ratios: list[Ratio]) -> str:
    return f"{min(ratios)} to {max(ratios)}"


def draw_ratios(races: dict[str, list[Race]]) -> Figure:
    """A mark for each instance."""
    figure = Figure(figsize=(8, 1.3 + 0.42 * len(races)), layout="constrained")
    axes = figure.subplots()
    for row, own in enumerate(races.values()):
        _draw_marks(axes, [solve_ratio(race) for race in own], row - _ROW_SHIFT, COLOURS[0])
        _draw_marks(axes, [command_ratio(race) for race in own], row + _ROW_SHIFT, COLOURS[1])
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="times as fast as the fastest general solver, by instance")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.set_yticks(range(len(races)), list(races))
    axes.set_ylim(len(races) - 0.5, -0.5)
    axes.grid(axis="x", color="0.9")
    axes.plot([], [], "o", color=COLOURS[0], label="the solve")
    axes.plot([], [], "o", color=COLOURS[1], label="the whole command")
    if any(race.theirs.peer is None for own in races.values() for race in own):
        axes.plot([], [], ">", color="black", fillstyle="none", label="at least: no peer finished")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def _draw_marks(axes: Axes, ratios: list[Ratio], height: float, colour: str) -> None:
    """A lower bound is a hollow arrow, towards where the true ratio lies."""
    for ratio in ratios:
        if ratio.is_lower_bound:
            axes.plot(ratio.value, height, ">", color=colour, fillstyle="none", markersize=8)
        else:
            axes.plot(ratio.value, height, "o", color=colour, markersize=5, alpha=0.75)
