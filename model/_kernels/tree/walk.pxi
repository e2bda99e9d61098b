# Depth-first branch and bound (Land and Doig, 1960), which can pause at any pivot.
#
# The walk *evaluates* a node. If that does not close it, the walk *branches*, and enters the
# TOGETHER child. From a finished node it *backtracks* to the APART child that has waited least.

# The reasons why a walk returns to Python.
cpdef enum:
    DONE  # Every node is closed.
    FOUND  # There is a candidate solution.
    YIELDED  # The budget is spent, or the log or the buffer of solutions is filling up.
    UNDECIDED  # The node is open, and the caller has asked to see it before it is split.

cdef enum:
    GOES_ON = -1  # A step of the walk gives this if there is no such reason.

cdef enum:
    MOST_REPAIRS = 4  # A node tries this often to recover from rounding errors.
    MOST_PIVOTS = 50  # After this many pivots per row, the simplex is assumed to cycle.
    # The simplex's objective may drift from the dual bound. These are fixed-point units per use.
    HARMLESS_DRIFT = 4  # A smaller drift needs no repair.
    GRAVE_DRIFT = 256  # From this drift on, the node starts again from a new basis.
    STEPS_PER_PIVOT = 8  # This many steps of an enumeration take as long as a pivot.
    STEPS_PER_NODE = 64  # This many steps of an enumeration are counted as a node.

# The last pivots of a node gain little, so the simplex may stop once its total primal infeasibility
# is below this allowance. Such a node is split only on a pair whose flow is more than LEAST_FLOW
# away from 0 and from 1.
cdef const double ALLOWANCE = 0.35
cdef const double LEAST_FLOW = 0.1

cdef struct Node:
    Side side  # The side just entered, until the pseudo-costs have learnt from it.
    Index pivots
    Index repairs  # The times that rounding errors were repaired.
    bint is_thorough  # Whether its relaxation must be solved to the end.
    bint was_offered  # Whether its solution has been returned to the caller.
    bint is_finished
    # The results of its last evaluation.
    int outcome  # That of the simplex.
    double objective  # The simplex's bound.
    Cost bound  # The bound that the rule proves.
    bint is_accurate  # Whether the relaxation is solved, and the two bounds agree.


