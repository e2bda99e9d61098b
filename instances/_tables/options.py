"""What a user can say about a file when its content leaves it open."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ...support._arguments import as_choice
from ...support._errors import InputError, excerpt
from ...support._files import naming
from .._numbers import parse_decimal
from .cells.area import Area, area_of
from .cells.cell import FORBIDDEN_WORD

NUMBER_LAYOUTS = ("dense", "pairwise", "shape", "cube", "costs")
TABLE_LAYOUTS = ("table", "pivot", "matrix", "pairs", "choices", "slices")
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
    area: Area | None = None
    ignore: tuple[str, ...] = ()
    values: Mapping[str, str] = field(default_factory=dict)  # The cost of each word in lower case.
    limits: tuple[tuple[str, str], ...] = ()  # "at_least" or "at_most", and a column's heading.

    @property
    def wants_pivot(self) -> bool:
        return self.format in ("pivot", "matrix")

    @property
    def wants_table(self) -> bool:
        """Whether the options state a layout of which no array or run of numbers is an example."""
        return self.format in ("table", "pivot", "pairs", "choices") or self.columns is not None

    @property
    def for_tables(self) -> list[str]:
        """The flags that are given, of those that apply to tables alone."""
        given = {
            "--columns": self.columns is not None,
            "--range": self.area is not None,
            "--ignore": self.ignore,
            "--values": self.values,
        }
        limits = [f"--{option.replace('_', '-')}-column" for option, _ in self.limits]
        return [flag for flag, is_given in given.items() if is_given] + limits


def reading_options(
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: object = None,
    forbidden: object = None,
    dummy: object = None,
    range: object = None,
    ignore: object = None,
    values: object = None,
    at_least_column: object = None,
    at_most_column: object = None,
) -> Options:
    """Validate the arguments of the public functions."""
    if format is not None:
        as_choice(format, "format", FORMATS)
    if decimal is not None:
        as_choice(decimal, "decimal mark", (".", ","))
    least = [("at_least", name) for name in _as_words(at_least_column)]
    most = [("at_most", name) for name in _as_words(at_most_column)]
    return Options(
        format=format,
        encoding=encoding,
        decimal=decimal,
        columns=None if columns is None else _as_headings(columns),
        forbidden=_as_words(forbidden),
        blank_is_name=_has_blank(dummy),
        area=None if range is None else area_of(range),
        ignore=_as_words(ignore),
        values={} if values is None else _as_values(values),
        limits=(*least, *most),
    )


def _as_headings(columns: object) -> tuple[str, ...]:
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        raise InputError(f"columns must be a list of headings, not {excerpt(columns)}")
    return tuple(map(str, columns))


def _as_words(given: object) -> tuple[str, ...]:
    """Take nothing, one word or number, or several."""
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    return tuple(str(word).strip() for word in given)


def _as_values(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(f"values must be a dict from words to costs, not {excerpt(given)}")
    values: dict[str, str] = {}
    for word, cost in given.items():
        text = FORBIDDEN_WORD if cost is None else str(cost).strip().lower()
        if text != FORBIDDEN_WORD:
            with naming(f"values, for {excerpt(word)}"):
                parse_decimal(text)
        if values.setdefault(str(word).strip().lower(), text) != text:
            raise InputError(f"values has two costs for {excerpt(word)}; case does not count")
    return values


def _has_blank(dummy: object) -> bool:
    """Return whether the option `dummy` names the empty cell, on some axis."""
    if isinstance(dummy, Mapping):
        dummy = list(dummy.values())
    entries = dummy if isinstance(dummy, list | tuple) else [dummy]
    return any(isinstance(entry, str) and not entry for entry in entries)
