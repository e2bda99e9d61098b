"""Reading bytes within the limits, from a file, a pipe or gzip."""

import gzip
import io
import os
import sys
import tempfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, cast

from ._errors import InputError
from ._files import PathName, naming
from ._limits import check_byte_count

SMALL_BYTES = 2**24  # So much is read with no further thought.

_BLOCK_BYTES = 2**20
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_SIZE_BYTES = 4
_GREATEST_GZIP_RATIO = 1032


@contextmanager
def opened(path: PathName) -> Iterator[IO[bytes]]:
    """A file, or standard input for "-", that can be read twice. Gzip is unpacked on the way."""
    with ExitStack() as stack:
        if path != "-":
            file: IO[bytes] = stack.enter_context(open(path, "rb"))
        elif sys.stdin is None:
            raise InputError("it is closed")
        else:
            file = sys.stdin.buffer
        if path == "-" or not os.path.isfile(path):
            copy = stack.enter_context(tempfile.SpooledTemporaryFile(SMALL_BYTES))
            for block in blocks_of(file):
                copy.write(block)
            copy.seek(0)
            file = copy
        yield unpacking(file)


def unpacking(file: IO[bytes]) -> IO[bytes]:
    is_packed = file.read(len(_GZIP_MAGIC)) == _GZIP_MAGIC
    file.seek(0)
    return cast(IO[bytes], _Unpacking(fileobj=file, mode="rb")) if is_packed else file


class _Unpacking(gzip.GzipFile):
    def read(self, size: int | None = -1) -> bytes:
        try:
            return super().read(-1 if size is None else size)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzip data is damaged or cut off ({error})") from None


def _refuse_stated_size(file: IO[bytes]) -> None:
    """A plain file knows its size, and gzip ends in it, up to 2**32."""
    packed: Any = getattr(file, "fileobj", None)
    if packed is None:
        check_byte_count(file.seek(0, os.SEEK_END))
        return
    position = packed.tell()
    packed_size = packed.seek(-_GZIP_SIZE_BYTES, os.SEEK_END)
    stated = int.from_bytes(packed.read(_GZIP_SIZE_BYTES), "little")
    packed.seek(position)
    if stated <= packed_size * _GREATEST_GZIP_RATIO:
        with naming("unless the gzip data is cut off"):
            check_byte_count(stated)


def blocks_of(file: IO[bytes]) -> Iterator[bytes]:
    count = 0
    while block := file.read(_BLOCK_BYTES):
        count += len(block)
        check_byte_count(count)
        yield block


def content_of(file: IO[bytes], screen: Callable[[IO[bytes]], None] | None = None) -> bytes:
    """A large content is gone through once before it is kept: by `screen`, or just counted."""
    start = file.read(SMALL_BYTES)
    check_byte_count(len(start))
    if len(start) < SMALL_BYTES:
        return start
    del start
    _refuse_stated_size(file)
    file.seek(0)
    if screen is None:
        deque(blocks_of(file), maxlen=0)
    else:
        screen(file)
    file.seek(0)
    content = io.BytesIO()
    content.writelines(blocks_of(file))
    return content.getvalue()


def read_bytes(path: PathName) -> bytes:
    with opened(path) as file:
        return content_of(file)
