# The search for an ejection chain (Glover, 1996) that covers some open slots cheaply.
#
# A *move* puts a column on an open slot, and ejects the columns in its way. That opens their other
# slots. A *chain* of moves is complete once no slot is open. `_heuristics/cover.py` defines slots
# and holders.
#
# The search is our own variation of best-first search. Moves that lower the number of open slots
# are rare and expensive, so a plain best-first search would never take one. Here the chains with
# the same number of open slots form a *stratum*, which has a heap of its own. In each *turn*, every
# stratum expands its cheapest chain. A *node* is an expanded chain, and the first is the empty one.

cdef enum:
    OPEN = 0  # This column covers nothing and costs nothing. It holds each slot with no holder.
    MOST_MOVES = 200  # A chain of this many moves is not extended.
    LARGEST_TABLE = 1 << 20  # The hash table has at most this many entries.
    NO_MOVE = -1  # This stands for the last move of the empty chain, and for no chain at all.
    COLUMN_BITS = 32  # A move is one integer: its node, and then its column in this many low bits.
    STEPS_PER_NODE = 20  # A node counts as this many steps, beside its changes and its moves.

cdef const double EPSILON = 1e-6  # Costs that differ by less than this count as equal.

globals().update(OPEN=OPEN)


@cython.final
cdef class ChainSearch:
    """Searches for one chain after another, each with up to `strata` strata and `turns` turns.

    `columns` and `lists` are those of a cover. No move is expected to eject more reduced cost than
    `most_saving`.
    """

    # The cover and its solution.
    cdef const Number[:, ::1] slots
    cdef const double[::1] reduced
    cdef const unsigned char[::1] sizes
    cdef const Integer[::1] keys
    cdef const Number[::1] list_bounds
    cdef const Number[::1] list_columns
    cdef Number[::1] holders
    cdef Index axes
    cdef double most_saving

    # The current search.
    cdef readonly Index turns  # How many more nodes each stratum may expand.
    cdef Index strata  # A chain with this many open slots or more is dropped.
    cdef Index steps
    cdef Number[::1] root  # The slots that are open at first.
    cdef Index root_count
    cdef MoveHeaps waiting  # By stratum: the last moves of the chains that wait.
    cdef double[::1] thresholds  # By stratum: a chain that costs this would never get its turn.
    cdef Integer[::1] last_moves  # By node.
    cdef Index nodes
    cdef Integer best_move  # The last move of the best complete chain, or NO_MOVE.
    cdef double best_cost  # A chain must cost less than this.
    cdef Integer[::1] seen_keys  # A hash table of the sets of open slots that were reached.
    cdef double[::1] seen_costs  # The least cost at which each of those sets was reached.
    cdef Word salt  # This makes the hash keys differ from those of earlier searches.

    # The chain that is applied to the holders at present.
    cdef Number[::1] chain  # Its columns, the last one first.
    cdef Number[::1] changed_slots  # The slots whose holders it has changed.
    cdef Number[::1] old_holders  # Their holders before each change.
    cdef Index changes
    cdef Number[::1] open_slots  # The slots that it leaves open.
    cdef Index open_count
    cdef Integer open_key  # The hash key of those slots.
    cdef Flag[::1] is_listed  # By slot: whether it is among `open_slots`.
    cdef Number[::1] ejected  # By axis: the column that a move ejects there.

    def __init__(self, columns, lists, holders, Index strata, Index turns, double most_saving):
        self.slots, self.reduced, self.sizes, self.keys = columns
        self.list_bounds, self.list_columns = lists
        self.holders = holders
        self.axes = self.slots.shape[1]
        self.most_saving = most_saving
        most_nodes = strata * turns
        most_changes = (MOST_MOVES + 1) * self.axes * (self.axes + 1)
        table_size = min(1 << (<object> (2 * most_nodes)).bit_length(), LARGEST_TABLE)
        self.root = new_array(strata, UINT32)
        self.waiting = MoveHeaps(strata, 2 * turns + 2)
        self.thresholds = new_array(strata, FLOAT64)
        self.last_moves = new_array(most_nodes + 1, INT64)
        self.seen_keys = filled_array(table_size, INT64, 0)
        self.seen_costs = filled_array(table_size, FLOAT64, 0)
        self.chain = new_array(MOST_MOVES + 2, UINT32)
        self.changed_slots = new_array(most_changes, UINT32)
        self.old_holders = new_array(most_changes, UINT32)
        self.open_slots = new_array(strata, UINT32)
        self.is_listed = filled_array(len(holders), BOOL, 0)
        self.ejected = new_array(self.axes, UINT32)

    @property
    def has_found(self):
        """Whether the search has found a complete chain below its cutoff."""
        return self.best_move != NO_MOVE

    def begin(self, root, Index strata, Index turns, double cutoff):
        """Start a search for a chain that covers the open slots `root` for less than the cutoff."""
        cdef Index place
        self.turns = turns
        self.strata = strata
        self.nodes = 0
        self.salt = self.salt * 6364136223846793005ULL + 1442695040888963407ULL
        self.best_move = NO_MOVE
        self.best_cost = cutoff - EPSILON
        self.root_count = len(root)
        for place in range(self.root_count):
            self.root[place] = root[place]
        self.thresholds[:] = INFINITY
        self.waiting.counts[:] = 0
        self.waiting.push(self.root_count, 0.0, NO_MOVE)

    def go_on(self, Index most_steps):
        """Continue the search for about this many steps, and return how many were taken.

        Once no turns are left, the best complete chain is applied to the holders, if there is one.
        Until then the holders are left as they were.
        """
        self.steps = 0
        with nogil:
            while self.turns > 0 and self.steps < most_steps:
                self._take_turn()
            if self.turns == 0 and self.best_move != NO_MOVE:
                self._apply(self.best_move)
        return self.steps

    cdef void _take_turn(self) noexcept nogil:
        cdef Index nodes_before = self.nodes
        cdef Index stratum, place
        for stratum in reversed(range(1, self.strata)):
            if self.waiting.counts[stratum] and self.waiting.costs[stratum, 0] < self.best_cost:
                place = self.waiting.pop(stratum)
                self._expand(self.waiting.moves[stratum, place], self.waiting.costs[stratum, place])
        self.turns = self.turns - 1 if self.nodes > nodes_before else 0

    cdef void _expand(self, Integer move, double cost) noexcept nogil:
        """Make a node of the chain that ends in this move, and queue the moves that may follow."""
        cdef Index change
        self.last_moves[self.nodes] = move
        self.nodes += 1
        if self._apply(move) < MOST_MOVES:
            self._list_open_slots()
            self._try_moves(cost)
        for change in reversed(range(self.changes)):
            self.holders[self.changed_slots[change]] = self.old_holders[change]
        self.steps += self.changes + STEPS_PER_NODE

    cdef Index _apply(self, Integer move) noexcept nogil:
        """Apply the chain that ends in this move to the holders, and return its length."""
        cdef Index length = 0
        cdef Index place
        while move != NO_MOVE:
            self.chain[length] = <Number> move
            length += 1
            move = self.last_moves[move >> COLUMN_BITS]
        self.changes = 0
        for place in reversed(range(length)):
            self._put_in(self.chain[place])
        return length

    cdef inline void _put_in(self, Number column) noexcept nogil:
        """Let a column hold its slots, and eject the columns in its way."""
        cdef Index axis, other_axis
        cdef Number slot, in_the_way
        for axis in range(self.axes):
            slot = self.slots[column, axis]
            in_the_way = self.holders[slot]
            if in_the_way == column:  # The column has this slot on two axes.
                continue
            if in_the_way != OPEN:
                for other_axis in range(self.axes):
                    self._change_holder(self.slots[in_the_way, other_axis], OPEN)
            self._change_holder(slot, column)

    cdef inline void _change_holder(self, Number slot, Number column) noexcept nogil:
        self.changed_slots[self.changes] = slot
        self.old_holders[self.changes] = self.holders[slot]
        self.changes += 1
        self.holders[slot] = column

    cdef void _list_open_slots(self) noexcept nogil:
        cdef Index place
        self.open_count = 0
        self.open_key = <Integer> (self.salt >> 2)
        for place in reversed(range(self.root_count)):
            self._list_if_open(self.root[place])
        for place in range(self.changes):
            self._list_if_open(self.changed_slots[place])
        for place in range(self.open_count):
            self.is_listed[self.open_slots[place]] = False

    cdef inline void _list_if_open(self, Number slot) noexcept nogil:
        if self.holders[slot] == OPEN and not self.is_listed[slot]:
            self.is_listed[slot] = True
            self.open_slots[self.open_count] = slot
            self.open_count += 1
            self.open_key ^= self.keys[1 + slot]  # That column is the slot's slack.

    cdef void _try_moves(self, double cost) noexcept nogil:
        """Try each promising column on each open slot of the latest node, which has this cost."""
        cdef Index entry = self.open_key & (self.seen_keys.shape[0] - 1)
        cdef Index place, listed
        cdef Number slot, column
        cdef double new_cost
        if self.seen_keys[entry] == self.open_key and self.seen_costs[entry] < cost:
            return
        for place in range(self.open_count):
            slot = self.open_slots[place]
            for listed in range(self.list_bounds[slot], self.list_bounds[slot + 1]):
                column = self.list_columns[listed]
                new_cost = cost + self.reduced[column]
                if new_cost - self.most_saving >= self.best_cost and self.sizes[column] > 1:
                    break
                self.steps += 1
                self._try_move(column, new_cost)

    cdef inline void _try_move(self, Number column, double cost) noexcept nogil:
        """Queue a move if it is promising, or keep it if it completes a better chain.

        `cost` counts the column itself, but not yet the columns that it ejects.
        """
        cdef Index stratum = self.open_count - self.sizes[column]
        cdef Index axis, earlier
        cdef Number holder
        cdef Integer key, move
        for axis in range(self.axes):
            holder = self.holders[self.slots[column, axis]]
            for earlier in range(axis):
                holder *= self.ejected[earlier] != holder  # A column is ejected only once.
            self.ejected[axis] = holder
            cost -= self.reduced[holder]
            stratum += self.sizes[holder]
        if stratum >= self.strata or cost >= min(self.thresholds[stratum], self.best_cost):
            return
        move = <Integer> (self.nodes - 1) << COLUMN_BITS | column
        if stratum == 0:
            self.best_cost = cost - EPSILON
            self.best_move = move
            return
        key = self.open_key ^ self.keys[column]
        for axis in range(self.axes):
            key ^= self.keys[self.ejected[axis]]
        self._queue(stratum, key, cost, move)

    cdef void _queue(self, Index stratum, Integer key, double cost, Integer move) noexcept nogil:
        """Put a chain on its stratum's heap, unless one as cheap has left the same slots open.

        A full heap is first trimmed to the chains that can still get a turn.
        """
        cdef Index entry = key & (self.seen_keys.shape[0] - 1)
        if self.seen_keys[entry] == key and self.seen_costs[entry] <= cost + EPSILON:
            return
        self.seen_keys[entry] = key
        self.seen_costs[entry] = cost
        if self.waiting.counts[stratum] == self.waiting.capacity:
            self.waiting.trim(stratum, self.turns)
            self.thresholds[stratum] = self.waiting.costs[stratum, self.turns - 1]
        self.waiting.push(stratum, cost, move)
