"""What is known of a MILP back end before it is loaded."""

from typing import NamedTuple


class Backend(NamedTuple):
    """`module.run(name, request)` gives a `Reply`, right for coefficients up to `widest`.

    Without `firm_bound`, its bound forgets the nodes that a gap or an interrupt made it drop.
    """

    name: str
    module: str
    widest: int
    firm_bound: bool = False
