"""The command line. A command's modules are imported only once its arguments are parsed."""

import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from ..support._errors import InputError, SolverError, printable
from ..support._notice import announce_compiling
from ._parser import build_parser

OK, FAILED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    given = build_parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    announce_compiling()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain("warning", message)
            module, function = given.run.split(".")
            code: int = getattr(importlib.import_module(f".{module}", __name__), function)(given)
            sys.stdout.flush()
            return code
    except InputError as error:
        _complain("error", error)
        return BAD_INPUT
    except MemoryError:
        _complain("error", "there is not enough memory for this problem")
        return BAD_INPUT
    except SolverError as error:
        _complain("error", error)
        return FAILED
    except KeyboardInterrupt:
        print("axial: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _complain(kind: str, message: object) -> None:
    print(f"axial: {kind}: {printable(str(message))}", file=sys.stderr)
