"""Tuning values for the presolve steps."""


class PresolveParameters:
    # Floats on a grid

    grid_least_tuples: int = 512
    """Floats are put on a grid only with more tuples than this. Among fewer, no tie stalls."""

    grid_sample_entries: int = 256
    """The step of the grid is guessed from up to this many entries of each array of costs."""

    grid_most_steps: int = 2**14
    """A grid has at most this many steps from 0 to the largest entry. A finer one has few ties."""

    grid_most_steps_per_gap: int = 100
    """The smallest difference between two sampled entries may span up to this many steps."""

    grid_most_long_integers: int = 2**20
    """If a big M has too many steps for 64 bits, a grid is used only up to this many entries."""

    # The reward for the most tuples

    usual_cost_share: float = 0.02
    """Before any solution is known, a chosen tuple is taken to cost this share of the range."""

    # Components

    seconds_per_component: float = 0.003
    """A component takes about this long to its first solution."""

    seconds_to_first_solution: float = 1.5
    """Components that would take longer than this between them are first searched as one."""

    listing_most_tuples: int = 2**24
    """Pairwise costs with more tuples than this are split by their pairs, without a list."""

    splitting_most_pairs: int = 2**24
    """A matrix with more allowed pairs than this is not used for that split."""

    listing_most_entries: int = 2**23
    """Pairwise costs stay as they are once a list of their tuples has this many indices."""

    listing_most_steps: int = 200
    """So they do once listing has taken this many steps, each of a few milliseconds."""

    joint_list_most_tuples: int = 2**12
    """Components with up to this many tuples go into one list, which is then split further."""

    joint_list_most_sparse_tuples: int = 2**20
    """So do components with up to this many tuples, if most of those are forbidden."""

    batch_member_rows: int = 8
    """Under capacities or dummies, components with up to this many rows are searched in batches."""

    batch_rows: int = 64
    """Such a batch has about this many rows."""

    # Identical indices

    merging_least_rows: int = 24
    """Identical indices are merged only from this many rows up. Fewer are solved sooner."""

    merging_sample_entries: int = 32
    """Indices are first compared on this many entries each, which mostly shows that they differ."""

    merging_most_classes_per_row: float = 0.6
    """Identical indices are merged only if that leaves at most this share of the rows."""
