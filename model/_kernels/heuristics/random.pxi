# Random numbers for the local searches.


cdef inline Index random_below(Word *state, Index limit) noexcept nogil:
    """Return a random integer below a limit of 32 bits, by xorshift (Marsaglia, 2003)."""
    state[0] ^= state[0] << 13
    state[0] ^= state[0] >> 7
    state[0] ^= state[0] << 17
    return <Index> ((state[0] >> 32) * <Word> limit >> 32)
