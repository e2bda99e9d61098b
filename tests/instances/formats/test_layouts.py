"""One problem in many layouts, as pandas, R, MATLAB and spreadsheets write them."""

import io
import itertools
import json
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import axial

from helpers import uniform

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WORKERS, JOBS, MACHINES = NAMES = [["Ann", "Bob", "Cy"], list("pqrs"), ["M1", "M2", "M3"]]
AXES = ["worker", "job", "machine"]
CUBE = uniform(1, 3, 4, 3, top=80) + 10
SERIES = pd.Series(CUBE.ravel(), pd.MultiIndex.from_product(NAMES, names=AXES), name="cost")
LONG = SERIES.reset_index()
WIDE = SERIES.unstack()
MARGINS = LONG.pivot_table("cost", AXES[:2], "machine", "sum", margins=True)
MEANS = LONG.pivot_table("cost", AXES[:2], "machine", margins=True).round(1)
OUTLINE = WIDE.reset_index().assign(worker=lambda wide: wide.worker.drop_duplicates())
SLICES = {name: pd.DataFrame(CUBE[:, :, k], WORKERS, JOBS) for k, name in enumerate(MACHINES)}
IJ = pd.DataFrame(uniform(2, 3, 4, top=50), WORKERS, JOBS)
IK = pd.DataFrame(uniform(3, 3, 3, top=50), WORKERS, MACHINES)
JK = pd.DataFrame(uniform(4, 4, 3, top=50), JOBS, MACHINES)
SUMS = IJ.to_numpy()[:, :, None] + IK.to_numpy()[:, None, :] + JK.to_numpy()[None, :, :]
PAIRS = [
    (AXES[a], first, AXES[b], second, cost)
    for (a, b), matrix in zip(itertools.combinations(range(3), 2), (IJ, IK, JK), strict=True)
    for (first, second), cost in matrix.stack().items()
]
PAIR_ROWS = pd.DataFrame(PAIRS, columns=["set1", "name1", "set2", "name2", "cost"])


def workbook(**frames):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="openpyxl") as writer:
        for title, frame in frames.items():
            frame.to_excel(writer, sheet_name=title)
    return content.getvalue()


def saved_by(save, *arguments):
    content = io.BytesIO()
    save(content, *arguments)
    return content.getvalue()


def lines(matrix, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in matrix)


def as_r_prints(k):
    rows = [[f"[{i + 1},]", *row] for i, row in enumerate(CUBE[:, :, k])]
    return f", , {k + 1}\n\n     [,1] [,2] [,3] [,4]\n{lines(rows)}\n"


def markdown(frame):
    rows = [frame.columns, ["---:"] * frame.shape[1], *frame.to_numpy()]
    return lines([["", *row, ""] for row in rows], " | ")


