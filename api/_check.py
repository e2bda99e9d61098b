"""`check` and `write_vipr`."""

from __future__ import annotations

from ._types import AllowedLike, CertificateLike, CountsLike, DummyLike, ProblemLike
from .instances._problem import as_problem
from .instances._rules import Rules
from .support._files import PathName, check_writable
from .verify._check import Proof, check_watched
from .verify._vipr.export import export_vipr


def check(
    problem: ProblemLike,
    certificate: CertificateLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
) -> Proof:
    """Verify a certificate in exact arithmetic, with no solver.

    The problem is defined by the arguments alone, and never by the certificate.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    certificate : Certificate or path
        A result's certificate, or its file, plain or gzipped.
    allowed : array_like or set, optional
        The set W of tuples that may be chosen, as rows of indices or as a boolean mask.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.

    Returns
    -------
    Proof
        The status, cost and bound that are proved.

    Raises
    ------
    CertificateError
        If the certificate does not prove its claim about this problem.
    InputError
        If an argument breaks a rule, or the file cannot be opened.

    Examples
    --------
    >>> import axial
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> print(axial.check(costs, axial.solve(costs).certificate))
    proved: optimal, cost 2
    """
    # The checker applies W by itself, so the problem is left unrestricted.
    rules = Rules(
        maximize=maximize,
        partial=partial,
        at_least=at_least,
        at_most=at_most,
        dummy=dummy,
        most_tuples=most_tuples,
    )
    stated = as_problem(problem, rules=rules)
    return check_watched(stated, allowed, certificate)


def write_vipr(
    path: PathName,
    problem: ProblemLike,
    certificate: CertificateLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
) -> Proof:
    """Check a certificate as `check` does, and write the problem and its proof in VIPR 1.0.

    Parameters
    ----------
    path : path
        The file to write.
    problem, certificate, allowed, maximize, partial, at_least, at_most, dummy, most_tuples
        As in `check`.

    Returns
    -------
    Proof
        The status, cost and bound that are proved.

    Raises
    ------
    CertificateError
        If the certificate does not prove its claim about this problem. Nothing is written.
    InputError
        If an argument breaks a rule, or the file cannot be written.

    Examples
    --------
    >>> import axial, tempfile
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> result = axial.solve(costs)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     print(axial.write_vipr(f"{folder}/proof.vipr", costs, result.certificate))
    proved: optimal, cost 2
    """
    check_writable(path)
    rules = Rules(
        maximize=maximize,
        partial=partial,
        at_least=at_least,
        at_most=at_most,
        dummy=dummy,
        most_tuples=most_tuples,
    )
    stated = as_problem(problem, rules=rules)
    return export_vipr(path, stated, allowed, certificate)
