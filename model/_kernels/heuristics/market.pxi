# The bidding of an auction (Bertsekas, 1988). `_heuristics/auction.py` defines the terms.

cdef enum:
    PRICE_RANGE = 1 << 24  # The largest cost. Prices stay within a few times this, in 32 bits.
    UNAFFORDABLE = 0x7FFFFFFF  # This is more than any cost plus a price.
    NOBODY = -1  # The owner of an object that has had no bid.
    OBJECT_BLOCK = 64  # A bidder scans the objects in blocks of this many.

globals().update(PRICE_RANGE=PRICE_RANGE)

cdef struct Bid:
    Index choice  # The object of least cost plus price.
    int best  # That least total.
    int second  # The least total of any other object.


@cython.final
cdef class Market:
    """One phase of an auction, at whose start no bidder has an object. It raises `prices`."""

    cdef readonly Integer[::1] owners  # By object: the bidder that holds it, or NOBODY.
    cdef readonly Index waiting  # The number of bidders that have no object.
    cdef Integer[::1] stack  # Those bidders.
    cdef const int[:, ::1] costs  # By bidder and object. The last line serves all dummy bidders.
    cdef int[::1] prices
    cdef int increment

    def __init__(self, const int[:, ::1] costs, int[::1] prices, int increment):
        self.costs = costs
        self.prices = prices
        self.increment = increment
        self.waiting = prices.shape[0]
        self.owners = filled_array(self.waiting, INT64, NOBODY)
        self.stack = np.arange(self.waiting - 1, -1, -1, INT64)

    def take_bids(self, Index most_bids):
        """Let waiting bidders make up to this many bids, and return how many they made."""
        cdef Index bids = 0
        with nogil:
            while self.waiting > 0 and bids < most_bids:
                self._take_bid()
                bids += 1
        return bids

    cdef void _take_bid(self) noexcept nogil:
        """Let a bidder take its best object from the owner, who then waits.

        The price rises by the object's advantage over the second best, plus the increment.
        """
        cdef Index bidder = self.stack[self.waiting - 1]
        cdef Bid bid = self._best_bid(min(bidder, self.costs.shape[0] - 1))
        self.prices[bid.choice] += min(bid.second - bid.best, <int> PRICE_RANGE) + self.increment
        if self.owners[bid.choice] == NOBODY:
            self.waiting -= 1
        else:
            self.stack[self.waiting - 1] = self.owners[bid.choice]
        self.owners[bid.choice] = bidder

    cdef inline Bid _best_bid(self, Index line) noexcept nogil:
        cdef Bid bid = Bid(choice=0, best=UNAFFORDABLE, second=UNAFFORDABLE)
        cdef Index block, first, stop, place
        cdef int least, total
        for block in range(block_count(self.prices.shape[0], OBJECT_BLOCK)):
            first = block * OBJECT_BLOCK
            stop = min(first + OBJECT_BLOCK, self.prices.shape[0])
            least = UNAFFORDABLE
            for place in range(first, stop):  # Vector instructions pass over most blocks.
                least = min(least, self.costs[line, place] + self.prices[place])
            if least >= bid.second:
                continue
            for place in range(first, stop):
                total = self.costs[line, place] + self.prices[place]
                if total < bid.best:
                    bid = Bid(choice=place, best=total, second=bid.best)
                elif total < bid.second:
                    bid.second = total
        return bid
