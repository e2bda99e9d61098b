"""The choice of a layout for a text."""

from collections.abc import Iterator
from dataclasses import replace

from ....support._errors import InputError
from ..._tables.building.contents import TableContents
from ..._tables.cells.area import within
from ..._tables.cells.cell import CellRow
from ..._tables.cells.delimited import delimiter_of, text_rows, usual_decimal_mark
from ..._tables.cells.text import SAMPLE_CHARACTERS
from ..._tables.options import NUMBER_LAYOUTS, Options
from .blocks import (
    blocks_in,
    has_printed_slices,
    instead_of_one_table,
    is_printed_matrix,
    problems_in,
)
from .found import Found, found_table
from .json import is_json, read_json
from .pairwise_text import is_pairwise_text, read_pairwise_text
from .plain import begins_with_sizes, has_blocks, read_blocks, read_numbers
from .sheets import read_sheet
from .table_guess import as_table, as_triples
from .unread import refuse_unread_text

_MOST_BLOCK_CHARACTERS = 2**24  # A longer text that fails is not tried as matrices under titles.


def read_text(text: str, options: Options) -> Iterator[Found]:
    if is_pairwise_text(text):
        return iter([read_pairwise_text(text, options)])
    refuse_unread_text(text)
    if options.area is not None:
        return map(found_table, _within_area(text, options))
    if options.format == "matrix" and begins_with_sizes(text):
        return read_numbers(text, options)
    if options.format in (None, "matrix") and is_printed_matrix(text):
        return _as_matrices(text, replace(options, format="matrix"))
    if options.format == "json" or (options.format not in NUMBER_LAYOUTS and is_json(text)):
        return read_json(text, options)
    if options.format in (None, "dense") and has_blocks(text):
        return read_blocks(text, options)
    if options.format in ("matrix", "slices") or has_printed_slices(text[:SAMPLE_CHARACTERS]):
        return _as_matrices(text, options)
    try:
        return _as_table_or_numbers(text, options)
    except InputError as fault:
        if len(text) > _MOST_BLOCK_CHARACTERS or options.format not in (None, "pairwise"):
            raise
        rows, usual_mark = _rows_of_matrices(text)
        return map(found_table, instead_of_one_table(list(rows), options, usual_mark, fault))


def _within_area(text: str, options: Options) -> list[TableContents]:
    if is_json(text) or (options.area is not None and options.area.sheet is not None):
        raise InputError("this range does not apply, since the file has no such sheet or cells")
    delimiter = delimiter_of(text) or delimiter_of(text, least_cells=2)
    rows = list(within(options.area, text_rows(text, delimiter, as_sheet=True)))
    if not rows:
        raise InputError("the range is empty")
    return read_sheet(rows, options, usual_decimal_mark(delimiter))


def _as_table_or_numbers(text: str, options: Options) -> Iterator[Found]:
    if options.format not in NUMBER_LAYOUTS:
        contents = as_table(text, options)
        if contents is not None:
            return iter([found_table(contents)])
    try:
        return iter(list(read_numbers(text, options)))
    except InputError:
        contents = as_triples(text, options) if options.format is None else None
        if contents is None:
            raise
        return iter([found_table(contents)])


def _as_matrices(text: str, options: Options) -> Iterator[Found]:
    rows, usual_mark = _rows_of_matrices(text)
    blocks = blocks_in(rows, options, at_gaps=options.format is not None)
    if not blocks:
        raise InputError(
            "the file has no matrix of costs, or one of its headings has no matrix below it"
        )
    return map(found_table, problems_in(blocks, options, usual_mark))


def _rows_of_matrices(text: str) -> tuple[Iterator[CellRow], str]:
    """The rows, and the decimal mark that goes with their delimiter."""
    is_printed = has_printed_slices(text[:SAMPLE_CHARACTERS]) or is_printed_matrix(text)
    delimiter = None if is_printed else delimiter_of(text)
    if delimiter is None and "," in text and "." not in text and " " not in text:
        delimiter = delimiter_of(text, least_cells=2)
    return text_rows(text, delimiter), usual_decimal_mark(delimiter)
