"""Imports run one way and never in a circle, and a check shares no logic with what it checks.

The source is read, not run, so imports inside functions and under TYPE_CHECKING count too.
"""

import ast
import re
import sys
import tomllib
from collections import defaultdict
from importlib.util import resolve_name

import pytest

from helpers import ROOT

LAYERS = ["support", "instances", "combiner", "model", "verify", "api"]  # The lowest comes first.
ROOMS = [
    "_kernels",
    "_parameters",
    "_base",
    "_relaxation",
    "_tree",
    "_heuristics",
    "_presolve",
    "_search",
]
MILP = "axial.model._milp"
PRESOLVE = "axial.model._presolve"  # It finds the components.
COMBINER = "axial.combiner"
CHECKER = "axial.verify.checker"

# Each module that imports by a computed name, and the module whose strings hold those names.
TABLES = {
    "axial": "axial",
    "axial.model._milp.backends": "axial.model._solvers",
    "axial.support._foreign": None,  # It imports the user's module.
}


class Source:
    """The modules of a checkout, and what each imports."""

    def __init__(self, root, tables):
        self.tables = tables
        self.paths = module_paths(root)
        self.trees = {name: ast.parse(path.read_bytes()) for name, path in self.paths.items()}
        self.imports = {name: self.own_imports(name) for name in self.paths}

    def own_imports(self, module):
        """The modules of the checkout that importing and using this one runs directly."""
        found = set()
        for name in self.imported_names(module):
            homes = [home for home in lineage(name) if home in self.paths]
            if not homes:
                continue
            *packages, target = homes
            found.add(target)
            # A module's own packages have run already. Any other runs on the way.
            found.update(set(packages) - set(lineage(module)))
        return found - {module}

    def imported_names(self, module):
        """Absolute dotted names, of other projects too. One may end in a name within a module."""
        package = self.package_of(module)
        for node in ast.walk(self.trees[module]):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                home = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{home}.{alias.name}" for alias in node.names)
            elif is_import_call(node):
                yield from self.names_in_call(module, node)

    def names_in_call(self, module, call):
        package = self.package_of(module)
        if call.args and isinstance(call.args[0], ast.Constant):
            return [resolve_name(call.args[0].value, package)]
        assert module in self.tables, f"{module} imports by a computed name; add it to TABLES"
        table = self.tables[module]
        if table is None:
            return []
        names = []
        for text in strings_in(self.trees[table]):
            relative = text.removeprefix(".")
            first_word = relative.partition(".")[0]
            if f"{package}.{first_word}" in self.paths:
                names.append(f"{package}.{relative}")
        assert names, f"{table} names no module for {module}; correct TABLES"
        return names

    def package_of(self, module):
        if self.paths[module].name == "__init__.py":
            return module
        return module.rpartition(".")[0]

    def reached_from(self, module):
        return reached_from(module, self.imports)

    def within(self, package):
        found = {module for module in self.paths if package in lineage(module)}
        assert found, f"{package} has moved"
        return found


def module_paths(root):
    paths = {}
    for layer in LAYERS:
        package = ["axial"] if layer == "api" else ["axial", layer]
        for path in [*(root / layer).rglob("*.py"), *(root / layer).rglob("*.pyi")]:
            parts = path.relative_to(root / layer).with_suffix("").parts
            name = ".".join([*package, *parts]).removesuffix(".__init__")
            paths[name] = path
    return paths


def lineage(name):
    """a.b.c gives a, a.b and a.b.c."""
    parts = name.split(".")
    return [".".join(parts[: end + 1]) for end in range(len(parts))]


def is_import_call(node):
    if not isinstance(node, ast.Call):
        return False
    function = ast.unparse(node.func).rpartition(".")[2]
    return function in ("import_module", "__import__")


def strings_in(tree):
    """The strings that are values in a dict, or keyword arguments."""
    values = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Dict):
            values += node.values
        elif isinstance(node, ast.keyword):
            values.append(node.value)
    for value in values:
        if isinstance(value, ast.Constant) and isinstance(value.value, str):
            yield value.value


