"""Read dressed tables, and count how each reading ends.

`python tests/dressed_trials.py 0 5000` runs those seeds, and fails on a silent difference.
"""

import random
import re
import shlex
import sys
import tempfile
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

from dressing import as_text, clean_table, dressed, innocent_table

import axial
from axial.support._shell import items_of

from helpers import brute_force

ADVICE = re.compile(r"give ((?:--[\w-]+ (?:'[^']*'|[^ ;]+) ?)+)")
MOST_QUESTIONS = 3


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
    for advice in ADVICE.findall(message):
        words = shlex.split(advice)
        pairs = zip(words[::2], words[1::2], strict=True)
        yield {
            flag[2:].replace("-", "_"): value if flag == "--format" else items_of(value)
            for flag, value in pairs
            if flag in ("--format", "--columns", "--ignore", "--at-most-column")
        }


def leads_right(path, options, message, optimum, questions):
    """Whether some option that the message offers leads to the optimum."""
    for more in options_in(message):
        own = options | more | {"ignore": options.get("ignore", []) + more.get("ignore", [])}
        end, said = outcome(partial(axial.read, path, **own), optimum)
        if end == "right" or (
            questions > 1 and leads_right(path, own, said, optimum, questions - 1)
        ):
            return True
    return False


def drawn(seed):
    """The optimum, the dressed table and its text. Every other table is an innocent one."""
    r = random.Random(seed)
    clean = innocent_table(r) if seed % 2 else clean_table(r)
    frame, _ = dressed(r, clean)
    return optimum_of(clean), frame.reset_index(drop=True), as_text(r, frame)


def trial(seed, path):
    """How it ends as a file and as a DataFrame."""
    optimum, frame, text = drawn(seed)
    path.write_text(text, "utf-8")
    as_file, message = outcome(partial(axial.read, path), optimum)
    as_frame, _ = outcome(lambda: frame, optimum)
    if "Say which" in message:
        is_helped = leads_right(path, {}, message, optimum, MOST_QUESTIONS)
        as_file = "advised" if is_helped else "misadvised"
    return as_file, as_frame


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        seeds = range(*map(int, sys.argv[1:]))
        ends = {seed: trial(seed, Path(folder, "table.csv")) for seed in seeds}
    print("As files:", dict(Counter(as_file for as_file, _ in ends.values())))
    print("As DataFrames:", dict(Counter(as_frame for _, as_frame in ends.values())))
    silent = [seed for seed, end in ends.items() if "silent" in end]
    print("Seeds with a silent difference:", silent)
    sys.exit(bool(silent))
