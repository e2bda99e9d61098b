"""Saving plots."""

import io

from matplotlib.figure import Figure

from ._errors import InputError
from ._files import PathName, check_writable, extension, replacing

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_DOTS_PER_INCH = 110


def check_picture(path: PathName) -> None:
    check_writable(path)
    if extension(path) not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a plot is written as .png, .svg or .pdf")


def save_picture(figure: Figure, path: PathName) -> None:
    check_picture(path)
    content = io.BytesIO()
    figure.savefig(content, format=extension(path).removeprefix("."), dpi=_DOTS_PER_INCH)
    with replacing(path) as file:
        file.write(content.getvalue())
