"""Makes one child where rows are shared.

Message passing picks most of the tuples. A local search, the kernel `Weighting`, then repairs the
violated rows, and improves the solution by kicks.
"""

from collections.abc import Sequence

import numpy as np

from ...support._arrays import Array
from ...support._integers import fixed_width
from ...support._random import RandomGenerator
from .._base.completion import filled_up
from .._base.effort import Effort
from .._base.incumbent import Incumbent
from .._kernels.heuristics import Messages, Weighting, take_what_fits
from .._parameters import Parameters
from .._relaxation.smoothing import Smoothing
from .._relaxation.working_set import WorkingSet
from .graph import Graph, graph_of
from .message_passing import final_beliefs
from .unit_offspring import log_uniform

# The measured work of the set-up: a fixed part, and a part for each index in the working set.
_WORK_PER_SET_UP = 1e-3
_WORK_PER_ENTRY = 4e-7
_WORK_PER_EDGE = 8e-9  # The measured work of updating one message.
_WORK_PER_STEP = 1.2e-8  # The measured work of one step of the local search.
_SLICE_STEPS = 2**19  # The local search takes this many steps between looks at the clock.


class SharedOffspring:
    """Makes children under fixed multipliers. A child changes nothing here, so threads share it."""

    def __init__(
        self, smoothing: Smoothing, working: WorkingSet, incumbent: Incumbent, effort: Effort
    ) -> None:
        self._smoothing = smoothing
        self._uses = smoothing.scaling.subproblem.uses
        self._incumbent = incumbent
        self._effort = effort
        self._y = smoothing.y.copy()
        if incumbent.tuples is not None:
            working = working.joined(smoothing.priced(incumbent.tuples))
        self._working = working
        self._graph, self._unit = graph_of(self._uses, working, self._y, effort.parameters)
        self._likely = _likely_tuples(self._graph, effort.parameters)
        self._small_graph = _restricted(self._graph, self._likely)
        effort.spend(_WORK_PER_SET_UP + _WORK_PER_ENTRY * working.rows.size)

    def child(self, number: int, population: Sequence[Array], gap: float, work: float) -> Array:
        """Return the tuples of a new child. They are a solution unless none was found.

        `number` selects the random numbers. `gap` is the incumbent's gap in fixed-point units, and
        `work` is about how much the child may take.
        """
        parameters = self._effort.parameters
        generator = RandomGenerator("child", self._effort.seed, number)
        best = self._incumbent.tuples
        draw = generator.fraction()
        if population and best is not None and draw >= 1 - parameters.shared_child_polished_share:
            candidates = np.flatnonzero(self._is_in(best))
        else:
            is_fresh = draw < parameters.shared_child_fresh_share
            parents = [] if best is None or is_fresh else [best]
            candidates = self._by_message_passing(parents, gap, work, generator)
            work *= 1 - parameters.shared_child_passing_share
        is_chosen = self._what_fits(candidates)
        search = Weighting(self._graph, is_chosen, seed=1 + int(generator.below(2**62, 1)[0]))
        search.reset_weights(log_uniform(parameters.shared_child_repair_weights, generator))
        repair_work = parameters.shared_child_repair_work_factor * work
        least_repair_work = 0.0 if population else parameters.shared_child_first_repair_work
        self._run(search, max(repair_work, least_repair_work), until_feasible=True)
        if search.violated_count:  # Keep the cheapest of the chosen tuples that fit together.
            chosen = np.flatnonzero(is_chosen)
            cheapest_first = chosen[np.argsort(self._graph.reduced[chosen], kind="stable")]
            is_chosen = self._what_fits(cheapest_first)
        else:
            search.reset_weights(log_uniform(parameters.shared_child_kick_weights, generator))
            self._run(search, work, until_feasible=False)
        return filled_up(self._uses, self._graph.rows[is_chosen] - self._uses.starts)

    def _what_fits(self, candidates: Array) -> Array:
        """Choose each of these tuples in turn if its rows have capacity left. Return a mask."""
        graph = self._graph
        is_chosen = np.zeros(len(graph.rows), bool)
        is_chosen[candidates] = take_what_fits(graph.rows[candidates], graph.most)
        return is_chosen

    def _run(self, search: Weighting, work: float, until_feasible: bool) -> None:
        """Search for about this much work. With `until_feasible`, stop once no row is violated."""
        most_steps = min(_SLICE_STEPS, int(work / _WORK_PER_STEP) + 1)
        for _ in range(1 + int(work / (_SLICE_STEPS * _WORK_PER_STEP))):
            self._effort.spend(search.go_on(most_steps, until_feasible) * _WORK_PER_STEP)
            if until_feasible and not search.violated_count:
                break

    def _is_in(self, tuples: Array) -> Array:
        """Return, for each tuple of the working set, whether it is among these tuples."""
        return np.isin(self._working.serials, self._smoothing.priced(tuples).serials)

    def _by_message_passing(
        self, parents: Sequence[Array], gap: float, work: float, generator: RandomGenerator
    ) -> Array:
        """Return the tuples that end with a positive belief, the strongest belief first.

        The parents' tuples get a bonus, and all tuples get noise. Both grow with the gap per tuple.
        """
        parameters = self._effort.parameters
        graph = self._small_graph
        gap_per_tuple = min(gap / self._uses.most_tuples / self._unit, 1.0)
        bonuses = parameters.shared_child_bonuses
        parent_bonus = gap_per_tuple * (log_uniform(bonuses, generator) if parents else bonuses[0])
        noise_width = parameters.child_noise_width * parent_bonus
        bonus = noise_width * (generator.fractions(len(self._likely)) - 0.5)
        for parent in parents:
            bonus[self._is_in(parent)[self._likely]] += parent_bonus
        work_per_sweep = _WORK_PER_EDGE * (len(graph.members) + 1)
        passing_work = parameters.shared_child_passing_share * work
        sweeps = int(np.clip(passing_work / work_per_sweep, *parameters.shared_child_sweeps))
        messages = Messages(
            bounds=graph.bounds,
            members=graph.members,
            least=graph.least,
            most=graph.most,
            spare_values=-graph.spare_cost,
            beliefs=bonus - graph.reduced,
            penalty=log_uniform(parameters.shared_child_penalties, generator),
            sweeps=sweeps,
            most_reinforcement=parameters.shared_child_most_reinforcement,
        )
        beliefs = final_beliefs(messages, work_per_sweep, self._effort)
        order = np.argsort(-beliefs, kind="stable")
        return np.asarray(self._likely[order[beliefs[order] > 0]])


def _likely_tuples(graph: Graph, parameters: Parameters) -> Array:
    """Return the tuples that are among the cheapest few of some row."""
    degrees = np.diff(graph.bounds)
    ranks = np.arange(len(graph.members)) - np.repeat(graph.bounds[:-1], degrees)
    for_uses = parameters.shared_child_tuples_per_use * graph.most
    counts = parameters.shared_child_tuples_per_row + for_uses
    return np.unique(graph.members[ranks < np.repeat(counts, degrees)])


def _restricted(graph: Graph, tuples: Array) -> Graph:
    """Return the subgraph of these tuples, whose numbers must ascend."""
    is_kept = np.isin(graph.members, tuples)
    return graph._replace(
        rows=graph.rows[tuples],
        reduced=graph.reduced[tuples],
        anchors=graph.anchors[tuples],
        bounds=fixed_width(np.append(0, np.cumsum(is_kept))[graph.bounds], np.uint32),
        members=fixed_width(np.searchsorted(tuples, graph.members[is_kept]), np.uint32),
    )
