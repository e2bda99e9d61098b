"""Numbers as text."""

from decimal import Decimal


def number_text(value: object) -> str:
    """A number as text; decimals never in scientific notation."""
    return format(value, "f") if isinstance(value, Decimal) else str(value)
