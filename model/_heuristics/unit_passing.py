"""Message passing on an exact cover problem. `cover.py` defines slots and holders."""

import numpy as np

from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.heuristics import Messages, take_what_fits
from .._parameters import Parameters
from .cover import Cover, first_mentions, lists_of
from .message_passing import final_beliefs

_WORK_PER_EDGE = 3e-9  # The measured work of updating one edge.
_EDGES_PER_SLOT = 4  # A slot itself takes as long as this many edges.


class UnitPassing:
    """Passes messages among the cheapest few tuples of each slot. `columns` lists those tuples."""

    def __init__(self, cover: Cover, parameters: Parameters) -> None:
        self._cover = cover
        lists = cover.lists
        rank = np.arange(len(lists.columns)) - np.repeat(lists.bounds[:-1], np.diff(lists.bounds))
        chosen = np.unique(lists.columns[rank < parameters.unit_child_tuples_per_slot])
        chosen = chosen[chosen >= cover.first_tuple]
        self.columns = chosen[np.argsort(cover.columns.slots[chosen, 0], kind="stable")]
        self._slots = fixed_width(cover.columns.slots[self.columns])
        is_new = first_mentions(self._slots)
        self._lists = lists_of(self._slots[is_new], np.nonzero(is_new)[0], cover.slot_count)

    def work_per_sweep(self) -> float:
        return (self._slots.size + _EDGES_PER_SLOT * self._cover.slot_count) * _WORK_PER_EDGE

    def run(self, bonus: Array, penalty: float, sweeps: int, effort: Effort) -> Array:
        """Pass messages, take the tuples greedily by belief, and return the holder of each slot.

        `bonus` is added to the first belief of each tuple. `penalty` is the cost of leaving a
        required slot unused.
        """
        cover = self._cover
        reduced = cover.columns.reduced
        capacities = np.ones(cover.slot_count, np.int64)
        messages = Messages(
            bounds=self._lists.bounds,
            members=self._lists.columns,
            least=fixed_width(cover.is_required),
            most=capacities,
            spare_values=-reduced[1 : cover.first_tuple],
            beliefs=bonus - reduced[self.columns],
            penalty=penalty,
            sweeps=sweeps,
            most_reinforcement=effort.parameters.unit_child_most_reinforcement,
        )
        order = np.argsort(-final_beliefs(messages, self.work_per_sweep(), effort), kind="stable")
        taken = order[take_what_fits(self._slots.take(order, axis=0), capacities)]
        return cover.holders_of(self._slots[taken], self.columns[taken])
