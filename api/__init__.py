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
    from .combiner._combination import Combination, Component
    from .combiner._combine import combine, combine_tuples
    from .combiner._heuristics import crama_spieksma, local_search
    from .instances._builtin import load
    from .instances._certificate import Certificate
    from .instances._formats._read import read
    from .instances._formats._solution import StoredSolution, read_solution
    from .instances._instance import Instance
    from .instances._problem import Status
    from .model._milp._export import PulpModel, export, to_pulp
    from .model._result import Result
    from .verify._audit import Audit, audit
    from .verify._baseline._run import baseline
    from .verify._check import Proof, check
    from .verify._paper._report import Table
    from .verify._paper._table1 import reproduce_table1
    from .verify._paper._table2 import reproduce_table2
    from .verify._solving import solve
    from .verify._vipr import write_vipr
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
    "combiner._combination": "Combination Component",
    "combiner._combine": "combine combine_tuples",
    "combiner._heuristics": "crama_spieksma local_search",
    "instances._builtin": "load",
    "instances._certificate": "Certificate",
    "instances._formats._read": "read",
    "instances._formats._solution": "StoredSolution read_solution",
    "instances._instance": "Instance",
    "instances._problem": "Status",
    "model._milp._export": "PulpModel export to_pulp",
    "model._result": "Result",
    "verify._audit": "Audit audit",
    "verify._baseline._run": "baseline",
    "verify._check": "Proof check",
    "verify._paper._report": "Table",
    "verify._paper._table1": "reproduce_table1",
    "verify._paper._table2": "reproduce_table2",
    "verify._solving": "solve",
    "verify._vipr": "write_vipr",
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
