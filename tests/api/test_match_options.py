"""Calipers by column, dates, categories, a ratio and incomplete sets, beside an enumeration."""

import datetime
import functools
import io
import itertools
import json
import math
import random
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import axial
from axial._matching import pairs

PEOPLE = Path(__file__).parent / "people"
NEW_YEAR = datetime.date(2021, 1, 1)

pytestmark = pytest.mark.filterwarnings("ignore:the groups are of one size")


def drawn(r, sizes):
    """Rows of exact values. Ages and BMIs lie on a grid, so that many pairs are on a caliper."""
    arms = [arm for arm, size in zip("abcde", sizes, strict=False) for _ in range(size)]
    r.shuffle(arms)
    return [
        {
            "arm": arm,
            "age": Fraction(r.randrange(40, 48)),
            "bmi": Fraction(r.randrange(220, 228), 10),
            "seen": Fraction(r.randrange(60)),
            "site": r.choice(["north", "south", "west"]),
            "sex": r.choice("fffm"),
        }
        for arm in arms
    ]


def as_frame(rows):
    frame = pd.DataFrame(rows).astype({"age": int, "bmi": float})
    return frame.assign(seen=[NEW_YEAR + datetime.timedelta(int(row["seen"])) for row in rows])


def drawn_options(r):
    calipers = {"age": Fraction(3), "bmi": Fraction(3, 10), "seen": Fraction(25)}
    by_column = {name: calipers[name] for name in r.sample(sorted(calipers), r.randint(1, 3))}
    return {
        "on": r.sample(["age", "bmi", "seen", "site"], r.randint(1, 3)),
        "exact": r.choice([[], ["sex"]]),
        "caliper": r.choice([None, Fraction(3, 10), Fraction(5), by_column, by_column]),
    }


def distance(first, second, on, exact, caliper):
    """The Euclidean distance, or None if the two may not share a set. This is decided exactly."""
    square = sum(
        first[name] != second[name] if name == "site" else (first[name] - second[name]) ** 2
        for name in on
    )
    if any(first[name] != second[name] for name in exact) or first["arm"] == second["arm"]:
        return None
    if isinstance(caliper, dict):
        is_within = all(abs(first[name] - second[name]) <= caliper[name] for name in caliper)
    else:
        is_within = caliper is None or square <= caliper**2
    return math.sqrt(square) if is_within else None


def best_by_enumeration(rows, merit):
    """Try all partitions. `merit` gives a set's three figures to minimise in turn, or None."""

    @functools.cache
    def best(left):
        if not left:
            return (0, 0, 0)
        first, *others = left
        found = [best(tuple(others))]
        for size in range(1, 5):
            for partners in itertools.combinations(others, size):
                if own := merit([rows[place] for place in (first, *partners)]):
                    rest = best(tuple(place for place in others if place not in partners))
                    found.append(tuple(map(sum, zip(own, rest, strict=True))))
        return min(found)

    return best(tuple(range(len(rows))))


def merit_of(kind, options, arms):
    """`arms` has the smallest group first."""

    def merit(members):
        couples = list(itertools.combinations(members, 2))
        if kind == "ratio":
            cases = [row for row in members if row["arm"] == arms[0]]
            if len(cases) != 1 or len(members) > 1 + options["ratio"]:
                return None
            couples = [(cases[0], row) for row in members if row is not cases[0]]
        elif kind == "complete" and len(members) != len(arms):
            return None
        rules = [options[name] for name in ("on", "exact", "caliper")]
        distances = [distance(*couple, *rules) for couple in couples]
        if None in distances:
            return None
        return (0 if kind == "incomplete" else -1, -len(couples), sum(distances))

    return merit


def in_floats(caliper):
    if isinstance(caliper, dict):
        return {name: float(width) for name, width in caliper.items()}
    return caliper and float(caliper)


