"""Tables of other libraries, such as Polars and Arrow, as pandas DataFrames."""

from typing import TYPE_CHECKING, Any

from ..support._errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def is_arrow_table(data: object) -> bool:
    """Return whether the data offers named columns through Arrow's interface."""
    return hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")


def has_headings(table: Any) -> bool:
    """Return False for a Polars frame that was made from a bare matrix."""
    names = list(getattr(table, "column_names", table.schema))
    return names != [f"column_{number}" for number in range(len(names))]


def frame_from_arrow(table: object) -> "pd.DataFrame":
    """Convert a table. Integers stay integers, also in a column with missing values."""
    try:
        import pyarrow
    except ImportError:
        raise InputError(
            "this kind of table needs pyarrow: install axial-assignment[parquet]"
        ) from None
    frame: pd.DataFrame = pyarrow.table(table).to_pandas(integer_object_nulls=True)
    return frame
