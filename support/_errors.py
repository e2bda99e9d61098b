"""The errors that users can catch, and the text that goes into them."""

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
    """A solver failed, so there is no answer.

    A MILP back end may be missing, die, or give an answer that does not match its own tuples. The
    native solver fails only through a bug in axial, such as a proof that the checker rejects.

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


class DiskIsFull(MemoryError):
    """A temporary file cannot grow. A search ends as it does when the memory is full."""


def our_bug(fault: str) -> SolverError:
    """Return the error for a fault that no input should be able to cause."""
    return SolverError(
        f"{fault}. This is a bug in axial, and no fault of your input. Please report it with "
        "the problem. Until it is fixed, a MILP back end such as cp-sat may solve the problem."
    )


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
