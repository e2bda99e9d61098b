"""An instance from named fields, as JSON and .npz hold them."""

from collections.abc import Mapping
from typing import Any

from ....support._errors import InputError, excerpt
from ..._instance import Instance
from ..._tables.options import Options
from ..markers import FORMAT_VERSION, INSTANCE_FORMAT
from .found import Found, found_instance

_NAMING = ("name", "axes", "labels")
_DESCRIBING = {*_NAMING, "format", "version", "shape", "comment", "description", "n"}


def check_version(fields: Mapping[str, Any], wanted: str) -> None:
    """Refuse fields that state another format than the wanted one, or another version."""
    if fields.get("format", wanted) != wanted:
        raise InputError(f"this is {excerpt(fields['format'])}, not '{wanted}'")
    version = fields.get("version", FORMAT_VERSION)
    if str(version).removesuffix(".0") != str(FORMAT_VERSION):
        raise InputError(
            f"this release of axial reads version {FORMAT_VERSION} of {wanted}, not "
            f"{excerpt(version)}"
        )


def found_fields(given: Mapping[str, Any], options: Options) -> Found:
    if options.forbidden or options.wants_table:
        raise InputError(
            "this file states an instance's fields, and holds no table or bare array to which "
            "--forbidden, --columns or that --format could apply"
        )
    return found_instance(_from_fields(given))


def _from_fields(given: Mapping[str, Any]) -> Instance:
    fields = {key.lower(): value for key, value in given.items()}
    check_version(fields, INSTANCE_FORMAT)
    instance = _instance(fields)
    if "shape" in fields and fields["shape"] != list(instance.shape):
        raise InputError(
            f"shape is {excerpt(fields['shape'])}, but the costs have {instance.shape}"
        )
    return instance


def _instance(fields: Mapping[str, Any]) -> Instance:
    names = {key: fields.get(key) for key in _NAMING}
    content = fields.keys() - _DESCRIBING
    if content == {"costs"}:
        return Instance(fields["costs"], **names)
    if content == {"tuples", "costs"} and "shape" in fields:
        return Instance.from_tuples(fields["tuples"], fields["costs"], fields["shape"], **names)
    if content == {"ij", "ik", "jk"}:
        return Instance.from_pairwise(fields["ij"], fields["ik"], fields["jk"], **names)
    if content == {"pairwise"} and isinstance(fields["pairwise"], list):
        return Instance.from_pairwise(*fields["pairwise"], **names)
    found = ", ".join(map(excerpt, sorted(content))) if content else "none of them"
    raise InputError(
        "an instance has the fields costs; or tuples, costs and shape; or ij, ik and jk; "
        f"or pairwise. This has {found}; keep the array or the records alone, or call the "
        "array costs"
    )
