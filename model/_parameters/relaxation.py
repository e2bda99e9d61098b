"""Tuning values for the linear relaxation and its approximations."""


class RelaxationParameters:
    simplex_most_rows: int = 4096
    """The simplex keeps a dense inverse, so it and the tree take at most this many rows."""

    # Column generation at the root.

    root_first_per_row: int = 6
    """The first working set of the root has this many of each row's cheapest tuples."""

    root_arbitrary_solutions: int = 8
    """The first working set also has this many arbitrary solutions, to bound the multipliers."""

    root_new_per_row: int = 3
    """Each later pricing at the root looks for this many of each row's cheapest tuples."""

    root_most_extra_per_row: int = 100
    """If a tuple may lack a unit row, pricing adds the largest capacity to that, up to this."""

    root_most_negative_per_tuple: int = 8
    """The root lists at most this many negative reduced costs for each tuple of a solution."""

    root_kept_per_row: int = 8
    """The root prunes its working set to this many tuples per row."""

    root_pruning_iterations: int = 50
    """After this many iterations the working set only grows, so that column generation must end."""

    root_most_iterations: int = 200
    """Column generation stops after this many iterations, even if it still finds new tuples."""

    root_most_pivots_per_row: int = 100
    """One iteration of column generation makes at most about this many pivots per row."""

    root_converged_grains: float = 1 / 8
    """The root is solved once its bound is within this many grains of the simplex's objective."""

    root_first_to_list: int = 24
    """A search that lists all solutions starts with at most this many tuples beyond the basis.

    Where many small changes are independent, each further tuple doubles the solutions in a core.
    """

    # The working set of the smoothed relaxation.

    smoothing_new_per_row: int = 12
    """Each stage of the smoothing prices this many of each row's cheapest tuples."""

    smoothing_new_per_extra_use: int = 2
    """A stage prices this many more per row for each use that the median row has beyond one."""

    smoothing_most_extra_uses: int = 100
    """At most this many extra uses of the median row count towards the tuples that are priced."""

    smoothing_most_per_row: int = 30
    """The smoothing prunes its working set once that has more than this many tuples per row."""

    smoothing_kept_per_row: int = 24
    """The smoothing prunes its working set to this many tuples per row."""

    smoothing_tuples_as_one_row: int = 2
    """This many tuples of a solution count as one row, if that allows a larger working set."""

    smoothing_guess_work_factor: int = 8
    """Pricing under guessed multipliers may take this many times the work of pricing under 0."""

    # The temperature of the smoothed relaxation.

    smoothing_first_temperature_share: float = 1 / 4
    """The first temperature is at least this share of the spread of a lead row's cheapest costs."""

    smoothing_cooling_factor: float = 0.6
    """Each cooling multiplies the temperature by this factor."""

    smoothing_least_temperature: float = 0.25
    """The temperature never falls below this many fixed-point units."""

    smoothing_cooling_error: float = 0.01
    """The temperature may fall once the error of Sinkhorn's iteration is below this."""

    smoothing_few_missing: float = 1.0
    """The temperature may fall if pricing finds less new weight than this per solution tuple."""

    smoothing_none_missing: float = 0.01
    """If pricing finds less new weight than this, the temperature may fall without more pricing."""

    smoothing_coolings_without_pricing: int = 2
    """A stage lowers the temperature at most this many times before it prices."""

    smoothing_most_stages_per_temperature: int = 4
    """The temperature falls after this many stages in any case.

    Where very many tuples nearly tie, some are always missing from the working set.
    """

    # Sinkhorn's iteration at one temperature.

    smoothing_sweeps: tuple[int, ...] = (10, 20, 40, 80, 100, 100)
    """Sinkhorn's iteration runs in batches of this many sweeps, until its error is small enough."""

    smoothing_balanced_error: float = 0.003
    """An error below this is small enough, if no tuple is missing from the working set."""

    smoothing_error_per_missing: float = 10.0
    """The tolerated error grows by this many times itself as the missing weight goes up to 1."""

    smoothing_negligible_cost: float = 16.0
    """A tuple is left out of the iteration if its reduced cost is this many temperatures."""

    smoothing_trust_radius: float = 8.0
    """A multiplier may rise by this many temperatures on the evidence of the working set alone."""

    smoothing_trust_growth: float = 2.0
    """A row's trust radius grows by this factor each time that it holds the multiplier back."""

    smoothing_most_trust_radius: float = 1e6
    """A row's trust radius grows to at most this many temperatures."""

    # Pairwise costs.

    pair_pricing_chunks_per_thread: int = 4
    """The pricing of pairwise costs divides an axis into this many chunks for each thread."""

    core_most_tuples: int = 2**25
    """No core on three axes has more tuples. One on more axes may have as many pairs in all."""

    pricing_most_axes: int = 32
    """Pairwise costs on more axes are never priced, listed or split, and get no tree."""

    # Flows and triangles.

    flow_least_dense_share: float = 0.15
    """A matrix with a smaller share of allowed entries is turned into a list for its flow."""

    quick_flow_entries: int = 2**18
    """A flow on a matrix with up to this many entries is sure to be quick."""

    further_pair_passes: int = 2
    """Where uses are not fixed, the flows of all pairs are repeated so often with new charges."""

    sweeps_per_triangle: int = 12
    """Each pair gets as many triangles as leave time for this many sweeps for each of them."""

    triangle_most_work: float = 20.0
    """That time counts as this much work for each thread at most."""

    triangle_most_shares: int = 2**26
    """All triangles together have at most this many shares, of four bytes each."""

    triangle_first_temperature: float = 1.0
    """The first cooling of the shares begins here."""

    triangle_later_temperature: float = 0.6
    """Each later cooling begins here."""

    triangle_last_temperature: float = 0.02
    """The first cooling ends here."""

    triangle_cooling_growth: float = 2.0
    """Each cooling ends at a temperature that is lower by this factor than the last one's."""

    triangle_first_sweeps: int = 8
    """The first cooling takes this many sweeps."""

    triangle_sweep_growth: int = 4
    """Each cooling takes this many times the sweeps of the last one."""

    triangle_time_share: float = 0.3
    """The last cooling before a time limit plans to use this share of the work left."""

    pair_pricing_least_tuples: int = 2**20
    """Pricing skips pairwise tuples only if there are more than this. Fewer are all priced."""

    quick_rounding_least_entries: int = 2**19
    """Costs with more entries than this are used as they are, if a sample shows no gain in more."""

    least_refinement: int = 16
    """A new scaling must be this many times finer to be worth a restart."""
