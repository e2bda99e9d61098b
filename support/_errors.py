"""The errors that users can catch."""

_LONGEST_EXCERPT = 40
_ELLIPSIS = "..."


class InputError(ValueError):
    """An argument or a file breaks a rule. The message names the place and the rule.

    Examples
    --------
    >>> import axial
    >>> try:
    ...     axial.solve([[1, 2], [3, 4]], threads=0)
    ... except axial.InputError as error:
    ...     print(error)
    threads must be a whole number of at least 1, not '0'
    """


class SolverError(RuntimeError):
    """A MILP back end is missing, died, or gave an answer that its tuples do not bear out.

    Examples
    --------
    Fall back on the native solver:

    >>> import axial
    >>> costs = [[1, 2], [2, 1]]
    >>> try:
    ...     result = axial.solve(costs, solver="scip")
    ... except axial.SolverError:
    ...     result = axial.solve(costs)
    >>> result.cost
    2
    """


def excerpt(value: object) -> str:
    """Quote a piece of input for a message, shortened and with control characters escaped."""
    text = str(value)
    if len(text) > _LONGEST_EXCERPT:
        text = text[: _LONGEST_EXCERPT - len(_ELLIPSIS)] + _ELLIPSIS
    return repr(text)


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    if character.isprintable():
        return character
    return ascii(character).strip("'")