def height(module):
    for place, layer in enumerate(LAYERS):
        if f"axial.{layer}" in lineage(module):
            return place
    return LAYERS.index("api")


def imports_against_the_order(source):
    found = []
    for module, imported in source.imports.items():
        found += [(module, other) for other in imported if height(other) > height(module)]
    return sorted(found)


def reached_from(first, imports):
    reached = set()
    waiting = [first]
    while waiting:
        new = imports.get(waiting.pop(), set()) - reached
        reached.update(new)
        waiting.extend(new)
    return reached


def circles_in(imports):
    """Each largest set of names that all reach one another."""
    reached = {name: reached_from(name, imports) for name in imports}
    found = set()
    for name, others in reached.items():
        circle = sorted(other for other in others if name in reached.get(other, ()))
        if circle:
            found.add(tuple(circle))
    return sorted(found)


def circles(source):
    return circles_in(source.imports)


def circles_among_packages(source):
    """The same among the members of each package, where a package counts as one with all in it."""
    imports = defaultdict(set)
    for module, imported in source.imports.items():
        for other in imported:
            for own, others in zip(lineage(module), lineage(other), strict=False):
                if own != others:
                    imports[own].add(others)
                    break
    return circles_in(imports)


def logic_shared_with_the_milp(source):
    barred = source.within(PRESOLVE) | source.within(COMBINER)
    found = []
    for module in source.within(MILP):
        found += [(module, other) for other in source.reached_from(module) & barred]
    return sorted(found)


def needs_of_the_checker(source):
    projects = {name.partition(".")[0] for name in source.imported_names(CHECKER)}
    return projects - sys.stdlib_module_names


@pytest.fixture(scope="module")
def source():
    return Source(ROOT, TABLES)


def test_every_installed_folder_has_a_place_in_the_order():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    assert set(project["tool"]["setuptools"]["package-dir"].values()) == set(LAYERS)


def test_imports_follow_the_order_of_the_folders(source):
    assert imports_against_the_order(source) == []


def test_no_modules_import_one_another_in_a_circle(source):
    assert circles(source) == []


def test_no_packages_import_one_another_at_any_depth(source):
    assert circles_among_packages(source) == []


def test_the_rooms_of_the_solver_import_only_from_lower_ones(source):
    for height, room in enumerate(ROOMS):
        above = set().union(*(source.within(f"axial.model.{own}") for own in ROOMS[height + 1 :]))
        for module in source.within(f"axial.model.{room}"):
            assert not source.reached_from(module) & above, module


def test_no_search_reads_the_rules():
    """Presolve and the uses say all that a search needs to know of them."""
    for room in ROOMS[ROOMS.index("_relaxation") : ROOMS.index("_search")]:
        for path in (ROOT / "model" / room).glob("*.py"):
            assert not re.search(r"\.rules\b|\bRules\b", path.read_text("utf-8")), path


def test_the_milp_back_ends_reach_neither_components_nor_the_combiner(source):
    assert logic_shared_with_the_milp(source) == []


def test_the_checker_imports_only_the_standard_library(source):
    assert needs_of_the_checker(source) == set()


# The tests below plant faults in this small checkout, which has none.
SOUND = {
    "api/__init__.py": "_HOMES = {'solve': '._solve'}\nimport_module(_HOMES[name], __name__)",
    "api/_solve.py": "from .model._solvers import SOLVERS",
    "combiner/__init__.py": "",
    "combiner/_pair.py": "from ..support import _errors",
    "model/__init__.py": "",
    "model/_milp/__init__.py": "",
    "model/_milp/backends.py": "importlib.import_module(f'.{backend.module}', __package__)",
    "model/_milp/sat.py": "import ortools\nfrom .._outcome import Outcome",
    "model/_outcome.py": "",
    "model/_solvers.py": "from ._milp.backends import Backend\nBackend(module='sat')",
    "model/_presolve/__init__.py": "",
    "model/_presolve/components.py": "",
    "support/__init__.py": "",
    "support/_errors.py": "",
    "verify/__init__.py": "",
    "verify/checker.py": "import gzip\nfrom collections.abc import Iterable",
}


