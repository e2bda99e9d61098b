"""A file beyond a limit is refused while it streams by, in little memory."""

import gzip
import io
import sys

import numpy as np
import pytest

import axial
from axial.support import _sources

from helpers import PRINT_PEAK_MEGABYTES, run_python, uniform

LINE = b"10 " * 699 + b"10\n"
NPY_HEADER = {"descr": "<i8", "fortran_order": False, "shape": (700, 700, 700)}

REFUSE = """
import axial
try:
    axial.read({path!r})
except axial.InputError as error:
    print(error)
"""


def npy_header():
    content = io.BytesIO()
    np.lib.format.write_array_header_1_0(content, NPY_HEADER)
    return content.getvalue()


# A start, a piece, and how many megabytes of that piece follow.
OVERSIZED = {
    "dense": (b"3 700\n", LINE, 1000, "the limit is 268,435,456"),
    "cube": (b"A title\n700\n", LINE, 1000, "the limit is 268,435,456"),
    "shape": (b"3\n700 700 700\n", LINE, 1000, "the limit is 268,435,456"),
    "blocks": (b"N = 700  PROBLEM = 1\n====\n", LINE, 1000, "the limit is 268,435,456"),
    "npy": (npy_header(), bytes(1000), 1000, "the limit is 268,435,456"),
    "no header": (b"", b"0\n", 600, "more numbers than the limit"),
    "json": (b"[[", b"0,", 600, "more numbers than the limit"),
    "bytes": (b"a,b,cost\n", b" " * 999 + b"\n", 2200, "larger than the limit"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory in Linux's unit")
@pytest.mark.parametrize("kind", OVERSIZED)
def test_an_oversized_file_is_refused_in_little_memory(kind, tmp_path):
    start, piece, megabytes, message = OVERSIZED[kind]
    megabyte = gzip.compress(piece * (10**6 // len(piece)))
    path = tmp_path / "large.gz"
    path.write_bytes(gzip.compress(start) + megabyte * megabytes)
    error, peak = run_python(
        REFUSE.format(path=str(path)) + PRINT_PEAK_MEGABYTES
    ).stdout.splitlines()
    assert message in error
    assert int(peak) < 500


def test_a_header_that_is_too_large_only_for_an_array_still_reads_as_pairwise(read, monkeypatch):
    monkeypatch.setattr(_sources, "SMALL_BYTES", 1000)
    one = b"3 700\n" + LINE * 2100
    assert read(gzip.compress(one)).shape == (700,) * 3
    assert read(one * 3, instance=3).kind == "pairwise"


def test_a_large_file_within_the_limits_reads_the_same(read, monkeypatch):
    monkeypatch.setattr(_sources, "SMALL_BYTES", 100)
    cube = uniform(0, 6, 6, 6) + 700
    text = "\n".join(map(str, cube.ravel()))
    for content in (text.encode(), f"3 6\n{text}".encode("utf-16"), str(cube.tolist()).encode()):
        assert read(gzip.compress(content)).to_array().tolist() == cube.tolist()


def test_gzip_that_states_too_large_a_size_is_refused_at_once(read, monkeypatch):
    monkeypatch.setattr(_sources, "SMALL_BYTES", 100)
    content = gzip.compress(np.random.default_rng(0).bytes(3 * 10**6).hex().encode(), 1)
    with pytest.raises(axial.InputError, match=r"unless the gzip data is cut off: .* larger than"):
        read(content[:-4] + (2**31 + 1).to_bytes(4, "little"))
