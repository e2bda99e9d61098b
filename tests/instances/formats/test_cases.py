"""Small files as people save them. Most hold the costs of reference_79.csv."""

import re
import shlex
import sys
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"

# The command's arguments, the optimum, and what the warning says if there is one.
SOLVED = [
    ("reference_79.csv", 79, None),
    ("wide.csv", 79, "pivot table"),
    ("wide.csv --format pivot", 79, None),
    ("wide_flat.xlsx", 79, "pivot table"),
    ("wide_int.csv", 79, "pivot table"),
    ("extra_currency.csv", 79, "'currency' is 'EUR' in every row"),
    ("extra_dept.csv", 79, "'dept' follows from 'worker'"),
    ("extra_minutes_flag.csv", 79, "'available' is '1' in every row"),
    ("extra_totalcost_rank.csv", 79, "'rank' numbers the rows"),
    ("total_all.csv", 79, "line 29 holds totals"),
    ("total_all.csv --columns worker,job,machine,cost", 79, "line 29 holds totals"),
    ("pair_long.csv", 88, "read as a pair"),
    ("pair_long.csv --format pairs", 88, None),
    ("pair_edges.csv", 88, "read as a pair"),
    ("np_tuples.npy", 13, "--format table"),
    ("np_tuples.npy --format table", 79, None),
    ("pd_values_int.json", 13, "--format table"),
    ("pd_values_int.json --format table", 79, None),
    ("bare_sparse16_n.txt", 14, "--format table"),
    ("bare_sparse16_n.txt --format cube", 14, None),
    ("pair_n_n3.txt", 15, "--format pairwise"),
    ("pair_n_n3.txt --format pairwise", 88, None),
    ("profit.csv", 79, None),
    ("profit.csv --maximize", 255, None),
    ("matrix2d.csv", 128, None),
    ("banner.csv", 79, None),
    ("pd_series_cost.csv", 79, None),
    ("pd_multi.xlsx", 79, None),
    ("pd.parquet", 79, None),
    ("r_writetable.txt", 79, None),
    ("r_writetable_norow.txt", 79, None),
    ("r_NA.csv --forbidden NA", 79, None),
    ("dollar.csv", 79, None),
    ("percent.csv", 79, None),
    ("m.mat", 79, None),
    ("m_disp.txt", 79, None),
    ("slices_head.txt", 79, None),
    ("slices_sheets.xlsx", 79, "slices of one array"),
    ("slices_sheets.xlsx --format slices", 79, None),
    ("nnn4_dense.txt", 78, None),
    ("pair_n_n5.txt", 117, "cut off"),
    ("pair_n_n5.txt --format pairwise", 117, None),
    ("pair_bare_n3.txt --format pairwise", 88, None),
    ("pair_wj.csv pair_wm.csv pair_jm.csv", 88, None),
    ("pair_jm.csv --with pair_wj.csv pair_wm.csv", 88, None),
    ("pair_sheets.xlsx", 88, None),
    ("x_notes_sheet.xlsx --instance 1", 79, None),
    ("t.xls", 79, None),
    ("t.ods", 79, None),
    # An axis has a heading that sounds like a cost.
    ("distance_axis_sparse.csv", 91.8, None),
    ("cost_center_sparse.csv", 145, None),
    ("cost_centre.csv", 11, None),
    ("weight_class.csv", 82, None),
    # An index's costs happen to sum up those of the others.
    ("rate_x_hours.csv", 390, "--ignore 'due diligence'"),
    ("rate_x_hours.csv --columns worker,job,cost", 390, "--ignore 'due diligence'"),
    ("lone_last_sum.csv", 13, "--ignore Cem"),
    ("lone_last_sum.csv --ignore Cem", 3, None),
    ("product_table.csv", 290, "--ignore huge"),
    ("product_table.csv --format matrix", 290, "--ignore huge"),
    ("max_ranks.csv --format pivot", 4, "--ignore Max"),
    ("max_ranks.csv --ignore Max", 3, None),
    # Other layouts, and the options that state them.
    ("dlm3x9.txt", 64, "may be a 3x9 matrix"),
    ("dlm3x9.txt --format matrix", 36, None),
    ("one_set.csv --maximize --partial", 9, "each axis counts a name separately"),
    ("solver_layout.xlsx --range A1:D4", 68, "pivot table"),
    ("solver_layout.xlsx --format matrix --instance 1", 68, None),
    ("solver_sheet.xlsx --range A4:D6", 7, None),
    ("capacity_column.csv --maximize --format matrix --at-most-column load", 4, None),
    ("orlib.txt", 29, None),
    ("orlib.txt --format matrix", 29, None),
    ("us_dates_matrix.csv", 99, None),
    ("brackets.csv", 2, None),
    ("pd_lines.jsonl", 49, None),
    ("choices.csv --format choices --at-most choice=2", 5, None),
    ("words.csv --values good=1,ok=5,clash=100", 7, "'Sent' is ignored"),
    ("words.csv --values good=1,ok=5,clash=100 --ignore Sent --format matrix", 7, None),
    ("swim_times.csv", 113.1, "'Squad' is ignored"),
    ("swim_times.csv --ignore Squad --format matrix --forbidden ''", 113.1, None),
    ("durations.xlsx", 6900, None),
    ("names_no_header.csv --format matrix --at-most j=2", 6, "line 1 is read as costs"),
    ("repeated_headings.csv --format pivot --at-most j=2,1", 5, "counts as one index"),
]
REFUSED = {
    "points.csv": "axial match FILE --group group --on age,bmi",
    "formulas_cached_as_zero.xlsx": "line 2, column 'cost': a formula has not been calculated",
    "formulas_in_one_row.xlsx": "line 2, column 'w': a formula has not been calculated",
    "x_formula_nocache.xlsx": "a formula has not been calculated",
    "r_NA.csv": "line 5: 'NA' is not a number; .* give --forbidden NA",
    "total_blank.csv": "line 29: .* row of totals",
    "links_blank.csv": "line 3: the cell for census is empty; .* --dummy ''",
    "ampl.dat": "AMPL.* save the costs as CSV",
    "gams.gms": "GAMS.* save the costs as CSV",
    "max_ranks.csv": "for a name, give --format pivot; for the maxima, give --ignore Max",
    "solver_layout.xlsx": "only 0 and 1.* give --range A1:D4",
    "solver_sheet.xlsx": "give --range A4:D6",
    "capacity_column.csv": "give --format matrix --at-most-column load",
    "choices.csv": "give --format choices",
    "words.csv": "give --values good=COST,ok=COST,clash=COST",
    "names_no_header.csv": "give --format matrix",
    "repeated_headings.csv": "give --format pivot --at-most j=2,1",
}


