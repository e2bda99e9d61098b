"""Each tuning value is explained and read, and any optional mechanism can be switched off."""

import ast
import itertools
import re
import typing

import pytest
from crossed import check_crossed

from axial.model._parameters import Parameters

from helpers import ROOT

FOLDER = ROOT / "model/_parameters"
OPTIONAL = [
    "grid",
    "merging",
    "big_m",
    "direct_tree",
    "floors",
    "flow",
    "agreeing_pairs",
    "summing",
    "triangles",
    "rejoining",
    "narrowing",
    "first_solution",
    "rounding",
    "cuts",
    "congruences",
    "zero_half",
    "similarity",
    "backtracking",
    "diving",
]


def unexplained(source):
    """The fields that no sentence follows."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ClassDef):
            for field, after in itertools.pairwise([*node.body, ast.Pass()]):
                if isinstance(field, ast.AnnAssign) and not is_sentence(after):
                    found.append(field.target.id)
    return found


def is_sentence(node):
    return isinstance(node, ast.Expr) and re.fullmatch(r"(?s)[A-Z].*\.", node.value.value.strip())


def test_each_value_has_a_sentence():
    assert unexplained('class A:\n a: int\n b: int\n "It counts."\n c: int\n "no"') == ["a", "c"]
    for path in FOLDER.glob("*.py"):
        assert unexplained(path.read_text("utf-8")) == []


def test_each_value_is_read():
    paths = [path for path in (ROOT / "model").rglob("*.py") if path.parent != FOLDER]
    read = set(re.findall(r"parameters\.(\w+)", "".join(path.read_text("utf-8") for path in paths)))
    names = set(typing.get_type_hints(Parameters))
    assert "direct_most_tuples" in names
    assert names - read == set()


def test_a_changed_copy_leaves_the_original_and_refuses_an_unknown_name():
    original = Parameters()
    assert original.changed(without=("grid",)).changed(small_rows=1).without == ("grid",)
    assert original.without == ()
    with pytest.raises(TypeError, match="no parameter small_row"):
        original.changed(small_row=1)


@pytest.mark.parametrize("name", OPTIONAL)
def test_the_answers_stay_right_without_a_mechanism(tune, name):
    tune(without=(name,))
    first = 10 * OPTIONAL.index(name)
    for seed in range(first, first + 10):
        check_crossed(seed)
