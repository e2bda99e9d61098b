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
    from ._combine_tuples import combine, combine_tuples
    from ._export import export, to_pulp
    from ._heuristics import crama_spieksma, local_search
    from ._read import load, read, read_solution
    from ._reproduce import reproduce_table1, reproduce_table2
    from ._solve import solve
    from .combiner._combination import Combination, Component
    from .instances._certificate import Certificate
    from .instances._formats._solution import StoredSolution
    from .instances._instance import Instance
    from .instances._status import Status
    from .model._milp._export import PulpModel
    from .model._result import Result
    from .verify._audit import Audit
    from .verify._check import Proof
    from .verify._paper._report import Table
    from .verify.checker import CertificateError

__version__ = VERSION
__all__ = [
    "Audit",
    "Certificate",
    "CertificateError",
    "Combination",
    "Component",
    "InputError",
    "Instance",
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
    "crama_spieksma",
    "export",
    "load",
    "local_search",
    "read",
    "read_solution",
    "reproduce_table1",
    "reproduce_table2",
    "solve",
    "testing",
    "to_pulp",
    "write_vipr",
]

_HOMES = {
    "_audit": "audit",
    "_baseline": "baseline",
    "_check": "check write_vipr",
    "_combine_tuples": "combine combine_tuples",
    "_export": "export to_pulp",
    "_heuristics": "crama_spieksma local_search",
    "_read": "load read read_solution",
    "_reproduce": "reproduce_table1 reproduce_table2",
    "_solve": "solve",
    "combiner._combination": "Combination Component",
    "instances._certificate": "Certificate",
    "instances._formats._solution": "StoredSolution",
    "instances._instance": "Instance",
    "instances._status": "Status",
    "model._milp._export": "PulpModel",
    "model._result": "Result",
    "verify._audit": "Audit",
    "verify._check": "Proof",
    "verify._paper._report": "Table",
    "verify.checker": "CertificateError",
}

if not TYPE_CHECKING:  # Type checkers must still see a misspelt name.

    def __getattr__(name: str) -> object:
        if name == "testing":
            return importlib.import_module(".testing", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f".{home}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
