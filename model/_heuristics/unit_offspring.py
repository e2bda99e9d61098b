"""Makes one child where no row is shared.

Message passing (`unit_passing.py`) picks most of the tuples. Ejection chains (`chains.py`) then
complete the solution, and *polish* it: they improve it by local search.
"""

from collections.abc import Sequence

import numpy as np

from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._base.completion import filled_up
from .._base.effort import Effort
from .._base.incumbent import Incumbent
from .._relaxation.smoothing import Smoothing
from .._relaxation.working_set import WorkingSet
from .chains import Chains
from .cover import Cover
from .reassignment import Reassigner, can_reassign, reassignment_work
from .unit_passing import UnitPassing

# The measured work of the set-up: a fixed part, and a part for each index in the working set.
_WORK_PER_SET_UP = 1e-3
_WORK_PER_ENTRY = 2e-7
_WORK_PER_TURN = 4e-5  # The measured work of one turn of a search for a chain.


class UnitOffspring:
    """Makes children under fixed multipliers. A child changes nothing here, so threads share it."""

    def __init__(
        self, smoothing: Smoothing, working: WorkingSet, incumbent: Incumbent, effort: Effort
    ) -> None:
        self._smoothing = smoothing
        self._subproblem = smoothing.scaling.subproblem
        self._incumbent = incumbent
        self._effort = effort
        self._cover = Cover(self._subproblem.uses, working, smoothing.y, effort.parameters)
        self._passing = UnitPassing(self._cover, effort.parameters)
        self._serials = self._cover.serials[self._passing.columns - self._cover.first_tuple]
        self._can_reassign = can_reassign(smoothing.scaling, effort.parameters)
        effort.spend(_WORK_PER_SET_UP + _WORK_PER_ENTRY * working.rows.size)

    def child(self, number: int, population: Sequence[Array], gap: float, work: float) -> Array:
        """Return the tuples of a new child. They are a solution unless none was found.

        `number` selects the random numbers. `gap` is the incumbent's gap in fixed-point units, and
        `work` is about how much the child may take.
        """
        parameters = self._effort.parameters
        polishing_turns = parameters.unit_child_polishing_turns
        generator = RandomGenerator("child", self._effort.seed, number)
        best = self._incumbent.tuples
        draw = generator.fraction()
        parents: list[Array] = []
        if population and best is not None and draw >= parameters.unit_child_fresh_share:
            if draw >= 1 - parameters.unit_child_polished_share:
                return self._polished(
                    best, log_uniform(polishing_turns, generator), work, generator
                )
            other = population[generator.below(len(population), 1)[0]]
            has_one_parent = generator.fraction() < parameters.unit_child_one_parent_share
            parents = [best] if has_one_parent else [best, other]
        holders = self._by_message_passing(parents, gap, work, generator)
        tuples = self._completed(holders, work, generator)
        if not self._subproblem.is_solved_by(tuples):
            return tuples
        self._incumbent.offer(tuples)
        polishing_work = parameters.unit_child_polishing_share * work
        return self._polished(tuples, polishing_turns[0], polishing_work, generator)

    def _by_message_passing(
        self, parents: Sequence[Array], gap: float, work: float, generator: RandomGenerator
    ) -> Array:
        """Return the holders that message passing picks. They may leave holes.

        The parents' tuples get a bonus, and all tuples get noise. Both grow with the gap per tuple.
        """
        parameters = self._effort.parameters
        gap_per_tuple = min(gap / self._subproblem.uses.most_tuples / self._cover.unit, 1.0)
        bonuses = parameters.unit_child_bonuses
        parent_bonus = gap_per_tuple * (log_uniform(bonuses, generator) if parents else bonuses[0])
        noise_width = parameters.child_noise_width * parent_bonus
        bonus = noise_width * (generator.fractions(len(self._serials)) - 0.5)
        for parent in parents:
            is_in_parent = np.isin(self._serials, self._smoothing.priced(parent).serials)
            bonus[is_in_parent] += parent_bonus
        share = parameters.unit_child_passing_share
        if self._cover.is_required.any():
            share = parameters.unit_child_passing_share_if_required
        elif not parents:  # Without a parent, only a long run can compete with the population.
            share *= parameters.unit_child_fresh_passing_factor
        affordable_sweeps = share * work / self._passing.work_per_sweep()
        sweeps = int(np.clip(affordable_sweeps, *parameters.unit_child_sweeps))
        penalties = parameters.unit_child_penalties
        penalty = penalties[generator.below(len(penalties), 1)[0]]
        return self._passing.run(bonus, penalty, sweeps, self._effort)

    def _completed(self, holders: Array, work: float, generator: RandomGenerator) -> Array:
        """Cover the holes by ejection chains, and return the tuples.

        Any holes that remain are filled with arbitrary tuples. Where auctions suit the problem,
        reassigning the axes then repairs the damage. A child with no such holes is reassigned too,
        if that takes little work.
        """
        parameters = self._effort.parameters
        turns = int(np.clip(work / _WORK_PER_TURN, *parameters.unit_child_completing_turns))
        chains = Chains(self._cover, self._cover.columns, holders, turns, self._effort)
        is_complete = chains.complete(generator)
        tuples = filled_up(self._subproblem.uses, chains.tuples())
        if not self._can_reassign:
            return tuples
        axes = tuples.shape[1]
        reassigning_work = axes * reassignment_work(self._subproblem.uses)
        is_cheap = reassigning_work < parameters.unit_child_reassigning_share * work
        if is_complete and not is_cheap:
            return tuples
        reassigner = Reassigner(self._smoothing.scaling, self._effort, self._smoothing.y)
        first_axis = generator.below(axes, 1)[0]
        for step in range(axes + 1):
            self._incumbent.offer(tuples)
            tuples = reassigner.reassigned(tuples, (first_axis + step) % axes)
        return tuples

    def _polished(
        self, tuples: Array, turns: float, work: float, generator: RandomGenerator
    ) -> Array:
        """Return a solution after ejection chains have improved it for about this much work."""
        columns, holders = self._cover.with_solution(self._smoothing.priced(tuples))
        chains = Chains(self._cover, columns, holders, int(turns), self._effort)
        chains.improve(work, generator)
        return chains.tuples()


def log_uniform(ends: tuple[float, float], generator: RandomGenerator) -> float:
    """Return a random number between the ends, whose logarithm is uniform."""
    low, high = ends
    return float(low * (high / low) ** generator.fraction())
