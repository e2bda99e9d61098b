"""`check`: the checker, on instances and certificates in memory.

Only the instance's raw arrays are used here, and none of the code that the solvers use on them.
"""

import operator
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..instances._answer import verdict_text
from ..instances._certificate import Certificate
from ..instances._costs._arrays import ArrayCosts
from ..instances._costs._base import Costs, Term
from ..instances._costs._listed import ListedCosts
from ..instances._instance import costs_in
from ..instances._numbers import Cost
from ..instances._problem import Problem, allowed_tuples
from ..instances._status import Status
from ..support._errors import InputError
from ..support._files import as_path, naming
from . import checker
from .checker import Indices, Node


@dataclass(frozen=True)
class Proof:
    """What a certificate proves. The fields mean what they do in a `Result`."""

    status: Status
    cost: Cost | None
    bound: Cost | None
    exact: bool

    def __str__(self) -> str:
        return f"proved: {verdict_text(self.status, self.cost, self.bound, self.exact)}"


def check_watched(
    problem: Problem,
    allowed: object,
    certificate: object,
    watch: Callable[[Node], None] = lambda node: None,
) -> Proof:
    """`problem` gives the instance and the sense; W is `allowed`, within the instance."""
    stated = checker_problem(problem, allowed)
    status, cost, bound = checker.Checker(stated, certificate_lines(certificate, stated.shape)).run(
        watch
    )
    return Proof(
        Status(status),
        None if cost is None else problem.costs.report(cost),
        None if bound is None else _outward(problem, bound),
        status == "infeasible" or (status == "optimal" and cost == bound),
    )


def certificate_lines(certificate: object, shape: Indices) -> Iterator[str]:
    if isinstance(certificate, Certificate):
        yield from certificate.lines()
    elif isinstance(certificate, str | os.PathLike):
        with naming(as_path(certificate)):
            yield from checker.read_lines(os.fspath(certificate), shape)
    else:
        raise InputError(
            f"certificate must be a Certificate or a path, not {type(certificate).__name__}; "
            "MILP back ends give none"
        )


def _outward(problem: Problem, bound: Fraction) -> Cost:
    """A bound in the instance's kind of number, never stronger than the one proved."""
    scale = problem.costs.scale
    return problem.report_bound(Fraction(problem.sign * bound * scale // 1, scale))


def checker_problem(problem: Problem, allowed: object) -> checker.Problem:
    costs = costs_in(problem.instance)
    listed = list(map(tuple, costs.tuples.tolist())) if isinstance(costs, ListedCosts) else None
    denominator = 10**costs.decimals
    if costs.binary:  # A float is an integer of 53 bits times a power of two.
        powers = (int(np.frexp(term.values)[1].min(initial=53)) for term in costs.terms)
        denominator = 2 ** (53 - min(powers))
    chosen = listed
    if allowed is not None:
        chosen = list(map(tuple, allowed_tuples(allowed, costs.shape).tolist()))
    cost = _cost_function(costs, listed, denominator)
    return checker.Problem(
        costs.shape,
        cost,
        denominator,
        problem.rules.maximize,
        problem.rules.partial,
        chosen,
        costs.binary,
    )


def _cost_function(
    costs: Costs, listed: list[Indices] | None, denominator: int
) -> Callable[[Indices], int | None]:
    def total(entries: Iterable[Any]) -> int:
        if not costs.binary:
            return int(sum(entries))
        ratios = (entry.as_integer_ratio() for entry in entries)
        return sum(top * (denominator // bottom) for top, bottom in ratios)

    if listed is not None:
        columns = zip(*(term.values.tolist() for term in costs.terms), strict=True)
        return dict(zip(listed, map(total, columns), strict=True)).get

    assert isinstance(costs, ArrayCosts)
    tables = [(operator.itemgetter(*axes), _lookup(term)) for axes, term in costs.placed_terms()]

    def cost(indices: Indices) -> int | None:
        entries = [lookup(pick(indices)) for pick, lookup in tables]
        return None if None in entries else total(entries)

    return cost


def _lookup(term: Term) -> Callable[[Indices], Any]:
    """From a term's indices to its entry as a Python number, or None."""
    values, allowed = term.values, term.allowed
    if allowed is None:
        return values.item
    return lambda indices: values.item(indices) if allowed.item(indices) else None
