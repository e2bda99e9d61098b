"""The examples in the README, the docs and the docstrings run and print what they show."""

import doctest
import inspect
import re
import shutil
from pathlib import Path

import pytest
from examples import wrong_examples
from surface import documented

from helpers import ROOT

REFERENCE = ROOT / "docs/reference.md"  # Its examples are the docstrings'.
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC = documented()
WITH_EXAMPLES = [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")]


def pages_with(*kinds):
    pages = [
        page
        for page in PAGES
        if page != REFERENCE and any(f"```{kind}\n" in page.read_text("utf-8") for kind in kinds)
    ]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def run_docstring(name, value):
    """An example must import all that it uses, as a user who copies it has nothing else."""
    test = doctest.DocTestParser().get_doctest(value.__doc__, {}, name, None, None)
    return doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test)


@pages_with("pycon")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = {"module_relative": False, "optionflags": doctest.ELLIPSIS, "encoding": "utf-8"}
    failed, attempted = doctest.testfile(str(page), **options)
    assert failed == 0
    assert attempted > 0


@pages_with("console", "python")
def test_commands_and_scripts_print_what_is_shown(page, cli, request):
    markdown = page.read_text("utf-8")
    assert wrong_examples(markdown, cli) == []
    if page.parent.name == "tutorials":
        for picture in re.findall(r"\]\(([\w-]+\.png)\)", markdown):
            assert Path(picture).exists(), "a tutorial draws its own pictures"
            if request.config.getoption("redraw"):
                shutil.copy(picture, page.parent)


def test_the_rota_tutorial_takes_staff_numbers_for_names(cli):
    markdown = (ROOT / "docs/tutorials/rota.md").read_text("utf-8")
    for name, number in {"Ann": "007", "Bob": "012", "Cem": "103"}.items():
        markdown = markdown.replace(name, number)
    assert wrong_examples(markdown, cli) == []


def test_the_bisection_recipe_says_when_there_is_no_solution(cli):
    markdown = (ROOT / "docs/tutorials/worst-tuple.md").read_text("utf-8")
    forbidding = "costs = costs.astype(float)\ncosts[0] = np.inf\nthresholds = "
    with pytest.raises(ValueError, match="no threshold leaves a solution"):
        wrong_examples(markdown.replace("thresholds = ", forbidding), cli)


@pytest.mark.parametrize(("shown", "faults"), [("2\n", 0), ("3\n", 1), ("", 1)])
def test_a_planted_wrong_script_is_found(shown, faults, cli):
    page = f"```python\nx = 2\n```\n```python\nprint(x)\n```\n```text\n{shown}```"
    assert len(wrong_examples(page, cli)) == faults


@pytest.mark.parametrize(
    ("example", "faults"),
    [
        ("$ axial solve absent.txt\naxial: error: ...\n$ echo $?\n2\n", 0),
        ("$ axial solve absent.txt\naxial: error: ...\n", 1),
        ("$ axial list\n...\n$ echo $?\n1\n", 1),
        ("$ axial list\nnothing\n", 1),
    ],
)
def test_a_planted_wrong_command_is_found(example, faults, cli):
    assert len(wrong_examples(f"```console\n{example}```", cli)) == faults


@pytest.mark.parametrize("name", WITH_EXAMPLES)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = run_docstring(name, PUBLIC[name])
    assert failed == 0
    assert attempted > 0


def test_every_public_function_method_and_class_has_an_example():
    properties = {"axial.Instance.shape", "axial.Instance.kind"}
    properties |= {"axial.Result.names", "axial.Combination.names"}
    bare = {name for name, value in PUBLIC.items() if not inspect.ismodule(value)}
    assert bare - set(WITH_EXAMPLES) == properties


def test_methods_properties_and_axial_testing_are_searched_for_examples():
    assert "axial.solve" in WITH_EXAMPLES
    assert PUBLIC.keys() >= {
        "axial.Instance.from_pairwise",
        "axial.Result.names",
        "axial.Result.to_dataframe",
        "axial.testing.check_combiner",
    }


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)
