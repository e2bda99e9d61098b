"""The formats that we recognise and do not read, each with what to save instead."""

import re
import zipfile

from ....support._errors import InputError
from ..._tables.cells.text import SAMPLE_CHARACTERS

_AS_WORKBOOK = "save it as .xlsx or CSV"
_AS_TABLE = "save the costs as CSV, with a row per tuple such as worker,job,machine,cost"
_UNPACK = "unpack it, or pack it with gzip or zip"

_BINARY = (
    (rb"MATLAB 7\.3", "a MATLAB file of version 7.3", "save it with -v7"),
    (rb"\x89HDF", "an HDF5 file", "save the array as .npy"),
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", "save it as .npy or CSV"),
    (rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", "save it with write.csv"),
    (rb"ARROW1|FEA1", "an Arrow or Feather file", "save it as Parquet or CSV"),
    (rb"SQLite format 3", "an SQLite database", _AS_TABLE),
    (rb"<stata_dta>|\$FL[23]@", "a Stata or SPSS file", _AS_TABLE),
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"BZh[1-9]1AY", "packed with bzip2", _UNPACK),
    (rb"\xfd7zXZ", "packed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7-Zip or RAR archive", _UNPACK),
    (rb".{257}ustar[ \0][ 0]", "a tar archive", _UNPACK),
)
_ARCHIVED = (
    ("Index/Document.iwa", "an Apple Numbers file", _AS_WORKBOOK),
    ("word/document.xml", "a Word document", _AS_TABLE),
)
_TEXT = (
    (r"^ *(param|set)\b[^\n,]*:=|^ *param +\w+ *:", "AMPL or MathProg data", _AS_TABLE),
    (r"(?i)^ *(parameters?|table) +\w+ *\(\w+(, *\w+)+\)[^,\n]*$", "GAMS data", _AS_TABLE),
    (r"^ *\w+ *= *(array[2-6]d\(|\[\|)", "MiniZinc data", _AS_TABLE),
    (r"^ROWS\n +[NELG] ", "a MILP in MPS format", _AS_TABLE),
    (r"(?is)^(min|max)imi[sz]e\n.*^subject to$", "a MILP in LP format", _AS_TABLE),
    (r"(?i)\A\s*<(\?xml|!doctype|html|table)\b", "XML or HTML", _AS_TABLE),
    (r"\A\s*\w+ *= *\[\s*\[", "a list in a program's source", "save the list alone, as JSON"),
    (r"\A\s*(array\(\[|\[\[+ *[-0-9.]+ +[-0-9])", "an array as NumPy prints it", "use numpy.save"),
)


def refuse_unread_bytes(head: bytes) -> None:
    for pattern, what, instead in _BINARY:
        if re.match(pattern, head, re.DOTALL):
            raise _unread(what, instead)


def refuse_unread_archive(archive: zipfile.ZipFile) -> None:
    for member, what, instead in _ARCHIVED:
        if member in archive.namelist():
            raise _unread(what, instead)


def refuse_unread_text(text: str) -> None:
    for pattern, what, instead in _TEXT:
        if re.search(pattern, text[:SAMPLE_CHARACTERS], re.MULTILINE):
            raise _unread(what, instead)


def _unread(what: str, instead: str) -> InputError:
    return InputError(f"this is {what}; axial does not read that, so {instead}")
