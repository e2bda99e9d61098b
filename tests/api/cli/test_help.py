"""Each command's --help has whole sentences, and examples that run."""

import argparse
import re
import shlex
from pathlib import Path

import pytest

from axial._cli.parser import build_parser

FILES = {
    "jobs.csv": "worker,job,cost\nAnn,weld,4\nAnn,paint,2\nBob,weld,3\nBob,paint,6\n",
    "people.csv": "arm,age,bmi\ndrug,34,22\nplacebo,36,23\nplacebo,58,27\n",
    "a.sol": "0 2 2\n1 1 1\n2 0 0\n3 3 3\n",
    "b.sol": "0 1 1\n1 2 2\n2 3 0\n3 0 3\n",
    "my_module.py": "import axial\ndef combine(*given): return axial.combine(*given).assignment\n",
}


def parsers_in(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers_in(command)


def fragments_in(parser):
    """The texts that do not begin with a capital and end with a full stop."""
    texts = [parser.description]
    for action in parser._actions:
        if not isinstance(action, argparse._SubParsersAction):
            texts.append(action.help)
    return [text for text in texts if not re.fullmatch(r"[A-Z].* .*\.", text or "", re.S)]


every_parser = pytest.mark.parametrize(
    "parser", list(parsers_in(build_parser())), ids=lambda parser: parser.prog
)


@every_parser
def test_the_help_is_in_sentences(parser):
    assert fragments_in(parser) == []


def test_a_planted_fragment_is_found():
    parser = argparse.ArgumentParser(description="Solve it.", add_help=False)
    parser.add_argument("--seed", help="default: 0")
    parser.add_argument("--bare")
    assert fragments_in(parser) == ["default: 0", None]


@every_parser
def test_the_examples_run(parser, cli):
    for name, content in FILES.items():
        Path(name).write_text(content)
    shown = cli(*parser.prog.split()[1:], "--help").out
    examples = [line.strip() for line in shown.partition("\nexamples:\n")[2].splitlines()]
    assert any(example.startswith(parser.prog) for example in examples)
    for example in examples:
        run = cli(*shlex.split(example)[1:])
        assert (run.code, run.err) == (0, ""), example
