"""Random tables, and the ways in which people dress them before they save them."""

import itertools
import random

import pandas as pd

HEADINGS = [
    ["worker", "job", "machine", "shift"],
    ["pilot", "plane", "gate", "crew"],
    ["a", "b", "c", "d"],
    ["Person", "Aufgabe", "Maschine", "Tag"],
]
COST_HEADINGS = ["cost", "cost", "Score", "minutes", "total_cost", "Aufwand", "z"]
EXTRA_HEADINGS = ["extra", "foo", "misc", "zone"]
NAMINGS = [
    lambda axis, index: f"{'wjms'[axis]}{index}",
    lambda axis, index: f"{'wjms'[axis]}{index}",
    lambda axis, index: index + 1,
    lambda axis, index: 100 * (axis + 1) + 7 * index,
]


def clean_table(r: random.Random):
    """The last column holds the costs. A planted solution keeps a sparse table feasible."""
    axis_count = r.choice([2, 3, 3, 3, 4])
    n = r.choice([3, 4] if axis_count == 4 else [3, 4, 5])
    shape = [n + (r.random() < 0.2) for _ in range(axis_count)]
    density = r.choice([1, 1, 0.8, 0.5])
    naming = r.choice(NAMINGS)
    rows = []
    for indices in itertools.product(*map(range, shape)):
        if len(set(indices)) == 1 or r.random() < density:
            names = [naming(axis, index) for axis, index in enumerate(indices)]
            rows.append([*names, r.randrange(10, 100)])
    headings = [*r.choice(HEADINGS)[:axis_count], r.choice(COST_HEADINGS)]
    return pd.DataFrame(rows, columns=headings)


def innocent_table(r: random.Random):
    """A clean table whose names, headings or costs happen to look like something else."""
    frame = clean_table(r)
    for coincidence in r.sample(COINCIDENCES, r.choice([1, 2, 2, 3])):
        *keys, cost = frame.columns
        frame = coincidence(r, frame.copy(), keys, cost)
    return frame


def products(r, frame, keys, cost):
    """With factors such as 1, 2, 3 and 6, one index costs the sum of the others."""
    frame[cost] = 1
    for key in keys:
        factors = r.choice([[1, 2, 3, 6, 12, 24], [1, 1, 2, 4, 8, 16], [2, 3, 5, 10, 4, 7]])
        frame[cost] *= [factors[code] for code in frame[key].factorize()[0]]
    return frame


def ranks(r, frame, keys, cost):
    draws = pd.Series([r.random() for _ in frame.index])
    frame[cost] = r.choice([draws.groupby(frame[keys[0]]).rank(), draws * 2 + 1]).astype(int)
    return frame.rename(columns={cost: r.choice([cost, "rank", "preference"])})


def measured_axis(r, frame, keys, cost):
    key = r.choice(keys)
    steps = r.choice([[60, 66, 73, 81, 90, 100], [0.5, 1.5, 2.5, 5, 10, 20], [1, 2, 3, 4, 5, 6]])
    frame[key] = [steps[code] for code in frame[key].factorize()[0]]
    heading = r.choice(["weight", "price", "distance", "time", "Cost Center", "hour", "age"])
    return frame.rename(columns={key: heading})


def telling_names(r, frame, keys, cost):
    key = r.choice(keys)
    name = r.choice(["Max", "Min", "Sum", "Best", "Price", "All"])
    frame[key] = frame[key].astype(object).replace({r.choice(frame[key].tolist()[-2:]): name})
    return frame


COINCIDENCES = [products, ranks, measured_axis, telling_names]


def _insert(r, frame, usual_heading, cells):
    free = [heading for heading in EXTRA_HEADINGS if heading not in frame]
    heading = usual_heading if r.random() < 0.5 and usual_heading not in frame else free[0]
    frame = frame.copy()
    frame.insert(r.randrange(frame.shape[1] + 1), heading, cells)
    return frame


def constant(r, frame, keys, cost):
    return _insert(r, frame, "currency", r.choice(["EUR", 2026, 1, 0.5]))


