"""From bytes to text, in the one place that does so."""

import codecs
import re
import warnings
from collections.abc import Iterator

from ....support._errors import InputError, excerpt

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(content: bytes, encoding: str | None) -> str:
    """The text, with \\n for every line end."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content[:400])
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {excerpt(known)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known:
            raise InputError(f"line {line} is not valid {known}") from None
        text = _legacy(content, line)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("this is neither text nor a known binary format (.npy, .npz, .xlsx, gzip)")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _unmarked_utf16(head: bytes) -> str | None:
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high.count(0) > len(high):
            return name
    return None


def _legacy(content: bytes, line: int) -> str:
    """Any single-byte reading keeps names apart, so the answer is right even if a name is not."""
    if b"\0" not in content:
        if not content.decode("utf-8", "ignore").isascii():
            raise InputError(f"line {line} is not UTF-8, although other text is; give --encoding")
        warnings.warn(
            f"line {line} is not UTF-8, so the file is read as Windows-1252; "
            "if names look wrong, give --encoding",
            stacklevel=2,
        )
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        return content.decode("latin-1")


def lines_of(text: str) -> Iterator[str]:
    """The lines, with their ends, one at a time."""
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))
