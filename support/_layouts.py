"""A title, cells and notes, laid out for a terminal, in Markdown or in LaTeX."""

import re
from collections.abc import Sequence

from ._terminal import aligned

Cells = Sequence[Sequence[str]]  # The header and then the rows, as text for reading.
Spans = Sequence[tuple[str, int]]  # A title above the header, and the number of its columns.

TEXT_FORMATS = ("table", "json", "csv", "markdown", "latex")

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_|<>\[\]]")
_PRIMES = re.compile(r"(?<=\bC)'+")  # As in the paper's C' and C''.
_LATEX_ESCAPES = str.maketrans(
    {
        "#": r"\#",
        "$": r"\$",
        "%": r"\%",
        "&": r"\&",
        "_": r"\_",
        "{": r"\{",
        "}": r"\}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "[": "{[}",
        "±": r"$\pm$",
        "–": "--",
        "*": r"$^*$",
        "|": r"$|$",
        "³": r"$^3$",
        "†": r"$^\dagger$",
    }
)


def _terminal(title: str, cells: Cells, notes: Sequence[str], spans: Spans = ()) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    titles = []
    first = 0
    for text, count in spans:
        width = sum(widths[first : first + count]) + 2 * (count - 1)
        widths[first] += max(len(text) + 2 - width, 0)
        titles.append(f" {text} ".center(width, "-") if text else " " * width)
        first += count
    above = ["  ".join(titles)] if spans else []
    return [title, "", *above, *aligned(cells, widths), "", *notes]


def _markdown(title: str, cells: Cells, notes: Sequence[str], spans: Spans = ()) -> list[str]:
    """Markdown has no spans, so each title goes before the headings of its columns."""
    titles = [text for text, count in spans for _ in range(count)] or [""] * len(cells[0])
    headings = [f"{text} {own}".strip() for text, own in zip(titles, cells[0], strict=True)]
    header, *body = [_markdown_row(row) for row in (headings, *cells[1:])]
    number_columns = len(cells[0]) - 1
    rule = "| --- |" + " ---: |" * number_columns
    bullets = [f"- {_markdown_text(note)}" for note in notes]
    return [_markdown_text(title), "", header, rule, *body, "", *bullets]


def _markdown_row(row: Sequence[str]) -> str:
    return "| " + " | ".join(map(_markdown_text, row)) + " |"


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", text)


def _latex(title: str, cells: Cells, notes: Sequence[str], spans: Spans = ()) -> list[str]:
    header, *body = [_latex_row(row) for row in cells]
    number_columns = len(cells[0]) - 1
    alignment = "l" + "r" * number_columns
    titles = [rf"\multicolumn{{{count}}}{{c}}{{{_latex_text(text)}}}" for text, count in spans]
    above = [" & ".join(titles) + r" \\"] if spans else []
    paragraphs = [rf"\par {_latex_text(note)}" for note in notes]
    return [
        r"\begin{table}\centering\footnotesize",
        rf"\caption{{{_latex_text(title)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        *above,
        header,
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        *paragraphs,
        r"\end{table}",
    ]


def _latex_row(row: Sequence[str]) -> str:
    return " & ".join(map(_latex_text, row)) + r" \\"


def _latex_text(text: str) -> str:
    return _PRIMES.sub(lambda primes: "$'$" * len(primes[0]), text.translate(_LATEX_ESCAPES))


LAYOUTS_BY_FORMAT = {"table": _terminal, "markdown": _markdown, "latex": _latex}
