"""Tuning values for the choice of methods, and for how they share the work."""


class SearchParameters:
    grace_seconds: float = 0.5
    """The floors may run this long past a time limit."""

    floor_work_per_entry: float = 6e-8
    """The floors improve their solution for this much work for each entry of the costs."""

    floor_work_under_limit: float = 0.15
    """Under a time limit, they may go on for at least this much work."""

    agreeing_pairs_least_tuples: int = 2**15
    """The shortcut for pairs that agree is tried only on a problem with more tuples than this."""

    agreeing_pairs_sample_indices: int = 8
    """It is first tried on this many indices of each axis."""

    agreeing_pairs_convexity: float = 2.0**-8
    """To break ties, its joins add this multiple of each entry's square."""

    leading_sum_share: float = 4.0
    """The triangles get this share while their bound is the best, and so does a guided join."""

    trailing_share: float = 0.08
    """A method on pairwise costs gets this share while another has the better bound or solution."""

    pricing_first_work: float = 0.03
    """On many axes, a step that prices may take this much more than the work of all before it."""

    pricing_trial_work: float = 0.5
    """There the heuristics that price have a full share for this much work, even if they trail."""

    work_per_row_between_reports: float = 2e-5
    """The cost and the bound are gathered this seldom, which keeps that to 5 % of the work."""

    small_rows: int = 500
    """A small component has at most this many rows. Its tree starts before the heuristics."""

    small_tuples: int = 2**22
    """A small component also has at most this many tuples, so that pricing is quick."""

    head_start_seconds: float = 0.6
    """The tree of a small component runs alone for this long."""

    head_start_share: float = 0.25
    """The head start takes at most this share of the time left."""

    steady_head_start_work: float = 3.0
    """A tree that grows as planned runs alone for this much work, if there is no clock to keep."""

    root_retry_growth: float = 3.0
    """A root with slow pricing may take this many times its estimate, which then grows alike."""

    root_work_per_heuristic_work: int = 3
    """A large component's root waits until it takes at most this many times the work so far."""

    flow_share: float = 0.6
    """The flows of pairs that agree show nothing until they end, and get this share of the time."""

    horizon_work: float = 3600.0
    """With no time limit, an exact search counts as promising if it may end within this work."""

    promising_share: float = 1 / 0.06
    """An exact search that may end in time gets this many times the work of the heuristics."""

    tree_share: float = 2.0
    """Any other tree gets this many times the work of the heuristics."""

    core_share: float = 1 / 9
    """Any other search of a core gets this many times the work of the heuristics."""

    last_round_share: float = 0.8
    """The last round before a time limit plans to use this share of the time left."""

    crowded_core_per_row: int = 10
    """Once a core has this many tuples per row, the tree tries to leave out a big M."""

    crowded_core_growth: int = 2
    """If that fails, the tree tries again once a core is this many times as large."""

    core_first_work: float = 1.0
    """A core may still turn out easy until the heuristics have had this much work."""

    core_first_work_per_row: float = 0.001
    """That work grows by this much for each row."""

    core_look_growth: int = 3
    """The core is listed again whenever the work of the heuristics has grown by this factor."""

    core_tuples_per_row: int = 10
    """The core of a large component is searched if it has up to this many tuples per row."""

    core_tuples_per_work: int = 10_000
    """It may have this many more for each second of work that the heuristics have had."""

    core_shrinkage: float = 0.7
    """Where a tree could take all rows, a core's largest component may have this share of them."""

    core_step_work: float = 0.1
    """A step in a core takes at least this work, as gathering its solution is a pass over it."""

    k_best_one_tree_rows: int = 100
    """The k best of up to this many rows come from one tree, whose proof VIPR can express."""

    k_best_least_for_guess: int = 6
    """The cost of the k-th best solution is guessed only once this many solutions are listed."""

    k_best_guess_margin: float = 1.6
    """That guess aims at this many times k solutions, as too low a target wastes a round."""

    k_best_first_share: float = 0.5
    """The search for the k best gives this share of a time limit to the best solution alone."""
