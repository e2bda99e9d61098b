"""Instances written and read again, whole or damaged."""

import random
import re

import numpy as np
import pytest

import axial

from helpers import NUMBERS, random_case, uniform

CUBE = uniform(0, 4, 4, 4, top=99) + 10
EXTENSIONS = ["json", "npz", "npy", "txt", "csv", "tsv", "xlsx", "json.gz", "npy.gz", "csv.gz"]
NOISE = [b"", b"\n", b" ", b",", b'"', b"-", b"9", b"e", b".", b"\0", b"\xff", b"["]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format_round_trips(extension, tmp_path):
    path = tmp_path / f"costs.{extension}"
    keeps_floats = extension.startswith(("json", "np"))
    keeps_kind = extension.startswith(("json", "npz"))
    for seed, numbers in enumerate([*NUMBERS] * 3):
        case = random_case(seed, numbers)
        axial.export(path, case.instance, **case.options)
        again = axial.read(path)
        before = case.instance.to_array(maximize=case.maximize)
        after = again.to_array(maximize=case.maximize)
        has_floats = "float" in numbers or numbers == "tenths"
        if has_floats and (not keeps_floats or case.instance.kind == "pairwise"):
            np.testing.assert_allclose(before.astype(float), after.astype(float), 1e-12, 1e-12)
        else:
            assert before.tolist() == after.tolist()
        if keeps_kind:
            assert again.kind == case.instance.kind
        assert axial.solve(again, **case.options).status in ("optimal", "infeasible")


@pytest.mark.parametrize("extension", ["json", "npz", "csv"])
def test_a_huge_sparse_shape_is_not_expanded(extension, tmp_path):
    path = tmp_path / f"costs.{extension}"
    rows = np.arange(3000)
    axial.export(path, axial.Instance.from_tuples(np.c_[rows, rows, rows], rows, (3000,) * 3))
    assert axial.solve(axial.read(path)).cost == rows.sum()


def test_a_huge_pairwise_shape_is_not_expanded(tmp_path):
    path = tmp_path / "costs.npz"
    axial.export(path, axial.Instance.from_pairwise(*np.ones((15, 100, 100), int)))
    assert axial.read(path).shape == (100,) * 6


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(axial.InputError, match="would not keep the name"):
        axial.export(tmp_path / "a.csv", axial.Instance([[1]], labels=[[" x"], ["y"]]))
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.csv", "old")]


def mutate(r, content):
    at, end = sorted(r.randrange(len(content) + 1) for _ in range(2))
    noise = r.choice([*NOISE, r.randbytes(2)])
    cut_off = content[:at]
    noisy = content[:at] + noise + content[at + r.randrange(3) :]
    with_gap = content[:at] + content[end:]
    with_repeat = content[:end] + content[at:]
    return r.choice([cut_off, noisy, with_gap, with_repeat])


def last_numbers(content, count):
    text = re.sub(rb"#.*", b"", content).replace(b", ", b" ").replace(b",\n", b" ")
    words = text.split()[-count:]
    return [float(word.replace(b",", b".").strip(b".")) for word in words]


@pytest.mark.filterwarnings("error:.*the numbers are read as")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_readers_survive_mutation(extension, tmp_path):
    """What is read must be right: unchanged under a checksum, or the numbers in a plain file."""
    r = random.Random(extension)
    path = tmp_path / f"costs.{extension}"
    axial.export(path, CUBE)
    original = path.read_bytes()
    refused = 0
    for _ in range(100 if extension == "xlsx" else 400):
        content = mutate(r, original)
        path.write_bytes(content)
        try:
            costs = axial.read(path).to_array().astype(float)
        except (axial.InputError, UserWarning):
            refused += 1
            continue
        if extension.endswith(("gz", "npz", "xlsx")):
            assert costs.tolist() == CUBE.tolist()
        elif extension == "txt":
            assert last_numbers(content, 8) == costs.ravel()[-8:].tolist()
        elif extension in ("csv", "tsv"):
            assert np.isfinite(costs).sum() <= content.count(b"\n") + 1
    assert refused > 50