@pytest.fixture
def plant(tmp_path):
    def with_lines(added):
        for name, text in SOUND.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{text}\n{added.get(name, '')}\n")
        return Source(tmp_path, TABLES)

    return with_lines


def test_the_sound_checkout_passes(plant):
    source = plant({})
    assert imports_against_the_order(source) == []
    assert circles(source) == []
    assert logic_shared_with_the_milp(source) == []
    assert needs_of_the_checker(source) == set()


@pytest.mark.parametrize(
    ("line", "imported"),
    [
        ("from ..model._outcome import Outcome", "axial.model._outcome"),
        ("from ..model import _outcome", "axial.model._outcome"),
        ("from .. import model", "axial.model"),
        ("from .. import solve", "axial"),
        ("from .._solve import *", "axial._solve"),
        ("import axial", "axial"),
        ("import os, axial.model._outcome as outcome", "axial.model._outcome"),
        ("from axial.verify.checker import Checker", "axial.verify.checker"),
        ("def late():\n    from ..model import _outcome", "axial.model._outcome"),
        ("if TYPE_CHECKING:\n    from ..model import _outcome", "axial.model._outcome"),
        ("importlib.import_module('..model._outcome', __package__)", "axial.model._outcome"),
        ("import_module('axial.verify')", "axial.verify"),
        ("__import__('axial.verify')", "axial.verify"),
    ],
)
def test_an_import_against_the_order_is_found_in_any_form(plant, line, imported):
    source = plant({"combiner/_pair.py": line})
    assert ("axial.combiner._pair", imported) in imports_against_the_order(source)


@pytest.mark.parametrize(
    ("added", "circle"),
    [
        pytest.param(
            {"model/_outcome.py": "def late():\n    from ._milp import sat"},
            ("axial.model._milp.sat", "axial.model._outcome"),
            id="inside a function",
        ),
        pytest.param(
            {"api/_solve.py": "import axial"},
            ("axial", "axial._solve"),
            id="through the table of public names",
        ),
        pytest.param(
            {"model/_milp/sat.py": "from .._solvers import SOLVERS"},
            ("axial.model._milp.backends", "axial.model._milp.sat", "axial.model._solvers"),
            id="through the table of back ends",
        ),
        pytest.param(
            {"model/_milp/__init__.py": "from .. import _solvers"},
            ("axial.model._milp", "axial.model._solvers"),
            id="through a package that runs on the way",
        ),
    ],
)
def test_a_circle_is_found(plant, added, circle):
    assert circles(plant(added)) == [circle]


def test_a_circle_of_packages_is_found_where_no_modules_form_one(plant):
    source = plant(
        {
            "model/_milp/sat.py": "from .._presolve import components",
            "model/_presolve/components.py": "from .. import _milp",
        }
    )
    assert circles(source) == []
    assert circles_among_packages(source) == [("axial.model._milp", "axial.model._presolve")]


def test_a_computed_import_with_no_known_table_is_refused(plant):
    with pytest.raises(AssertionError, match="add it to TABLES"):
        plant({"combiner/_pair.py": "importlib.import_module(name)"})


@pytest.mark.parametrize("barred", ["axial.model._presolve.components", "axial.combiner._pair"])
def test_logic_that_a_back_end_reaches_at_second_hand_is_found(plant, barred):
    source = plant({"model/_outcome.py": f"import {barred}"})
    assert ("axial.model._milp.backends", barred) in logic_shared_with_the_milp(source)


@pytest.mark.parametrize(
    ("line", "need"),
    [("def late():\n    import numpy", "numpy"), ("from ..support import _errors", "axial")],
)
def test_a_need_of_the_checker_is_found(plant, line, need):
    assert needs_of_the_checker(plant({"verify/checker.py": line})) == {need}
