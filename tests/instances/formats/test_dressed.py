"""A dressed table gives the clean optimum, a warning or an error, never a silent difference."""

import random
import warnings
from collections import Counter
from itertools import product

import pytest
from dressed_trials import trial
from dressing import clean_table


@pytest.mark.parametrize("first_seed", range(0, 300, 100))
def test_a_dressed_table_never_differs_in_silence(first_seed, tmp_path):
    ends = {seed: trial(seed, tmp_path / "file") for seed in range(first_seed, first_seed + 100)}
    assert [seed for seed, end in ends.items() if "silent" in end] == []
    counts = Counter(as_file for as_file, _ in ends.values())
    assert counts["right"] > 40
    assert counts["warned"] + counts["misadvised"] <= 12


def test_a_clean_table_is_read_with_no_word(read):
    for seed in range(150):
        clean = clean_table(random.Random(seed))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            instance = read(clean.to_csv(index=False))
        assert instance.axes == tuple(clean.columns[:-1])


def test_an_axis_called_time_is_not_the_cost_where_it_completes_the_grid(read):
    rows = [f"w{i},j{j},{7 + 9 * i + 5 * j + 2 * k},{k}" for i, j, k in product([1, 2], repeat=3)]
    with pytest.warns(UserWarning, match="the cost is read from 'Aufwand'"):
        instance = read("\n".join(["pilot,plane,Aufwand,time", *rows]))
    assert instance.axes == ("pilot", "plane", "time")
