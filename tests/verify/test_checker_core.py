"""The checker's opening says which sections run for which certificate, and how long the core is."""

import ast
import bisect
import itertools
import re
import sys
import types
from pathlib import Path

import numpy as np
import pytest
from proofs import stated

import axial
from axial.verify import checker

from helpers import ROOT, random_case, uniform

SOURCE = Path(checker.__file__).read_text("utf-8")
OPENING = checker.__doc__.partition("What you have to read")[2].partition("\nTerms\n")[0]
NAMED = re.findall(r"^    (\S.*?)(?:  +(\S.*))?$", OPENING, re.MULTILINE)
CORE = {name for name, case in NAMED if not case}
ALWAYS = CORE | {name for name, case in NAMED if case.startswith("Always")}
AS_A_PROGRAM = {"Reading an instance", "The command line"}
STORED = ROOT / "tests/stored"


class Copy:
    """A copy of the checker, made from this source text."""

    def __init__(self, source=SOURCE):
        self.source = source
        self.lines = source.splitlines()
        self.module = types.ModuleType("copy_of_checker")
        exec(compile(source, "<checker>", "exec"), vars(self.module))
        headings = (re.fullmatch(r"# (.+) -{4,}", text) for text in self.lines)
        self.headings = {number: own[1] for number, own in enumerate(headings, 1) if own}

    def section_at(self, line_number):
        passed = bisect.bisect(list(self.headings), line_number)
        return [None, *self.headings.values()][passed]

    def sections_entered(self, call):
        first_lines = set()

        def note(frame, event, _):
            if event == "call" and frame.f_code.co_filename == "<checker>":
                first_lines.add(frame.f_code.co_firstlineno)

        earlier = sys.getprofile()
        sys.setprofile(note)
        try:
            call()
        finally:
            sys.setprofile(earlier)
        return set(map(self.section_at, first_lines))

    def sections_of_a_check(self, problem, lines):
        own = self.module.Problem(*problem)
        return self.sections_entered(lambda: self.module.Checker(own, lines, skip=False).run())

    def sections_of_a_command(self, *arguments):
        def run():
            assert self.module.main(list(map(str, arguments))) == 0

        return self.sections_entered(run)

    def core_length(self):
        """The number of the core's lines that are neither blank nor part of a docstring."""
        docstrings = set()
        for node in ast.walk(ast.parse(self.source)):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                docstrings.update(range(node.lineno, node.end_lineno + 1))
        code = (n for n, text in enumerate(self.lines, 1) if text.strip() and n not in docstrings)
        return sum(self.section_at(number) in CORE for number in code)


def promised(lines, flags=()):
    """The sections whose case in the opening names one of these flags or kinds of line."""
    words = {*flags, *(f"`{text.split()[0]}`" for text in lines)}
    return ALWAYS | {
        name for name, case in NAMED if words & set(re.findall(r"`\w+`|--[\w-]+\w", case))
    }


def stated_length():
    return int(re.search(r"under (\d+) lines of code", OPENING)[1])


@pytest.fixture(scope="module")
def plain_proofs():
    """Dense, pairwise and sparse problems, some infeasible, maximised or partial, and two trees."""
    cases = [random_case(seed) for seed in range(60)]
    problems = [(case.instance, case.options) for case in cases]
    blocks = np.kron(np.eye(60), np.ones((2, 2)))
    problems.append((np.where(blocks, uniform(0, 120, 120), np.inf), {}))
    problems.append((axial.load("bs-14-2"), {}))
    return [
        (stated(costs, **own), list(axial.solve(costs, threads=1, **own).certificate.lines()))
        for costs, own in problems
    ]


def test_the_opening_names_every_section_in_order():
    assert [name for name, _ in NAMED] == list(Copy().headings.values())
    assert len(CORE) == 4
    assert {"Reading a certificate"} == ALWAYS - CORE


def test_a_plain_problem_enters_only_the_sections_that_the_opening_names(plain_proofs):
    copy = Copy()
    kinds_within_the_core = set()
    for problem, lines in plain_proofs:
        entered = copy.sections_of_a_check(problem, lines)
        assert entered <= promised(lines)
        if entered == ALWAYS:
            kinds_within_the_core |= {text.split()[0] for text in lines}
    assert {"close", "split"} <= kinds_within_the_core


@pytest.mark.parametrize(
    ("name", "flags", "section"),
    [
        ("v2/limits", ["--at-least", "2", "--at-most", "2"], "Capacities and dummies"),
        ("v2/limits", ["--at-least", "2", "--at-most", "2"], "Branching on a tuple"),
        ("v3/kinds", [], "Cuts and branches"),
        ("v2/divided", ["--maximize"], "Division"),
        ("v2/most", ["--most-tuples"], "The most tuples"),
        ("v2/ranked", ["--dummy", "0"], "The k best"),
    ],
)
def test_each_feature_adds_the_section_that_the_opening_names(name, flags, section):
    costs, proof = STORED / f"{name}.txt", STORED / f"{name}.cert"
    expected = promised(proof.read_text().splitlines(), flags) | AS_A_PROGRAM
    assert section in expected
    assert Copy().sections_of_a_command(costs, proof, *flags, "--no-skip") == expected
    assert Copy().sections_of_a_command(costs, proof, *flags) == expected | {"Skipping"}


def test_the_core_is_as_short_as_the_opening_and_the_docs_say():
    assert Copy().core_length() < stated_length() <= 500
    page = " ".join((ROOT / "docs/certificates.md").read_text("utf-8").split())
    assert f"under {stated_length()} lines of code" in page


@pytest.mark.parametrize(
    ("old", "new", "section"),
    [
        ("if allowed.reward:", "if True:", "The most tuples"),
        ("if not skip:", "if False:", "Skipping"),
        ("UnitLimits(problem) if is_plain else ", "", "Capacities and dummies"),
        (
            "None if is_infeasible else total",
            "None if is_infeasible else present([total])[0]",
            "The k best",
        ),
    ],
)
def test_a_planted_call_out_of_the_core_is_found(old, new, section, plain_proofs):
    assert SOURCE.count(old) == 1
    copy = Copy(SOURCE.replace(old, new))
    strays = (copy.sections_of_a_check(*proof) - promised(proof[1]) for proof in plain_proofs)
    assert section in itertools.chain.from_iterable(strays)


def test_planted_growth_of_the_core_is_found():
    longer = SOURCE.replace("\ndef check_node(", "padding = 0\n" * 100 + "\ndef check_node(")
    assert Copy(longer).core_length() == Copy().core_length() + 100 > stated_length()
