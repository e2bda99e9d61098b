"""Matching from a table of people."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import axial
from axial._matching.plot import balance_figure

from helpers import ROOT, brute_force

POINTS = ROOT / "tests/instances/formats/cases/points.csv"


def people(seed, count, arms="ABC"):
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "arm": np.resize(list(arms), count),
            "sex": random.choice(["f", "m"], count),
            "age": random.normal(size=count),
            "bmi": 3 * random.normal(size=count),
        },
        index=[f"p{number}" for number in range(count)],
    )


def best_by_brute_force(frame, exact, caliper, metric):
    """The most sets, and their least distance."""
    points = frame[["age", "bmi"]].to_numpy()
    scales = {"VI": np.linalg.inv(np.cov(points.T))} if metric == "mahalanobis" else {}
    distance = cdist(points, points, metric, **scales)
    groups = [np.flatnonzero(frame.arm == arm) for arm in sorted(set(frame.arm))]
    reward = 1000
    table = {}
    for places in itertools.product(*(range(len(rows)) for rows in groups)):
        rows = [own[place] for own, place in zip(groups, places, strict=True)]
        distances = [distance[a, b] for a, b in itertools.combinations(rows, 2)]
        if max(distances) <= caliper and (not exact or frame.sex.iloc[rows].nunique() == 1):
            table[places] = sum(distances) - reward
    value = float(brute_force(tuple(map(len, groups)), table, partial=True))
    count = round(-value / reward)
    return count, value + reward * count


@pytest.mark.parametrize("seed", range(24))
def test_the_most_sets_and_then_the_least_distance(seed):
    frame = people(seed, 13, ["ABC", "AB", "ABCD"][seed % 3])
    exact = ["sex"] * (seed % 2)
    metric = ["euclidean", "mahalanobis", "cityblock", "chebyshev"][seed // 2 % 4]
    caliper = [1.5, 3, 100][seed // 8]
    matching = axial.match(
        frame, group="arm", on=["age", "bmi"], exact=exact, caliper=caliper, metric=metric
    )
    count, cost = best_by_brute_force(frame, exact, caliper, metric)
    assert (matching.status, matching.sets) == ("optimal", count)
    assert matching.cost == pytest.approx(cost, abs=1e-9)
    assert (
        axial.check(matching.instance, matching.certificate, most_tuples=True).status == "optimal"
    )
    sets = matching.to_dataframe().groupby("match")
    assert sets.arm.nunique().tolist() == sets.size().tolist() == [frame.arm.nunique()] * count
    assert not exact or (sets.sex.nunique() == 1).all()


def test_strata_give_what_whole_matrices_do(tmp_path):
    matching = axial.match(people(0, 240), group="arm", on="age", exact="sex", caliper=1)
    axial.export(tmp_path / "a.npz", matching.instance)
    whole = axial.read(tmp_path / "a.npz")
    assert axial.check(whole, matching.certificate, most_tuples=True).cost == matching.cost
    assert axial.solve(whole, most_tuples=True).cost == pytest.approx(matching.cost)


def test_an_instance_with_strata_serves_as_any_other():
    instance = axial.match(people(1, 15), group="arm", on="age", exact="sex").instance
    plain = axial.Instance.from_pairwise(*instance.to_pairwise())
    assert np.array_equal(instance.to_array(), plain.to_array())
    for options in ({"most_tuples": True}, {"most_tuples": True, "at_most": {0: [2, 0, 1, 1, 1]}}):
        for solver in ("native", "scip"):
            ours, theirs = (
                axial.k_best(own, 3, solver=solver, **options) for own in (instance, plain)
            )
            assert [own.cost for own in ours] == pytest.approx([own.cost for own in theirs])


def test_the_balance_is_in_standard_deviations_before_matching():
    frame = pd.DataFrame({"arm": list("aabbb"), "x": [0, 2, 1, 3, 11]})
    matching = axial.match(frame, group="arm", on="x")
    spread = ((2 + 28) / 2) ** 0.5
    (row,) = matching.balance().itertuples(index=False)
    assert row == ("x", "a", "b", pytest.approx(-4 / spread), pytest.approx(-1 / spread))
    lines = balance_figure(matching._differences()).axes[0].lines
    drawn = {line.get_label(): line.get_xdata()[0] for line in lines}
    assert (drawn["before"], drawn["after"]) == (row.before, row.after)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"age": [1, np.nan, 3, None]}, {}, "'age' is missing in 2 of 4 rows, first in row p1"),
        ({"sex": ["f", "", "m", "f"]}, {"exact": "sex"}, "'sex' is missing in 1 of 4 rows"),
        ({"arm": ["A", None, "B", "B"]}, {}, "'arm' is missing"),
        ({"age": [1, np.inf, 3, 4]}, {}, "'age' is infinite in row p1"),
        ({"arm": "A"}, {}, "2 to 1,000 groups"),
        ({"match": 1}, {}, "has a column 'match' already"),
        ({"age": ["1", "2", "about 3", "4"]}, {}, "'age', row p2: 'about 3' is not a number"),
        ({"age": ["1/2/2021", "3/4/2021"] * 2}, {}, "the day or the month may come first"),
        ({"age": ["2021-02-30", "2021-03-01"] * 2}, {}, "row p0: '2021-02-30' is not a date"),
        ({}, {"caliper": {"sex": 0}}, "is a category; to require equal values, name it in exact"),
        ({}, {"caliper": {"age": -1}}, "the caliper for 'age' must be a distance"),
        ({}, {"caliper": {"height": 1}}, "caliper: no single column is named 'height'"),
        ({"bmi": [1, None, 3, 4]}, {"caliper": {"bmi": 1}}, "'bmi' is missing in 1 of 4 rows"),
        ({}, {"ratio": 0}, "ratio must be a whole number"),
        ({"arm": list("ABCC")}, {"ratio": 2}, "a ratio needs two groups, and there are 3"),
        ({}, {"ratio": 2, "incomplete": True}, "ratio and incomplete cannot be combined"),
        ({}, {"on": "height"}, "no single column is named 'height'"),
        ({}, {"caliper": -1}, "caliper must be a distance"),
        ({}, {"metric": "nope"}, "the metric 'nope' fails"),
        ({"age": 1}, {"metric": "mahalanobis"}, "one is constant"),
        ({"age": [0, 1, 2, 3]}, {"metric": "cosine"}, "is undefined for at least one"),
    ],
)
def test_bad_input_names_its_cause(change, options, message):
    with pytest.raises(axial.InputError, match=message):
        axial.match(people(0, 4, "AB").assign(**change), **{"group": "arm", "on": "age"} | options)


def test_the_command_reports_and_writes(cli):
    files = ["-o", "m.csv", "--plot", "b.png", "--certificate", "c", "--instance", "i.json"]
    arguments = ["match", POINTS, "--group", "group", "--on", "age,bmi", "--caliper", 12]
    run = cli(*arguments, *files)
    table = pd.read_csv("m.csv")
    expected = axial.match(pd.read_csv(POINTS), group="group", on=["age", "bmi"], caliper=12)
    assert run.out.startswith(f"{POINTS}: {expected}")
    assert table.drop(columns="match").equals(pd.read_csv(POINTS))
    assert table["match"].astype("Int64").equals(expected.to_dataframe()["match"])
    left_out = cli(*arguments, "--json").json["left_out"]
    assert sorted(itertools.chain(*left_out.values())) == list(
        table.index[table["match"].isna()] + 2
    )
    assert Path("b.png").read_bytes().startswith(b"\x89PNG")
    assert cli("check", "i.json", "c", "--most-tuples").code == 0


def test_the_command_names_the_line_of_a_missing_value(cli):
    Path("a.csv").write_text("Study\n\narm;age\nA;1,5\nB;NA\n")
    assert (
        "'age' is missing in 1 of 2 rows, first in line 5"
        in cli("match", "a.csv", "--group", "arm", "--on", "age").err
    )


def test_a_decimal_comma_is_not_taken_for_a_missing_heading(cli):
    arguments = ["match", "a.csv", "--group", "arm", "--on", "age", "--json"]
    Path("a.csv").write_text("id,arm,age\n1,A,31,5\n2,B,33,5\n")
    assert "put it in quotes" in cli(*arguments).err
    Path("a.csv").write_text('"arm","age"\n"1","A",31.5\n"2","B",33.5\n')
    assert cli(*arguments).json["cost"] == 2


def test_points_cost_the_sum_of_their_distances():
    instance = axial.Instance.from_points([[0, 0]], [[3, 4], [30, 40]], [[3, 0]], caliper=6)
    assert instance.to_array().tolist() == [[[5 + 3 + 4], [np.inf]]]
    with pytest.raises(axial.InputError, match="equally many coordinates"):
        axial.Instance.from_points([[0, 0]], [1])


@pytest.mark.parametrize("mistyped", ["Drug", "drug "])
def test_a_group_that_looks_mistyped_is_pointed_out(mistyped):
    people = pd.DataFrame({"arm": ["drug", "none", mistyped, "none"], "age": [1, 2, 3, 4]})
    with pytest.warns(UserWarning, match="are taken for two groups"):
        assert axial.match(people, group="arm", on="age").sets == 1


def test_a_group_in_full_width_letters_is_pointed_out():
    people = pd.DataFrame({"arm": ["a", "b", "\uff42"], "age": [1, 2, 3]})
    with pytest.warns(UserWarning, match="are taken for two groups"):
        axial.match(people, group="arm", on="age")


def test_a_rare_group_with_a_like_spelling_is_pointed_out():
    people = pd.DataFrame({"arm": ["surgery", "none"] * 10 + ["surgrey"], "age": range(21)})
    with pytest.warns(UserWarning, match="'surgrey' and 'surgery' are taken for two groups"):
        axial.match(people, group="arm", on="age")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("arms", [["dose 1", "dose 2"] * 10, ["case"] + ["control"] * 19])
def test_groups_that_are_only_alike_or_only_rare_pass(arms):
    people = pd.DataFrame({"arm": arms, "age": range(20)})
    assert axial.match(people, group="arm", on="age").status == "optimal"
