"""A hint to the processor, for kernels that wait for memory."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._arrays import Array


def _prefetch(context: Any, array: Any) -> Any:
    """Begin to bring an array's first entry into the cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(data, cgutils.voidptr_t)
        word = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        to_read, in_all_caches, as_data = word(0), word(3), word(1)
        builder.call(function, [address, to_read, in_all_caches, as_data])
        return context.get_dummy_value()

    return types.void(array), generate


prefetch: Callable[[Array], None] = intrinsic(_prefetch)
