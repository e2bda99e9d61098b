"""Draw a problem from the cross product of all dimensions. Its seed alone determines it.

>>> instance, options = draw(1000).make()
"""

import zlib
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from yardstick.forms import FORMS, Form, Layout, Term
from yardstick.links import allow_dummy, allow_tuples, links_of, thin
from yardstick.number_kinds import NUMBER_KINDS
from yardstick.problem import Problem, Stated
from yardstick.rule_sets import RULE_SETS, Options
from yardstick.shapes import (
    AXES,
    MANY_AXES,
    PROPORTIONS,
    SIZES,
    Random,
    Shape,
    draw_shape,
    log_uniform,
)
from yardstick.structures import STRUCTURES, Array, Costs

# Each entry of a table has a weight, to which its chance is proportional.
DIMENSIONS: dict[str, Mapping[Any, Any]] = {
    "axes": AXES,
    "size": SIZES,
    "proportions": PROPORTIONS,
    "form": FORMS,
    "structure": STRUCTURES,
    "numbers": NUMBER_KINDS,
    "rules": RULE_SETS,
}
Choices = dict[str, Any]  # For each dimension, the key of an entry.

_UNGUARDED_SHARE = 0.1  # Of the problems, so many may be infeasible.
_MANY_AXES_SHARE = 0.15


def draw(seed: int) -> Problem:
    choices = {name: _choose(table, _stream(seed, name)) for name, table in DIMENSIONS.items()}
    many = _stream(seed, "many axes")
    if many.rand() < _MANY_AXES_SHARE:
        pairwise = {name: form for name, form in FORMS.items() if name.startswith("pairwise")}
        choices |= {"axes": _choose(MANY_AXES, many), "form": _choose(pairwise, many)}
    shape = _shape(choices, _stream(seed, "shape"))
    words = [choices[name] for name in ("form", "structure", "numbers", "rules")]
    description = f"seed {seed}: {_shape_text(shape)}, {', '.join(words)}"
    traits = {name: str(key) for name, key in choices.items()}
    return Problem(description, traits, partial(_make, seed, choices, shape))


def _shape_text(shape: Shape) -> str:
    if len(shape) in MANY_AXES:
        return f"{len(shape)} axes of {min(shape)} to {max(shape)}"
    return "x".join(map(str, shape))


def _stream(seed: int, purpose: str) -> Random:
    """Each purpose has its own random numbers, so a new entry in one table leaves the others."""
    return Random([seed, zlib.crc32(purpose.encode())])


def _choose(table: Mapping[Any, Any], random: Random) -> Any:
    weights = np.array([entry.weight for entry in table.values()])
    place = random.choice(len(table), p=weights / weights.sum())
    return list(table)[place]


def _shape(choices: Choices, random: Random) -> Shape:
    entries = FORMS[choices["form"]].storage.entries
    most_entries = NUMBER_KINDS[choices["numbers"]].most_entries
    return draw_shape(
        choices["axes"],
        SIZES[choices["size"]],
        PROPORTIONS[choices["proportions"]],
        lambda shape: entries(shape) <= most_entries,
        random,
    )


def _make(seed: int, choices: Choices, shape: Shape) -> Stated:
    random = _stream(seed, "costs")
    options = RULE_SETS[choices["rules"]].options(shape, random)
    ranks = [random.permutation(size) for size in shape]
    positions = [own % min(shape) for own in ranks]
    costs = STRUCTURES[choices["structure"]].draw(positions, random)
    guard = _guard(ranks, options, random)
    layout = _layout(FORMS[choices["form"]], costs, shape, guard, options, random)

    losses = _losses(layout.terms, costs, options, random)
    numbers = NUMBER_KINDS[choices["numbers"]].convert(losses, random)
    arrays = _spread(numbers, layout.terms)
    if options.get("maximize"):
        arrays = [-array for array in arrays]
    return Stated(layout.instance(arrays), options)


def _guard(ranks: list[Array], options: Options, random: Random) -> Array:
    """The tuples that stay allowed so that there is a solution.

    Each has indices of one position. The first ones are a solution under the plain rule, and all
    together use every index. Half of them are left out for `most_tuples`, so that the number of
    tuples is in question, and in a few other problems, so that feasibility is.
    """
    sizes = [len(own) for own in ranks]
    steps = np.arange(max(sizes))
    columns = [
        np.argsort(own)[np.where(steps < len(own), steps, steps % min(sizes))] for own in ranks
    ]
    tuples = np.column_stack(columns)
    if options.get("most_tuples") or random.rand() < _UNGUARDED_SHARE:
        return tuples[::2]
    return tuples


def _layout(
    form: Form, costs: Costs, shape: Shape, guard: Array, options: Options, random: Random
) -> Layout:
    links = links_of(costs, shape)
    if form.forbids:
        thin(links, costs, shape, form.by_caliper, random)
    allow_tuples(links, guard)
    if "dummy" in options:
        allow_dummy(links)
        guard = np.vstack([guard, _lone_indices(shape)])
    return form.storage.lay_out(shape, links, guard, random)


def _lone_indices(shape: Shape) -> Array:
    """The tuples in which one index stands among dummies."""
    units = np.eye(len(shape), dtype=int)
    return np.vstack([np.outer(np.arange(1, size), units[axis]) for axis, size in enumerate(shape)])


def _losses(terms: list[Term], costs: Costs, options: Options, random: Random) -> Array:
    """The values of all allowed entries in one array, scaled to at most 1. Lower is better."""
    losses = np.concatenate([costs.values(term.indices)[term.allowed] for term in terms])
    if options.get("maximize"):
        losses = -losses
    losses = (losses - losses.min()) / (np.ptp(losses) or 1)
    if options.get("partial") or "dummy" in options:
        losses = _with_both_signs(losses, len(terms), random)
    if "dummy" in options:
        losses *= np.concatenate([_share_of_real_pairs(term) for term in terms])
    return losses


def _with_both_signs(losses: Array, term_count: int, random: Random) -> Array:
    """Make up to half of the losses negative, since otherwise no tuple would be worth choosing.

    The more terms a tuple adds up, the nearer to a half that share must be.
    """
    share = 0.5 * log_uniform(random, 0.04, 1) ** (1 / term_count)
    last_negative = np.quantile(losses, share, method="lower")
    higher = losses[losses > last_negative]
    if not higher.size:  # Most of the losses tie at the highest value.
        return losses - 0.5
    return losses - (last_negative + higher.min()) / 2


def _share_of_real_pairs(term: Term) -> Array:
    """For each allowed entry, the share of its pairs of indices that have no dummy."""
    real = sum(own > 0 for own in term.indices.values())[term.allowed]
    count = len(term.indices)
    return real * (real - 1) / (count * (count - 1))


def _spread(numbers: Array, terms: list[Term]) -> list[Array]:
    """Put the numbers back into the terms' arrays, with inf for a forbidden entry."""
    ends = np.cumsum([term.allowed.sum() for term in terms])
    arrays = []
    for term, own in zip(terms, np.split(numbers, ends[:-1]), strict=True):
        array = np.full(term.allowed.shape, np.inf, numbers.dtype)
        array[term.allowed] = own
        arrays.append(array)
    return arrays
