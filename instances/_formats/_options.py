"""What a user can say about a file when its content leaves it open."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...support._arguments import as_choice

NUMBER_LAYOUTS = ("dense", "pairwise", "shape", "cube", "costs")
FORMATS = (*NUMBER_LAYOUTS, "table", "xlsx", "json", "npy", "npz", "stack")
BINARY_FORMATS = ("xlsx", "npy", "npz", "stack")


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Sequence[str] | None = None  # The index columns, then the cost column.
    stacks: bool = False  # Whether an array of four axes may be a stack of instances.

    def __post_init__(self) -> None:
        if self.format is not None:
            as_choice(self.format, "format", FORMATS)
        if self.decimal is not None:
            as_choice(self.decimal, "decimal mark", (".", ","))
