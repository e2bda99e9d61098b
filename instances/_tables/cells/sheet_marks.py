"""What openpyxl leaves out when it streams values: merged and hidden cells, and missing results."""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.etree import ElementTree

_BLOCK_BYTES = 2**20
_OVERLAP_BYTES = 16
_TELLING_TAG = re.compile(rb"[<:](?:f[ />]|mergeCell )")
_HIDDEN = ("1", "true")
_HIDING = [f'hidden="{word}"'.encode() for word in _HIDDEN]


class Area(NamedTuple):
    """Columns count from 0, and rows from 1."""

    first_column: int
    last_column: int
    last_row: int


@dataclass
class SheetMarks:
    """By row: the merged areas that begin there, and the columns with no result."""

    merged: defaultdict[int, list[Area]] = field(default_factory=lambda: defaultdict(list))
    uncalculated: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    has_hidden_cells: bool = False


def marks_by_title(archive: zipfile.ZipFile) -> defaultdict[str, SheetMarks]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    settings = book.find("{*}calcPr")
    is_stale = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
    marks: defaultdict[str, SheetMarks] = defaultdict(SheetMarks)
    for title, path in _sheet_paths(archive, book):
        with archive.open(path) as file:
            if not _has_telling_tag(file):
                continue
        with archive.open(path) as file:
            marks[title] = _marks(file, is_stale)
    return marks


def _sheet_paths(archive: zipfile.ZipFile, book: ElementTree.Element) -> Iterator[tuple[str, str]]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("/xl", targets.get(relation, ""))).lstrip("/")
        if path in archive.namelist():
            yield sheet.get("name", ""), path


def _has_telling_tag(file: IO[bytes]) -> bool:
    """Most sheets have none, and are spared a second parsing."""
    tail = b""
    while block := file.read(_BLOCK_BYTES):
        block = tail + block
        if _TELLING_TAG.search(block) or any(mark in block for mark in _HIDING):
            return True
        tail = block[-_OVERLAP_BYTES:]
    return False


def _marks(file: IO[bytes], is_stale: bool) -> SheetMarks:
    """A library that cannot calculate leaves no result, or 0 and a plea to calculate on loading."""
    from openpyxl.utils import range_boundaries

    marks = SheetMarks()
    zeros = []
    has_other_results = False
    row = 0
    for _, element in ElementTree.iterparse(file):
        tag = element.tag.rpartition("}")[2]
        if tag in ("row", "col") and element.get("hidden") in _HIDDEN:
            marks.has_hidden_cells |= tag == "col" or len(element) > 0
        if tag == "mergeCell":
            first_column, first_row, last_column, last_row = range_boundaries(element.get("ref"))
            marks.merged[first_row].append(Area(first_column - 1, last_column - 1, last_row))
        elif tag == "row":
            row = int(element.get("r", row + 1))
            for column, result in _formula_results(element):
                if result is None:
                    marks.uncalculated[row].append(column)
                elif result == "0":
                    zeros.append((row, column))
                else:
                    has_other_results = True
            element.clear()
    if is_stale and not has_other_results:
        for row, column in zeros:
            marks.uncalculated[row].append(column)
    return marks


def _formula_results(row: ElementTree.Element) -> Iterator[tuple[int, str | None]]:
    from openpyxl.utils import coordinate_to_tuple

    column = 0
    for cell in row:
        reference = cell.get("r")
        column = column + 1 if reference is None else coordinate_to_tuple(reference)[1]
        if cell.find("{*}f") is not None:
            result = cell.findtext("{*}v")
            is_empty_text = result == "" and cell.get("t") == "str"
            yield column - 1, result if result or is_empty_text else None
