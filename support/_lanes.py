"""Runs of 32 floats that a kernel keeps in vector registers, on any processor.

A compiler vectorises one loop at a time, and stores its result. With lanes, a sum over many arrays
stays in registers. They have +, -, * and a number times lanes. No bounds are checked.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ._arrays import Array

LANES = 32
Lanes: TypeAlias = Any
_CACHE_LINE = 64
_MAY_FUSE = ("contract",)


def aligned(*shape: int) -> Array:
    """An empty array of float64. Lanes that begin on a cache line load twice as fast."""
    memory = np.empty(8 * math.prod(shape) + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, np.float64, memory, -memory.ctypes.data % _CACHE_LINE)


def aligned_zeros(*shape: int) -> Array:
    array = aligned(*shape)
    array.fill(0)
    return array


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        entry = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(entry, LANES))


def _address(context: Any, builder: Any, kind: Any, array: Any, first: Any) -> Any:
    entry = builder.gep(context.make_array(kind)(context, builder, array).data, [first])
    return builder.bitcast(entry, context.get_value_type(_LanesType(kind.dtype)).as_pointer())


def _load(context: Any, array: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=1)

    return _LanesType(array.dtype)(array, types.intp), generate


def _store(context: Any, array: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=1)
        return context.get_dummy_value()

    return types.void(array, types.intp, _LanesType(array.dtype)), generate


def _narrowed(context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fptrunc(arguments[0], context.get_value_type(signature.return_type))

    return _LanesType(types.float32)(_LanesType(types.float64)), generate


def _widened(context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fpext(arguments[0], context.get_value_type(signature.return_type))

    return _LanesType(types.float64)(_LanesType(types.float32)), generate


load: Callable[[Array, int], Lanes] = intrinsic(_load)
store: Callable[[Array, int, Lanes], None] = intrinsic(_store)
narrowed: Callable[[Lanes], Lanes] = intrinsic(_narrowed)  # To float32.
widened: Callable[[Lanes], Lanes] = intrinsic(_widened)


def _define(function: Callable[[Any, Any], Any], instruction: str) -> None:
    """The left operand may be one number of the lanes' own type."""

    def result_type(left: Any, right: Any) -> Any:
        return right if isinstance(right, _LanesType) and left in (right, right.dtype) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = arguments
        if left.type != right.type:
            in_first_lane = builder.insert_element(right, left, ir.IntType(32)(0))
            from_first_lane = ir.VectorType(ir.IntType(32), LANES)([0] * LANES)
            left = builder.shuffle_vector(in_first_lane, in_first_lane, from_first_lane)
        return getattr(builder, instruction)(left, right, flags=_MAY_FUSE)

    type_callable(function)(lambda context: result_type)
    for left in (_LanesType, types.Float):
        lower_builtin(function, left, _LanesType)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
