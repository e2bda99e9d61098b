"""Asks the processor which instructions it has."""

cdef extern from "processor.h":
    bint processor_has_avx2()


def has_avx2():
    """Return whether the processor can run the `avx2` build of the kernels."""
    return processor_has_avx2()
