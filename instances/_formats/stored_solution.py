"""What the file of a solution holds."""

from dataclasses import dataclass

from ...support._arrays import Array
from .._numbers import Cost


@dataclass(frozen=True, eq=False)
class StoredSolution:
    """A solution as a file states it, feasible or not. `axial.read_solution` returns one.

    Attributes
    ----------
    assignment : ndarray of int
        A row for each tuple, in the file's order, with indices counted from 0.
    cost : int, Decimal or None
        The total that the file claims, if any.
    tuple_costs : tuple or None
        The cost that the file claims for each tuple, if any.

    Examples
    --------
    >>> import axial, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "best.sol")
    ...     _ = path.write_text("cost: 5\\n1 2\\n2 1\\n")
    ...     stored = axial.read_solution(path, [[9, 2], [3, 9]])
    >>> stored.assignment.tolist(), stored.cost
    ([[0, 1], [1, 0]], 5)
    """

    assignment: Array
    cost: Cost | None = None
    tuple_costs: tuple[Cost, ...] | None = None
