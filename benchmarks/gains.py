"""Hard trees and tiny calls, beside an earlier commit."""

import math
import statistics
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import cases
import numpy as np
from regression import take_turns
from report import versus
from versions import Version, installed_version, version_at

import axial

_TREE_SEEDS = 20
_TINY_CALLS = 500


def trees(given: Namespace) -> Iterator[str]:
    """On one thread. Each instance counts with the best of a few solves, which alternate."""
    recipes = {
        "uniform, n = 40": lambda seed: cases.uniform(40, seed),
        "pairwise, n = 70": lambda seed: cases.clique(70, seed, axes=3),
    }
    with (
        installed_version() as ours,
        version_at(given.against) as theirs,
        tempfile.TemporaryDirectory() as folder,
    ):
        path = Path(folder, "instance.npz")
        for name, recipe in recipes.items():
            axial.export(path, recipe(0).instance())
            for version in (ours, theirs):
                version.solve(path, time_limit=5)  # An old commit compiles its kernels here.
            pairs = []
            for seed in range(given.seed, given.seed + _TREE_SEEDS):
                axial.export(path, recipe(seed).instance())
                runs = [(ours.solve(path), theirs.solve(path)) for _ in range(given.repeats)]
                assert all((own.status, own.cost) == ("optimal", other.cost) for own, other in runs)
                pairs.append([min(run.seconds for run in own) for own in zip(*runs, strict=True)])
            ratios = [other / own for own, other in pairs]
            spread = (
                f"{min(ratios):.1f} to {max(ratios):.1f}, median {statistics.median(ratios):.1f}"
            )
            totals = versus(*map(sum, zip(*pairs, strict=True)))
            yield f"{name}, {len(pairs)} seeds: {totals} By seed {spread}."


def calls(given: Namespace) -> Iterator[str]:
    """From the array to the result, with its certificate."""
    tiny = np.random.RandomState(given.seed).rand(_TINY_CALLS, 6, 6, 6)
    with installed_version() as ours, version_at(given.against) as theirs:
        own, other = _best_seconds([ours, theirs], tiny, given.repeats)
        yield f"6 x 6 x 6 floats, a call: {versus(own / len(tiny), other / len(tiny))}"


def _best_seconds(versions: list[Version], stack: np.ndarray, repeats: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stack.npy")
        np.save(path, stack)
        runs = take_turns(versions, path, repeats)
    own, other = (float(runs[version][0].cost or 0) for version in versions)
    assert math.isclose(own, other, rel_tol=1e-9)
    return [min(run.seconds for run in runs[version]) for version in versions]
