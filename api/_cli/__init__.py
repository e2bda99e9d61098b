"""The command line: a file for each command, with its arguments and its `run`.

The parser imports every command, and `axial --help` must load no numpy. So a command imports what
it works with inside its functions.
"""

import sys
import warnings
from collections.abc import Sequence
from functools import partial

from ..support._errors import InputError, SolverError
from ..support._notice import on_compiling
from ._exit_codes import BAD_INPUT, BROKEN_PIPE, FAILED, INTERRUPTED
from ._parser import build_parser
from ._showing import complain
from ._streams import discard, flush_aside, flush_out, prepare_streams, print_aside

_COMPILING = "Compiling kernels. This may take a minute or two, on the first run only."


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    prepare_streams()
    on_compiling(partial(print_aside, _COMPILING))
    try:
        return _run_command(arguments)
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
        print_aside("axial: interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        discard(sys.stdout)
        return BROKEN_PIPE


def _run_command(arguments: Sequence[str] | None) -> int:
    try:
        given = build_parser().parse_args(arguments)
    finally:  # The parser prints help and complaints by itself.
        flush_aside()
        flush_out()
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        code: int = given.run(given)
    return code
