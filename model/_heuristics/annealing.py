"""Simulated annealing of a draft with pairwise costs on few rows.

There a step of joining is nearly all overhead, and the kernel tries thousands of moves in its time.
"""

import numpy as np

from ...instances._costs.pairwise import PairwiseCosts
from ...support._arrays import Array
from ...support._integers import fixed_width
from ...support._random import RandomGenerator
from .._base.effort import Effort
from .._base.subproblem import Subproblem
from .._kernels.heuristics import Annealing

_WORK_PER_MOVE = 2e-8
_WORK_PER_AXIS = 3e-9  # Of a move.
_WORK_PER_STAGE = 1e-5
_STAGES = 50
_HEATING_STAGES = 10
_HEATING = (
    2.0  # In those first stages, the temperature grows by this while no move raises the cost.
)
_STEERING = 1.15  # Otherwise a stage changes it by this factor.
_COOLING = 100  # The share of the moves that raise the cost falls by this factor in all.


class Annealer:
    def __init__(self, subproblem: Subproblem, effort: Effort) -> None:
        assert isinstance(subproblem.costs, PairwiseCosts)
        self._uses = subproblem.uses
        self._effort = effort
        self._table = _table(subproblem.costs)
        self._is_real = np.ones(subproblem.row_count, np.int64)
        if self._uses.has_all_dummies:
            self._is_real[self._uses.dummy_rows] = 0
        differences = np.diff(np.unique(self._table))
        self._temperature = float(np.median(differences)) if len(differences) else 1.0

    def annealed(self, tuples: Array, generator: RandomGenerator) -> Array:
        """Heat the draft until some share of the moves raise its cost, and then cool it.

        The temperature follows that share, so it needs no scale of the costs.
        """
        parameters = self._effort.parameters
        rows = fixed_width(self._with_empty_tuples(tuples) + self._uses.starts)
        annealing = self._kernel(rows, generator)
        moves = parameters.annealing_sweeps * rows.size * len(rows) // _STAGES + _STAGES
        work = moves * (_WORK_PER_MOVE + _WORK_PER_AXIS * rows.shape[1]) + _WORK_PER_STAGE
        hottest = parameters.annealing_most_rises * 0.1 ** generator.fraction()
        temperature = self._temperature
        for stage, share in enumerate(np.geomspace(hottest, hottest / _COOLING, _STAGES)):
            rises = annealing.go_on(moves, temperature)
            self._effort.spend(work)
            factor = _HEATING if not rises and stage < _HEATING_STAGES else _STEERING
            temperature *= factor if rises < share * moves else 1 / _STEERING
            if stage == _HEATING_STAGES:
                self._temperature = temperature  # The next annealing starts from here.
        annealing.go_on(moves, temperature / _COOLING)
        return np.asarray(rows[self._is_real[rows].any(axis=1)] - self._uses.starts)

    def _with_empty_tuples(self, tuples: Array) -> Array:
        """With dummies, a move into such a tuple begins a new one."""
        if not self._uses.has_all_dummies:
            return tuples
        empty = np.array([self._uses.dummies] * (2 + len(tuples) // 4))
        return np.vstack([tuples, empty])

    def _kernel(self, rows: Array, generator: RandomGenerator) -> Annealing:
        uses = self._uses
        used = np.bincount(rows.ravel(), minlength=len(self._table))
        return Annealing(
            table=self._table,
            rows=rows,
            starts=np.append(uses.starts, len(self._table)),
            is_real=self._is_real,
            spare=np.where(self._is_real, uses.most_by_row - used, rows.size),
            surplus=used - uses.least_by_row,
            totals=self._table[rows[:, :, None], rows[:, None]].sum(axis=(1, 2)) / 2,
            is_optional=uses.all_optional,
            seed=int(generator.below(2**62, 1)[0]),
        )


def _table(costs: PairwiseCosts) -> Array:
    """Return the cost of each two rows. A forbidden pair outweighs what one move can gain."""
    layout = costs.layout
    values = costs.summable.astype(float)
    if costs.flat.allowed is not None:
        values[~costs.flat.allowed] = values.max() + 2 * len(costs.shape) * (np.ptp(values) or 1)
    table = np.zeros((layout.starts[-1],) * 2)
    for axis, slab in enumerate(layout.slabs(values)):
        table[layout.starts[axis] : layout.starts[axis + 1], layout.starts[axis + 1] :] = slab
    return np.asarray(table + table.T)
