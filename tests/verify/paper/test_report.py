"""A table as text and as a DataFrame."""

import csv
from dataclasses import replace

import axial


def test_every_output_records_the_seed_and_escapes_markup(table2):
    rows = list(csv.DictReader(table2.to_text("csv").splitlines()))
    assert [(row["n"], row["seed"], row["axial"]) for row in rows] == [
        (n, "0", axial.__version__) for n in ("10", "12")
    ]
    assert table2.to_dataframe().attrs["provenance"]["seed"] == 0
    hostile = replace(table2, title=r"a_b & 5% \input{x} *c*")
    assert r"a\_b \& 5\% \textbackslash{}input\{x\}" in hostile.to_text("latex")
    assert hostile.to_text("markdown").startswith(r"a\_b & 5% \\input{x} \*c\*")
    assert all("seed 0" in table2.to_text(form) for form in ("table", "markdown", "latex"))
