"""A user's code, named by a string: `module:function`, or a program's command line."""

import importlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Callable

from ._errors import InputError, excerpt

_MODULE_AND_FUNCTION = re.compile(r"[\w.]+:[\w.]+")
_COMPLAINT_LENGTH = 300  # How much of the end of a program's standard error is shown.


def is_import_path(name: str) -> bool:
    return _MODULE_AND_FUNCTION.fullmatch(name) is not None


def search_current_folder() -> None:
    """Let a child process import the modules that lie in the current folder."""
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())


def imported(name: str, what: str) -> Callable[..., object]:
    """Only a child process may call this, as it runs the user's module."""
    search_current_folder()
    module, _, path = name.partition(":")
    try:
        found: object = importlib.import_module(module)
        for attribute in path.split("."):
            found = getattr(found, attribute)
    except Exception as error:
        raise InputError(f"cannot load {what} {name}: {error}") from None
    if not callable(found):
        raise InputError(f"{what} {name} is not a function")
    return found


def command_words(line: str, what: str) -> list[str] | None:
    """Return None if the first word is no program.

    A program's path alone needs no quotes. On Windows a backslash escapes nothing.
    """
    if shutil.which(line) is not None:
        return [line]
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if sys.platform == "win32":
        lexer.escape = ""
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(f"{what} {excerpt(line)} is no command line: {error}") from None
    return words if words and shutil.which(words[0]) is not None else None


def exit_text(code: int, complaint: bytes) -> str:
    last = complaint.decode(errors="replace").strip()[-_COMPLAINT_LENGTH:]
    return f"the program exits with code {code}: {last}"
