"""Proved optima for the axial multi-index assignment problem.

The names in `__all__`, the module `axial.testing` and the command line are public. Everything else
is private. Names are imported on first use, so that importing this package loads no solver.
"""

import importlib
from typing import TYPE_CHECKING

from .support._errors import InputError, SolverError
from .support._version import VERSION

if TYPE_CHECKING:
    from . import testing
    from ._audit import audit
    from ._baseline import baseline
    from ._check import check, write_vipr
    from ._combine import combine
    from ._combine_tuples import combine_tuples
    from ._compare import compare
    from ._export import export, to_pulp
    from ._heuristics import crama_spieksma, genetic_search, local_search
    from ._k_best import k_best
    from ._margins import margins
    from ._match import match
    from ._matching.result import Matching
    from ._read import load, read, read_solution
    from ._reproduce import reproduce_table1, reproduce_table2
    from ._solve import solve
    from .combiner._combination import Combination, Component
    from .instances._certificate import Certificate
    from .instances._formats.stored_solution import StoredSolution
    from .instances._instance import Instance
    from .instances._status import Status
    from .model._milp.export import PulpModel
    from .model._result import Result
    from .verify._audit import Audit
    from .verify._check import Proof
    from .verify._compare.report import Comparison
    from .verify._paper.report import Table
    from .verify.checker import CertificateError

__version__ = VERSION
__all__ = [
    "Audit",
    "Certificate",
    "CertificateError",
    "Combination",
    "Comparison",
    "Component",
    "InputError",
    "Instance",
    "Matching",
    "Proof",
    "PulpModel",
    "Result",
    "SolverError",
    "Status",
    "StoredSolution",
    "Table",
    "audit",
    "baseline",
    "check",
    "combine",
    "combine_tuples",
    "compare",
    "crama_spieksma",
    "export",
    "genetic_search",
    "k_best",
    "load",
    "local_search",
    "margins",
    "match",
    "read",
    "read_solution",
    "reproduce_table1",
    "reproduce_table2",
    "solve",
    "testing",
    "to_pulp",
    "write_vipr",
]

# The module that defines each name.
_HOMES = {
    "Audit": ".verify._audit",
    "Certificate": ".instances._certificate",
    "CertificateError": ".verify.checker",
    "Combination": ".combiner._combination",
    "Comparison": ".verify._compare.report",
    "Component": ".combiner._combination",
    "Instance": ".instances._instance",
    "Matching": "._matching.result",
    "Proof": ".verify._check",
    "PulpModel": ".model._milp.export",
    "Result": ".model._result",
    "Status": ".instances._status",
    "StoredSolution": ".instances._formats.stored_solution",
    "Table": ".verify._paper.report",
    "audit": "._audit",
    "baseline": "._baseline",
    "check": "._check",
    "combine": "._combine",
    "combine_tuples": "._combine_tuples",
    "compare": "._compare",
    "crama_spieksma": "._heuristics",
    "export": "._export",
    "genetic_search": "._heuristics",
    "k_best": "._k_best",
    "load": "._read",
    "local_search": "._heuristics",
    "margins": "._margins",
    "match": "._match",
    "read": "._read",
    "read_solution": "._read",
    "reproduce_table1": "._reproduce",
    "reproduce_table2": "._reproduce",
    "solve": "._solve",
    "to_pulp": "._export",
    "write_vipr": "._check",
}

if not TYPE_CHECKING:  # Type checkers must still see a misspelt name.

    def __getattr__(name: str) -> object:
        if name == "testing":
            return importlib.import_module(".testing", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = importlib.import_module(_HOMES[name], __name__)
        value = getattr(home, name)
        globals()[name] = value  # The next use finds it without this function.
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