def dependent(r, frame, keys, cost):
    source = frame[r.choice(keys)]
    values = r.choice([["north", "south"], [1, 2], [12.5, 20.0]])
    mapping = {name: values[number % 2] for number, name in enumerate(source.unique())}
    return _insert(r, frame, "dept", source.map(mapping))


def row_numbers(r, frame, keys, cost):
    numbers = range(r.randrange(2), len(frame) + 1)[: len(frame)]
    return _insert(r, frame, "id", r.choice([numbers, [f"R{number}" for number in numbers]]))


def measurement(r, frame, keys, cost):
    draw = r.choice([lambda: round(r.uniform(1, 99), 2), lambda: r.randrange(10, 100)])
    return _insert(r, frame, "km", [draw() for _ in range(len(frame))])


def rank(r, frame, keys, cost):
    return _insert(r, frame, "rank", frame[cost].rank(method="first").astype(int))


def flag(r, frame, keys, cost):
    values = r.choice([[0, 1], ["yes", "no"], ["high", "low"]])
    return _insert(r, frame, "preferred", [r.choice(values) for _ in range(len(frame))])


def total_row(r, frame, keys, cost):
    word, rest = r.choice([("All", "All"), ("Total", ""), ("Σ", "Σ"), ("", ""), ("Total", "-")])
    row = dict.fromkeys(frame.columns, rest) | {keys[0]: word, cost: frame[cost].sum()}
    return pd.concat([frame, pd.DataFrame([row])])


def subtotals(r, frame, keys, cost):
    sums = frame.groupby(keys[:-1], as_index=False, sort=False)[cost].sum()
    return pd.concat([frame, sums.assign(**{keys[-1]: "Total"})]).astype(object).fillna("")


def shuffled(r, frame, keys, cost):
    return frame.sample(frac=1, random_state=r.randrange(1000))


def cost_moved(r, frame, keys, cost):
    others = [heading for heading in frame if heading != cost]
    others.insert(r.randrange(len(others)), cost)
    return frame[others]


def pivoted(r, frame, keys, cost):
    margins = r.random() < 0.3 and not (frame[keys] == "All").any(axis=None)
    wide = frame.pivot_table(cost, keys[:-1], keys[-1], "sum", margins=margins, sort=False)
    return wide.reset_index().rename_axis(columns=None)


def summarised(r, frame, keys, cost):
    wide = frame.pivot_table(cost, keys[:-1], keys[-1], "sum", sort=False)
    heading, summary = r.choice([("Total cost", "sum"), ("Best price", "min"), ("Max", "max")])
    if heading in wide:
        return frame
    wide[heading] = wide.agg(summary, axis=1)
    return wide.reset_index().rename_axis(columns=None)


def outlined(r, frame, keys, cost):
    first = frame[keys[0]].astype(str)
    return frame.assign(**{keys[0]: first.mask(first == first.shift(), "")})


def with_unit(r, frame, keys, cost):
    return frame.assign(**{cost: frame[cost].map(r.choice(["${}", "{} €", "{}%"]).format)})


COLUMNS = [constant, dependent, row_numbers, measurement, rank, flag, shuffled, cost_moved]
FINISHES = [total_row, subtotals, pivoted, summarised, outlined, with_unit, None, None]


def dressed(r: random.Random, frame):
    """The dressed table, and the names of the dresses."""
    *keys, cost = frame.columns
    dresses = r.sample(COLUMNS, r.choice([0, 1, 1, 2]))
    if finish := r.choice(FINISHES):
        dresses.append(finish)
    for dress in dresses:
        frame = dress(r, frame, keys, cost)
    return frame, [dress.__name__ for dress in dresses]


def as_text(r: random.Random, frame):
    delimiter = r.choice(",,;\t")
    text = frame.reset_index(drop=True).to_csv(sep=delimiter, index=r.random() < 0.3)
    banner = r.choice(["", "", "Plan\n", delimiter.join(["Made by", "Ann", "in", "2026\n\n"])])
    return banner + text
