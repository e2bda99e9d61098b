"""Arrays, frames and points that already have types are taken for what they mean."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse
from pyarrow import parquet
from scipy.spatial import distance

import axial

ROWS = {"worker": [1, 1, 2, 2], "job": [7, 8, 7, 8], "cost": [5, 1, 2, 9]}
POINTS = pd.DataFrame({"x": [0.0, 10.0, 3.0], "y": [5.0, 1.0, 9.0]})


def mat(tmp_path, **variables):
    scipy.io.savemat(tmp_path / "c.mat", variables)
    return tmp_path / "c.mat"


def test_a_polars_frame_is_a_table_unless_it_was_made_from_a_bare_matrix():
    table = pl.DataFrame({"worker": [1, 1, 2, 2], "job": [1, 2, 1, 2], "cost": [4, 1, 2, 9]})
    assert axial.solve(table).to_dataframe().to_dict("list") == {
        "worker": ["1", "2"],
        "job": ["2", "1"],
        "cost": [1, 2],
    }
    assert axial.solve(pl.DataFrame(np.array([[4, 1, 7], [2, 9, 8], [6, 6, 3]]))).cost == 6


def test_an_arrow_table_with_numeric_names_is_a_table():
    assert axial.solve(pa.table(ROWS)).names == [("1", "8"), ("2", "7")]
    assert axial.Instance.from_dataframe(pa.table(ROWS)).shape == (2, 2)


def test_parquet_integers_beside_a_null_stay_integers(tmp_path):
    table = pa.table({"who": [10**17, 10**17 + 1, None], "job": [*"abc"], "cost": [1, 2, 3]})
    parquet.write_table(table, tmp_path / "t.parquet")
    labels = axial.read(tmp_path / "t.parquet", dummy="").labels
    assert set(labels[0]) == {"", str(10**17), str(10**17 + 1)}


def test_a_parquet_file_may_begin_with_plain_letters(tmp_path):
    names = [f"w{number}" for number in range(3)]
    columns = dict.fromkeys("abcdefghij", names)
    table = pa.table({**columns, "cost": [1, 2, 3]})
    parquet.write_table(table, tmp_path / "t.parquet", compression="none")
    assert (tmp_path / "t.parquet").read_bytes()[:512].isascii()
    assert axial.solve(axial.read(tmp_path / "t.parquet", columns=table.column_names)).cost == 6


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_a_forbidden_float_is_compared_at_its_own_precision(dtype, tmp_path):
    np.save(tmp_path / "c.npy", np.array([[999.9, 1], [2, 3]], dtype))
    instance = axial.read(tmp_path / "c.npy", forbidden="999.9")
    assert instance.to_array().tolist() == [[np.inf, 1], [2, 3]]


def test_forbidden_applies_to_sparse_arrays(tmp_path):
    costs = scipy.sparse.csc_array([[99.0, 1], [2, 3]])
    scipy.sparse.save_npz(tmp_path / "c.npz", costs)
    for path in (tmp_path / "c.npz", mat(tmp_path, C=costs)):
        assert axial.read(path, forbidden="99").to_array().tolist() == [[np.inf, 1], [2, 3]]


def test_forbidden_is_not_ignored_on_pairwise_matrices(tmp_path):
    path = mat(tmp_path, a=np.eye(2), b=np.eye(2), c=np.eye(2))
    assert axial.read(path, format="pairwise").shape == (2, 2, 2)
    with pytest.raises(axial.InputError, match="--forbidden"):
        axial.read(path, format="pairwise", forbidden="1")


def test_the_zeros_of_a_sparse_matlab_matrix_get_a_warning(tmp_path, recwarn):
    path = mat(tmp_path, C=scipy.sparse.csc_array([[0.0, 5], [5, 0]]))
    assert axial.solve(axial.read(path, forbidden="0")).cost == 10
    assert not recwarn
    with pytest.warns(UserWarning, match="each zero forbids"):
        axial.read(path)


def test_a_mask_beside_the_costs_gets_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="logical array allowed is not read"):
        axial.read(mat(tmp_path, C=np.ones((2, 2)), allowed=np.eye(2, dtype=bool)))


def test_pairwise_matlab_matrices_may_have_one_row(tmp_path):
    path = mat(tmp_path, n=2, ij=[[1, 2]], ik=[[10, 20]], jk=[[100, 200], [300, 400]])
    assert axial.read(path).to_array().tolist() == [[[111, 221], [312, 422]]]


def test_coordinates_go_by_their_names():
    assert axial.solve(axial.Instance.from_points(POINTS, POINTS[["y", "x"]])).cost == 0
    renamed = POINTS.set_axis(["east", "north"], axis=1)
    assert axial.solve(axial.Instance.from_points(POINTS, renamed)).cost == 0
    with pytest.raises(axial.InputError, match="'y' in another place"):
        axial.Instance.from_points(POINTS, POINTS.set_axis(["y", "z"], axis=1))


def test_a_masked_coordinate_is_missing():
    with pytest.raises(axial.InputError, match="set 1, point 1: a coordinate is missing"):
        axial.Instance.from_points([1, 2], np.ma.masked_equal([1, -999], -999))


def test_a_negative_distance_is_refused():
    with pytest.raises(axial.InputError, match="negative distance"):
        axial.Instance.from_points([[1, 2], [2, 2]], [[2, 2], [2, 1]], metric="dice")


def test_a_function_of_ones_own_may_be_negative():
    instance = axial.Instance.from_points([1], [2], metric=lambda a, b: -a[0] * b[0])
    assert instance.to_array().tolist() == [[-2]]


@pytest.mark.parametrize("name", ["seuclidean", "mahalanobis"])
def test_scipys_function_gives_the_distances_of_its_name(name):
    sets = np.random.default_rng(1).normal(size=(3, 4, 2)) * [[[1]], [[5]], [[9]]]
    by_name = axial.Instance.from_points(*sets, metric=name)
    by_function = axial.Instance.from_points(*sets, metric=getattr(distance, name))
    assert np.allclose(by_name.to_array(), by_function.to_array())


def test_one_hot_columns_have_no_mahalanobis_distance():
    for seed in range(300):
        random = np.random.default_rng(seed)
        points = np.eye(3)[random.integers(3, size=random.integers(40, 400))]
        with pytest.raises(axial.InputError, match="linearly independent"):
            axial.Instance.from_points(points[:2], points[2:], metric="mahalanobis")
