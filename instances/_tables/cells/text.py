"""From bytes to text, in the one place that does so."""

import codecs
import io
import itertools
import re
import warnings
from collections.abc import Iterator

from ....support._errors import InputError, excerpt

SAMPLE_CHARACTERS = 2**16  # A text's format is told from this much of its start.

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16's, with which it begins.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WIDE_ENCODINGS = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DECODED_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_OTHER_LINE_ENDS = ("\r\r\n", "\r\n", "\r")
_SAMPLE_BYTES = 400


def decode(content: bytes, encoding: str | None) -> str:
    """The text, with \\n for every line end."""
    text = _decoded(content, _known_encoding(content, encoding))
    text = text.lstrip(_DECODED_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    for line_end in _OTHER_LINE_ENDS:
        text = text.replace(line_end, "\n")
    if "\0" in text:
        raise InputError(
            "this is neither text nor a known binary format (.npy, .npz, .xlsx, .mat, "
            "Parquet, zip, gzip)"
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def decoded_blocks(blocks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """The blocks with a byte for each digit and space, which is all that counting needs."""
    first = next(blocks, b"")
    known = _known_encoding(first, encoding) or ""
    blocks = itertools.chain([first.removeprefix(codecs.BOM_UTF8)], blocks)
    if known not in _WIDE_ENCODINGS:
        return blocks
    return (text.encode("ascii", "replace") for text in codecs.iterdecode(blocks, known, "replace"))


def _known_encoding(content: bytes, given: str | None) -> str | None:
    """A byte order mark counts for more than the user's word, and that for more than a guess."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if given:
        return given
    return _unmarked_utf16(content[:_SAMPLE_BYTES])


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16, the high bytes of Latin text are mostly zero."""
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _decoded(content: bytes, encoding: str | None) -> str:
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {excerpt(encoding)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding is not None:
            raise InputError(f"line {line} is not valid {encoding}") from None
        return _legacy(content, line)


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
    return itertools.chain.from_iterable(map(io.StringIO, _runs_of_lines(text)))


def _runs_of_lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        line_end = text.find("\n", start + SAMPLE_CHARACTERS)
        end = len(text) if line_end < 0 else line_end + 1
        yield text[start:end]
        start = end


def first_lines(text: str, count: int) -> list[str]:
    """The first lines that are not blank."""
    filled = filter(str.strip, lines_of(text))
    return list(itertools.islice(filled, count))


def without_comments(text: str) -> str:
    """Drop everything from a # to the end of its line. Line numbers stay."""
    if "#" not in text:
        return text
    return re.sub(r"#[^\n]*", "", text)


def lines_before_word(text: str, word: int) -> int:
    """How many lines end before the word with this number, counted from 0."""
    words = re.finditer(r"\S+", text)
    found = next(itertools.islice(words, word, None))
    return text.count("\n", 0, found.start())
