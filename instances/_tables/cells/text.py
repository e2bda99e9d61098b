"""From bytes to text, in the one place that does so."""

import codecs
import io
import itertools
import re
import warnings
from collections.abc import Iterator

from ....support._errors import InputError, excerpt

SAMPLE_CHARACTERS = 2**16  # A text's format is told from this much of its start.

_CODE_PAGE = "cp1252"
_WIDE_ENCODINGS = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_MARKED_ENCODINGS = ("utf-8-sig", "utf-16", "utf-32")  # These begin with a byte order mark.
_ENCODINGS = ("utf-8", *_MARKED_ENCODINGS, *_WIDE_ENCODINGS, _CODE_PAGE)
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_OTHER_LINE_ENDS = ("\r\r\n", "\r\n", "\r")
_NO_TEXT = (
    "this is neither text nor a known binary format (a workbook, .npy, .npz, .mat, Parquet, zip "
    "or gzip)"
)


def decode(content: bytes, encoding: str | None) -> str:
    """Return the text, with \\n for every line end."""
    text = _decoded(content, encoding).lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    if "\r" in text:
        for line_end in _OTHER_LINE_ENDS:
            text = text.replace(line_end, "\n")
    if "\0" in text:
        raise InputError(_NO_TEXT)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def decoded_blocks(blocks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """Return the blocks with a byte for each digit and space, which is all that counting needs."""
    first = next(blocks, b"")
    known = _encoding_of(first, encoding)
    blocks = itertools.chain([first.removeprefix(codecs.BOM_UTF8)], blocks)
    if known not in _WIDE_ENCODINGS:
        return blocks
    return (text.encode("ascii", "replace") for text in codecs.iterdecode(blocks, known, "replace"))


def _encoding_of(content: bytes, given: str | None) -> str:
    """A byte order mark counts for more than the option, which holds for all of a call's files."""
    if content.isascii() and b"\0" not in content:
        return given or "ascii"  # The detector would take longer to load than most solves.
    import chardet

    sample = content.rstrip(_DOS_END_OF_FILE.encode())
    found = chardet.detect(
        sample, max_bytes=len(content), include_encodings=_ENCODINGS, compat_names=False
    )["encoding"]
    encoding = found if found in _MARKED_ENCODINGS else given or found
    if encoding is None:
        raise InputError(_NO_TEXT)
    return encoding


def _decoded(content: bytes, given: str | None) -> str:
    encoding = _encoding_of(content, given)
    is_guess = encoding == _CODE_PAGE and given is None
    if is_guess:
        _warn_of_code_page(content)
    try:
        return content.decode(encoding, "backslashreplace" if is_guess else "strict")
    except LookupError:
        raise InputError(f"unknown encoding {excerpt(encoding)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not valid {encoding}") from None


def _warn_of_code_page(content: bytes) -> None:
    """Any code page keeps names apart, so the answer is right even if a name looks wrong.

    That does not hold beside UTF-8, where one name could have two spellings.
    """
    line = content.decode("utf-8", "replace").partition("\ufffd")[0].count("\n") + 1
    if not content.decode("utf-8", "ignore").isascii():
        raise InputError(
            f"line {line} is not UTF-8, although other text seems to be; "
            "give the code page with --encoding, such as cp1252 or gbk"
        )
    warnings.warn(
        f"line {line} is not UTF-8, so the file is read as Windows-1252; "
        "if names look wrong, give --encoding",
        stacklevel=2,
    )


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