@pytest.fixture
def solve(cli, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda arguments: cli("solve", *shlex.split(arguments))


@pytest.mark.parametrize(("arguments", "optimum", "warning"), SOLVED)
def test_a_file_gives_the_optimum_that_was_meant(arguments, optimum, warning, solve):
    run = solve(f"{arguments} --json")
    assert (run.code, run.json["status"], run.json["cost"]) == (0, "optimal", optimum)
    assert warning in run.err if warning else not run.err


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_cause(name, solve):
    run = solve(name)
    assert run.code == 2
    assert re.search(REFUSED[name], run.err)


def test_every_file_has_a_test():
    tested = {arguments.split()[0] for arguments, _, _ in SOLVED} | set(REFUSED)
    untested = {path.name for path in CASES.iterdir()} - tested
    assert untested == {"pair_wm.csv", "sparse1e7.json"}  # The latter is in test_extreme_shapes.py.


def test_quotation_marks_are_no_part_of_a_name(solve):
    assert solve("r_writetable_norow.txt --json").json["names"][0][0] == "Ann"


def test_tuples_under_their_size_are_read_as_a_table_when_told(solve):
    run = solve("bare_sparse16_n.txt --format table --json")
    assert run.json["status"] == "infeasible"  # A cyclic square of even order has no transversal.
    assert "line 1 is taken for the sizes" in run.err


def test_the_output_says_how_a_table_was_understood(solve):
    assert solve("profit.csv").out.splitlines()[1:4] == [
        "axes: worker (3), job (3), machine (3)",
        "costs: the column 'profit', minimised; if more is better, give --maximize",
        "uses: each worker, job and machine exactly once",
    ]
    assert "'profit', maximised\n" in solve("profit.csv --maximize").out
    assert "--maximize" not in solve("reference_79.csv").out


def test_an_empty_answer_is_explained(solve):
    out = solve("reference_79.csv --partial").out
    assert "uses: each worker, job and machine at most once" in out
    assert "No tuple is chosen: with --partial none has to be" in out
    assert "No tuple" not in solve("reference_79.csv --partial --maximize").out


def test_parquet_without_its_library_says_so(solve, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "install axial-assignment[parquet]" in solve("pd.parquet").err


def test_a_refusal_shows_the_first_rows(solve):
    assert solve("choices.csv").err.splitlines()[1:4] == [
        "The first rows, as axial sees them:",
        "  1 | pupil | first | second | third",
        "  2 | Una   | chess | clay   | choir",
    ]
