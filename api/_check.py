"""`check` and `write_vipr`."""

import os

from .instances._certificate import Certificate
from .instances._problem import as_problem
from .instances._rules import Rules
from .support._files import PathName, check_writable
from .verify._check import Proof, check_watched
from .verify._vipr._export import export_vipr


def check(
    problem: object,
    certificate: Certificate | str | os.PathLike[str],
    *,
    allowed: object = None,
    maximize: bool = False,
    partial: bool = False,
) -> Proof:
    """Verify a certificate, or the file of one, in exact arithmetic and with no solver.

    Costs, W and the sense come from the arguments alone. Raises `CertificateError` if the
    certificate does not prove its claim about this problem.
    """
    return check_watched(as_problem(problem, None, Rules(maximize, partial)), allowed, certificate)


def write_vipr(
    path: PathName,
    problem: object,
    certificate: object,
    *,
    allowed: object = None,
    maximize: bool = False,
    partial: bool = False,
) -> Proof:
    """Check a certificate as `check` does, and write the problem and its proof in VIPR 1.0."""
    check_writable(path)
    return export_vipr(
        path, as_problem(problem, None, Rules(maximize, partial)), allowed, certificate
    )
