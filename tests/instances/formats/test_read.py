"""Instance files: each layout is recognised, and a broken file is refused."""

import gzip
import io
import zipfile

import numpy as np
import pytest

import axial
from axial.support import _limits

from helpers import SHARED, TINY, needs_shared, uniform

CUBE = uniform(0, 4, 4, 4, top=99) + 10
LINES = "\n".join(map(str, CUBE.ravel())) + "\n"


def npy(array, **options):
    content = io.BytesIO()
    np.save(content, array, **options)
    return content.getvalue()


def npz(**arrays):
    content = io.BytesIO()
    np.savez(content, **arrays)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(head + LINES for head in ("", "4\n", "3 4\n", "3\n4 4 4\n", "N = 4  PROBLEM = 1\n===\n")),
        "My costs, 2024\n# a remark\n4\n" + LINES,
        "4 " + LINES.replace("\n", " "),
        "4\n" + "\n".join(",".join(map(str, row)) for row in CUBE.reshape(16, 4)),
        "4\n" + "\n".join(";".join(f"{v},0" for v in row) for row in CUBE.reshape(16, 4)),
        "\n".join("\t".join(f"{v:.18e}" for v in row) for row in CUBE.reshape(16, 4)),
        ("4\n" + LINES).replace("\n", "\r\n").encode("utf-16"),
        ("4\n" + LINES).replace("\n", "\r").encode("utf-8-sig"),
        gzip.compress(LINES.encode()),
        str(CUBE.tolist()),
        f'{{"costs": {CUBE.tolist()}}}',
        npy(CUBE.astype(">u2")),
        npy(np.asfortranarray(CUBE)),
        npz(anything=CUBE),
    ],
    ids=lambda content: type(content).__name__,
)
def test_each_layout_is_recognised_by_content(content, read):
    assert read(content).to_array().tolist() == CUBE.tolist()


def test_the_crama_spieksma_layout_has_free_white_space(read):
    instance = read("3\n\n2\n 1 2\n3\n4\n\n10 20 30 40\t100 200\n300 400")
    assert instance.kind == "pairwise"
    assert instance.to_array()[1, 0, 1] == 3 + 40 + 200


def test_two_layouts_that_both_fit_need_the_option(read):
    content = "3 3\n" + "5 " * 27
    with pytest.raises(axial.InputError, match=r"--format dense.*--format pairwise"):
        read(content)
    assert read(content, format="dense").to_array().max() == 5
    assert read(content, format="pairwise").to_array().max() == 15


@pytest.mark.parametrize(
    "content",
    [
        f"1\n7\n4\n{LINES}",
        f"Title\nn = 1 to 4\nN = 1 PROBLEM = 1\n==\n7\n\nN = 4 PROBLEM = 1\n==\n{LINES}",
        f'[{{"costs": [[7]]}}, {{"costs": {CUBE.tolist()}}}]',
        npz(a=[[7]], b=CUBE),
    ],
    ids=["plain", "blocks", "json", "npz"],
)
def test_one_of_several_instances_must_be_chosen(content, read):
    assert read(content, instance=2).to_array().tolist() == CUBE.tolist()
    for options in ({}, {"instance": 3}):
        with pytest.raises(axial.InputError, match="--instance 1 to 2"):
            read(content, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("3 4\n" + LINES[:-8], "too few numbers.*4x4x4 costs"),
        ("3\n4 4 4\n" + LINES + "5\n6\n", "line 67: too many numbers"),
        ("4\n" + LINES.partition("\n")[2], "too few numbers for the header's 4x4x4"),
        ("3\n5 5 5\n" + "12\n" * 60, "too few numbers for the header's 5x5x5"),
        ("N = 4 PROBLEM = 1\n==\n5\n6\n", "N = 4 calls for 64 costs, and 2 follow"),
        ("2\n1 2\n3 NaN\n5 6\n7 8\n", "line 3: 'NaN' is not a number"),
        ("2\n1 2\n3 4x\n5 6\n7 8\n", "line 3: '4x' is not a number"),
        ("2\n1 2\n3 1e9999\n5 6\n7 8\n", "line 3.*too many digits"),
        ("900000\n1 2 3\n", "line 1.*the limit is 268,435,456"),
        ("3\n900000 900000 900000\n1\n", "the limit is"),
        ("N = 900000 PROBLEM = 1\n==\n1\n", "the limit is"),
        (npy(CUBE).replace(b"(4, 4, 4), }" + b" " * 9, b"(900000, 900000, 4),}"), "the limit is"),
        (npy(CUBE)[:-9], "cut off"),
        (npy(CUBE) + b"x", "more data follows"),
        (npy(np.array([[{}]]), allow_pickle=True), "never loaded"),
        (npz(costs=np.array([[{}]])), "never loaded"),
        (gzip.compress(LINES.encode())[:-9], "cut off"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor"),
        ('{"costs": [[1, 2],\n[3', "line 2: this is not valid JSON"),
        ('{"costs": [[1, NaN]]}', "'nan' is not a number"),
        ('{"costs": [[1, true]]}', "regular array of numbers"),
        ('{"costs": [[1]], "costs": [[2]]}', "appears twice"),
        ('{"costs": [[1]], "maximize": true}', "'maximize'"),
        ('{"costs": [[1]], "version": 2}', "reads version 1"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "bytes",
)
def test_a_broken_file_is_refused_with_its_name_and_the_cause(content, message, read):
    with pytest.raises(axial.InputError, match=f"file: .*{message}"):
        read(content)


def test_what_unpacks_beyond_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_BYTES", 10_000)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("costs.npy", bytes(20_000))
    for content in (gzip.compress(b"0 " * 10_000), archive.getvalue()):
        with pytest.raises(axial.InputError, match="larger than the limit"):
            read(content)


def test_standard_input_is_read(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(npy(TINY)))))
    assert axial.read("-").to_array().tolist() == TINY


@needs_shared
def test_the_shared_balas_saltzman_files_are_the_built_in_instances():
    folder = SHARED / "data/balas-saltzman"
    names = {
        "6.1.aap": "bs-6-1",
        "balas-n4-instance01.txt": "bs-4-1",
        "balas-n10-instance01.txt": "bs-10-1",
        "balas-n20-instance05.txt": "bs-20-5",
    }
    for file, name in names.items():
        assert np.array_equal(axial.read(folder / file).to_array(), axial.load(name).to_array())
    last = axial.read(folder / "BalasAndSaltzman.txt", instance=60)
    assert np.array_equal(last.to_array(), axial.load("bs-26-5").to_array())
