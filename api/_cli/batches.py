"""What `baseline` and `compare` share: many instances, workers and an archive."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .options import add_jobs_option, reading_keywords

if TYPE_CHECKING:
    from ..instances._rules import Rules
    from ..instances._tables.options import Options


def add_batch_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        metavar="INSTANCE",
        help="Give files, folders, zip files, or built-in names or sets.",
    )
    parser.add_argument(
        "--archive",
        metavar="ZIP",
        help="Write the instances, the proofs, the table and the checker into one file.",
    )
    add_jobs_option(parser)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."
    )


def options_of(given: Namespace, rules: Rules) -> Options:
    from ..instances._tables.options import reading_options

    return reading_options(dummy=rules.dummy, **reading_keywords(given))


@contextmanager
def without_logs() -> Iterator[None]:
    """Dask logs a traceback for each lost connection, of which the command says one line."""
    import logging

    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
