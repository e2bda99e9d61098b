"""Splits a subproblem into components, so that each allowed tuple has all its rows in one.

These are the connected components of the graph in which tuples link their rows. A dummy links
nothing. Each component can be solved by itself.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...combiner._components import row_components
from ...instances._costs.base import Costs
from ...instances._costs.blocks import BlockCosts
from ...instances._costs.listed import ListedCosts, as_listed, listing, restricted
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._tuples import no_tuples
from ...instances._uses import Uses, row_starts
from ...support._arrays import Array
from .._base.effort import Effort
from .._base.subproblem import Subproblem
from .._parameters import Parameters


@dataclass(frozen=True)
class Decomposition:
    """The components of a subproblem.

    A component is *hard* if it needs a search. `hard` has the ascending rows of each such
    component, the smallest component first.

    The other components are *simple*. A simple component has no tuple, or has just one row on the
    lead axis and on each required axis. So its best solution is its cheapest tuple, or is empty.
    `listed` has the tuples of the simple components.

    Unless `Uses.is_plain` holds, only components with no tuple are simple. The dummies then belong
    to every hard component, and tiny components are searched in batches.
    """

    whole: Subproblem
    hard: list[Array]
    build: Callable[[int], Subproblem]  # Returns the component at a position in `hard`.
    listed: ListedCosts | None = None
    listed_count: int = 0  # The first this many of `hard` have their tuples in `listed` too.
    has_uncoverable_row: bool = False  # Whether some required row is in no tuple.

    def cheapest(self, is_open: Array) -> Array:
        """Return the cheapest listed tuple of each lead row that `is_open` marks.

        If no row is required, only tuples of negative cost are returned.
        """
        uses = self.whole.uses
        if self.listed is None:
            return no_tuples(len(uses.shape))
        tuples = self.listed.tuples
        tuples = tuples[is_open[tuples[:, uses.lead] + uses.starts[uses.lead]]]
        values = self.listed.exact(tuples)
        order = np.argsort(values, kind="stable")
        if uses.all_optional:
            order = order[values[order] < 0]
        _, first_of_each = np.unique(tuples[order, uses.lead], return_index=True)
        return np.asarray(tuples[order[first_of_each]])


def decompose(whole: Subproblem, effort: Effort, most_listed: float = math.inf) -> Decomposition:
    """Split a subproblem into its components, as far as the form of its costs allows.

    If a list of tuples has more than `most_listed` hard components, they are joined into one.
    """
    costs = whole.costs
    parameters = effort.parameters
    parts = None
    if isinstance(costs, BlockCosts):
        parts = [whole.part(block.costs, block.rows(whole.starts)) for block in costs.own_blocks()]
    elif isinstance(costs, PairwiseCosts) and len(costs.shape) > parameters.pricing_most_axes:
        return _as_one(whole)
    elif isinstance(costs, PairwiseCosts) and costs.size > parameters.listing_most_tuples:
        parts = _parts_by_pairs(whole, costs, effort)
    if parts is not None:
        return _by_parts(whole, parts, most_listed, parameters)
    listed = _as_list(costs, effort) if costs.worth_listing else None
    return _as_one(whole) if listed is None else _by_tuples(whole, listed, most_listed, parameters)


def _as_one(whole: Subproblem) -> Decomposition:
    return Decomposition(whole, [np.arange(whole.row_count)], lambda _: whole)


def _as_list(costs: Costs, effort: Effort) -> ListedCosts | None:
    """Return None if pairwise costs turn out to allow too many tuples, or hide them too well."""
    if not isinstance(costs, PairwiseCosts):
        return as_listed(costs)
    parameters = effort.parameters
    blocks = [no_tuples(len(costs.shape))]
    entries = 0
    for step, block in enumerate(costs.blocks()):
        blocks.append(block)
        entries += block.size
        is_late = effort.deadline.left() <= 0 and step > len(costs.shape)
        if (
            is_late
            or step > parameters.listing_most_steps
            or entries > parameters.listing_most_entries
        ):
            return None
    return listing(costs, np.concatenate(blocks))


def _by_tuples(
    whole: Subproblem,
    costs: ListedCosts,
    most_listed: float,
    parameters: Parameters,
    others: Array | None = None,
) -> Decomposition:
    """Split by a list of tuples. `others` marks the rows whose tuples are not in the list."""
    uses = whole.uses
    has_simple = uses.is_plain and not uses.keeps_all
    rows = costs.tuples + uses.starts
    links = uses.linking_rows(costs.tuples) if uses.dummies else rows
    count, of_row = row_components(links, whole.row_count)
    of_tuple = of_row[links[:, 0]]
    tuple_counts = np.bincount(of_tuple, minlength=count)
    is_bare = tuple_counts[of_row] == 0
    shapes = _shapes(uses, of_row, count)
    takes_one_tuple = (shapes[:, [*uses.required_axes, uses.lead]] == 1).all(axis=1)
    hard = np.flatnonzero((tuple_counts > 0) & ~(takes_one_tuple & has_simple))
    leaders = hard if has_simple else _batched(hard, shapes[hard].sum(axis=1), parameters)
    if len(np.unique(leaders)) > most_listed:
        leaders = np.full_like(hard, hard[0])
    if (leaders != hard).any():
        renamed = np.arange(count)
        renamed[hard] = leaders
        of_row = renamed[of_row]
        of_tuple = renamed[of_tuple]
        shapes = _shapes(uses, of_row, count)
        hard = np.unique(leaders)
    hard = hard[np.argsort(shapes[hard].sum(axis=1), kind="stable")]
    rows_of = _members(of_row, count)
    positions_of = _members(of_tuple, count)

    def build(number: int) -> Subproblem:
        own_rows, shape = _with_dummies(uses, rows_of(hard[number]))
        positions = positions_of(hard[number])
        tuples = np.searchsorted(own_rows, rows[positions]) - row_starts(shape)
        return whole.part(costs.renumbered(positions, tuples, shape), own_rows)

    if others is not None:
        is_bare &= ~others
    has_uncoverable_row = bool(uses.least_by_row[is_bare].any())
    listed_count = len(hard) if has_simple else 0
    return Decomposition(
        whole,
        list(map(rows_of, hard.tolist())),
        build,
        costs if has_simple else None,
        listed_count,
        has_uncoverable_row,
    )


def _batched(hard: Array, sizes: Array, parameters: Parameters) -> Array:
    """Return, for each hard component, the first component of the batch that it is searched in."""
    leaders = hard.copy()
    tiny = np.flatnonzero(sizes <= parameters.batch_member_rows)
    batches = np.cumsum(sizes[tiny]) // parameters.batch_rows
    _, firsts, batch_of = np.unique(batches, return_index=True, return_inverse=True)
    leaders[tiny] = hard[tiny[firsts]][batch_of]
    return leaders


def _with_dummies(uses: Uses, rows: Array) -> tuple[Array, tuple[int, ...]]:
    """Add the dummies to some ascending rows. Return the rows, and how many lie on each axis."""
    if uses.dummies:
        rows = np.union1d(rows, uses.dummy_rows)
    ends = np.append(np.searchsorted(rows, uses.starts), len(rows))
    return rows, tuple(np.diff(ends).tolist())


def _parts_by_pairs(
    whole: Subproblem, costs: PairwiseCosts, effort: Effort
) -> list[Subproblem] | None:
    """Split by the forbidden pairs, without listing tuples. Return None if nothing splits off."""
    labelled = _label_by_pairs(whole, costs, effort.parameters)
    if labelled is None:
        return None
    count, of_row = labelled
    uses = whole.uses
    rows_of = _members(of_row, count)

    def cut_out(component: int) -> Subproblem:
        own_rows, shape = _with_dummies(uses, rows_of(component))
        by_axis = np.split(own_rows, row_starts(shape)[1:])
        indices = [rows - start for rows, start in zip(by_axis, whole.starts, strict=True)]
        return whole.part(costs.of_indices(indices), own_rows)

    has_dummy = np.array([dummy is not None for dummy in uses.dummies or [None]])
    may_have_tuples = ((_shapes(uses, of_row, count) > 0) | has_dummy).all(axis=1)
    may_have_tuples[of_row[uses.dummy_rows]] = False
    components = np.flatnonzero(may_have_tuples).tolist()
    return effort.map(cut_out, components)


def _by_parts(
    whole: Subproblem, parts: Iterable[Subproblem], most_listed: float, parameters: Parameters
) -> Decomposition:
    """Return the components, given parts that have all the tuples between them.

    The tuples of the small parts are listed, and split further. Each large part stays whole.
    """
    costs = whole.costs
    tiny_tuples = [no_tuples(len(costs.shape))]
    large: list[Subproblem] = []
    in_large = np.zeros(whole.row_count, bool)
    for part in parts:
        if _is_quick_to_list(part.costs, parameters):
            tiny_tuples += [whole.tuples_from(part, block) for block in part.costs.blocks()]
        else:
            large.append(part)
            in_large[np.searchsorted(whole.rows, part.rows)] = True
    tiny = _by_tuples(
        whole,
        restricted(costs, np.concatenate(tiny_tuples)),
        most_listed,
        parameters,
        others=in_large,
    )
    large.sort(key=lambda part: part.row_count)

    def build(number: int) -> Subproblem:
        return tiny.build(number) if number < len(tiny.hard) else large[number - len(tiny.hard)]

    large_rows = [np.searchsorted(whole.rows, part.rows) for part in large]
    large_rows = [np.setdiff1d(rows, whole.uses.dummy_rows) for rows in large_rows]
    return replace(tiny, hard=tiny.hard + large_rows, build=build)


def _is_quick_to_list(costs: Costs, parameters: Parameters) -> bool:
    if costs.size <= parameters.joint_list_most_tuples:
        return True
    return costs.size <= parameters.joint_list_most_sparse_tuples and costs.worth_listing


def _label_by_pairs(
    whole: Subproblem, costs: PairwiseCosts, parameters: Parameters
) -> tuple[int, Array] | None:
    """Return the number of components and each row's component, or None if no split is found.

    Rows are linked by allowed pairs. A row with no partner on some axis is a component by itself.
    """
    pairs = _allowed_pairs(whole, costs, parameters.splitting_most_pairs)
    links = _spanning(pairs, len(costs.shape))
    if links is None:
        return None
    is_usable = _with_partners(whole, pairs)
    if whole.uses.dummies:  # Two rows of a tuple may be linked by no matrix but their own.
        if len(pairs) < len(costs.terms):
            return None
        links = list(pairs)
        is_usable[whole.uses.dummy_rows] = False
    edges = np.concatenate([pairs[axes] for axes in links])
    count, of_row = row_components(edges[is_usable[edges].all(axis=1)], whole.row_count)
    return None if count == 1 + len(whole.uses.dummy_rows) else (count, of_row)


def _allowed_pairs(
    whole: Subproblem, costs: PairwiseCosts, most: int
) -> dict[tuple[int, ...], Array]:
    """Return the allowed pairs of rows, for each pair of axes.

    A matrix is left out if it forbids no pair, or if it allows more than `most`.
    """
    pairs = {}
    for axes, term in costs.placed_terms():
        if term.allowed is not None and np.count_nonzero(term.allowed) <= most:
            indices = np.divmod(np.flatnonzero(term.allowed), term.allowed.shape[1])
            pairs[axes] = np.column_stack(indices) + whole.starts[list(axes)]
    return pairs


def _spanning(pairs: dict[tuple[int, ...], Array], axes: int) -> list[tuple[int, ...]] | None:
    """Return the sparsest matrices that link all axes, or None if the matrices do not link them.

    They are a minimum spanning tree of the axes (Kruskal, 1956). So their pairs also link all rows
    of any allowed tuple.
    """
    group = list(range(axes))
    chosen: list[tuple[int, ...]] = []
    for first, second in sorted(pairs, key=lambda both: len(pairs[both])):
        if group[first] != group[second]:
            chosen.append((first, second))
            group = [group[first] if own == group[second] else own for own in group]
    return chosen if len(chosen) == axes - 1 else None


def _with_partners(whole: Subproblem, pairs: dict[tuple[int, ...], Array]) -> Array:
    """Mark the rows that have a partner in each matrix. Any other row is in no tuple."""
    is_usable = np.ones(whole.row_count, bool)
    for axes, edges in pairs.items():
        has_partner = np.zeros(whole.row_count, bool)
        has_partner[edges[is_usable[edges].all(axis=1)]] = True
        for axis in axes:
            own = slice(whole.starts[axis], whole.starts[axis] + whole.costs.shape[axis])
            is_usable[own] &= has_partner[own]
    return is_usable


def _shapes(uses: Uses, of_row: Array, count: int) -> Array:
    """Return the number of rows, by component and axis."""
    by_axis = np.split(of_row, uses.starts[1:])
    return np.column_stack([np.bincount(own, minlength=count) for own in by_axis])


def _members(labels: Array, count: int) -> Callable[[int], Array]:
    """Return a function that gives the ascending positions at which a label occurs."""
    order = np.argsort(labels, kind="stable")
    bounds = np.searchsorted(labels[order], np.arange(count + 1))
    return lambda label: order[bounds[label] : bounds[label + 1]]
