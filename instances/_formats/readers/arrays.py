"""A bare array, from any format, as an instance."""

from functools import partial

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ....support._limits import check_cost_count, check_shape
from ..._costs.arrays import dense_costs
from ..._given_costs import stored_entries
from ..._instance import Instance
from ..._numbers import Numbers, forbidding
from ..._tables.cells.amounts import is_missing_value
from ..._tables.cells.cell import LEAST_COLUMNS
from ..._tables.options import Options
from ..._tables.reading import read_dataframe
from ..._tables.rule.table import spare_headings
from ..._tuple_rows import looks_like_tuple_rows
from .found import Found, found_instance, found_table

TUPLE_ROWS_NOTE = (
    "this is read as a matrix, although its rows look like tuples with their costs; if they are "
    "tuples, give --format table; to silence this warning, give --format matrix"
)


def found_array(array: Array, options: Options, as_floats: Array | None = None) -> Found:
    """`as_floats` stands in for an array of objects, to judge its looks."""
    if array.dtype.names is not None:
        return _from_records(array, options)
    if options.wants_table:
        return _from_tuple_rows(array, options)
    is_suspect = options.format is None and looks_like_tuple_rows(
        array if as_floats is None else as_floats
    )
    return Found(partial(_dense, array, options), (TUPLE_ROWS_NOTE,) if is_suspect else ())


def _dense(array: Array, options: Options) -> Instance:
    if not options.forbidden:
        return Instance(array)
    check_shape(array.shape)
    check_cost_count(array.shape)
    return Instance(dense_costs(_without_forbidden(array, options)))


def found_sparse(sparse: object, options: Options, *notes: str) -> Found:
    """Return the instance whose tuples are the stored entries of one of SciPy's sparse arrays."""
    if options.wants_table:
        raise InputError(
            "a sparse array is not a table, so --columns or that --format cannot apply"
        )
    tuples, values, shape = stored_entries(sparse)
    allowed = _without_forbidden(values, options).allowed if options.forbidden else None
    if allowed is not None:
        tuples = tuples[allowed]
        values = values[allowed]
    return found_instance(Instance.from_tuples(tuples, values, shape), *notes)


def _without_forbidden(array: Array, options: Options) -> Numbers:
    missing = np.zeros(array.shape, bool)
    if any(map(is_missing_value, options.forbidden)):
        missing = np.asarray(array != array)  # Only NaN differs from itself.
    present = np.ascontiguousarray(np.where(missing, 0, array))
    return forbidding(present, "costs", missing, options.forbidden)


def _from_records(array: Array, options: Options) -> Found:
    import pandas as pd

    if array.ndim != 1:
        raise InputError(f"an array of records must have one axis; its shape is {array.shape}")
    frame = pd.DataFrame({name: array[name].tolist() for name in array.dtype.names or ()})
    return found_table(read_dataframe(frame, options, in_python=False))


def _from_tuple_rows(array: Array, options: Options) -> Found:
    import pandas as pd

    if array.ndim != 2 or array.shape[1] < LEAST_COLUMNS:
        raise InputError(
            f"a table has a row per tuple, with two or more indices and a cost; "
            f"this has the shape {array.shape}"
        )
    *indices, costs = array.T
    columns = dict(zip(spare_headings([]), map(_as_names, indices), strict=False))
    frame = pd.DataFrame({**columns, "cost": costs})
    return found_table(read_dataframe(frame, options, in_python=False))


def _as_names(column: Array) -> Array:
    """Beside costs with fractions, indices come as floats."""
    if column.dtype.kind not in "fO":
        return column
    return np.array([str(value).removesuffix(".0") for value in column.tolist()], object)
