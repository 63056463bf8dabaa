"""Numbers, lists and lengths of time, in words."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from pathlib import PurePath

from ...analysis.base_values import Course
from ...compiler.functions import UNITS
from ...compiler.graph import Graph
from ...dsl.diagnostics import Diagnostic, counted


def signed(number: str) -> str:
    """With a minus sign for its hyphen."""
    return number.replace("-", "−")


def amount(value: float, digits: int = 4) -> str:
    """About `digits` digits, and more where fewer would make a probability look certain."""
    if 100 <= abs(value) < 1e15:
        shown = f"{value:,.{max(digits - 2, 0)}f}"
        shown = shown.rstrip("0").rstrip(".") if "." in shown else shown
    else:
        while digits < 12 and 1e-12 < abs(value - 1) < 10.0 ** (1 - digits):
            digits += 1
        shown = f"{value:z.{digits}g}"
        if "e-0" in shown and abs(value) > 1e-7:
            shown = f"{float(shown):.{digits + 7}f}".rstrip("0")
    return signed(shown)


def exactly(value: float) -> str:
    """An input, to twelve digits."""
    return amount(value, 12) if abs(value) < 100 else signed(f"{value:,.12g}")


def rounded(value: float) -> str:
    """An amount of money."""
    return amount(value, 2) if abs(value) >= 100 or 0 < abs(value) < 0.1 else signed(f"{value:z.2f}")


def interval(low: float, high: float, digits: int = 6) -> str:
    return f"{amount(low, digits)} to {amount(high, digits)}"


def series(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:] + "." * (not words.endswith((".", "?", "!")))


def duration(years: Fraction) -> str:
    """In the longest unit of which it is a whole number."""
    for unit, length in UNITS.items():
        if (years / length).denominator == 1:
            return counted(int(years / length), unit)
    return f"{amount(float(years))} years"


def readings(numbers: Sequence[int]) -> str:
    """Whole numbers in order, with the middle of a long even stretch left out."""
    stretches: list[list[int]] = []
    for number in numbers:
        last = stretches[-1] if stretches else []
        if len(last) == 1 or (last and number - last[-1] == last[1] - last[0]):
            last.append(number)
        else:
            stretches.append([number])
    shown = []
    for stretch in stretches:
        if len(stretch) > 2 and all(b - a == 1 for a, b in pairwise(stretch)):
            shown.append(f"{stretch[0]} to {stretch[-1]}")
        else:
            shown += [*map(str, stretch[:2]), "…", str(stretch[-1])] if len(stretch) > 5 else map(str, stretch)
    return ", ".join(shown)


def members_text(members: Sequence[str]) -> str:
    """A long stretch of whole numbers is shortened."""
    if len(members) > 8 and all(
        member.isascii() and member.isdigit() and member == str(int(member)) for member in members
    ):
        numbers = [int(member) for member in members]
        if numbers == sorted(numbers):
            return readings(numbers)
    return ", ".join(members)


def course_text(course: Course) -> str:
    if not course.clocks:
        return amount(course.low)
    runs = [(next(points)[0], shown) for shown, points in groupby(course.points, lambda point: amount(point[1]))]
    clock = course.clocks[0]
    if len(runs) == 2 and runs[1][0] == course.points[1][0]:
        return f"{runs[0][1]} at {clock}\u00a0{runs[0][0]}, then {runs[1][1]}"
    if 0 < len(runs) <= 3:
        return ", then ".join([runs[0][1], *(f"{shown} from {clock}\u00a0{start}" for start, shown in runs[1:])])
    if len({shown for _, shown in runs}) == 2 and course.low == 0:
        when = readings([reading for reading, value in course.points if value])
        return f"{amount(course.high)} at {clock} {when}, else 0"
    return f"{amount(course.low)} to {amount(course.high)}, by {series(course.clocks)}"


def other_file(found: Diagnostic, graph: Graph) -> str:
    """Where a finding's line is, such as `of life.csv`, or nothing if that is the model's own file."""
    return "" if found.file == graph.source.name else f"of {PurePath(found.file).name}"
