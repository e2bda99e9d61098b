"""MATLAB's .mat files, up to version 7."""

import io
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....support._errors import InputError
from ....support._files import damage
from ....support._limits import check_cost_count
from ..._tables.options import Options
from .arrays import found_array, found_sparse
from .fields import found_fields
from .found import Found

MAT_MARK = b"MATLAB 5.0 MAT-file"

_NUMERIC_CLASSES = ("double", "single", "int", "uint", "sparse")
_PAIR_NAMES = {"ij", "ik", "jk"}
_ZEROS_NOTE = (
    "MATLAB stores no zero in a sparse matrix, so each zero forbids its pair; if the zeros are "
    "costs, save the matrix with full(), and if not, give --forbidden 0 to silence this warning"
)


class _Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    kind: str

    @property
    def is_vector(self) -> bool:
        return sum(size > 1 for size in self.shape) < 2

    @property
    def pair(self) -> str:
        return self.name.lower()[-2:]


def read_mat(content: bytes, options: Options) -> Iterator[Found]:
    """Yield an instance for each numeric array, or one for the matrices ij, ik and jk."""
    import scipy.io

    file: Any = io.BytesIO(content)
    with damage("MATLAB file"):
        variables = [_Variable(*listed) for listed in scipy.io.whosmat(file)]
        wanted = _with_costs(variables)
        loaded = scipy.io.loadmat(file, variable_names=[variable.name for variable in wanted])
        arrays = [loaded[variable.name] for variable in wanted]
    notes = _notes_on_masks(variables)
    if "0" not in options.forbidden and any(map(_lacks_zeros, arrays)):
        notes.append(_ZEROS_NOTE)
    for found in _instances(wanted, arrays, options):
        yield found._replace(notes=(*found.notes, *notes))


def _instances(variables: list[_Variable], arrays: list[Any], options: Options) -> Iterator[Found]:
    if _are_pairs(variables):
        pairs = [variable.pair for variable in variables]
        yield found_fields(dict(zip(pairs, arrays, strict=True)), options)
    elif options.format == "pairwise":
        yield found_fields({"pairwise": arrays}, options)
    else:
        for array in arrays:
            is_dense = isinstance(array, np.ndarray)
            yield found_array(array, options) if is_dense else found_sparse(array, options)


def _with_costs(variables: list[_Variable]) -> list[_Variable]:
    """Scalars and vectors, such as n, are passed over, unless they are among ij, ik and jk."""
    numeric = [variable for variable in variables if variable.kind.startswith(_NUMERIC_CLASSES)]
    wanted = [own for own in numeric if own.pair in _PAIR_NAMES or not own.is_vector]
    if not _are_pairs(wanted):
        wanted = [variable for variable in numeric if not variable.is_vector]
    if not wanted:
        raise InputError("no variable is a numeric array; cells and structs are not read")
    for variable in wanted:
        if variable.kind != "sparse":
            check_cost_count(variable.shape)
    return wanted


def _are_pairs(variables: list[_Variable]) -> bool:
    return sorted(variable.pair for variable in variables) == sorted(_PAIR_NAMES)


def _lacks_zeros(array: Any) -> bool:
    return not isinstance(array, np.ndarray) and array.nnz < math.prod(array.shape)


def _notes_on_masks(variables: list[_Variable]) -> list[str]:
    return [
        f"the logical array {variable.name} is not read; if it tells which tuples are forbidden, "
        "set their costs to Inf and save the costs alone"
        for variable in variables
        if variable.kind == "logical" and not variable.is_vector
    ]
