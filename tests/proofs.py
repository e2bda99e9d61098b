"""A slow prover that divides wherever it can, and ways to damage certificates and instances."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

import axial
from axial.instances._problem import as_problem
from axial.instances._rules import Rules
from axial.verify._check import checker_problem

WORDS = [
    "pick",
    "next",
    "places",
    "all",
    "reward",
    "rules",
    *axial.Status,
    "close",
    "narrow",
    "split",
    "cut",
    "branch",
    "divide",
    "sum",
    "triangle",
    "shares",
    "pair",
    "part",
    "bound",
    "end",
]
WORDS += ["infinite", "-", "1/2", "1/0"]


def line(*words):
    return " ".join(map(str, words))


def stated(instance, maximize=False, partial=False):
    """The problem as `axial.check` hands it to the checker."""
    return checker_problem(
        as_problem(instance, None, Rules(maximize=maximize, partial=partial)), None
    )


def instance_of(shape, table):
    """Dense costs with just these tuples allowed."""
    costs = np.full(shape, None)
    for indices, cost in table.items():
        costs[indices] = cost
    return axial.Instance(costs)


class Prover:
    """Tuples are given as rows. Roundings, multipliers and splits are drawn at random."""

    def __init__(self, seed, shape, partial):
        self.r = random.Random(seed)
        axes = [axis for axis, size in enumerate(shape) for _ in range(size)]
        self.lead = shape.index(min(shape))
        self.leads = {row for row, axis in enumerate(axes) if axis == self.lead}
        shortest = {row for row, axis in enumerate(axes) if shape[axis] == min(shape)}
        self.required = set() if partial else shortest

    def optimum(self, rows, costs):
        """The cost and the tuples of a best solution, or None."""
        states = {frozenset(): (0, ())}
        for lead in self.leads.intersection(rows):
            own = [t for t in costs if lead in t]
            following = {} if lead in self.required else dict(states)
            for (used, (cost, tuples)), t in itertools.product(states.items(), own):
                if used.isdisjoint(t):
                    found = (cost + costs[t], (*tuples, t))
                    following[used.union(t)] = min(found, following.get(used.union(t), found))
            states = following
        required = self.required.intersection(rows)
        return min((found for used, found in states.items() if used >= required), default=None)

    def parts(self, rows, costs):
        for component in components(rows, costs):
            own = {t: cost for t, cost in costs.items() if t[0] in component}
            yield from self.part(component, own)
        yield "end"

    def part(self, rows, costs):
        """The rounding loses nothing, so that the bound is the optimum."""
        self.r.shuffle(rows)
        unit = self.r.randint(1, 3)
        denominator = math.lcm(*(Fraction(cost).denominator for cost in costs.values()))
        scale = unit * denominator * self.r.randint(1, 2)
        offsets = {row: unit * value for row, value in self.multipliers(rows).items()}
        rounded = {t: (scale * c - sum(map(offsets.get, t))) // unit for t, c in costs.items()}
        best = self.optimum(rows, costs)
        yield line("part", *rows)
        yield line("rounding", scale, unit, *offsets.values())
        if best is None:
            cutoff = len(self.leads.intersection(rows)) * max([0, *rounded.values()])
            yield "bound infinite"
        else:
            cutoff = (scale * best[0] - sum(offsets.values())) // unit - 1
            yield line("bound", cutoff + 1)
        yield from self.tree(rows, rounded, cutoff)

    def multipliers(self, rows):
        return {row: self.r.randint(-2, 2) if row in self.required else 0 for row in rows}

    def tree(self, rows, rounded, cutoff):
        empty_rows = self.required.intersection(rows).difference(*rounded)
        if rounded and len(components(rows, rounded)) > 1 and self.r.random() < 0.8:
            yield "divide"
            yield from self.parts(rows, rounded)
        elif empty_rows or self.fixed(rows, rounded, cutoff, dict.fromkeys(rows, 0)) is None:
            yield "close"
        else:
            yield from self.branches(rows, rounded, cutoff)

    def branches(self, rows, rounded, cutoff):
        y = self.multipliers(rows)
        for row in sorted(self.required.intersection(rows)):  # Dual ascent keeps the tree small.
            y[row] += min(cost - sum(map(y.get, t)) for t, cost in rounded.items() if row in t)
        kept = self.fixed(rows, rounded, cutoff, y)
        if kept is None:
            yield line("close", 1, *y.values())
        elif len(kept) < len(rounded) and self.r.random() < 0.7:
            yield line("narrow", 1, *y.values())
            yield from self.tree(rows, kept, cutoff)
        elif clash := self.clash(kept):
            a, b = clash
            yield line("split", rows.index(a), rows.index(b), 1, *y.values())
            together = {t: cost for t, cost in kept.items() if (a in t) == (b in t)}
            apart = {t: cost for t, cost in kept.items() if a not in t or b not in t}
            yield from self.tree(rows, together, cutoff)
            yield from self.tree(rows, apart, cutoff)
        else:
            yield line("narrow", 1, *y.values())
            yield from self.tree(rows, kept, cutoff)

    def clash(self, tuples):
        """A row of two tuples, and a row of just the first."""
        pairs = [(s, t) for s, t in itertools.permutations(tuples, 2) if set(s) & set(t)]
        if not pairs:
            return None
        first, second = map(set, self.r.choice(pairs))
        return min(first & second), min(first - second)

    def fixed(self, rows, rounded, cutoff, y):
        """The tuples that reduced-cost fixing keeps, or None if the node closes."""
        reduced = {t: cost - sum(map(y.get, t)) for t, cost in rounded.items()}
        least = {}
        for lead in self.leads.intersection(rows):
            own = [value for t, value in reduced.items() if lead in t]
            least[lead] = min(own) if lead in self.required else min([0, *own])
        gap = cutoff - sum(y.values()) - sum(least.values())
        if gap < 0:
            return None
        return {t: cost for t, cost in rounded.items() if reduced[t] - least[t[self.lead]] <= gap}


def components(rows, tuples):
    groups = {row: {row} for row in rows}
    for t in tuples:
        joined = set().union(*map(groups.get, t))
        groups.update(dict.fromkeys(joined, joined))
    return [sorted(group) for row, group in groups.items() if row == min(group)]


def divided_certificate(case, seed=0):
    """The lines of a proof of the case's optimum, in version 2."""
    shape = case.instance.shape
    starts = [0, *itertools.accumulate(shape[:-1])]
    sign = -1 if case.maximize else 1
    costs = {tuple(np.add(t, starts).tolist()): sign * cost for t, cost in case.table.items()}
    prover = Prover(seed, shape, case.partial)
    rows = range(sum(shape))
    sense = "max" if case.maximize else "min"
    cover = "partial" if case.partial else "full"
    lines = ["axial-certificate 2", line("problem", sense, cover, *shape)]
    best = prover.optimum(rows, costs)
    if best is None:
        lines.append("claim infeasible - -")
    else:
        cost, tuples = best
        lines.append(line("claim optimal", sign * cost, sign * cost))
        lines += [line("tuple", *np.subtract(t, starts)) for t in tuples]
    return [*lines, *prover.parts(rows, costs)]


def nesting(lines):
    """How deep the divides go."""
    steps = [{"divide": 1, "end": -1}.get(text, 0) for text in lines]
    return max(itertools.accumulate(steps))


def mutated(r, lines, strangers):
    lines = list(lines)
    for _ in range(r.choice([1, 1, 1, 2, 4])):
        at, how = r.randrange(len(lines)), r.randrange(10)
        words = lines[at].split() or ["0"]
        place = r.randrange(len(words))
        if how < 4 and words[place].lstrip("-").isdigit():
            value = int(words[place])
            words[place] = str(r.choice([value + 1, value - 1, -value, 0, 2 * value, 10**30]))
        elif how < 5:
            words[place] = r.choice(WORDS)
        lines[at] = " ".join(words)
        if how == 5:
            del lines[at : at + r.randint(1, 3)]
        elif how == 6:
            lines.insert(at, r.choice(lines + strangers))
        elif how == 7:
            lines[at], lines[at - 1] = lines[at - 1], lines[at]
        elif how == 8:
            lines = "\n".join(lines)[: r.randrange(1, 2000)].split("\n")
        elif how == 9:
            lines[at] = "close"
        lines = lines or [""]
    return lines
