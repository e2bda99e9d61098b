"""A dressed table gives the clean optimum, a warning or an error, never a silent difference."""

import random
import re
import shlex
import warnings
from collections import Counter
from functools import partial

import pytest
from dressing import as_text, clean_table, dressed

import axial
from axial.support._shell import items_of

from helpers import brute_force

ADVICE = re.compile(r"give ((?:--format \w+ ?)?(?:--columns (?:'[^']*'|[^ ;]+))?)")


def optimum_of(frame):
    *keys, cost = frame.columns
    codes = [frame[key].factorize()[0] for key in keys]
    table = dict(zip(zip(*codes, strict=True), frame[cost], strict=True))
    return brute_force(tuple(max(own) + 1 for own in codes), table)


def outcome(reading, optimum):
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always", UserWarning)
        try:
            is_right = axial.solve(reading(), threads=1).cost == optimum
        except axial.InputError as error:
            return "refused", str(error)
    if is_right:
        return "right", ""
    return "warned" if given else "silent", " ".join(str(item.message) for item in given)


def options_in(message):
    for advice in filter(None, ADVICE.findall(message)):
        words = shlex.split(advice)
        options = dict(zip((word[2:] for word in words[::2]), words[1::2], strict=True))
        if "columns" in options:
            options["columns"] = items_of(options["columns"])
        yield options


def trial(seed, read):
    """How it ended as a file and as a DataFrame, and whether some advice then leads right."""
    r = random.Random(seed)
    clean = clean_table(r)
    optimum = optimum_of(clean)
    frame, _ = dressed(r, clean)
    text = as_text(r, frame)
    as_file, message = outcome(lambda: read(text), optimum)
    as_frame, _ = outcome(lambda: frame.reset_index(drop=True), optimum)
    if "Say which" in message:
        tried = [outcome(partial(read, text, **own), optimum) for own in options_in(message)]
        leads_on = any(end == "right" or "row of totals" in said for end, said in tried)
        as_file = "advised" if leads_on else "misadvised"
    return as_file, as_frame


@pytest.mark.parametrize("first_seed", range(0, 300, 150))
def test_a_dressed_table_never_differs_in_silence(first_seed, read):
    ends = {seed: trial(seed, read) for seed in range(first_seed, first_seed + 150)}
    assert [seed for seed, end in ends.items() if "silent" in end] == []
    counts = Counter(as_file for as_file, _ in ends.values())
    assert counts["right"] > 60
    assert counts["warned"] + counts["misadvised"] <= 3


def test_a_clean_table_is_read_with_no_word(read):
    for seed in range(150):
        clean = clean_table(random.Random(seed))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            instance = read(clean.to_csv(index=False))
        assert instance.axes == tuple(clean.columns[:-1])
