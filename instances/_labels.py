"""The names of an instance's axes, and the labels of their indices."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ..support._errors import InputError, excerpt

LabelsLike: TypeAlias = Sequence[Iterable[object]]
DummyLike: TypeAlias = int | str | Sequence[int | str | None] | Mapping[Any, int | str | None]
Labels: TypeAlias = tuple[tuple[str, ...], ...]


def default_axes(count: int) -> tuple[str, ...]:
    """Letters from i on, as far as they go, and otherwise numbered names for all axes."""
    letters = "ijklmnopqr"
    if count <= len(letters):
        return tuple(letters[:count])
    return tuple(f"axis{number}" for number in range(count))


def as_axes(axes: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if axes is None:
        return default_axes(count)
    return _distinct_names(axes, count, "axes")


def as_labels(labels: LabelsLike | None, shape: Sequence[int]) -> Labels | None:
    if labels is None:
        return None
    if not hasattr(labels, "__len__") or len(labels) != len(shape):
        raise InputError(f"labels must have one list of names for each of the {len(shape)} axes")
    checked = []
    for axis, names in enumerate(labels):
        checked.append(_distinct_names(names, shape[axis], f"labels[{axis}]"))
    return tuple(checked)


def _distinct_names(names: Iterable[object], count: int, what: str) -> tuple[str, ...]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{what} must be a list of names")
    texts = tuple(map(str, names))
    if len(texts) != count:
        raise InputError(f"{what} must have {count} names, not {len(texts)}")
    if len(set(texts)) != count:
        commonest, _ = Counter(texts).most_common(1)[0]
        raise InputError(f"{what} has the name {excerpt(commonest)} twice")
    return texts
