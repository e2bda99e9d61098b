"""The command line: a file for each command, with its arguments and its `run`.

The parser imports every command, and `axial --help` must load no numpy. So a command imports what
it works with inside its functions.
"""

import io
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from ..support._errors import InputError, SolverError
from ..support._notice import announce_compiling
from ._exit_codes import BAD_INPUT, BROKEN_PIPE, FAILED, INTERRUPTED
from ._parser import build_parser
from ._showing import complain, discard_standard_output


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    given = build_parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    announce_compiling()
    try:
        return _run_command(given)
    except InputError as error:
        complain("error", error)
        return BAD_INPUT
    except MemoryError:
        complain("error", "there is not enough memory for this problem")
        return BAD_INPUT
    except SolverError as error:
        complain("error", error)
        return FAILED
    except KeyboardInterrupt:
        print("axial: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        discard_standard_output()
        return BROKEN_PIPE


def _run_command(given: Namespace) -> int:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        code: int = given.run(given)
        sys.stdout.flush()
    return code