CUBES = {
    "unstacked": WIDE.to_csv(),
    "unstacked frame": SERIES.to_frame().unstack().to_csv(),
    "two levels across": SERIES.unstack(["job", "machine"]).to_csv(),
    "two levels in a workbook": workbook(a=SERIES.unstack(["job", "machine"])),
    "merged keys": workbook(a=WIDE),
    "margins": MARGINS.to_csv(),
    "margins in a workbook": workbook(a=MARGINS),
    "rounded means": MEANS.to_csv(),
    "numbered pivot": WIDE.reset_index().to_csv(),
    "pivot with a currency": WIDE.assign(currency="EUR").to_csv(),
    "outline": OUTLINE.to_csv(index=False),
    "series with no name": SERIES.rename(None).to_csv(),
    "nothing named": SERIES.rename(None).rename_axis([None] * 3).to_csv(),
    "partly named": SERIES.rename_axis([None, "job", "machine"]).to_csv(),
    "printed": LONG.to_string(),
    "markdown": markdown(LONG),
    **{f"json {way}": LONG.to_json(orient=way) for way in ("columns", "index", "split", "table")},
    "json lists": json.dumps(LONG.to_dict("list")),
    "json nested": json.dumps({w: SERIES[w].unstack().to_dict("index") for w in WORKERS}),
    "records": saved_by(
        np.save, LONG.to_records(index=False, column_dtypes=dict.fromkeys(AXES, "U9"))
    ),
    "parquet with an index": SERIES.to_frame().to_parquet(),
    "parquet pivot": WIDE.to_parquet(),
    "units after": LONG.assign(cost=LONG.cost.map("{} min".format)).to_csv(),
    "euros": LONG.assign(cost=LONG.cost.map("{},00 €".format)).to_csv(sep=";"),
    "titled blocks": "\n".join(f"{name}\n{part.to_csv()}" for name, part in SLICES.items()),
    "blocks named in the corner": "".join(p.to_csv(index_label=n) for n, p in SLICES.items()),
    "numbered titles": "".join(f"Machine {k}\n{lines(CUBE[:, :, k])}" for k in (0, 1, 2)),
    "slices along i": "".join(f"i = {i + 1}\n{lines(CUBE[i])}" for i in range(3)),
    "r array": "".join(map(as_r_prints, range(3))),
    "sheets": workbook(**SLICES),
    "sheets in other orders": workbook(
        **{n: p.sample(frac=1, random_state=int(n[1])) for n, p in SLICES.items()}
    ),
    "mat with a scalar": saved_by(scipy.io.savemat, {"n": 3, "C": CUBE}),
    "sizes": "3 4 3\n" + lines(CUBE.reshape(3, 12)),
    "sizes and commas": "3,4,3\n" + lines(CUBE.reshape(3, 12), ","),
}
PAIRWISE = {
    "sheets": workbook(a=IJ, b=IK, c=JK),
    "sheets turned and shuffled": workbook(a=IJ[::-1], b=JK.T, c=IK.T[::-1]),
    "blocks": "\n".join(matrix.to_csv() for matrix in (IJ, IK, JK)),
    "bare blocks": "".join(
        f"{t}\n{lines(m.to_numpy())}" for t, m in {"IJ": IJ, "IK": IK, "JK": JK}.items()
    ),
    "sets and names": PAIR_ROWS.to_csv(),
    "sets first": PAIR_ROWS[["set1", "set2", "name1", "name2", "cost"]].to_csv(),
    "edges": PAIR_ROWS[["name1", "name2", "cost"]].to_csv(index=False),
    "two of three": pd.DataFrame([{a: x, b: y, "cost": c} for a, x, b, y, c in PAIRS])[
        [*AXES, "cost"]
    ].to_csv(),
    "mat": saved_by(
        scipy.io.savemat, {"Cjk": JK.to_numpy(), "Cij": IJ.to_numpy(), "Cik": IK.to_numpy()}
    ),
}
FRAMES = {
    "series index": SERIES.to_frame(),
    "unnamed index": SERIES.rename_axis([None] * 3).to_frame(),
    "partly named": pd.concat(
        {w: SERIES[w].rename_axis([None, None]).to_frame() for w in WORKERS}, names=["w"]
    ),
    "concatenated": pd.concat({w: SERIES[w].reset_index() for w in WORKERS}, names=["worker"]),
    "pivot": WIDE,
    "flat pivot": WIDE.reset_index(),
    "two levels across": SERIES.unstack(["job", "machine"]),
    "margins": MARGINS,
    "categories": LONG.astype(dict.fromkeys(AXES, "category")),
    "texts": LONG.assign(cost=LONG.cost.map("${}".format)),
    "nullable": LONG.convert_dtypes(),
}


@pytest.mark.parametrize("layout", CUBES)
def test_a_layout_gives_the_cube(layout, read):
    assert read(CUBES[layout]).to_array().tolist() == CUBE.tolist()


@pytest.mark.parametrize("layout", PAIRWISE)
def test_a_layout_gives_the_pairwise_costs(layout, read):
    instance = read(PAIRWISE[layout])
    assert (instance.kind, instance.to_array().tolist()) == ("pairwise", SUMS.tolist())


@pytest.mark.parametrize("layout", FRAMES)
def test_a_dataframe_gives_the_cube(layout):
    assert axial.Instance.from_dataframe(FRAMES[layout]).to_array().tolist() == CUBE.tolist()


def test_a_labelled_matrix_is_two_axes(read):
    for instance in (axial.Instance.from_dataframe(IJ), read(IJ.to_csv()), read(IJ.to_string())):
        assert instance.labels == (tuple(WORKERS), tuple(JOBS))
        assert instance.to_array().tolist() == IJ.to_numpy().tolist()


def test_a_bare_matrix_is_read_when_told(read):
    square = uniform(0, 8, 8)
    with pytest.warns(UserWarning, match="may be a 8x8 matrix"):
        assert read(lines(square)).shape == (4, 4, 4)
    assert read(lines(square), format="matrix").to_array().tolist() == square.tolist()


