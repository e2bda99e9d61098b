"""An option that cannot apply to a file is an error, and is never passed over."""

from ....support._errors import InputError
from ..._instance import Instance
from ..._tables.options import BINARY_FORMATS, Options
from .found import Found

_ARRAY_FORMATS = ("dense", "shape", "cube", "costs")


def refuse_other_container(options: Options, *fitting: str) -> None:
    """`fitting` are the formats that name this kind of file, and "range" if it has cells."""
    if options.format in (*BINARY_FORMATS, "json") and options.format not in fitting:
        raise InputError(f"the content is not in the format {options.format}")
    if options.area is not None and "range" not in fitting:
        raise InputError("--range applies only to a workbook or to delimited text")


def with_options_checked(found: Found, options: Options) -> Found:
    def make() -> Instance:
        instance = found.make()
        if found.contents is None and options.for_tables:
            flag = options.for_tables[0]
            raise InputError(f"{flag} applies only to a table, and these costs are not in a table")
        if not _fits(instance, options.format, is_table=found.contents is not None):
            raise InputError(f"the content is not in the format {options.format}")
        return instance

    return found._replace(make=make)


def _fits(instance: Instance, format: str | None, is_table: bool) -> bool:
    if format == "pairwise":
        return instance.kind == "pairwise" or len(instance.shape) == 2
    if is_table:
        return format not in _ARRAY_FORMATS
    if format == "matrix":
        return len(instance.shape) == 2
    return format != "slices" and (format not in _ARRAY_FORMATS or instance.kind == "dense")
