"""Max-sum message passing with reinforcement, which picks tuples that nearly form a solution.

This is our own variation of max-product for matchings (Bayati, Shah and Sharma, 2005), with
reinforcement (Braunstein and Zecchina, 2006).

Each tuple has a *belief*, which starts as minus its reduced cost. A positive belief means that the
tuple should be chosen. Each row sends each of its tuples a *message*, which is subtracted from the
belief. If the row may be used c times, the message is the value of its c-th best alternative. The
alternatives are its other tuples, and leaving a use spare. A row with more than c positive beliefs
is a *conflict*.

A *sweep* updates all messages. Sweep number s then multiplies all beliefs by 1 + rate * s, which
drives them apart until no conflict is left. The *total reinforcement* by then is rate * s**2. A run
is planned for some number of sweeps, and goes on for a while longer if conflicts are left.
"""

import numpy as np

from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.heuristics import Messages

_SLICE_WORK = 0.012  # After this much work, Python looks at the clock.


def final_beliefs(messages: Messages, work_per_sweep: float, effort: Effort) -> Array:
    """Pass messages to the end of the run, and return the belief in each tuple."""
    most_sweeps = 1 + int(_SLICE_WORK / work_per_sweep)
    while not messages.is_finished:
        effort.spend(messages.go_on(most_sweeps) * work_per_sweep)
    return np.asarray(messages.beliefs)
