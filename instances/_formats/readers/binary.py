"""NumPy's .npy and .npz. Nothing is unpickled, and no size in a header is trusted."""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ....support._files import damage
from ....support._limits import check_byte_count, check_cost_count, check_shape
from ..._tables.options import Options
from .arrays import found_array, found_sparse
from .fields import found_fields
from .found import Found

NPY_MARK = b"\x93NUMPY"
ZIP_MARK = b"PK\x03\x04"

_BLOCK_BYTES = 2**22
_TELLING_FIELDS = {"costs", "ij", "pairwise_0"}  # Every instance's fields include one of these.
_SPARSE_FIELDS = {"format", "shape", "data"}
_NUMBERED_FIELDS = ("pairwise", "labels")
_PLAIN_FIELDS = {"format", "version", "name", "axes", "shape"}


class _ArrayHeader(NamedTuple):
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]


def open_zip(content: bytes) -> zipfile.ZipFile:
    with damage("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(content))
    check_byte_count(sum(member.file_size for member in archive.infolist()))
    return archive


def read_array(file: IO[bytes]) -> Array:
    array = _read_body(file, _read_header(file))
    _check_end(file)
    return array


def read_npy(file: IO[bytes], options: Options) -> Iterator[Found]:
    """The array, or those of a stack."""
    header = _read_header(file)
    if _is_stack(header.shape, options):
        yield from (found_array(array, options) for array in _read_stack(file, header))
    else:
        yield found_array(_read_body(file, header), options)
    _check_end(file)


def _read_header(file: IO[bytes]) -> _ArrayHeader:
    with damage("array"):
        if np.lib.format.read_magic(file) == (1, 0):
            header = _ArrayHeader(*np.lib.format.read_array_header_1_0(file))
        else:
            header = _ArrayHeader(*np.lib.format.read_array_header_2_0(file))
    if header.dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded")
    if min(header.shape, default=0) < 0 or not header.dtype.itemsize:
        raise InputError("the array's header is damaged")
    return header


def _read_body(file: IO[bytes], header: _ArrayHeader) -> Array:
    check_cost_count(header.shape)
    size = math.prod(header.shape) * header.dtype.itemsize
    check_byte_count(size)
    content = bytearray()
    with damage("array"):
        while block := file.read(min(size - len(content), _BLOCK_BYTES)):
            content += block
        if len(content) < size:
            raise InputError(f"the array is cut off: it has {len(content)} of {size} bytes")
        flat = np.frombuffer(content, header.dtype)
        return flat.reshape(header.shape, order="F" if header.fortran_order else "C")


def _check_end(file: IO[bytes]) -> None:
    with damage("array"):
        if file.read(1):
            raise InputError("more data follows the array than its header calls for")


def _is_stack(shape: tuple[int, ...], options: Options) -> bool:
    """Unless told, four axes are a stack only if they are plainly some cubes of another size."""
    if options.format is not None:
        return options.format == "stack"
    if not options.stacks or len(shape) != 4:
        return False
    count, *sizes = shape
    if len(set(sizes)) > 1 or count == sizes[0]:
        raise InputError(
            f"shape {shape} may be a stack of instances (--format stack) "
            "or one instance with four axes (--format npy); say which"
        )
    return True


def _read_stack(file: IO[bytes], header: _ArrayHeader) -> Iterator[Array]:
    """The arrays are read one at a time, unless Fortran's order interleaves them."""
    if len(header.shape) < 3 or 0 in header.shape:
        raise InputError(f"an array of shape {header.shape} is not a stack of instances")
    if header.fortran_order:
        yield from _read_body(file, header)
        return
    one_array = header._replace(shape=header.shape[1:])
    for _ in range(header.shape[0]):
        yield _read_body(file, one_array)


def is_npz(archive: zipfile.ZipFile) -> bool:
    names = archive.namelist()
    return bool(names) and all(name.endswith(".npy") for name in names)


def read_npz(archive: zipfile.ZipFile, options: Options) -> Iterator[Found]:
    """One instance's named fields, a sparse array, or else an instance or stack per array."""
    members = {name.removesuffix(".npy"): name for name in archive.namelist()}
    has_fields = len(members) > 1 and any(key.lower() in _TELLING_FIELDS for key in members)
    if not has_fields and not members.keys() >= _SPARSE_FIELDS:
        for name in members.values():
            yield from read_npy(open_member(archive, name), options)
        return
    arrays = {key: read_array(open_member(archive, name)) for key, name in members.items()}
    if has_fields:
        yield found_fields(_as_fields(arrays), options)
    else:
        yield found_sparse(_sparse_array(arrays), options)


def open_member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    with damage("zip archive"):
        return archive.open(name)


def _sparse_array(arrays: dict[str, Any]) -> Any:
    """As `scipy.sparse.save_npz` stores it. SciPy trusts its indices, so they are checked."""
    import scipy.sparse

    content = io.BytesIO()
    np.savez(content, **arrays)
    content.seek(0)
    with damage("sparse array"):
        check_shape(arrays["shape"].tolist())
        sparse: Any = scipy.sparse.load_npz(content)
        if hasattr(sparse, "check_format"):
            sparse.check_format(full_check=True)
    return sparse


def _as_fields(arrays: dict[str, Array]) -> dict[str, Any]:
    """The fields as JSON has them: labels_0, labels_1 and so on in a list, and plain values."""
    fields: dict[str, Any] = dict(arrays)
    for series in _NUMBERED_FIELDS:
        possible = [f"{series}_{number}" for number in range(len(fields))]
        items = [fields.pop(key) for key in possible if key in fields]
        if items:
            fields[series] = items
    for key in _PLAIN_FIELDS & fields.keys():
        fields[key] = fields[key].tolist()
    return fields