@pytest.mark.parametrize("kind", ["complete", "ratio", "incomplete"])
@pytest.mark.parametrize("first_seed", [0, 30])
def test_each_option_agrees_with_an_enumeration(kind, first_seed, monkeypatch):
    monkeypatch.setattr(pairs, "_FEW_PAIRS", 2**22 if first_seed else 0)
    monkeypatch.setattr(pairs, "_LISTED_SHARE", 99)
    for seed in range(first_seed, first_seed + 30):
        r = random.Random(seed)
        sizes = r.choice([(3, 7), (6, 3), (4, 4), (1, 5)])
        if kind != "ratio":
            sizes = r.choice([sizes, (3, 3, 4), (2, 3, 2, 3), (2, 2, 1, 2, 2)])
        rows = drawn(r, sizes)
        options = drawn_options(r) | {"incomplete": kind == "incomplete"}
        options["ratio"] = r.choice([2, 2, 3, 4]) if kind == "ratio" else 1
        arms = sorted("abcde"[: len(sizes)], key=lambda arm: sizes["abcde".index(arm)])
        merit = merit_of(kind, options, arms)
        given = options | {"caliper": in_floats(options["caliper"])}
        matching = axial.match(as_frame(rows), group="arm", **given)
        by_set = matching.to_dataframe().groupby("match").indices.values()
        found = np.sum([(0, 0, 0), *(merit([rows[row] for row in own]) for own in by_set)], axis=0)
        assert found == pytest.approx(best_by_enumeration(rows, merit), abs=1e-8), seed
        assert (matching.status, matching.sets) == ("optimal", len(by_set))
        assert [matching.cost, matching.bound] == pytest.approx([found[2]] * 2, rel=1e-9, abs=1e-9)
        proof = axial.check(matching.instance, matching.certificate, **matching.rules)
        assert proof.status == "optimal"


@pytest.mark.parametrize("offset", [0, 100, 5_400_000])
@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev"])
def test_a_pair_exactly_on_the_caliper_is_within_it(metric, offset):
    tenths = np.arange(100)
    points = (10 * offset + tenths) / 10
    for width in (1, 2, 3, 7):
        costs = axial.Instance.from_points(points, points, metric=metric, caliper=width / 10)
        is_within = np.abs(tenths[:, None] - tenths) <= width
        assert (np.isfinite(costs.to_array()) == is_within).all()


@pytest.mark.parametrize("caliper", [0.2, {"x": 0.2}, np.float32(0.2)])
@pytest.mark.parametrize("dtype", ["float64", "float32", "str"])
def test_the_edge_of_a_caliper_holds_in_each_kind_of_column(caliper, dtype):
    for far, sets in ((0.8, 1), (0.80001, 0)):
        frame = pd.DataFrame({"arm": ["a", "b"], "x": [0.6, far]}).astype({"x": dtype})
        assert axial.match(frame, group="arm", on="x", caliper=caliper).sets == sets


def test_large_whole_numbers_get_no_slack():
    frame = pd.DataFrame({"arm": ["a", "b"], "x": [2**52, 2**52 + 3]})
    assert axial.match(frame, group="arm", on="x", caliper={"x": 2}).sets == 0


@pytest.mark.parametrize(
    "dates",
    [
        ["2021-03-01", "2021-03-31"],
        ["01/03/2021", "31/03/2021"],
        ["3/1/2021", "3/31/2021"],
        ["01.03.2021", "31.03.2021"],
        ["2021-03-01 10:00", "2021-03-31T11:00:00+01:00"],
        pd.to_datetime(["2021-03-01", "2021-03-31"]),
        pd.to_datetime(["2021-03-01", "2021-03-31"]).tz_localize("Asia/Tokyo"),
    ],
)
def test_dates_count_in_days(dates):
    frame = pd.DataFrame({"arm": ["a", "b"], "seen": dates})
    for width, sets in ((30, 1), (29.9, 0), (pd.Timedelta("30D"), 1), (np.timedelta64(4, "W"), 0)):
        matching = axial.match(frame, group="arm", on="seen", caliper={"seen": width})
        assert (matching.sets, matching.cost) == (sets, pytest.approx(30 * sets))


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "chebyshev"])
@pytest.mark.parametrize("sites", ["xyy", "xyz"])
def test_two_levels_of_a_category_are_one_apart(metric, sites):
    frame = pd.DataFrame({"arm": list("abb"), "site": list(sites)})
    matching = axial.match(frame, group="arm", on="site", metric=metric, caliper=1)
    assert (matching.sets, matching.cost) == (1, pytest.approx(1))


