"""Tuning values for the heuristics.

A *child* is a new solution that is made near the best ones so far. Penalties and weights are in
*cost units*, in which about two tuples per row have a reduced cost of 1 or less. Where a value is a
range to draw from, the logarithm of the drawn number is uniform.
"""


class HeuristicParameters:
    # The first solution

    first_solution_rounds: int = 3
    """The first solution has each of its axes reassigned up to this many times."""

    first_solution_work: float = 0.3
    """Beyond this much work, reassignment ends as soon as every axis has prices."""

    # Reassignment of an axis by an auction

    auction_most_entries: int = 2**27
    """An axis is reassigned only if the matrix of its auction has at most this many entries."""

    auction_most_objects_per_bidder: int = 4
    """With more objects per bidder there is no auction, as dummy bidders would take too long."""

    auction_sample_bidders: int = 32
    """The bid increments are chosen from the costs of about this many bidders."""

    auction_near_objects: int = 8
    """A bidder's *margin* is how much more than its best object the one this far behind costs."""

    auction_cold_increment: float = 0.25
    """Without prices, the first increment is this share of the usual spread of a bidder's costs."""

    auction_warm_increment: float = 0.5
    """With good prices, the first increment is this share of the median margin."""

    auction_last_increment: float = 0.01
    """The last increment is this share of the median margin."""

    auction_least_increment: int = 16
    """No increment is smaller than this, in the integer costs of the auction."""

    auction_increment_divisor: int = 5
    """Each phase of an auction divides the increment by this number."""

    # The share of the work that goes to smoothing

    first_stages: int = 3
    """Smoothing runs this many stages before the first child is made."""

    most_first_stages: int = 8
    """Smoothing runs up to this many first stages while the incumbent would beat any child."""

    much_missing_weight: float = 0.3
    """Smoothing gets its high share while pricing finds this much new weight per tuple."""

    multipliers_high_loss: float = 1 / 4
    """Smoothing also gets its high share while its temperature causes this share of the gap."""

    multipliers_least_loss: float = 1 / 300
    """Smoothing pauses once its temperature causes at most this share of the gap."""

    multipliers_least_loss_if_small: float = 1 / 10
    """On a small component, where a tree has the better bound, smoothing pauses at this share."""

    multipliers_high_share: float = 4.0
    """At its high share, smoothing gets about this many times the work of the children."""

    multipliers_share_before_solution: float = 1.0
    """Otherwise smoothing gets about this many times their work while no solution is known."""

    multipliers_low_share: float = 0.5
    """Once a solution is known, smoothing gets about this many times their work until it pauses."""

    big_m_ratio: int = 2**10
    """Costs may be worth capping if their range is this many times the cost of a solution."""

    # The population

    population_size: int = 12
    """The population keeps this many of the best children."""

    # All children

    child_share: float = 0.04
    """A child gets this share of the work that all children have had so far."""

    least_child_work: float = 0.004
    """A child gets at least this much work."""

    children_before_deadline: int = 3
    """A child gets so little work that at least this many would fit into the time left."""

    child_renewal_cooling: float = 0.5
    """Children take up new multipliers once the temperature has fallen to this share."""

    child_noise_width: float = 3.0
    """The noise on the reduced costs spans this many times the bonus for a parent's tuple."""

    rich_tuples: int = 40_000
    """Children of a small problem choose among this many tuples, if that is many per row."""

    rich_per_row: tuple[int, int] = (20, 100)
    """That longer list is made only from the first number per row up, and is cut to the second."""

    rich_work: float = 0.15
    """Making the longer list may take this much work, beyond what the children have had."""

    # The cost unit

    cost_unit_tuples_per_slot: int = 2
    """Where no row is shared, about this many tuples per row cost one unit or less."""

    cost_unit_tuples_per_use: int = 2
    """Where rows are shared, about this many tuples per use of a row cost one unit or less."""

    cost_unit_highest_quantile: float = 0.75
    """In a small working set, the unit ends at this quantile of the reduced costs at the latest."""

    cost_unit_chosen_share: float = 0.25
    """Where rows are shared, a solution is taken to use at most this share of the working set."""

    # Children where no row is shared

    unit_child_fresh_share: float = 0.25
    """This share of the children has no parent."""

    unit_child_polished_share: float = 0.1
    """This share of the children is the incumbent after more ejection chains."""

    unit_child_one_parent_share: float = 0.5
    """This share of the other children has the incumbent as its only parent, and the rest two."""

    unit_child_bonuses: tuple[float, float] = (0.1, 0.8)
    """The bonus for a parent's tuple is drawn from this range, as a share of the gap per tuple."""

    unit_child_penalties: tuple[float, ...] = (2.0, 4.0, 8.0)
    """The penalty for leaving a required row unused is one of these, at random."""

    unit_child_tuples_per_slot: int = 12
    """A tuple takes part in message passing if it is among this many cheapest of some row."""

    unit_child_sweeps: tuple[int, int] = (100, 20_000)
    """The planned number of sweeps of message passing lies in this range."""

    unit_child_most_reinforcement: float = 30.0
    """Message passing ends at this total reinforcement, even if conflicts are left."""

    unit_child_passing_share: float = 0.8
    """Message passing gets this share of a child's work if no row is required."""

    unit_child_passing_share_if_required: float = 0.2
    """Message passing gets this share of a child's work if some row is required."""

    unit_child_fresh_passing_factor: int = 4
    """With no parent and no required row, message passing gets this many times its share."""

    unit_child_completing_turns: tuple[int, int] = (50, 50_000)
    """The number of turns of a search for a chain that completes a child lies in this range."""

    unit_child_polishing_turns: tuple[int, int] = (20, 1000)
    """Polishing the incumbent draws its turns from this range. A new child gets the fewest."""

    unit_child_polishing_share: float = 0.2
    """Polishing a new child gets this share of a child's work."""

    unit_child_reassigning_share: float = 0.2
    """A complete child has its axes reassigned if that takes less than this share of its work."""

    # Ejection chains

    chain_most_holes: int = 8
    """One chain covers at most as many holes as this many tuples have rows."""

    chain_detour: int = 2
    """On its way, a chain may open as many further rows as this many tuples have."""

    chain_least_turns_per_hole: int = 20
    """Where many holes share the turns, the search for each gets at least this many."""

    chain_saving_quantile: float = 0.98
    """An ejected tuple is expected to save at most this quantile of a solution's reduced costs."""

    chain_least_ejection_weight: float = 1e-3
    """Each tuple has this weight in the draw for ejection, plus its cost above the median."""

    # Children where rows are shared

    shared_child_fresh_share: float = 0.3
    """This share of the children has no parent."""

    shared_child_polished_share: float = 0.3
    """This share of the children is the incumbent after more kicks."""

    shared_child_bonuses: tuple[float, float] = (0.05, 0.6)
    """The bonus for a parent's tuple is drawn from this range, as a share of the gap per tuple."""

    shared_child_penalties: tuple[float, float] = (1.0, 6.0)
    """The penalty for each missing use of a required row is drawn from this range."""

    shared_child_tuples_per_row: int = 8
    """This many of each row's cheapest tuples take part in message passing."""

    shared_child_tuples_per_use: int = 2
    """For each use that a row allows, this many more of its tuples take part."""

    shared_child_sweeps: tuple[int, int] = (30, 20_000)
    """The planned number of sweeps of message passing lies in this range."""

    shared_child_most_reinforcement: float = 12.0
    """Message passing ends at this total reinforcement, even if conflicts are left."""

    shared_child_passing_share: float = 0.7
    """Message passing gets this share of a child's work, and the local search the rest."""

    shared_child_repair_weights: tuple[float, float] = (1.0, 5.0)
    """The weight with which all rows begin the repair of a child is drawn from this range."""

    shared_child_repair_work_factor: int = 3
    """The repair may take this many times the work of the kicks that follow it."""

    shared_child_first_repair_work: float = 0.05
    """While the population is empty, the repair may take at least this much work."""

    shared_child_kick_weights: tuple[float, float] = (0.1, 1.5)
    """The weight of all rows during the kicks is drawn from this range."""

    # The greedy solution, and joining.

    greedy_first_per_row: int = 8
    """The first round of the greedy solution sorts about this many tuples for each row."""

    greedy_growth: int = 4
    """Each later round sorts this many times as many."""

    greedy_most_candidates: int = 2**17
    """That growth ends at this many."""

    greedy_rounds: int = 6
    """The rows that are left after this many rounds get arbitrary tuples."""

    joining_most_entries: int = 2**24
    """Axes are reassigned by flows only if the matrix of one has at most this many entries."""

    joining_children_per_fresh: int = 4
    """One child in this many is joined afresh, and not from the best solution."""

    annealing_most_rows: int = 400
    """Up to so many rows, some children of joining are the best solution, annealed."""

    annealing_share: float = 0.4
    """Annealing then takes this share of the work of joining."""

    annealing_sweeps: int = 100
    """An annealing tries each swap about so many times."""

    annealing_most_rises: float = 0.2
    """At its hottest, between a tenth of this share of the moves and all of it raise the cost."""

    joining_first_work: float = 0.3
    """Joining counts as having had so much more work when it last gained. On many axes and
    under a time limit, it has a leading share for so long.
    """

    joining_patience: float = 3.0
    """It keeps a full share until its work has grown by this factor since it last gained."""

    shakes_per_child: int = 8
    """If no row is required, a child is the best of this many passes under noise."""

    shaking_noise: float = 0.05
    """That noise goes up to this share of a tuple's usual gain."""

    shaking_pair_gain: float = 0.3
    """A tuple that has no forbidden pair with a new index earns about this share of that gain."""

    shaking_loss_share: float = 0.1
    """A tuple that would be dropped for its cost still pays this share of it."""
