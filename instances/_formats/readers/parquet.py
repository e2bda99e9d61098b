"""Parquet files, which hold one table."""

import io
from typing import TYPE_CHECKING

from ....support._errors import InputError
from ....support._files import damage
from ....support._limits import check_byte_count, check_cost_count
from ..._frames import frame_from_arrow
from ..._tables.options import Options
from ..._tables.reading import read_dataframe
from .found import Found, found_table

if TYPE_CHECKING:
    import pandas as pd

PARQUET_MARK = b"PAR1"
PARQUET_START = PARQUET_MARK + b"\x15"  # The first header begins with this byte, which no text has.


def read_parquet(content: bytes, options: Options) -> Found:
    return found_table(read_dataframe(parquet_frame(content), options, in_python=False))


def parquet_frame(content: bytes) -> "pd.DataFrame":
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            "reading Parquet needs pyarrow: install axial-assignment[parquet], or save as CSV"
        ) from None
    with damage("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(content))
        stated = file.metadata
        check_cost_count((stated.num_rows, stated.num_columns))
        groups = map(stated.row_group, range(stated.num_row_groups))
        check_byte_count(sum(group.total_byte_size for group in groups))
        return frame_from_arrow(file.read(use_pandas_metadata=True))
