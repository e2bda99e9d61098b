"""Tuning values for branch and cut."""


class TreeParameters:
    """The *gap* of a round is the distance from the root's bound to the round's target."""

    # Tiny problems.

    direct_most_tuples: int = 4096
    """A *tiny* problem has at most this many tuples. It is first tried as a single tree."""

    direct_most_rows: int = 64
    """A tiny problem also has at most this many rows."""

    direct_most_pivots: int = 2000
    """The single tree is given up after this many pivots, as rounds are then the quicker way."""

    direct_most_spare_trees: int = 32
    """The arrays of up to this many such trees are kept for later problems of the same shape."""

    # The targets of rounds.

    target_growth: int = 4
    """A target is chosen so that its tree has about this many times the nodes of the last tree."""

    target_large_growth: int = 12
    """After a large tree, the next tree is planned to be this many times as large."""

    target_large_nodes: int = 200
    """A tree counts as large if it has at least this many nodes."""

    target_last_growth: int = 8
    """At least this much growth is allowed to the last round, which is wasted if it ends late."""

    target_meaningful_count: int = 20
    """Fewer nodes than this say nothing about growth, and fewer cuts than this are ignored."""

    target_least_node_growth: float = 1.2
    """The trees have stopped growing if one has less than this many times the nodes of the last."""

    target_usual_step: float = 0.5
    """The gap grows by this share while the trees are small, and by at most this as they grow."""

    target_least_step_divisor: int = 20
    """While the trees grow, the gap grows by at least itself divided by this number."""

    target_step_after_cuts: int = 2
    """The gap grows by this many times itself after a round whose work was mostly in cuts."""

    target_near_cutoff_steps: float = 0.5
    """A target is raised to the incumbent's cutoff if that is at most this many steps higher."""

    # Finer scalings.

    refinement_least_shrinkage: int = 2
    """A scaling of the core alone is worth a new root if it divides the span of costs by this."""

    # Forecasts of a round's work.

    round_least_growth: float = 1.3
    """A round starts only if the work that is left is this many times that of the last round."""

    round_steady_growth: int = 36
    """A round is going as planned until it has taken this many times the work of the last round."""

    round_overrun: int = 4
    """An open round is expected to need at least this many times the work that it has had."""

    round_late_share: float = 0.4
    """A round is late once it has used this share of the work that was left when it began."""

    round_expected_gap_share: float = 0.75
    """The optimum is expected at this share of the way from the root's bound to the incumbent."""

    # The steps and threads of a round.

    least_step_work: float = 0.1
    """The cap on the work of one step of a round is at least this."""

    round_step_share_of_all: float = 0.25
    """That cap grows to this share of the work of all rounds so far."""

    round_step_share_of_tree: float = 0.5
    """Below the cap, a step runs to the next stall, or for this share of the first tree's work."""

    round_single_thread_nodes: int = 500
    """A tree is shared among threads only once it has more than this many nodes."""

    round_uncompressed_nodes: int = 32
    """A log of up to this many nodes is not worth converting to a smaller integer type."""

    # The search for a solution before a round.

    look_ahead_tuples_per_row: int = 40
    """A quick search for a solution goes before a round with more than this many tuples per row."""

    backtracking_steps_per_tuple: int = 30
    """That search first backtracks, for up to this many steps per tuple of the core."""

    diving_tuples_per_row: int = 10
    """It then dives in a tree over the working set and this many cheapest tuples of each row."""

    diving_nodes_per_row: int = 4
    """The dive ends after about this many nodes per row."""

    # The second tree of a round.

    stall_work: float = 0.01
    """A round has stalled after this much work, and a second tree with cuts starts beside it."""

    stall_congruence_searches: int = 5
    """The first stall is put off by the work of this many searches for a congruence."""

    stall_growth: int = 16
    """Each later stall takes this many times the work of the one before."""

    second_tree_share: float = 0.5
    """The second tree gets this many times the work of the first."""

    promising_cut_gain: float = 0.12
    """The second tree goes on if its zero-half cuts close this share of the round's gap."""

    decisive_cut_gain: float = 0.3
    """The second tree replaces the first if those cuts close this share of the gap."""

    # Cuts from congruences, and branching on inequalities.

    separation_most_inequalities: int = 40
    """A node that can split gets this many inequalities at most, beside its zero-half cuts.

    Each inequality slows every pivot below it.
    """

    congruence_extra_columns: int = 20
    """A congruence is taken to be no accident if it holds for this many more columns than rows."""

    congruence_extra_columns_if_merged: int = 4
    """With merged rows this many are enough, as the tree has no splits to fall back on."""

    congruence_most_multiples: int = 256
    """All multiples of a congruence are tried as cuts if its modulus is at most this."""

    # Zero-half cuts.

    zero_half_most_rows: int = 7
    """A zero-half cut combines at most this many rows."""

    zero_half_most_rows_in_elimination: int = 28
    """Gaussian elimination gives up a set once the set has more than this many rows."""

    zero_half_most_odd_flow: float = 0.7
    """A set of rows gives a cut only if the x of its odd columns adds up to at most this."""

    zero_half_cuts_per_row: int = 2
    """A tree gets at most this many cuts per row, and a batch at most this many on any one row."""

    zero_half_least_gain: float = 0.03
    """A second batch of cuts follows only if the first has closed this share of the gap."""

    zero_half_least_gain_growth: float = 1.002
    """Each later batch must multiply the closed share by this factor for another to follow."""

    # Classes of similar rows.

    similarity_samples_per_index: int = 4
    """Indices are compared on a sample that has up to this many tuples of each index."""

    similarity_cost_quantile: float = 0.75
    """The usual range of the sampled costs runs from the least cost to this quantile."""

    similarity_cost_cap: int = 2
    """Costs are capped at this many times the usual range, so that a big M hides no difference."""

    similarity_most_classes: int = 128
    """An axis is divided into at most this many classes."""

    similarity_most_classes_per_index: float = 0.8
    """An axis is also divided into at most this many classes per index."""

    similarity_least_separation: float = 2.0
    """The centres of classes must lie more than this many times their radius apart."""

    similarity_most_radius: float = 0.5
    """The radius of a class must be less than this share of how much an index's costs vary."""