@cython.final
cdef class Walk:
    """The walk over one subtree, whose first node has the simplex's basis and columns.

    At most `deepest` splits may wait at once. With an enumeration, the nodes do not form a proof.
    """

    cdef readonly Index work  # The pivots and the evaluations so far, added together.
    cdef readonly Index nodes  # The nodes that the last call has finished.
    cdef Simplex simplex
    cdef Basis basis
    cdef Columns columns
    cdef Rule rule
    cdef Brancher brancher
    cdef PseudoCosts pseudo_costs
    cdef Enumeration enumeration
    cdef Path path
    cdef Log log
    cdef Node node
    cdef Cost cutoff
    cdef bint pauses  # Whether the caller wants to see an open node before it is split.
    cdef Index work_limit
    cdef double[::1] first_y  # The multipliers with which the node began.
    cdef Identity[::1] fixed  # The tuples that the splits on the path have fixed.
    cdef Index fixed_count
    cdef Integer[::1] chosen  # The positions of the tuples of the candidate solution.
    cdef Index chosen_count

    def __init__(
        self,
        Simplex simplex not None,
        Rule rule not None,
        PseudoCosts pseudo_costs not None,
        Index deepest,
        Enumeration enumeration=None,
    ):
        self.simplex = simplex
        self.basis = simplex.basis
        self.columns = simplex.columns
        self.rule = rule
        self.brancher = Brancher(self.basis, rule, pseudo_costs)
        self.pseudo_costs = pseudo_costs
        self.enumeration = enumeration
        self.path = Path(self.basis, deepest)
        self.log = Log(rule.rows)
        self.first_y = new_array(rule.rows, FLOAT64)
        self.fixed = new_array(deepest, np.int32)
        self.chosen = new_array(self.columns.size, INT64)
        self._enter_node(NO_SIDE)

    def fix_above(self, const Integer[::1] uses, Cost cost):
        """Take out tuples that were fixed above this subtree, given their uses of each row."""
        self.rule.used[:] = uses
        self.rule.fixed_cost = cost
        self._take_fixed_from_relaxation()
        self.basis.reset()

    def go_on(self, Cost cutoff, Index budget, bint pauses):
        """Close nodes that hold no solution of cost `cutoff` or less, and return why it stopped.

        The budget is in units of `work`. The cutoff may fall between calls. Each call clears the
        log and the count of nodes.
        """
        cdef int stop
        self.cutoff = cutoff
        self.pauses = pauses
        self.nodes = 0
        self.log.count = 0
        with nogil:
            stop = self.run(self.work + budget)
        return stop

    def logged(self):
        """Return a view of the log."""
        return self.log.array[: self.log.count]

    def candidate(self):
        """After FOUND, return the positions of the solution's tuples, the fixed ones included."""
        return np.asarray(self.chosen)[: self.chosen_count]

    def longest_waiting(self):
        """Return the least depth at which an APART child still waits for this walk, or None."""
        cdef Index depth
        for depth in range(self.path.depth):
            if not self.path.forks[depth].given:
                return depth
        return None

    def apart_child(self, Index depth):
        """Return the free positions, the fixed positions and the multipliers of an APART child."""
        cdef Fork fork = self.path.forks[depth]
        cdef Flag[::1] is_free = new_array(fork.free_count, BOOL)
        cdef Index j
        for j in range(fork.free_count):
            if fork.split.kind == ON_TUPLE:
                is_free[j] = self.columns.identity[j] != fork.split.a
            else:
                is_free[j] = not (
                    self.columns.has_row(j, fork.split.a) and self.columns.has_row(j, fork.split.b)
                )
        fixed = np.take(self.columns.position, np.asarray(self.fixed)[: fork.fixed_count])
        return np.flatnonzero(is_free), fixed, np.asarray(self.path.multipliers)[depth]

    def give_away(self, Index depth, Index subtree_number):
        """Skip the APART child at this depth. The log will refer to the given subtree instead."""
        self.path.forks[depth].given = subtree_number

    cdef int run(self, Index work_limit) noexcept nogil:
        cdef int stop = GOES_ON
        self.work_limit = work_limit
        while stop == GOES_ON:
            if self._must_yield():
                stop = YIELDED
            elif self.node.is_finished:
                stop = self.backtrack()
            elif self.evaluate():
                stop = self.branch()
        return stop

    cdef inline bint _must_yield(self) noexcept nogil:
        if self.enumeration is not None and self.enumeration.is_filling_up():
            return True
        return self.work >= self.work_limit or self.log.is_filling_up()

    # Evaluating

    cdef bint evaluate(self) noexcept nogil:
        """Bound the node, and return whether it is ready to branch.

        It is not if its bound has closed it, or if it must be evaluated further.
        """
        if not self._solve_relaxation():
            return False
        self._prove_bound()
        if self.node.bound <= self.cutoff and not self.node.is_accurate:
            self._repair()
            if self.node.repairs < MOST_REPAIRS:
                return False
            self.node.bound = self.rule.dual_bound(self.basis.y)
        if self.node.bound > self.cutoff:
            self._finish_node(CLOSE, 0, 0)
        return not self.node.is_finished

    cdef bint _solve_relaxation(self) noexcept nogil:
        """Run the simplex, and return whether it has ended within the budget."""
        # The margin must survive the rounding of the multipliers, and the errors in them.
        cdef double margin = 2.0 * self.rule.use_count * (1 << 3 * self.node.repairs)
        cdef double goal = self.cutoff + margin
        cdef double allowance = 0
        if self.rule.is_plain and self.path.depth > 0 and not self.node.is_thorough:
            allowance = ALLOWANCE
        if self.node.pivots == 0 and self.node.repairs == 0:
            self.basis.save_multipliers(&self.first_y[0])
        self.simplex.refresh()
        self.node.outcome = self.simplex.optimise(goal, self.work_limit - self.work, allowance)
        self.work += self.simplex.pivots + 1
        self.node.pivots += self.simplex.pivots
        if self.node.outcome == PAUSED and self.node.pivots < MOST_PIVOTS * self.basis.rows:
            return False
        self.node.objective = self.simplex.objective()
        if self.node.outcome == RAY:
            self._follow_ray(goal)
        if self.node.side != NO_SIDE:
            self._learn_from_side(min(self.node.objective, goal))
        return True

    cdef void _follow_ray(self, double goal) noexcept nogil:
        """Move the multipliers along the ray, to a little past the goal."""
        cdef double gain = (goal - self.node.objective) * 1.01
        cdef double step = gain / self.basis.slope
        add_multiple(&self.basis.y[0], step, &self.basis.ray[0], self.basis.rows)
        self.node.objective += gain

    cdef void _learn_from_side(self, double bound) noexcept nogil:
        """Update the pseudo-costs with what this child's bound has gained over its parent's."""
        cdef Side side = self.node.side
        # In its APART child a fork has been popped, so it lies just past the stack.
        cdef Fork fork = self.path.forks[self.path.depth - (side == TOGETHER)]
        cdef double moved = fork.split.flow if side == APART else 1 - fork.split.flow
        cdef double rate = max(bound - fork.bound, 0.0) / (moved * fork.split.stiffness)
        self.pseudo_costs.learn(fork.split.a, fork.split.b, side, rate)
        self.node.side = NO_SIDE

    cdef void _prove_bound(self) noexcept nogil:
        cdef bint is_solved = self.node.outcome == SOLVED or self.node.outcome == NEARLY_SOLVED
        self.node.bound = self.rule.dual_bound(self.basis.y)
        self.node.is_accurate = is_solved and self._drift() < HARMLESS_DRIFT

    cdef inline double _drift(self) noexcept nogil:
        return fabs(self.node.objective - self.node.bound) / self.rule.use_count

    cdef void _repair(self) noexcept nogil:
        """Recover from small rounding errors, or after large ones start the node afresh."""
        cdef bint is_mild = self.node.outcome == REACHED and self._drift() < GRAVE_DRIFT
        if self.node.repairs > 0 or not is_mild:
            self.basis.restart_from(&self.first_y[0])
        self.simplex.admit()
        self.node.repairs += 1
        self.node.pivots = 0

    # Branching

    cdef int branch(self) noexcept nogil:
        """Split an open node, unless it has a solution to offer first or is otherwise settled."""
        cdef Cost gap = self.cutoff - self.node.bound
        cdef Split split
        cdef bint is_integral
        if self.pauses:
            self.rule.fix_by_reduced_cost(gap)
            self._log_node(NARROW, 0, 0)
            return UNDECIDED
        split = self._fractional_split(gap)
        if self.node.outcome == NEARLY_SOLVED and not is_clear_pair(split):
            self.node.is_thorough = True
            return GOES_ON
        is_integral = split.kind == NO_SPLIT and self.node.is_accurate
        if is_integral and self._has_new_solution():
            return self._offer_solution()  # No tuple is dropped, as the node is evaluated again.
        self.rule.fix_by_reduced_cost(gap)
        if self.enumeration is not None and self._enumerate():
            self._finish_node(CLOSE, 0, 0)
            return GOES_ON
        if not self._is_usable(split):
            split = self._any_split(is_integral)
        if split.kind == NO_SPLIT:
            return self._offer_free_tuples()
        self._fork(split)
        return GOES_ON

    cdef Split _fractional_split(self, Cost gap) noexcept nogil:
        """Return the best split that cuts off the relaxation's solution, if there is one."""
        cdef Split split = self.brancher.best_pair(gap)
        if split.kind == NO_SPLIT and self.node.is_accurate and not self.rule.is_plain:
            split = self.brancher.most_fractional_tuple()
        return split

    cdef inline bint _has_new_solution(self) noexcept nogil:
        # A search for the k best goes on below a node that has a solution. A child that took no
        # pivot has the same solution as its parent.
        return not self.node.was_offered and not (self.rule.keeps_all and self.node.pivots == 0)

    cdef bint _enumerate(self) noexcept nogil:
        """List the node's solutions if its tuples are few. Return whether all are listed."""
        cdef bint is_listed = self.enumeration.list_all(self.cutoff, self.node.bound)
        self.work += self.enumeration.steps // STEPS_PER_PIVOT
        self.nodes += self.enumeration.steps // STEPS_PER_NODE
        return is_listed

    cdef inline bint _is_usable(self, Split split) noexcept nogil:
        """Return whether a split still serves after fixing, and keeps the path short enough."""
        cdef bint is_too_deep = self.rule.is_plain and self.path.depth >= self.basis.rows
        if split.kind == ON_TUPLE:
            return self.columns.free_position(<Identity> split.a) >= 0
        return split.kind == ON_PAIR and not is_too_deep

    cdef Split _any_split(self, bint is_integral) noexcept nogil:
        """Return a split of the free tuples, or none if they hold at most one best solution."""
        cdef Split split = self.brancher.any_pair()
        if split.kind == NO_SPLIT and not self.rule.is_plain:
            split = self.brancher.unforced_tuple(is_integral)
        return split

    cdef void _fork(self, Split split) noexcept nogil:
        """Finish the node by a split, and enter its TOGETHER child."""
        self._finish_node(PICK if split.kind == ON_TUPLE else SPLIT, split.a, split.b)
        self.simplex.settle()
        self.path.push(
            Fork(
                split=split,
                bound=self.node.objective,
                free_count=self.columns.count,
                fixed_count=self.fixed_count,
                given=0,
            )
        )
        if split.kind == ON_TUPLE:
            self._fix_tuple(<Identity> split.a)
            self._enter_node(NO_SIDE)
        else:
            self.rule.keep_together(split.a, split.b)
            self._enter_node(TOGETHER)

    cdef void _fix_tuple(self, Identity identity) noexcept nogil:
        self.columns.drop(self.columns.position[identity])
        self.fixed[self.fixed_count] = identity
        self.fixed_count += 1
        self.rule.count_fixed(self.columns.position[identity], 1)
        self._take_fixed_from_relaxation()
        if not self.columns.has_bounds:  # With bounds, each node works out x afresh.
            self.simplex.take_out(self.columns.position[identity])
        self.rule.drop_where_full()

    cdef void _take_fixed_from_relaxation(self) noexcept nogil:
        """Take the fixed tuples off the right-hand side, and make their cost a constant."""
        cdef Index row
        self.basis.fixed_cost = self.rule.fixed_cost
        for row in range(self.basis.rows):
            self.basis.rhs[row] = self.rule.most[row] - self.rule.used[row]

    # Backtracking

    cdef int backtrack(self) noexcept nogil:
        """Enter the APART child of the last fork, unless another thread has taken it."""
        cdef Fork fork
        if self.path.depth == 0:
            return DONE
        fork = self.path.pop()
        if fork.given:
            self.log.write(ELSEWHERE, fork.given, 0, self.rule.y)
            return GOES_ON
        self._release_tuples(fork.fixed_count)
        self.path.restore_basis()
        self.columns.count = fork.free_count
        if fork.split.kind == ON_TUPLE:
            self.columns.drop(self.columns.position[fork.split.a])
            self._enter_node(NO_SIDE)
        else:
            self.rule.keep_apart(fork.split.a, fork.split.b)
            self._enter_node(APART)
        return GOES_ON

    cdef void _release_tuples(self, Index kept) noexcept nogil:
        """Release all fixed tuples but the first few."""
        if self.fixed_count == kept:
            return
        while self.fixed_count > kept:
            self.fixed_count -= 1
            self.rule.count_fixed(self.columns.position[self.fixed[self.fixed_count]], -1)
        self._take_fixed_from_relaxation()

    cdef void restart(self) noexcept nogil:
        """Forget all, and begin again at a root with every column free and multipliers of 0."""
        self._release_tuples(0)
        self.path.clear()
        self.pseudo_costs.forget()
        self.work = 0
        self.nodes = 0
        self._enter_node(NO_SIDE)

    # Nodes and their solutions

    cdef inline void _enter_node(self, Side side) noexcept nogil:
        memset(&self.node, 0, sizeof(Node))
        self.node.side = side

    cdef void _log_node(self, int kind, Index a, Index b) noexcept nogil:
        self.log.write(kind, a, b, self.rule.y)
        self.nodes += 1
        self.node.repairs = 0

    cdef inline void _finish_node(self, int kind, Index a, Index b) noexcept nogil:
        self._log_node(kind, a, b)
        self.node.is_finished = True

    cdef int _offer_solution(self) noexcept nogil:
        """Make the relaxation's integral solution the candidate."""
        cdef Index i, j
        self.node.was_offered = True
        self._choose_fixed_tuples()
        for i in range(self.basis.rows):
            j = self.columns.free_position(self.basis.head[i])
            if j >= 0 and self.basis.x[i] > 0.5:
                self._choose(j)
        for j in range(self.columns.count):
            if self.columns.is_at_upper(j):
                self._choose(j)
        return FOUND

    cdef int _offer_free_tuples(self) noexcept nogil:
        """Make all free tuples the candidate, and close the node.

        Once the caller has their exact cost, the rule closes the node with no multipliers.
        """
        cdef Index j
        self._finish_node(NARROW, 0, 0)
        self.log.write(EVIDENT, 0, 0, self.rule.y)
        self._choose_fixed_tuples()
        for j in range(self.columns.count):
            self._choose(j)
        return FOUND

    cdef void _choose_fixed_tuples(self) noexcept nogil:
        cdef Index place
        self.chosen_count = 0
        for place in range(self.fixed_count):
            self._choose(self.columns.position[self.fixed[place]])

    cdef inline void _choose(self, Index j) noexcept nogil:
        if not self.columns.is_slack(j):
            self.chosen[self.chosen_count] = j
            self.chosen_count += 1


cdef inline bint is_clear_pair(Split split) noexcept nogil:
    return split.kind == ON_PAIR and LEAST_FLOW < split.flow < 1 - LEAST_FLOW