def test_an_empty_cell_in_a_pivot_forbids_its_tuple_and_says_so(read):
    wide = WIDE.mask(CUBE[0, 0, 2] == WIDE)
    with pytest.warns(UserWarning, match="an empty cell is taken to forbid"):
        assert read(wide.to_csv()).to_array()[0, 0, 2] == np.inf
    assert axial.Instance.from_dataframe(wide).to_array()[0, 0, 2] == np.inf


def test_files_are_matched_by_their_names(tmp_path):
    tables = {"a": IJ, "b": JK.T, "c": IK[::-1]}
    for name, table in tables.items():
        table.to_csv(tmp_path / name)
    paths = [tmp_path / name for name in tables]
    assert axial.read(paths).to_array().tolist() == SUMS.tolist()
    IK.rename(index={"Bob": "Bbo"}).to_csv(tmp_path / "c")
    with pytest.raises(axial.InputError, match="a has 'Bob', and c has not"):
        axial.read(paths)


def test_files_with_a_row_per_pair_or_no_names_make_pairwise_costs(tmp_path):
    for number, ((first, second), rows) in enumerate(
        PAIR_ROWS.groupby(["set1", "set2"], sort=False)
    ):
        table = rows[["name1", "name2", "cost"]].set_axis([first, second, "cost"], axis=1)
        table.to_csv(tmp_path / f"long{number}", index=False)
        np.savetxt(tmp_path / f"bare{number}", (IJ, IK, JK)[number], "%d")
    long = axial.read(sorted(tmp_path.glob("long*")))
    assert (long.axes, long.to_array().tolist()) == (tuple(AXES), SUMS.tolist())
    bare = axial.read(sorted(tmp_path.glob("bare*")), format="pairwise")
    assert bare.to_array().tolist() == SUMS.tolist()


def test_three_matrices_with_the_same_names_all_round_need_the_format(read):
    frames = {name: pd.DataFrame(uniform(ord(name), 3, 3), WORKERS, WORKERS) for name in "abc"}
    with pytest.raises(axial.InputError, match=r"--format slices.*--format pairwise"):
        read(workbook(**frames))
    assert read(workbook(**frames), format="slices").kind == "dense"
    assert read(workbook(**frames), format="pairwise").kind == "pairwise"
    assert read(workbook(**frames), format="matrix", instance=3).shape == (3, 3)


def test_labelled_frames_are_aligned_as_pairwise_costs():
    instance = axial.Instance.from_pairwise(IJ, JK.T[::-1][::-1], IK[::-1])
    assert instance.to_array().tolist() == SUMS.tolist()
    with pytest.warns(UserWarning, match="matrix 1 lacks the label 'Bob'"):
        axial.Instance.from_pairwise(IJ, IK.rename(index={"Bob": "Bbo"}), JK)


def test_a_sparse_array_allows_what_it_stores(read):
    sparse = scipy.sparse.csr_array(([0, 7, 1], ([0, 1, 1], [1, 0, 1])), (2, 2))
    stored = saved_by(scipy.sparse.save_npz, sparse)
    for problem in (sparse, read(stored), scipy.sparse.coo_matrix(sparse)):
        assert axial.solve(problem).assignment.tolist() == [[0, 1], [1, 0]]
    assert axial.solve(np.ones((2, 2)), allowed=sparse).status == "infeasible"
    assert axial.solve(axial.Instance.from_pairwise(sparse, sparse, np.ones((2, 2)))).cost == 16


def test_an_array_of_tuples_gets_a_warning():
    rows = np.column_stack([np.argwhere(CUBE), CUBE.ravel()])
    with pytest.warns(UserWarning, match="look like tuples"):
        axial.solve(rows)
    with warnings.catch_warnings(action="error"):
        axial.solve(axial.Instance(rows))
        axial.solve(uniform(0, 36, 4))


@pytest.mark.parametrize("word", ["NA", "", "9999", "-1", "#N/A"])
def test_a_word_forbids_its_tuples(word, read):
    text = LONG.assign(cost=[word, *LONG.cost[1:]]).to_csv(index=False)
    assert read(text, forbidden=word).to_array().ravel().tolist() == [np.inf, *CUBE.ravel()[1:]]


