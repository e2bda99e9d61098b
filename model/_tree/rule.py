"""Sets up the rule of a certificate for the kernel, with limits that rule out any overflow."""

import numpy as np

from ...support._arrays import Array
from ...support._integers import fixed_width
from .._kernels.pricing import NONE
from .._kernels.tree import Columns, Rule
from .._relaxation.scaling import Scaling


def new_rule(scaling: Scaling, columns: Columns, rhs: Array) -> Rule:
    """`rhs` has each row's capacity, and then each inequality's right-hand side."""
    uses = scaling.subproblem.uses
    most = fixed_width(rhs)
    on_inequalities = np.zeros(columns.inequality_count, np.int64)
    largest = fixed_width(np.abs(columns.inequalities).max(axis=1, initial=0))
    # A bound moves by about this much if each multiplier moves by 1.
    use_count = int(abs(most).sum() + uses.most_tuples * largest.sum())
    within_a_bound = 2**62 // (use_count * (len(uses.shape) + 2))
    within_a_reduced_cost = NONE // (2 * (len(uses.shape) + int(largest.sum())))
    return Rule(
        columns,
        max_multiplier=min(scaling.max_multiplier, within_a_bound, within_a_reduced_cost),
        use_count=use_count,
        ceilings=np.append(scaling.ceilings, on_inequalities),
        empty_minima=np.append(scaling.empty_minima, on_inequalities),
        kinks=np.append(scaling.kinks, on_inequalities),
        least=np.append(uses.least_by_row, on_inequalities),
        most=most,
        keeps_all=uses.keeps_all,
        is_plain=uses.is_plain or uses.repeats,  # Merged rows were plain before they were merged.
    )
