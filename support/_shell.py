"""Options spelled so that they can be pasted into a shell."""

import csv
import io
import os
import re
import shlex
from collections.abc import Sequence

_PLAIN_ON_WINDOWS = re.compile(r"[\w,./-]+")


def flag(name: str, value: str) -> str:
    word = _shell_word(value)
    return f"{name}={word}" if value.startswith("-") else f"{name} {word}"


def _shell_word(text: str) -> str:
    if os.name != "nt":
        return shlex.quote(text)
    if _PLAIN_ON_WINDOWS.fullmatch(text):
        return text
    return '"' + text.replace('"', '""') + '"'


def comma_list(items: Sequence[str]) -> str:
    """An item with a comma in it stands in quotation marks."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(items)
    return line.getvalue()


def items_of(text: str) -> list[str]:
    """Undo `comma_list`. A line break belongs to its item, as in a wrapped heading."""
    one_line = "\0".join(text.splitlines())  # No argument of a command can hold this character.
    items = next(csv.reader([one_line], skipinitialspace=True), [])
    return [item.replace("\0", "\n").strip() for item in items]
