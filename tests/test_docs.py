"""The examples in the README, the docs and the docstrings run and print what they show."""

import doctest
import inspect
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import pytest
from surface import documented

from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = documented()
WITH_EXAMPLES = [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")]


@dataclass
class Command:
    line: str
    shown: str
    code: int = 0


def pages_with(kind):
    pages = [page for page in PAGES if f"```{kind}\n" in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def commands_in(markdown):
    """A command exits with 0, unless an `echo $?` after it shows another code."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", markdown, re.S))
    commands = []
    for example in re.split(r"^\$ ", blocks, flags=re.M)[1:]:
        line, _, shown = example.partition("\n")
        if line == "echo $?":
            commands[-1].code = int(shown)
        else:
            commands.append(Command(line, shown))
    return commands


def wrong_commands(markdown, cli):
    """Run the commands in turn. `cat` shows a file that later ones use."""
    wrong = []
    for command in commands_in(markdown):
        program, *arguments = shlex.split(command.line)
        if program == "cat":
            Path(*arguments).write_text(command.shown, "utf-8")
            continue
        assert program == "axial"
        run = cli(*arguments)
        as_shown = doctest.OutputChecker().check_output(command.shown, run.out, doctest.ELLIPSIS)
        if run.code != command.code or not as_shown:
            wrong.append((command, run))
    return wrong


def run_docstring(name, value):
    """The examples see the names of the module that defines the value, as with `doctest`."""
    names = dict(vars(inspect.getmodule(value)))
    test = doctest.DocTestParser().get_doctest(value.__doc__, names, name, None, None)
    return doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test)


@pages_with("pycon")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = {"module_relative": False, "optionflags": doctest.ELLIPSIS, "encoding": "utf-8"}
    failed, attempted = doctest.testfile(str(page), **options)
    assert failed == 0
    assert attempted > 0


@pages_with("console")
def test_commands_print_and_exit_as_shown(page, cli):
    assert wrong_commands(page.read_text("utf-8"), cli) == []


@pytest.mark.parametrize(
    ("example", "faults"),
    [
        ("$ axial solve absent.txt\n$ echo $?\n2\n", 0),
        ("$ axial solve absent.txt\n", 1),
        ("$ axial list\n...\n$ echo $?\n1\n", 1),
        ("$ axial list\nnothing\n", 1),
    ],
)
def test_a_planted_wrong_command_is_found(example, faults, cli):
    assert len(wrong_commands(f"```console\n{example}```", cli)) == faults


@pytest.mark.parametrize("name", WITH_EXAMPLES)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = run_docstring(name, PUBLIC[name])
    assert failed == 0
    assert attempted > 0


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
