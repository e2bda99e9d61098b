"""The sets of problems on which two sides can be compared."""

import itertools
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import beyond
import cases
import numpy as np
import sweep
from families import FAMILIES, seeds_of
from structured import RECIPES

import axial
from yardstick.draw import DIMENSIONS, draw
from yardstick.problem import Problem, Stated

USUAL_COUNT = 150


class Suite(NamedTuple):
    problems: Callable[[Namespace], Iterator[Problem]]
    dimensions: tuple[str, ...]  # The keys of its problems' traits.


def problems_of(given: Namespace) -> list[Problem]:
    """The problems that the command line asks for. Of too many, a random sample is taken."""
    problems = list(SUITES[given.suite].problems(given))
    if given.count is not None and given.count < len(problems):
        sample = np.random.RandomState(given.seed).choice(len(problems), given.count, replace=False)
        problems = [problems[place] for place in sorted(sample)]
    if given.seconds is not None:
        problems = [problem._replace(limit=given.seconds) for problem in problems]
    return problems


def _drawn(given: Namespace) -> Iterator[Problem]:
    count = given.count or USUAL_COUNT
    return map(draw, range(given.seed, given.seed + count))


def _sweep(given: Namespace) -> Iterator[Problem]:
    crossed = itertools.product(given.recipe, given.rules, given.sizes, seeds_of(given))
    for recipe, rule, n, seed in crossed:
        traits = {"recipe": recipe, "rules": rule, "size": str(n)}
        make = partial(_sweep_problem, recipe, rule, n, seed)
        yield Problem(f"seed {seed}: {recipe}, {rule}, n = {n}", traits, make)


def _sweep_problem(recipe: str, rule: str, n: int, seed: int) -> Stated:
    problem = sweep.RULES[rule](RECIPES[recipe](n, np.random.RandomState(seed)))
    return Stated(axial.Instance(problem.costs), problem.options)


def _families(given: Namespace) -> Iterator[Problem]:
    for name in given.family:
        instances = FAMILIES[name].instances(seeds_of(given))
        if not instances:
            print(f"Skipped: the files of {name} are absent.", file=sys.stderr)
        for place, instance in enumerate(instances):
            which = instance.name or f"seed {given.seed + place}"
            yield Problem(f"{which}: {name}", {"family": name}, partial(Stated, instance, {}))


def _beyond(given: Namespace) -> Iterator[Problem]:
    for name in given.row:
        if name == "contest" and not cases.CONTEST.exists():
            print(f"Skipped: {cases.CONTEST} is absent.", file=sys.stderr)
            continue
        row = beyond.ROWS[name]
        # The contest is one file, whatever the seed.
        seeds = [given.seed] if name == "contest" else seeds_of(given)
        for seed in seeds:
            description = f"seed {seed}: {name}, n = {beyond.shrunk(row.n, given.shrink)}"
            make = partial(_large_problem, row.maker(seed, given.shrink))
            yield Problem(description, {"row": name}, make, row.limit)


def _large_problem(make: Callable[[], cases.Case]) -> Stated:
    case = make()
    return Stated(case.instance(), case.rules)


SUITES = {
    "yardstick": Suite(_drawn, tuple(DIMENSIONS)),
    "sweep": Suite(_sweep, ("recipe", "rules", "size")),
    "families": Suite(_families, ("family",)),
    "beyond": Suite(_beyond, ("row",)),
}
