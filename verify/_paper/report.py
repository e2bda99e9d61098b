"""`Table`: one of the paper's tables, recomputed."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from typing import TYPE_CHECKING, Any

from ...instances._formats.json import dumps
from ...instances._tables.cells.cell import csv_text
from ...support._arguments import as_choice
from ...support._files import PathName
from ...support._layouts import LAYOUTS_BY_FORMAT, TEXT_FORMATS, Cells
from ...support._version import VERSION
from .rows import Summary, TableRow

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Table:
    """One of the paper's tables, recomputed.

    In `rows` and `summary`, keys that start with "published" hold the values printed in the paper.

    Attributes
    ----------
    name : str
        "table1" or "table2".
    title : str
        It says which instances the table was computed on.
    rows : tuple of mappings
        One for each instance in Table 1, and one for each n in Table 2.
    summary : mapping
        The means and counts over all rows.
    notes : tuple of str
        The sentences below the table.
    failures : tuple of str
        Every check that did not hold.
    provenance : mapping
        The seed, the settings and the versions.

    Examples
    --------
    >>> import axial
    >>> table = axial.reproduce_table2(sizes=[4, 5], instances=1, starts=3, jobs=1)
    >>> [row["n"] for row in table.rows], table.failures
    ([4, 5], ())
    """

    name: str
    title: str
    rows: tuple[TableRow, ...]
    summary: Summary
    notes: tuple[str, ...]
    failures: tuple[str, ...]
    provenance: Mapping[str, Any]
    _cells: Cells = field(repr=False)

    def to_dataframe(self) -> "pd.DataFrame":
        """The rows as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            Its `attrs` hold the summary and the provenance.

        Examples
        --------
        >>> import axial
        >>> table = axial.reproduce_table2(sizes=[4, 5], instances=1, starts=3, jobs=1)
        >>> frame = table.to_dataframe()
        >>> frame["n"].tolist(), frame.attrs["provenance"]["seed"]
        ([4, 5], 0)
        """
        import pandas as pd

        frame = pd.DataFrame(list(self.rows))
        frame.attrs.update(summary=dict(self.summary), provenance=dict(self.provenance))
        return frame

    def to_text(self, format: str = "table") -> str:
        """The table as text, with its provenance.

        Parameters
        ----------
        format : {"table", "json", "csv", "markdown", "latex"}
            "table" is for a terminal, and is what `print` shows.

        Returns
        -------
        str
            The text, with no line break at its end.

        Raises
        ------
        InputError
            If the format is unknown.

        Examples
        --------
        >>> import axial
        >>> table = axial.reproduce_table2(sizes=[4], instances=1, starts=3, jobs=1)
        >>> table.to_text("csv").split(",")[:4]
        ['n', 'instances', 'undefined', 'optimum']
        """
        as_choice(format, "format", TEXT_FORMATS)
        if format == "json":
            return dumps(self)
        if format == "csv":
            return self._csv()
        layout = LAYOUTS_BY_FORMAT[format]
        return "\n".join(layout(self.title, self._cells, self._footnotes()))

    def plot(self, path: PathName) -> None:
        """Plot the recomputed deviations from the optimum against those in the paper.

        Parameters
        ----------
        path : str or path
            A .png, .svg or .pdf file to write.

        Raises
        ------
        InputError
            If the path has another extension, or cannot be written.

        Examples
        --------
        >>> import axial, pathlib, tempfile
        >>> table = axial.reproduce_table2(sizes=[4], instances=1, starts=3, jobs=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     table.plot(pathlib.Path(folder, "table2.svg"))
        """
        from ...support._pictures import save_picture
        from .plots import draw_table

        save_picture(draw_table(self.name, self.title, self.rows), path)

    def __str__(self) -> str:
        return self.to_text()

    def _csv(self) -> str:
        rows = [{**row, **self.provenance} for row in self.rows]
        header = rows[0].keys()
        body = [row.values() for row in rows]
        return "".join(csv_text([header, *body])).rstrip("\n")

    def _footnotes(self) -> list[str]:
        failures = [f"FAILED {text}" for text in self.failures]
        made_with = ", ".join(f"{key} {value}" for key, value in self.provenance.items())
        return [*self.notes, *failures, f"Made with {made_with}."]


def provenance(**settings: object) -> dict[str, object]:
    versions = {
        "numpy": metadata.version("numpy"),
        "scipy": metadata.version("scipy"),
        "numba": "unused",  # The field is released, so programs may still read it.
        "ortools": metadata.version("ortools"),
    }
    return {**settings, "axial": VERSION, "python": platform.python_version(), **versions}
