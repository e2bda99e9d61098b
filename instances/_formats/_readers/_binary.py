"""NumPy's .npy and .npz. Nothing is unpickled, and no size in a header is trusted."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ....support._files import damage
from ....support._limits import check_byte_count, check_cost_count
from ..._instance import Instance
from .._options import Options
from ._fields import from_fields

NPY_MARK, ZIP_MARK = b"\x93NUMPY", b"PK\x03\x04"


def open_zip(content: bytes) -> zipfile.ZipFile:
    with damage("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(content))
    check_byte_count(sum(member.file_size for member in archive.infolist()))
    return archive


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    with damage("array"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        read = np.lib.format.read_array_header_2_0
        if np.lib.format.read_magic(file) == (1, 0):
            read = np.lib.format.read_array_header_1_0
        shape, fortran, dtype = read(file)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded")
    if min(shape, default=0) < 0 or not dtype.itemsize:
        raise InputError("the array's header is damaged")
    return shape, fortran, dtype


def _body(file: IO[bytes], shape: tuple[int, ...], fortran: bool, dtype: np.dtype[Any]) -> Array:
    check_cost_count(shape)
    size, content = math.prod(shape) * dtype.itemsize, bytearray()
    check_byte_count(size)
    with damage("array"):
        while block := file.read(min(size - len(content), 2**22)):
            content += block
        if len(content) < size:
            raise InputError(f"the array is cut off: it has {len(content)} of {size} bytes")
        return np.frombuffer(content, dtype).reshape(shape, order="F" if fortran else "C")


def _end(file: IO[bytes]) -> None:
    with damage("array"):
        if file.read(1):
            raise InputError("more data follows the array than its header calls for")


def read_array(file: IO[bytes]) -> Array:
    array = _body(file, *_header(file))
    _end(file)
    return array


def read_npy(file: IO[bytes], options: Options) -> Iterator[Array]:
    """The array, or those of a stack, which are read one at a time."""
    shape, fortran, dtype = _header(file)
    stacked = options.format == "stack"
    if options.stacks and options.format is None and len(shape) == 4:
        stacked = len(set(shape[1:])) == 1
        if len(set(shape)) == 1 or not stacked:
            raise InputError(
                f"shape {shape} may be a stack of instances (--format stack) "
                "or one instance with four axes (--format npy); say which"
            )
    if stacked and (len(shape) < 3 or 0 in shape):
        raise InputError(f"an array of shape {shape} is no stack of instances")
    if stacked and not fortran:
        yield from (_body(file, shape[1:], fortran, dtype) for _ in range(shape[0]))
    else:
        array = _body(file, shape, fortran, dtype)
        yield from array if stacked else [array]
    _end(file)


def read_npz(archive: zipfile.ZipFile, options: Options) -> Iterator[Instance | Array]:
    """One instance's named fields, or else an instance or stack per array."""

    def member(name: str) -> IO[bytes]:
        with damage("zip archive"):
            return archive.open(name)

    names = {name.removesuffix(".npy"): name for name in archive.namelist()}
    if not names or not all(name.endswith(".npy") for name in names.values()):
        raise InputError("this zip archive is neither an .npz nor an .xlsx file")
    if len(names) == 1 or not {"costs", "ij", "pairwise_0"} & {name.lower() for name in names}:
        for name in names.values():
            yield from read_npy(member(name), options)
        return
    fields: dict[str, Any] = {key: read_array(member(name)) for key, name in names.items()}
    for series in ("pairwise", "labels"):
        keys = [key for n in range(len(fields)) if (key := f"{series}_{n}") in fields]
        if keys:
            fields[series] = [fields.pop(key) for key in keys]
    for key in {"format", "version", "name", "axes", "shape"} & fields.keys():
        fields[key] = fields[key].tolist()
    yield from_fields(fields)
