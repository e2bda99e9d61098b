"""What a user can say about a file when its content leaves it open."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...support._arguments import as_choice
from ...support._errors import InputError, excerpt

NUMBER_LAYOUTS = ("dense", "pairwise", "shape", "cube", "costs")
TABLE_LAYOUTS = ("table", "pivot", "matrix", "pairs", "slices")
BINARY_FORMATS = ("xlsx", "npy", "npz", "stack", "mat", "parquet")
FORMATS = (*NUMBER_LAYOUTS, *TABLE_LAYOUTS, "json", *BINARY_FORMATS)


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Sequence[str] | None = None  # The index columns, then the cost column.
    stacks: bool = False  # Whether an array of four axes may be a stack of instances.
    forbidden: tuple[str, ...] = ()  # Words that stand for a cost, and forbid its tuple.
    blank_is_name: bool = False  # Whether an empty cell names an index, the dummy.

    def __post_init__(self) -> None:
        if self.format is not None:
            as_choice(self.format, "format", FORMATS)
        if self.decimal is not None:
            as_choice(self.decimal, "decimal mark", (".", ","))
        if self.columns is not None:
            object.__setattr__(self, "columns", _as_headings(self.columns))

    @property
    def wants_pivot(self) -> bool:
        return self.format in ("pivot", "matrix")

    @property
    def wants_table(self) -> bool:
        return self.format in ("table", "pivot", "pairs") or self.columns is not None


def reading_options(
    format: str | None,
    encoding: str | None,
    decimal: str | None,
    columns: Sequence[str] | None,
    forbidden: object,
    dummy: object,
) -> Options:
    """From the arguments of the public functions."""
    words = _as_words(forbidden)
    return Options(format, encoding, decimal, columns, False, words, has_blank(dummy))


def _as_headings(columns: object) -> tuple[str, ...]:
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        raise InputError(f"columns must be a list of headings, not {excerpt(columns)}")
    return tuple(map(str, columns))


def _as_words(forbidden: object) -> tuple[str, ...]:
    """Take the option `forbidden`: nothing, one word or number, or several."""
    if forbidden is None:
        return ()
    if isinstance(forbidden, str) or not isinstance(forbidden, Iterable):
        forbidden = [forbidden]
    return tuple(str(word).strip() for word in forbidden)


def has_blank(dummy: object) -> bool:
    """Whether the option `dummy` names the empty cell, on some axis."""
    if isinstance(dummy, Mapping):
        dummy = list(dummy.values())
    entries = dummy if isinstance(dummy, list | tuple) else [dummy]
    return any(isinstance(entry, str) and not entry for entry in entries)
