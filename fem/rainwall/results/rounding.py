"""Numbers as tables and pages show them."""

import math


def number(value: float | None, style: str = ".1f") -> str:
    """A value in the format `style`, or a dash if there is none."""
    return "-" if value is None or math.isnan(value) else format(value, "z" + style)


def factor(value: float | None) -> str:
    """A safety factor. One under 1 is never rounded up to 1.00."""
    if value == math.inf:
        return "cannot fail"
    return number(0.99 if value is not None and 0.99 < value < 1 else value, ".2f")


def hours(value: float | None) -> str:
    """A time in hours, to the precision that a table needs."""
    return number(value, ".0f" if value is not None and value >= 100 else ".3g")


def metres(value: float) -> str:
    """A depth, to two digits."""
    return f"{float(f'{value:.2g}'):g}"
