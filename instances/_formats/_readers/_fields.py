"""An instance from named fields, as JSON and .npz hold them."""

from collections.abc import Mapping
from typing import Any

from ....support._errors import InputError, excerpt
from ..._instance import Instance
from .._markers import VERSION

_ABOUT = {"format", "version", "name", "axes", "labels", "shape", "comment", "description", "n"}


def check_version(fields: Mapping[str, Any], wanted: str) -> None:
    if fields.get("format", wanted) != wanted:
        raise InputError(f"this is {excerpt(fields['format'])}, not '{wanted}'")
    if str(fields.get("version", VERSION)).removesuffix(".0") != str(VERSION):
        raise InputError(
            f"this release reads version {VERSION} of {wanted}, not {excerpt(fields['version'])}"
        )


def from_fields(given: Mapping[str, Any]) -> Instance:
    fields = {key.lower(): value for key, value in given.items()}
    check_version(fields, "axial-instance")
    about = {key: fields.get(key) for key in ("name", "axes", "labels")}
    content = fields.keys() - _ABOUT
    if content == {"costs"}:
        instance = Instance(fields["costs"], **about)
    elif content == {"tuples", "costs"} and "shape" in fields:
        instance = Instance.from_tuples(fields["tuples"], fields["costs"], fields["shape"], **about)
    elif content == {"ij", "ik", "jk"}:
        instance = Instance.from_pairwise(fields["ij"], fields["ik"], fields["jk"], **about)
    elif content == {"pairwise"} and isinstance(fields["pairwise"], list):
        instance = Instance.from_pairwise(*fields["pairwise"], **about)
    else:
        raise InputError(
            "an instance has the fields costs; or tuples, costs and shape; or ij, ik and jk; "
            f"or pairwise. This has {', '.join(map(excerpt, sorted(content))) or 'none of them'}"
        )
    if fields.get("shape", list(instance.shape)) != list(instance.shape):
        raise InputError(
            f"shape is {excerpt(fields['shape'])}, but the costs have {instance.shape}"
        )
    return instance
