"""The paper's two tables."""

from collections.abc import Iterable

from .support._files import PathName
from .support._workers import quiet
from .verify._paper._report import Table
from .verify._paper._table1 import run_table1
from .verify._paper._table2 import run_table2


def reproduce_table1(
    data: PathName | None = None, *, seed: int = 0, repeats: int = 1, jobs: int | None = None
) -> Table:
    """Recompute Table 1 on the original files in a folder or zip, or else on the stand-ins.

    `seed` picks the tie-breaks and the stand-ins; 0 means SciPy's tie-breaks and the built-in
    stand-ins. `repeats` runs that many seeds in turn, and adds their spread to the summary.
    """
    return run_table1(data, seed, repeats, jobs, quiet)


def reproduce_table2(
    *,
    sizes: Iterable[int] | None = None,
    instances: int | None = None,
    starts: int | None = None,
    seed: int = 0,
    set: str = "random",
    confirm_all: bool = False,
    jobs: int | None = None,
) -> Table:
    """Repeat the experiment of Table 2: by default n = 10..19, ten instances each, n³ starts each.

    `set` is "random" or "balas-saltzman". CBC confirms each step of the chain that beats both
    parents and a sample of the others, or every step with `confirm_all`. The numbers do not depend
    on `jobs`.
    """
    return run_table2(sizes, instances, starts, seed, set, confirm_all, jobs, quiet)
