"""One thread's walk over a subtree: the set-up of the kernel, and what Python reads from it."""

from typing import NamedTuple

import numpy as np

from ...instances._certificate import PICK
from ...instances._numbers import magnitude
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._kernels.tree import (
    ELSEWHERE,
    MOST_ENUMERATED,
    Basis,
    Columns,
    Enumeration,
    PseudoCosts,
    Simplex,
    Walk,
)
from .._parameters import Parameters
from .._relaxation.scaling import Scaling
from .rule import new_rule


class Fixed(NamedTuple):
    """Tuples that are fixed to 1: their rows, and their total fixed-point cost."""

    rows: Array
    cost: int


class Start(NamedTuple):
    """A subtree's first node."""

    simplex: Simplex
    fixed: Fixed | None = None  # The tuples that the splits above it have fixed.


class Walker:
    """Owns the kernel `walk`.

    If `record` is set, the nodes must form a proof. That rules out enumeration, which leaves none.
    """

    def __init__(
        self, scaling: Scaling, start: Start, pseudo_costs: PseudoCosts, record: bool
    ) -> None:
        self.simplex, self._fixed_above = start
        self._columns = columns = self.simplex.columns
        self._rows = np.asarray(columns.rows)
        self._uses = uses = scaling.subproblem.uses
        self._rule = new_rule(scaling, columns, self.simplex.basis.right_hand_side)
        self._has_given_away = False
        self._enumeration = None
        may_enumerate = uses.is_plain and not record and not columns.inequality_count
        if uses.keeps_all and may_enumerate and 0 < uses.most_tuples <= MOST_ENUMERATED:
            self._enumeration = Enumeration(self._rule, uses.shape, uses.most_tuples)
        self.walk = Walk(self.simplex, self._rule, pseudo_costs, self._deepest(), self._enumeration)
        if start.fixed is not None:
            fixed_uses = np.bincount(start.fixed.rows.ravel(), minlength=self.simplex.basis.rows)
            self.walk.fix_above(fixed_uses, start.fixed.cost)

    def candidate(self) -> Array:
        """Return the rows of the candidate solution, after the walk has returned FOUND."""
        chosen = self._rows[self.walk.candidate()]
        above = self._fixed_above
        return np.asarray(chosen if above is None else np.vstack([chosen, above.rows]))

    def enumerated(self) -> Array | None:
        """Remove any enumerated solutions from their buffer, and return a stack of their rows."""
        solutions = None if self._enumeration is None else self._enumeration.take_solutions()
        return solutions if solutions is not None and len(solutions) else None

    def logged(self, picks: list[list[int]], parameters: Parameters) -> list[Array]:
        """Return the new nodes in blocks, and add the rows of each picked tuple to `picks`."""
        log = self.walk.logged()
        if not len(log):
            return []
        if not self._rule.is_plain:
            positions = np.asarray(self._columns.position)
            axes = self._uses.places_of_axes
            for line in np.flatnonzero(log[:, 0] == PICK).tolist():
                picks.append(self._rows[positions[log[line, 1]], axes].tolist())
                log[line, 1] = len(picks) - 1
        is_long = len(log) > parameters.round_uncompressed_nodes
        return _blocks(log) if self._has_given_away or is_long else [log.copy()]

    def apart_child(self, depth: int) -> Start:
        """Return the APART child of the split at this depth, as the start of a new subtree."""
        columns = self._columns
        free, fixed, multipliers = self.walk.apart_child(depth)
        cost = np.asarray(columns.cost)
        inequalities = np.asarray(columns.inequalities)
        upper = np.asarray(columns.upper)
        if len(upper):
            upper = upper[np.asarray(columns.identity)[free]]
        rhs = np.array(self._rule.most)
        rhs[len(rhs) - len(inequalities) :] -= inequalities[:, fixed].sum(axis=1)
        basis = Basis(rhs, for_tree=True)
        basis.multipliers[:] = multipliers
        apart = Columns(len(rhs), self._rows[free], cost[free], upper, inequalities.take(free, 1))
        own = Fixed(self._rows[fixed], int(cost[fixed].sum()))
        above = self._fixed_above
        if above is not None:
            own = Fixed(np.vstack([above.rows, own.rows]), above.cost + own.cost)
        return Start(Simplex(basis, apart), own if len(own.rows) else None)

    def give_away(self, depth: int, subtree_number: int) -> None:
        """Skip the APART child at this depth. The log will refer to the given subtree instead."""
        self.walk.give_away(depth, subtree_number)
        self._has_given_away = True

    def _deepest(self) -> int:
        """Return how many splits can wait at once. Only a tree that is not plain fixes tuples."""
        rows = self.simplex.basis.rows
        if self._rule.is_plain:
            return 2 * rows
        most_fixed = min(self._columns.size, self._uses.most_of_all_rows)
        return len(self._uses.shape) * rows + most_fixed


def _blocks(log: Array) -> list[Array]:
    """Copy a log to the smallest type that holds it, with each ELSEWHERE line as its own block."""
    log = fixed_width(log, np.int32 if magnitude(log) < 2**31 else np.int64)
    (away,) = (log[:, 0] == ELSEWHERE).nonzero()
    if not len(away):
        return [log]
    return [block for block in np.split(log, np.union1d(away, away + 1)) if len(block)]
