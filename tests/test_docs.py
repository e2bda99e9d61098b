"""The examples in the README, the docs and the docstrings run and print what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import axial

from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(kind):
    pages = [page for page in PAGES if f"```{kind}\n" in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("pycon")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = {"module_relative": False, "optionflags": doctest.ELLIPSIS, "encoding": "utf-8"}
    failed, attempted = doctest.testfile(str(page), **options)
    assert (failed, attempted > 0) == (0, True)


@pages_with("console")
def test_command_examples(page, cli):
    """`cat` shows a file that later commands use."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.S))
    for example in re.split(r"^\$ ", blocks, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(*arguments).write_text(shown, "utf-8")
        else:
            run = cli(*arguments)
            assert doctest.OutputChecker().check_output(shown, run.out, doctest.ELLIPSIS), run


def test_docstring_examples():
    runner = doctest.DocTestRunner()
    for name in axial.__all__:
        for test in doctest.DocTestFinder().find(getattr(axial, name), name):
            runner.run(test)
    assert (runner.failures, runner.tries > 5) == (0, True)


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)