def test_a_word_forbids_tuples_in_an_array(read):
    content = saved_by(np.save, [[np.nan, 1.5], [9999, 2]])
    costs = read(content, forbidden=["NaN", 9999]).to_array()
    assert costs.tolist() == [[np.inf, 1.5], [np.inf, 2]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LONG.replace("Bob", "#N/A").to_csv(), "line 14: the worker is '#N/A'"),
        (WIDE.rename(columns={"M2": "#REF!"}).to_csv(), "is '#REF!', which a spreadsheet shows"),
        ("a,b,cost\nx,y,5 min\nx,z,2 h\n", "line 3: '2 h' is not .* with the unit 'min'"),
        ("C(:,:,1) =\n 1.0e+03 *\n1 2\n3 4\nC(:,:,2) =\n1 2\n3 4\n", "line 2: MATLAB has split or"),
        ("k = 1\n1 2\n3 4\nk = 1\n5 6\n7 8\n", "two slices have the same heading"),
        ("k = 1\n1 2\n3 4\nk = 2\n5 6\n", "k = 1 has '1', and k = 2 has not"),
        ("k = 1\n1 2\n3 4\nk = 2\n", "no matrix follows the heading 'k = 2'"),
        (LONG.assign(km=CUBE.ravel()[::-1]).set_index(AXES).unstack().to_csv(), "several kinds"),
        (b"\x80\x04\x95", "a Python pickle"),
        (b"MATLAB 7.3 MAT-file", "save it with -v7"),
        (str(CUBE), "as NumPy prints it"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_not_there_is_refused(content, message, read):
    with pytest.raises(axial.InputError, match=message):
        read(content)


def test_a_formula_with_no_result_matters_only_in_a_column_that_is_read(read):
    book = openpyxl.Workbook()
    for row in (["a", "b", "cost", "double"], ["x", "y", 4, "=2*C2"]):
        book.active.append(row)
    content = saved_by(book.save)
    with pytest.raises(axial.InputError, match="column 'double': a formula has not been"):
        read(content)
    assert axial.solve(read(content, columns=["a", "b", "cost"])).cost == 4


def test_a_bad_sheet_does_not_keep_another_from_being_read(read):
    content = workbook(good=LONG, bad=LONG.assign(cost="?"))
    assert read(content, instance=1).shape == CUBE.shape
    with pytest.raises(axial.InputError, match="instance 2: sheet bad: line 2"):
        read(content, instance=2)


def test_a_baseline_takes_a_zip_and_the_reading_options(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("set/a.csv", "a;b;km;h\nx;y;1,5;3\nx;z;NA;1\n".encode("cp1251"))
        archive.writestr("set/b.csv", "a;b;km;h\nx;y;oops;3\n")
        archive.writestr("set/README.txt", "Two instances.")
        archive.writestr("__MACOSX/set/._a.csv", b"\0")
    options = {"columns": ["a", "b", "km"], "decimal": ",", "encoding": "cp1251", "forbidden": "NA"}
    table = axial.baseline(tmp_path / "all.zip", jobs=1, **options)
    assert table[["name", "status"]].to_numpy().tolist() == [["a", "optimal"], ["b", "error"]]
    assert table.cost[0] == 1.5
    assert "set/b.csv: line 2: 'oops' is not a number" in table.error[1]


@pytest.mark.parametrize("shape", [(3, 3, 1), (1, 2, 2), (3, 3, 2), (4, 4, 4, 2), (5, 5)])
def test_an_exported_table_reads_back_with_no_word(shape, tmp_path):
    random = np.random.default_rng(sum(shape))
    words = ["All", "Total", "#N/A", "yes", "no", "1", "2.5", "x"]
    for density in (0.1, 0.3, 0.6, 1) * 5:
        costs = np.where(random.random(shape) < density, random.integers(1, 9, shape), np.inf)
        labels = [
            random.choice(words[random.integers(4) :], size, replace=False)
            if size < 5
            else range(5)
            for size in shape
        ]
        axes = random.choice(
            ["dept", "rank", "km", "who", "group", "foo"], len(shape), replace=False
        )
        instance = axial.Instance(costs, labels=labels, axes=axes)
        axial.export(tmp_path / "a.csv", instance)
        with warnings.catch_warnings(action="error"):
            warnings.filterwarnings("ignore", ".*stand on several axes")  # They share the words.
            again = axial.read(tmp_path / "a.csv")
        assert (again.axes, again.shape) == (instance.axes, shape)
        assert axial.solve(again).cost == axial.solve(instance).cost
