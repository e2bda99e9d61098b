"""The errors that users can catch."""


class InputError(ValueError):
    """An argument or a file breaks a rule. The message names the place and the rule."""


class SolverError(RuntimeError):
    """A MILP back end is missing, died, or gave an answer that its tuples do not bear out."""


def excerpt(value: object) -> str:
    """Quote a piece of input for a message, shortened and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
