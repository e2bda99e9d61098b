"""The tables in docs/paper.md are what the commands print."""

import json
from pathlib import Path

from helpers import ROOT

PAGE = (ROOT / "docs/paper.md").read_text("utf-8")


def table_in(markdown):
    """The first table, with the empty line that ends it."""
    start = markdown.index("\n| ")
    end = markdown.index("\n\n", start)
    return markdown[start : end + 2]


def reproduced(name, cli):
    run = cli("reproduce", name, "--format", "markdown", "--output", "table.json")
    assert run.code == 0
    return table_in(run.out), json.loads(Path("table.json").read_text("utf-8"))["summary"]


def means_row(summary):
    best = summary["deviation_best_of_three"]
    combined = summary["deviation_combined"]
    return f"| {best:.3f} % | {combined:.3f} % | {summary['improved']} of {summary['instances']} |"


def test_table_1_and_its_means(cli):
    table, summary = reproduced("table1", cli)
    assert table in PAGE
    assert table.replace("2389", "2388", 1) not in PAGE
    assert means_row(summary) + f" {summary['deviation_pool']:.3f} % |" in PAGE
    assert means_row(summary["published"]) in PAGE


def test_table_2(cli):
    table, summary = reproduced("table2", cli)
    assert table in PAGE
    prose = " ".join(PAGE.split())
    assert f"on only {summary['improved']} of the 100" in prose
    assert f"reaches C* on all {summary['pool_optimal']} instances" in prose
