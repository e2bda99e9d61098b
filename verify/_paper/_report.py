"""A reproduced table, and its forms for a terminal or a paper."""

import platform
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from typing import TYPE_CHECKING, Any

from ...instances._formats._cells import csv_text
from ...instances._formats._json import dumps
from ...support._arguments import as_choice
from ...support._files import PathName
from ...support._terminal import aligned
from ...support._version import VERSION

if TYPE_CHECKING:
    import pandas as pd

TEXT_FORMATS = ("table", "json", "csv", "markdown", "latex")
_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "±": r"$\pm$", "–": "--"},
    **{"'": r"$'$", "*": r"$^*$", "|": r"$|$", "³": r"$^3$"},
}


@dataclass(frozen=True, kw_only=True)
class Table:
    """One of the paper's tables, recomputed. Keys that start with "published" hold the paper's.

    `failures` lists every check that did not hold, and `provenance` the seeds and versions.
    """

    name: str
    title: str
    rows: tuple[Mapping[str, Any], ...]
    summary: Mapping[str, Any]
    notes: tuple[str, ...]
    failures: tuple[str, ...]
    provenance: Mapping[str, Any]
    _cells: Sequence[Sequence[str]] = field(repr=False)  # The header, then the rows, for reading.

    def to_dataframe(self) -> "pd.DataFrame":
        """The rows, with the summary and the provenance in `attrs`."""
        import pandas as pd

        frame = pd.DataFrame(list(self.rows))
        frame.attrs.update(summary=dict(self.summary), provenance=dict(self.provenance))
        return frame

    def to_text(self, format: str = "table") -> str:
        """The table as "table", "json", "csv", "markdown" or "latex"."""
        if as_choice(format, "format", TEXT_FORMATS) == "json":
            return dumps(self)
        if format == "csv":
            rows = [{**row, **self.provenance} for row in self.rows]
            return "".join(csv_text([rows[0], *(row.values() for row in rows)])).rstrip("\n")
        made = ", ".join(f"{key} {value}" for key, value in self.provenance.items())
        notes = [*self.notes, *(f"FAILED {text}" for text in self.failures), f"Made with {made}."]
        layouts: dict[str, Callable[[str, Sequence[Sequence[str]], list[str]], list[str]]] = {
            "table": lambda title, cells, notes: [title, "", *aligned(cells), "", *notes],
            "markdown": _markdown,
            "latex": _latex,
        }
        return "\n".join(layouts[format](self.title, self._cells, notes))

    def plot(self, path: PathName) -> None:
        """Draw the deviations, ours against the published, to a .png, .svg or .pdf file."""
        from ._plots import plot_table

        plot_table(path, self.name, self.title, self.rows)

    def __str__(self) -> str:
        return self.to_text()


def provenance(**settings: object) -> dict[str, object]:
    versions = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "ortools")}
    return {**settings, "axial": VERSION, "python": platform.python_version(), **versions}


def _markdown(title: str, cells: Sequence[Sequence[str]], notes: list[str]) -> list[str]:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_|<>\[\]]", r"\\\g<0>", text)

    header, *body = (f"| {' | '.join(map(escaped, row))} |" for row in cells)
    rule = "| --- |" + " ---: |" * (len(cells[0]) - 1)
    return [escaped(title), "", header, rule, *body, "", *(f"- {escaped(note)}" for note in notes)]


def _latex(title: str, cells: Sequence[Sequence[str]], notes: list[str]) -> list[str]:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    header, *body = (" & ".join(map(escaped, row)) + r" \\" for row in cells)
    return [
        r"\begin{table}\centering\footnotesize",
        rf"\caption{{{escaped(title)}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(cells[0]) - 1)}}}",
        *(r"\hline", header, r"\hline", *body, r"\hline"),
        r"\end{tabular}",
        *(rf"\par {escaped(note)}" for note in notes),
        r"\end{table}",
    ]