def test_mahalanobis_does_not_depend_on_the_names_of_levels():
    frame = as_frame(drawn(random.Random(0), (8, 12)))
    costs = [
        axial.match(own, group="arm", on=["age", "site"], metric="mahalanobis").cost
        for own in (frame, frame.replace({"north": "zenith"}))
    ]
    assert costs[0] == pytest.approx(costs[1])


@pytest.mark.parametrize(
    ("cells", "warning"),
    [(["45 years", "50 years"], "counts as a category"), ([20210301, 20210401], "if it has dates")],
)
def test_a_column_that_may_be_of_another_kind_gets_a_warning(cells, warning):
    with pytest.warns(UserWarning, match=warning):
        axial.match(pd.DataFrame({"arm": ["a", "b"], "x": cells}), group="arm", on="x")


def test_a_ratio_puts_sets_before_distance():
    frame = pd.DataFrame({"arm": list("aabbb"), "x": [0, 4, 0, 1, -9]})
    matching = axial.match(frame, group="arm", on="x", ratio=2, caliper=3)
    assert matching.to_dataframe()["match"].tolist() == [1, 2, 1, 2, pd.NA]
    assert str(matching) == "2 sets, 1 of 5 rows left out: optimal, cost 3"


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_distances_of_any_size_are_solved_beside_the_penalty(scale):
    frame = pd.DataFrame({"arm": list("abbb"), "x": np.array([0, 1, 2, 3]) * scale})
    assert axial.match(frame, group="arm", on="x", ratio=2).cost == pytest.approx(
        3 * scale, 1e-9, 0
    )


def test_progress_and_the_allowed_gap_are_about_distances():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"arm": np.resize(list("abcde"), 58), "x": random.normal(size=58)})
    frame["y"] = random.normal(size=58)
    options = {"group": "arm", "on": ["x", "y"], "incomplete": True, "threads": 1}
    reports = []
    near = axial.match(frame, max_gap=20, progress=lambda *own: reports.append(own), **options)
    assert near.bound <= axial.match(frame, **options).cost <= near.cost <= near.bound / 0.8
    assert reports[-1][1:] == (near.cost, near.bound)


def test_a_search_with_no_time_still_gives_a_matching():
    frame = as_frame(drawn(random.Random(0), (30, 40, 50, 20)))
    options = {"group": "arm", "on": ["age", "seen"], "caliper": 9, "incomplete": True}
    matching = axial.match(frame, time_limit=0, **options)
    assert matching.status == "feasible"
    assert str(matching).endswith("more rows may be matchable")


def test_the_balance_has_weighted_means_shares_and_missing_values():
    frame = pd.DataFrame(
        {
            "arm": list("aabbbb"),
            "x": [0, 10, 1, 2, 11, 50],
            "sex": list("fmffmm"),
            "bmi": [20, 30, 22, None, 28, 40],
        }
    )
    options = {"on": "x", "ratio": 2, "caliper": 3, "balance_on": ["x", "sex", "bmi"]}
    matching = axial.match(frame, group="arm", **options)
    table = matching.balance(means=True).set_index("covariate")
    assert list(table.index) == ["x", "sex = f", "sex = m", "bmi", "bmi is missing"]
    assert table.second_before.tolist() == [16, 0.5, 0.5, 30, 0.25]
    assert table.second_after.tolist() == pytest.approx([6.25, 0.5, 0.5, 26, 0.25])
    assert table.after["x"] == pytest.approx((5 - 6.25) / math.sqrt((50 + 534) / 2))
    stored = pd.read_csv(io.StringIO(matching.to_text("csv")), index_col="covariate")
    pd.testing.assert_frame_equal(stored, table)
    assert json.loads(matching.to_text("json"))[0]["second_after"] == 6.25
    assert r"sex = f & 0.500 & 0.500 & 0.000" in matching.to_text("latex")


