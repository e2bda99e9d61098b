# Binary min-heaps of moves, which are ordered by their costs.


@cython.final
cdef class MoveHeaps:
    """Several heaps of the same capacity. All arrays are indexed by heap first."""

    cdef double[:, ::1] costs
    cdef Integer[:, ::1] moves
    cdef Integer[::1] counts
    cdef Index capacity

    def __init__(self, Index heap_count, Index capacity):
        self.costs = new_array((heap_count, capacity), FLOAT64)
        self.moves = new_array((heap_count, capacity), INT64)
        self.counts = filled_array(heap_count, INT64, 0)
        self.capacity = capacity

    cdef inline void _put(self, Index heap, Index place, double cost, Integer move) noexcept nogil:
        self.costs[heap, place] = cost
        self.moves[heap, place] = move

    cdef inline void _copy(self, Index heap, Index source, Index target) noexcept nogil:
        self._put(heap, target, self.costs[heap, source], self.moves[heap, source])

    cdef void push(self, Index heap, double cost, Integer move) noexcept nogil:
        cdef Index place = self.counts[heap]
        self.counts[heap] += 1
        while place > 0 and self.costs[heap, (place - 1) >> 1] > cost:
            self._copy(heap, (place - 1) >> 1, place)
            place = (place - 1) >> 1
        self._put(heap, place, cost, move)

    cdef Index pop(self, Index heap) noexcept nogil:
        """Move the cheapest entry to the place just behind the heap, and return that place."""
        cdef Index last = self.counts[heap] - 1
        cdef double cost = self.costs[heap, last]
        cdef Integer move = self.moves[heap, last]
        cdef Index place = 0
        cdef Index child
        self.counts[heap] = last
        self._copy(heap, 0, last)
        while 2 * place + 1 < last:
            child = 2 * place + 1
            if child + 1 < last:
                child += self.costs[heap, child + 1] < self.costs[heap, child]
            if self.costs[heap, child] >= cost:
                break
            self._copy(heap, child, place)
            place = child
        if last > 0:
            self._put(heap, place, cost, move)
        return last

    cdef void trim(self, Index heap, Index kept) noexcept nogil:
        """Keep only the `kept` cheapest entries of a full heap, in ascending order.

        `kept` must be at most half the capacity.
        """
        cdef Index place
        for place in range(kept):
            self.pop(heap)
        for place in range(kept):
            self._copy(heap, self.capacity - 1 - place, place)
        self.counts[heap] = kept
