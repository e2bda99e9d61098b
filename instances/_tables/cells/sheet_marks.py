"""What an .xlsx file says beside its values, where the values alone would mislead.

A formula that was never calculated has the value 0 or none. A hidden row may be meant to be left
out. The number 7 may be shown as the name 007.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ....support._errors import InputError
from .area import column_of

XLSX_BOOK = "xl/workbook.xml"

_STYLES = "xl/styles.xml"
_TELLING_TAG = re.compile(rb'[<:]f[ />]|hidden="[1t]')
_TRUE = ("1", "true")
_ZERO_PADDED_FORMAT = re.compile("00+")


@dataclass
class SheetMarks:
    """A cell is given by its row and its column, both counted from 0."""

    uncalculated: list[tuple[int, int]] = field(default_factory=list)
    padded: dict[tuple[int, int], int] = field(default_factory=dict)  # With the number of digits.
    has_hidden_cells: bool = False


def marks_by_title(archive: zipfile.ZipFile) -> dict[str, SheetMarks]:
    if archive.testzip() is not None:
        raise InputError("the workbook is damaged")
    if XLSX_BOOK not in archive.namelist():
        return {}
    book = ElementTree.fromstring(archive.read(XLSX_BOOK))
    is_stale = any(own.get("fullCalcOnLoad") in _TRUE for own in book.iterfind("{*}calcPr"))
    widths = _padded_styles(archive)
    return {
        title: _marks(archive, path, is_stale, widths)
        for title, path in _sheet_paths(archive, book)
        if widths or _TELLING_TAG.search(archive.read(path))
    }


def _sheet_paths(archive: zipfile.ZipFile, book: ElementTree.Element) -> Iterator[tuple[str, str]]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("/xl", targets.get(relation, ""))).lstrip("/")
        if path in archive.namelist():
            yield sheet.get("name", ""), path


def _padded_styles(archive: zipfile.ZipFile) -> dict[str | None, int]:
    """Return the number of digits for each style that pads numbers with zeros."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    codes = {own.get("numFmtId"): own.get("formatCode") for own in styles.iterfind(".//{*}numFmt")}
    widths: dict[str | None, int] = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if padding := _ZERO_PADDED_FORMAT.fullmatch(codes.get(style.get("numFmtId")) or ""):
            widths[str(number)] = len(padding[0])
    return widths


def _marks(
    archive: zipfile.ZipFile, path: str, is_stale: bool, widths: dict[str | None, int]
) -> SheetMarks:
    """A library that cannot calculate leaves no result, or 0 and a plea to calculate on loading."""
    marks = SheetMarks()
    results = {}
    for place, cell in _cells_in(archive, path, marks):
        result = cell.findtext("{*}v")
        if result and cell.get("s") in widths:
            marks.padded[place] = widths[cell.get("s")]
        if cell.find("{*}f") is not None and (result or result is None or cell.get("t") != "str"):
            results[place] = result or None
    are_all_zero = is_stale and set(results.values()) <= {None, "0"}
    marks.uncalculated = [place for place, result in results.items() if are_all_zero or not result]
    return marks


def _cells_in(
    archive: zipfile.ZipFile, path: str, marks: SheetMarks
) -> Iterator[tuple[tuple[int, int], ElementTree.Element]]:
    """Yield each cell with its place, and note in the marks whether any cell is hidden."""
    row = 0
    with archive.open(path) as file:
        for _, element in ElementTree.iterparse(file):
            tag = element.tag.rpartition("}")[2]
            if tag in ("row", "col") and element.get("hidden") in _TRUE:
                marks.has_hidden_cells |= tag == "col" or len(element) > 0
            if tag != "row":
                continue
            row = int(element.get("r", row + 1))
            column = -1
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_of(letters) if letters else column + 1
                yield (row - 1, column), cell
            element.clear()