@pytest.mark.parametrize(
    ("arguments", "sets"),
    [
        ("cases_controls --group arm --on age,bmi --caliper age=5,bmi=2 --ratio 2", "1211220"),
        (
            "cases_controls --group arm --on age --caliper age=5 --caliper bmi=2 --ratio 2",
            "1211220",
        ),
        ("cases_controls --group arm --on seen --caliper seen=30", "1200021"),
        ("incomplete_sets --group day --on x --caliper 5 --incomplete", "1212313"),
        ("eleven_runs --group run --on rt --caliper 0.5", "12" * 11),
        ("eleven_runs --group run --on rt --caliper 0 --caliper 0.5", "12" * 11),
        ("wrapped --group arm --on 'Age (years)'", "11"),
    ],
)
def test_the_command_writes_the_sets_and_says_how_to_check_them(arguments, sets, cli):
    name, *options = shlex.split(arguments)
    files = ["-o", "m.csv", "--instance", "i.npz", "--certificate", "c", "--balance", "b.md"]
    run = cli("match", PEOPLE / f"{name}.csv", *options, *files)
    assert "".join(map(str, pd.read_csv("m.csv")["match"].fillna(0).astype(int))) == sets
    assert "| covariate | before " in Path("b.md").read_text()
    command = run.out.partition("to check it again: axial ")[2].splitlines()[0]
    assert cli(*shlex.split(command)).out.startswith("proved: optimal")


def test_the_command_warns_of_a_mistyped_group(cli):
    run = cli("match", PEOPLE / "group_typo.csv", "--group", "arm", "--on", "age")
    assert "'placebo.' are taken for two groups" in run.err


def test_the_output_keeps_decimal_commas_and_signs_and_a_workbook_gets_numbers(cli):
    Path("s.csv").write_text("id;arm;x;er\n01;a;-1,5;+\n02;b;-0,12345678901234567;-\n")
    for output in ("out.csv", "out.xlsx"):
        assert cli("match", "s.csv", "--group", "arm", "--on", "x", "-o", output).code == 0
    assert Path("out.csv").read_text().splitlines()[1] == '01,a,"-1,5",+,1'
    sheet = pd.read_excel("out.xlsx", dtype=object)
    assert sheet["x"].tolist() == [-1.5, -0.123456789012346]
    assert sheet["id"].tolist() == ["01", "02"]


def test_a_ratio_reports_its_sets_by_size_and_the_cost_that_the_check_proves(cli):
    Path("s.csv").write_text("arm,age\n1,30\n1,60\n0,31\n0,32\n0,62\n")
    design = ["--group", "arm", "--on", "age", "--caliper", 5, "--ratio", 2]
    files = ["--instance", "i.npz", "--certificate", "c", "--balance", "b.md", "--balance", "b.tex"]
    run = cli("match", "s.csv", *design, *files)
    proved = cli("check", "i.npz", "c", "--at-most", "1=2").out.split()[-1]
    assert f"That proves the cost {proved}, which adds" in run.out
    for path in ("b.md", "b.tex"):
        assert "Sets: 1 with 2 rows, 1 with 3 rows." in Path(path).read_text()


def test_decimal_points_between_semicolons_reach_a_workbook_as_numbers(cli):
    Path("s.csv").write_text("arm;x;pay\na;1.5;1.234\nb;0.125;2.500\n")
    assert cli("match", "s.csv", "--group", "arm", "--on", "x", "-o", "out.xlsx").code == 0
    sheet = pd.read_excel("out.xlsx", dtype=object)
    assert sheet["x"].tolist() == [1.5, 0.125]
    assert sheet["pay"].tolist() == ["1.234", "2.500"]  # These may be thousands.
