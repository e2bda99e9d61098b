"""The result of matching."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..instances._answer import verdict_text
from ..instances._certificate import Certificate
from ..instances._instance import Instance
from ..instances._numbers import Cost
from ..instances._status import Status
from ..model._result import Result
from ..support._arguments import as_choice
from ..support._arrays import Array
from ..support._files import PathName
from ..support._layouts import TEXT_FORMATS
from .balance import Difference, differences
from .balance_text import balance_text
from .model import Model, gap_in_percent
from .people import SET_COLUMN, People

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Matching:
    """Matched sets of rows. `axial.match` returns one.

    Attributes
    ----------
    status, gap_percent, certificate, checked
        As in a `Result`. "optimal" covers the number of sets or members as well as the cost.
    cost : int or float
        The sum of the distances within the sets.
    bound : int, float or None
        No matching with as many sets and members costs less.
    sets : int
        How many sets there are.
    instance : Instance
        The problem that the certificate is about, with an axis for each group. With `ratio` or
        `incomplete`, its costs include a penalty for each missing member.
    rules : dict
        The options of that problem, for ``check(instance, certificate, **rules)``.

    Examples
    --------
    >>> import axial, pandas as pd
    >>> people = pd.DataFrame({"arm": ["a", "b", "b"], "age": [30, 50, 32]})
    >>> print(axial.match(people, group="arm", on="age"))
    1 set, 1 of 3 rows left out: optimal, cost 2
    """

    status: Status
    cost: Cost | None
    bound: Cost | None
    gap_percent: float | None
    sets: int
    certificate: Certificate | None = field(repr=False)
    instance: Instance = field(repr=False)
    _people: People = field(repr=False)
    _result: Result = field(repr=False)
    _set_numbers: Array = field(repr=False)  # By row. A row that is left out has 0.
    _verdict: str = field(repr=False)
    checked: bool = False
    rules: dict[str, Any] = field(repr=False)

    def _differences(self) -> list[Difference]:
        return differences(self._people, self._set_numbers)

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the table with a column "match".

        Returns
        -------
        pandas.DataFrame
            Each row has the number of its set, from 1, or a missing value if it was left out.

        Examples
        --------
        >>> import axial, pandas as pd
        >>> people = pd.DataFrame({"arm": ["a", "b", "b"], "age": [30, 50, 32]})
        >>> axial.match(people, group="arm", on="age").to_dataframe()["match"].tolist()
        [1, <NA>, 1]
        """
        import pandas as pd

        numbers = self._set_numbers.copy()
        return self._people.frame.assign(
            **{SET_COLUMN: pd.arrays.IntegerArray(numbers, numbers == 0)}
        )

    def balance(self, *, means: bool = False) -> "pd.DataFrame":
        """Return the groups' standardised mean differences, before and after matching.

        Parameters
        ----------
        means : bool, default False
            Add the two groups' means, as first_before, second_before, first_after and second_after.
            For a category they are shares, and for dates they are days since 1970.

        Returns
        -------
        pandas.DataFrame
            One row for each covariate in `balance_on` and each pair of groups. A category has such
            rows for each of its levels. The difference is the first group's mean minus the
            second's, divided by their pooled standard deviation. That is the square root of the
            mean of their two variances before matching.

        Examples
        --------
        >>> import axial, pandas as pd
        >>> people = pd.DataFrame({"arm": ["a", "b", "b"], "age": [30, 50, 32]})
        >>> axial.match(people, group="arm", on="age").balance().round(2)
          covariate first second  before  after
        0       age     a      b   -1.22  -0.22
        """
        import pandas as pd

        rows = [difference.figures() for difference in self._differences()]
        frame = pd.DataFrame(rows)
        return frame if means else frame.loc[:, :"after"]

    def to_text(self, format: str = "table") -> str:
        """Return the balance table, with each group's means or shares.

        Parameters
        ----------
        format : {"table", "csv", "markdown", "latex", "json"}, default "table"
            CSV and JSON have all digits, and the columns of ``balance(means=True)``.

        Returns
        -------
        str
            The text, with no line break at its end.

        Raises
        ------
        InputError
            If the format is unknown.

        Examples
        --------
        >>> import axial, pandas as pd
        >>> people = pd.DataFrame({"arm": ["a", "b", "b"], "age": [30, 50, 32]})
        >>> print(axial.match(people, group="arm", on="age").to_text("markdown"))
        Balance of the groups before and after matching
        <BLANKLINE>
        | covariate | before a | before b | before SMD | after a | after b | after SMD |
        | --- | ---: | ---: | ---: | ---: | ---: | ---: |
        | age | 30.00 | 41.00 | -1.222 | 30.00 | 32.00 | -0.222 |
        ...
        """
        as_choice(format, "format", TEXT_FORMATS)
        return balance_text(self._people, self._set_numbers, format)

    def plot(self, path: PathName) -> None:
        """Draw the balance as a Love plot.

        Parameters
        ----------
        path : path
            A .png, .svg or .pdf file.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> import axial, pandas as pd, tempfile
        >>> people = pd.DataFrame({"arm": ["a", "b", "b"], "age": [30, 50, 32]})
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     axial.match(people, group="arm", on="age").plot(f"{folder}/balance.svg")
        """
        from .plot import plot_balance

        plot_balance(path, self._differences())

    def __str__(self) -> str:
        rows = len(self._people.frame)
        left_out = rows - np.count_nonzero(self._set_numbers)
        noun = "set" if self.sets == 1 else "sets"
        return f"{self.sets} {noun}, {left_out} of {rows} rows left out: {self._verdict}"


def matching_of(people: People, model: Model, result: Result) -> Matching:
    set_numbers = model.set_numbers(result.assignment, len(people.frame))
    cost, bound = model.as_distances(result.cost, result.bound)
    status = result.status
    gap_percent = result.gap_percent
    verdict = str(result)
    if model.penalty is not None:
        if cost is None:  # The time ran out before the first solution, but no set at all is one.
            status, cost = Status.FEASIBLE, 0
        may_grow = model.may_grow(result.cost, result.bound)
        gap_percent = None if may_grow or bound is None else gap_in_percent(cost, bound)
        verdict = verdict_text(status, cost, None if may_grow else bound, result.exact)
        verdict += "; more rows may be matchable" if may_grow else ""
    return Matching(
        status=status,
        cost=cost,
        bound=bound,
        gap_percent=gap_percent,
        sets=int(set_numbers.max(initial=0)),
        certificate=result.certificate,
        instance=model.instance,
        rules=model.rules,
        _people=people,
        _result=result,
        _set_numbers=set_numbers,
        _verdict=verdict,
        checked=result.checked,
    )
