"""Numbers as text for people to read."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

_LAST_DIGIT = 1e-15  # of a float, as a share of it
_MOST_DIGITS = 9  # numbers that agree so far are shown as equal


class Total(float):
    """A strategy's result. Its column gets the digits that tell it from every other strategy's."""


def decimals_for(values: Iterable[float]) -> int:
    """Enough to show about five digits of the largest value."""
    largest = _largest(values)
    return 0 if largest >= 10_000 or not largest else min(max(4 - math.floor(math.log10(largest)), 2), 12)


def _decimals_apart(values: Sequence[float]) -> int:
    """Enough for three digits of a column's spread, and two of the least gap between totals."""
    finite = sorted(filter(math.isfinite, values))
    if not (largest := _largest(finite)):
        return 0
    most = min(_MOST_DIGITS - 1 - math.floor(math.log10(largest)), 12)
    gaps = [(b - a, 2) for a, b in pairwise(value for value in finite if isinstance(value, Total))]
    gaps.append((finite[-1] - finite[0], 3))
    wanted = [digits - 1 - math.floor(math.log10(gap) + 1e-6) for gap, digits in gaps if 10.0**-most <= gap < math.inf]
    places = min(max(wanted, default=0), most)
    while places > 0 and all(round(value, places) == round(value, places - 1) for value in finite):
        places -= 1  # a last digit that is 0 all the way down tells nothing apart
    return places


def _largest(values: Iterable[float]) -> float:
    return max((abs(value) for value in values if math.isfinite(value)), default=0)


def show_number(value: float, decimals: int) -> str:
    """To so many decimals, even if it is then 0."""
    return f"{value:.4g}" if abs(value) >= 1e15 else f"{value:z,.{decimals}f}"


def show_column(values: Sequence[str | float | None]) -> list[str]:
    """A column's numbers share their decimals, unless that would hide a small one."""
    numbers = [value for value in values if isinstance(value, float)]
    places, least = max(decimals_for(numbers), _decimals_apart(numbers)), _LAST_DIGIT * _largest(numbers)

    def show(value: str | float | None) -> str:
        if isinstance(value, float):
            hidden = least < abs(value) < 10.0 ** (1 - places) / 2
            return f"{value:.2g}" if hidden else show_number(value, places)
        return f"{value:,}" if isinstance(value, int) else value or ""

    return [show(value) for value in values]


def short(value: float, digits: int = 4) -> str:
    """So many significant digits, but every digit before the point."""
    rounded = float(f"{value:.{digits}g}")
    return f"{value:z,.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e15 else f"{rounded:z,.{digits}g}"


def share(part: float) -> str:
    """A percentage that is never rounded to none or to all."""
    if 0 < part < 0.001 or 0.999 < part < 1:
        return "under 0.1%" if part < 0.5 else "over 99.9%"
    return f"{part:.1%}"
