"""Seeded problems with every mix of rules, and all their solutions. It uses no product logic."""

import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction

from axial import Instance

from helpers import ALL_NUMBERS, KINDS, random_case

SHAPES = [
    (1, 1, 1),
    (2, 3),
    (3, 3),
    (4, 2),
    (2, 2, 2),
    (3, 2, 2),
    (2, 3, 3),
    (3, 3, 3),
    (1, 3, 2),
    (2,) * 4,
    (2,) * 5,
]
MANY_AXES = [(2,) * 4, (2,) * 5, (3, 2, 2, 2), (2, 3, 2, 3), (2, 2, 3, 2, 2), (3, 3, 3, 3)]
MOST_SOLUTIONS = 3000


class TooMany(Exception):
    pass


@dataclass
class Limited:
    """Each of `solutions` is its count where that matters, its cost and its tuples. Best first."""

    instance: object
    table: dict
    options: dict
    solutions: list

    def merit(self, assignment):
        tuples = frozenset(map(tuple, assignment.tolist()))
        assert len(tuples) == len(assignment)
        return next((count, cost) for count, cost, own in self.solutions if own == tuples)


def draw_counts(r, shape, choices):
    by_axis = {}
    for axis, size in enumerate(shape):
        if r.random() < 0.7:
            each = [r.choice(choices) for _ in range(size)]
            by_axis[axis] = each if r.random() < 0.5 else [each[0]] * size
    return by_axis


def draw_options(r, shape):
    options = {"partial": r.random() < 0.15, "most_tuples": r.random() < 0.3}
    if r.random() < 0.65:
        options["at_most"] = draw_counts(r, shape, [0, 1, 1, 2, 2, 2, 3, math.inf])
    if r.random() < 0.4:
        least = draw_counts(r, shape, [0, 0, 1, 1, 1, 2])
        most = options.get("at_most", {})
        options["at_least"] = {
            axis: list(map(min, own, most.get(axis, [1] * len(own)))) for axis, own in least.items()
        }
    if r.random() < 0.35:
        options["dummy"] = [r.randrange(size) if r.random() < 0.85 else None for size in shape]
    return options


def stated_options(options):
    """Without those that say nothing."""
    is_silent = {name: options.get(name) == {} for name in ("at_least", "at_most")}
    is_silent["dummy"] = all(index is None for index in options.get("dummy", ()))
    return {name: value for name, value in options.items() if not is_silent.get(name)}


def limits_of(shape, options):
    """By axis and index, the least and the most uses; None if no axis can be filled."""
    options = stated_options(options)
    most = [list(options.get("at_most", {}).get(axis, [1] * n)) for axis, n in enumerate(shape)]
    least = [[0] * n for n in shape]
    if "dummy" in options and not options["partial"]:
        least = [[min(1, count) for count in own] for own in most]
    elif not (options["partial"] or options["most_tuples"] or "at_least" in options):
        room = min(map(sum, most))
        if room == math.inf:
            return None
        least = [list(own) if sum(own) == room else [0] * len(own) for own in most]
    for axis, own in options.get("at_least", {}).items():
        least[axis] = list(own)
    for axis, index in enumerate(options.get("dummy", ())):
        if index is not None:
            least[axis][index] = 0
            most[axis][index] = math.inf
    return least, most


def all_solutions(tuples, least, most):
    used = [[0] * len(own) for own in least]
    steps = 0

    def extend(first, chosen):
        nonlocal steps
        steps += 1
        if steps > MOST_SOLUTIONS:
            raise TooMany
        if all(
            u >= low
            for own, lows in zip(used, least, strict=True)
            for u, low in zip(own, lows, strict=True)
        ):
            yield frozenset(chosen)
        for number in range(first, len(tuples)):
            rows = list(enumerate(tuples[number]))
            if all(used[axis][index] < most[axis][index] for axis, index in rows):
                for axis, index in rows:
                    used[axis][index] += 1
                yield from extend(number + 1, [*chosen, tuples[number]])
                for axis, index in rows:
                    used[axis][index] -= 1

    return list(extend(0, []))


def limited_case(seed, numbers=None, kinds=KINDS, shapes=SHAPES):
    r = random.Random(f"limited {seed}")
    while True:
        shape = r.choice(shapes)
        density = r.choice([1, 1, 0.7, 0.4])
        own_numbers = numbers or r.choice(list(ALL_NUMBERS))
        case = random_case(r.random(), own_numbers, shape, r.choice(kinds), density=density)
        limited = enumerated(
            case.instance, case.table, {**draw_options(r, shape), "maximize": case.maximize}
        )
        if limited is not None:
            return limited


def enumerated(instance, table, options):
    """None if the options state no problem, or one with too many solutions."""
    limits = limits_of(instance.shape, options)
    if limits is None:
        return None
    try:
        found = all_solutions([t for t in table if list(t) != options.get("dummy")], *limits)
    except TooMany:
        return None
    sign = -1 if options["maximize"] else 1
    solutions = [
        (len(own) * options["most_tuples"], sum(map(table.get, own), Fraction(0)), own)
        for own in found
    ]
    solutions.sort(key=lambda solution: (-solution[0], sign * solution[1]))
    return Limited(instance, table, options, solutions)


def restated(case, r):
    """The case with a few other integer costs and tuples, and perhaps with more room."""
    shape = case.instance.shape
    changes = {tuple(map(r.randrange, shape)): r.randrange(-20, 60) for _ in range(2)}
    table = {t: int(cost) for t, cost in (case.table | changes).items()}
    options = dict(case.options)
    if "at_most" in options and r.random() < 0.5:
        options["at_most"] = {
            axis: [count + r.randrange(2) for count in own]
            for axis, own in options["at_most"].items()
        }
    return enumerated(
        Instance.from_tuples(list(table), list(table.values()), shape), table, options
    )


def with_other_pairs(case, r):
    """The pairwise case, with a few entries of its matrices made better or allowed."""
    sign = -1 if case.options["maximize"] else 1
    matrices = case.instance.to_pairwise(maximize=sign < 0)
    matrices = [matrix.astype(object) for matrix in matrices]
    for matrix in r.sample(matrices, 2):
        matrix[tuple(map(r.randrange, matrix.shape))] = sign * r.randrange(-20, 10)
    shape = case.instance.shape
    pairs = list(itertools.combinations(range(len(shape)), 2))
    table = {}
    for t in itertools.product(*map(range, shape)):
        terms = [matrix[t[a], t[b]] for (a, b), matrix in zip(pairs, matrices, strict=True)]
        if sign * math.inf not in terms:
            table[t] = sum(map(int, terms))
    return enumerated(Instance.from_pairwise(*matrices), table, case.options)


def assert_same_merit(found, wanted, result):
    assert found[0] == wanted[0]
    if isinstance(result.cost, float):
        assert abs(found[1] - wanted[1]) <= abs(wanted[1]) / 10**9
        assert result.cost == float(found[1])
    else:
        assert found[1] == wanted[1] == result.cost
