"""What a few lines of SciPy get: the floor below which axial must never fall.

A solution joins one set at a time by linear assignment, reassigns each set in turn, and begins
again in another order. Dense and listed costs also get the greedy solution. The bound is the sum of
each pair's own assignment, or of each row's cheapest tuple. An index with a capacity is copied.
"""

import itertools
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

import axial

Array = np.ndarray
_MOST_ENTRIES = 2**24  # Of a matrix that is built here.


class Answer(NamedTuple):
    tuples: Array | None
    bound: float | None


class Simple:
    """It minimises floats, with inf for a forbidden entry. A dummy is index 0 of each axis."""

    def __init__(self, instance: axial.Instance, options: dict[str, Any]) -> None:
        self.shape = shape = instance.shape
        self.sign = -1 if options.get("maximize") else 1
        self.has_dummy = "dummy" in options
        self.wants_most = bool(options.get("most_tuples"))
        self.is_optional = self.wants_most or bool(options.get("partial"))
        most = options.get("at_most", 1)
        by_axis = most if isinstance(most, list) else [most] * len(shape)
        self.most = [
            np.broadcast_to(own, size).copy() for own, size in zip(by_axis, shape, strict=True)
        ]
        self.least = self._least(options)
        self.pairs: dict[tuple[int, int], Array] = {}
        self.dense = self.listed = None
        if instance.kind == "sparse":
            self.listed, values = instance.to_tuples()
            self.values = self.sign * values.astype(float)
        elif instance.kind == "dense" and len(shape) > 2:
            self.dense = self.sign * instance.to_array(maximize=self.sign < 0).astype(float)
        else:
            matrices = instance.to_pairwise(maximize=self.sign < 0)
            for (a, b), matrix in zip(
                itertools.combinations(range(len(shape)), 2), matrices, strict=True
            ):
                self.pairs[a, b] = self.sign * matrix.astype(float)
                self.pairs[b, a] = self.pairs[a, b].T
        if self.listed is not None and len(shape) == 2:
            self.pairs[0, 1] = np.full(shape, np.inf)
            self.pairs[0, 1][tuple(self.listed.T)] = self.values
            self.pairs[1, 0] = self.pairs[0, 1].T
        self.random = np.random.default_rng(0)

    def _least(self, options: dict[str, Any]) -> list[Array]:
        if self.has_dummy:
            for own in self.most:
                own[0] = 0  # Its copies are added where they are needed.
            return [np.minimum(own, 1) for own in self.most]
        if "at_least" in options:
            return [np.full(size, options["at_least"]) for size in self.shape]
        room = min(own.sum() for own in self.most)
        return [own * (own.sum() == room and not self.is_optional) for own in self.most]

    def solve(self, seconds: float) -> Answer:
        """Only what is found within the time counts."""
        end = time.perf_counter() + seconds
        best, best_merit, bound = None, None, None
        for number, tuples in enumerate(self._solutions(end)):
            merit = self._merit(tuples)
            if time.perf_counter() > end:
                break
            if merit is not None and (best_merit is None or merit < best_merit):
                best, best_merit = tuples, merit
            if number == 0:
                bound = self._bound(end)
            if best_merit is not None and bound is not None and best_merit[1] <= bound:
                break
        return Answer(best, None if bound is None or self.wants_most else self.sign * bound)

    def costs_of(self, tuples: Array) -> Array:
        if self.pairs:
            pairs = itertools.combinations(range(len(self.shape)), 2)
            return sum(self.pairs[a, b][tuples[:, a], tuples[:, b]] for a, b in pairs)
        if self.dense is not None:
            return self.dense[tuple(tuples.T)]
        known = dict(zip(map(tuple, self.listed.tolist()), self.values, strict=True))
        return np.array([known.get(tuple(own), np.inf) for own in tuples.tolist()])

    def _merit(self, tuples: Array) -> tuple[int, float] | None:
        """Return None for tuples that are no solution."""
        for axis, (least, most) in enumerate(zip(self.least, self.most, strict=True)):
            uses = np.bincount(tuples[:, axis], minlength=len(least))
            uses[: self.has_dummy] = 0
            if (uses < least).any() or (uses > most).any():
                return None
        cost = self.costs_of(tuples).sum()
        if cost == np.inf or len(np.unique(tuples, axis=0)) < len(tuples):
            return None
        return -len(tuples) * self.wants_most, cost

    def _solutions(self, end: float) -> Iterator[Array]:
        if not self.pairs:
            draft = self._greedy()
            yield draft
        while self.pairs or self.dense is not None:
            if self.pairs:
                draft = self._joined(end)
            yield self._kept(draft)
            for _ in range(20):
                before = self._merit(self._kept(draft))
                for axis in range(len(self.shape)):
                    if time.perf_counter() < end:
                        draft = self._reassigned(draft, axis, range(len(self.shape)))
                yield self._kept(draft)
                if before == self._merit(self._kept(draft)) and not self.wants_most:
                    break
            draft = self._first_draft()

    def _kept(self, draft: Array) -> Array:
        if self.has_dummy:
            return draft[draft.any(axis=1)]
        if self.is_optional:
            return draft[self.costs_of(draft) < (np.inf if self.wants_most else 0)]
        return draft

    def _greedy(self) -> Array:
        tuples, values = self.listed, getattr(self, "values", None)
        if self.dense is not None:
            values = self.dense.ravel()
        left = [own.tolist() for own in self.most]
        for own in left if self.has_dummy else ():
            own[0] = len(values)
        limit = 0 if self.is_optional and not self.wants_most else np.inf
        chosen = []
        for places in np.array_split(np.argsort(values), 1 + len(values) // 4096):
            places = places[values[places] < limit]
            some = (
                tuples[places]
                if self.dense is None
                else np.column_stack(np.unravel_index(places, self.shape))
            )
            is_free = [np.array(own)[some[:, axis]] > 0 for axis, own in enumerate(left)]
            for indices in some[np.all(is_free, axis=0)].tolist():
                fits = all(own[index] for own, index in zip(left, indices, strict=True))
                if fits and (any(indices) or not self.has_dummy):
                    chosen.append(indices)
                    for own, index in zip(left, indices, strict=True):
                        own[index] -= 1
        return np.array(chosen, int).reshape(-1, len(self.shape))

    def _first_draft(self) -> Array:
        """Each axis has its required copies, and then others, in a random order."""
        count = max(own.sum() for own in self.least) or min(own.sum() for own in self.most)
        columns = []
        for least, most in zip(self.least, self.most, strict=True):
            spare = self.random.permutation(np.repeat(np.arange(len(most)), most - least))
            copies = np.concatenate(
                [np.repeat(np.arange(len(most)), least), spare, np.zeros(count, int)]
            )
            columns.append(self.random.permutation(copies[:count]))
        return np.column_stack(columns)

    def _joined(self, end: float) -> Array:
        order = self.random.permutation(len(self.shape)).tolist()
        if not self.has_dummy:
            order.sort(key=lambda axis: self.most[axis].sum())
        draft = self._first_draft()
        if self.has_dummy:
            draft[:, order[1:]] = 0
        for place in range(1, len(order)):
            if time.perf_counter() < end:
                draft = self._reassigned(draft, order[place], order[:place])
        return draft

    def _reassigned(self, draft: Array, axis: int, counted: Any) -> Array:
        size = self.shape[axis]
        copies = np.repeat(np.arange(size), self.most[axis])
        is_required = (np.arange(len(copies)) - np.searchsorted(copies, copies)) < self.least[axis][
            copies
        ]
        if self.has_dummy:
            draft = draft[np.delete(draft, axis, axis=1).any(axis=1)]
            draft = np.vstack([draft, np.zeros((len(copies), len(self.shape)), int)])
            is_required = np.append(is_required, np.zeros(len(draft), bool))
            copies = np.append(copies, np.zeros(len(draft), int))
        if len(draft) * len(copies) > _MOST_ENTRIES or not 0 < len(draft) <= len(copies):
            return draft
        matrix = self._matrix(draft, axis, [other for other in counted if other != axis])[:, copies]
        if is_required.any() and not is_required.all():
            matrix = matrix - is_required * (np.ptp(matrix) + 1) * 2
        draft = draft.copy()
        draft[:, axis] = copies[linear_sum_assignment(matrix)[1]]
        return draft

    def _matrix(self, draft: Array, axis: int, others: list[int]) -> Array:
        """With optional tuples, a whole one gains 1, and each allowed pair 0.3 and some noise."""
        if self.dense is None:
            lines = [self.pairs[other, axis][draft[:, other]] for other in others]
        else:
            lines = [np.moveaxis(self.dense, axis, -1)[tuple(np.delete(draft, axis, axis=1).T)]]
        broken = sum(np.isinf(own).astype(int) for own in lines)
        matrix = sum(np.where(np.isinf(own), 0, own) for own in lines)
        if self.has_dummy:
            is_empty = ~np.delete(draft, axis, axis=1).any(axis=1)
            matrix[is_empty, 0] = broken[is_empty, 0] = 0
        span = np.ptp(matrix) or 1.0
        if not self.is_optional or len(others) + 1 < len(self.shape):
            return matrix + broken * span * len(draft)
        rest = np.zeros(len(draft))
        for a, b in itertools.combinations(others if self.pairs else (), 2):
            rest += self.pairs[a, b][draft[:, a], draft[:, b]]
        is_whole = (broken == 0) & np.isfinite(rest)[:, None]
        if not self.wants_most:
            return np.where(is_whole, np.minimum(matrix + rest[:, None], 0), 0)
        noise = 0 if is_whole.all() else 0.05 * self.random.random(matrix.shape)
        return matrix / span / len(draft) / 2 - is_whole + 0.3 * broken + noise

    def _bound(self, end: float) -> float | None:
        if not self.pairs:
            return max(map(self._row_bound, range(len(self.shape))))
        total = 0.0
        for a, b in itertools.combinations(range(len(self.shape)), 2):
            own = self._pair_bound(a, b)
            if own is None or time.perf_counter() > end:
                return None
            total += own
        return total

    def _row_bound(self, axis: int) -> float:
        if self.dense is None:
            minima = np.full(self.shape[axis], np.inf)
            np.minimum.at(minima, self.listed[:, axis], self.values)
        else:
            minima = np.moveaxis(self.dense, axis, 0).reshape(self.shape[axis], -1).min(axis=1)
        most = self.most[axis].copy()
        most[: self.has_dummy] = sum(own.sum() for own in self.most)
        uses = np.where(minima < 0, most, self.least[axis])
        return (
            float((minima[uses > 0] * uses[uses > 0]).sum())
            if np.isfinite(minima[uses > 0]).all()
            else -np.inf
        )

    def _pair_bound(self, a: int, b: int) -> float | None:
        """Copies beyond the fewest tuples may stay unused. Dummies pad both sides."""
        if self.least[a].sum() < self.least[b].sum():
            a, b = b, a
        down, across = (np.repeat(np.arange(self.shape[axis]), self.most[axis]) for axis in (a, b))
        is_required = (np.arange(len(down)) - np.searchsorted(down, down)) < self.least[a][down]
        fewest = max(own.sum() for own in self.least)
        if (len(down) + len(across)) ** 2 > 4 * _MOST_ENTRIES:
            return None
        if self.has_dummy:
            if self.pairs[a, b][0, 0] != 0 or (self.most[a] > 1).any():
                return None
            down, across = np.append(down, 0 * across), np.append(across, 0 * down)
            matrix = self.pairs[a, b][np.ix_(down, across)]
        else:
            unused = np.where(is_required, np.inf, 0)[:, None].repeat(
                max(len(down) - fewest, 0), axis=1
            )
            matrix = np.hstack([self.pairs[a, b][np.ix_(down, across)], unused])
        try:
            return float(matrix[linear_sum_assignment(matrix)].sum())
        except ValueError:
            return None
