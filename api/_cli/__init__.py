"""The command line: a file for each command, with its arguments and its `run`.

The parser imports every command, and `axial --help` must load no numpy. So a command imports what
it works with inside its functions.
"""

import gc
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..support._errors import InputError, SolverError
from .exit_codes import BAD_INPUT, BROKEN_PIPE, FAILED, INTERRUPTED, TERMINATED
from .parser import build_parser
from .showing import complain
from .signals import Terminated, handled, raise_terminated
from .streams import discard, flush_aside, flush_out, prepare_streams, print_aside

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def program() -> int:
    """Run `main` as a process of its own.

    Looking for garbage among the objects of imports would take a seventh of a short command's time.
    So the collector runs seldom, and not at all at the exit.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = main()
    gc.freeze()
    return code


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    prepare_streams()
    try:
        with handled(signal.SIGTERM, signal.SIG_DFL, raise_terminated):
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
    except Terminated:
        print_aside("axial: terminated")
        return TERMINATED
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
    with _only_our_remarks():
        code: int = given.run(given)
    return code


@contextmanager
def _only_our_remarks() -> Iterator[None]:
    """Show warnings as one line each, without those of libraries that do not concern the user.

    Dask warns of each package whose version differs. These settings hold for the whole process, so
    only a command may change them.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="distributed")
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        yield
