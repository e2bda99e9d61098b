# The types and the helpers that every module of kernels includes.

cimport cython
from libc.math cimport INFINITY, exp, fabs, log, rint, sqrt, sqrtf
from libc.string cimport memcpy, memset

import numpy as np

ctypedef Py_ssize_t Index  # A place in an array, or a count.
ctypedef long long Integer  # An entry of an array of numpy's int64.
ctypedef long long Cost  # A cost or a multiplier in whole units. Only these may prove anything.
ctypedef unsigned int Number  # The number of a row, a slot or a column, in 32 bits.
ctypedef unsigned long long Word  # A set of 64 bits.
ctypedef unsigned char Flag  # An entry of an array of numpy's bool.

cdef extern from "processor.h" nogil:
    int bit_count(Word word)
    int lowest_bit(Word word)  # The word must not be 0.
    void prefetch(const void *address)
    Integer bits_of(double number)
    double with_bits(Integer bits)
    int bits_of_float(float number)
    float float_with_bits(int bits)


cdef object new_array(object shape, object dtype):
    """Return an array whose entries have no values yet."""
    return np.empty(shape, dtype)


cdef object filled_array(object shape, object dtype, object value):
    if value == 0:
        return np.zeros(shape, dtype)
    array = np.empty(shape, dtype)
    array.fill(value)
    return array


cdef object INT64 = np.dtype(np.int64)
cdef object UINT32 = np.dtype(np.uint32)
cdef object FLOAT32 = np.dtype(np.float32)
cdef object FLOAT64 = np.dtype(np.float64)
cdef object BOOL = np.dtype(bool)


cdef inline Index block_count(Index entries, Index block_size) noexcept nogil:
    """Return how many blocks of this size hold so many entries."""
    return (entries + block_size - 1) // block_size
