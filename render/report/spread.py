"""A base value in one cell, where it may differ by member, subgroup and strategy."""

from collections.abc import Mapping, Sequence

from ...analysis.base_values import Course, Values
from ...compiler.expr import Expr
from ...compiler.graph import Graph
from ...compiler.unparse import unparse
from .document import Link, Styled, Text, joined, lines, note, strong
from .families import partition
from .wording import amount, course_text, members_text, series

_LISTED, _RANGES = 32, 8  # different values, or ranges over time, beyond which one range stands for all
_LINES = 4  # of numbered members, beyond which they are run together
_VARIANT = ("subgroup", "strategy")
Point = tuple[str, ...]


def spread(values: Sequence[Values], sets: Mapping[str, Sequence[str]], graph: Graph) -> Text:
    """`values` has an item for each entry of a group, and `sets` gives each entry's members."""
    axes = [*_VARIANT, *sets]
    found = [
        ((subgroup or "", strategy, *(column[i] for column in sets.values())), value)
        for i, by_variant in enumerate(values)
        for (subgroup, strategy), value in by_variant.items()
    ]
    distinct = {id(value): value for _, value in found}
    words = {key: unparse(v, graph) if isinstance(v, Expr) else course_text(v) for key, v in distinct.items()}
    shown = [(point, words[id(value)]) for point, value in found]
    if not shown:
        return Styled("emphasis", "never reached")
    kept = list(range(len(axes)))
    for axis in (1, 0, *kept[2:]):
        if _project(shown, [other for other in kept if other != axis]) is not None:
            kept.remove(axis)
    table = _project(shown, kept)
    courses = [value for _, value in found if isinstance(value, Course)]
    most = _RANGES if any(", by " in value for _, value in shown) else _LISTED
    if table is None or (len(set(table.values())) > most and len(courses) == len(found)):
        reasons = [axes[axis] for axis in kept] if table else ["state"]
        reasons += dict.fromkeys(clock for course in courses for clock in course.clocks)
        low, high = min(course.low for course in courses), max(course.high for course in courses)
        return f"{amount(low)} to {amount(high)}, by {series(reasons)}"
    kinds = [axes[axis] for axis in kept if axis < len(_VARIANT)]
    # A member that is a bare number would be taken for a value.
    numbered = any(member.replace(".", "").isdigit() for point in table for member in point[len(kinds) :])
    lead = f"{'/'.join(axes[axis] for axis in kept[len(kinds) :])}\u00a0" * numbered
    clocks = {value.partition(", by ")[2] for value in table.values()}
    if len(set(table.values())) > 1 and len(clocks) == 1 and (clock := clocks.pop()) and len(courses) == len(found):
        ranges = {point: value.partition(", by ")[0] for point, value in table.items()}
        return [_listed(ranges, kinds, lead), note(f"by {clock}")]
    return _listed(table, kinds, lead)


def _project(shown: Sequence[tuple[Point, str]], axes: Sequence[int]) -> dict[Point, str] | None:
    """The values by these axes alone, or None if those don't settle them."""
    table: dict[Point, str] = {}
    for point, value in shown:
        if table.setdefault(tuple(point[axis] for axis in axes), value) != value:
            return None
    return table


def _listed(table: Mapping[Point, str], kinds: Sequence[str], lead: str) -> Text:
    by_variant: dict[Point, list[tuple[Point, str]]] = {}
    for point, value in table.items():
        by_variant.setdefault(point[: len(kinds)], []).append((point[len(kinds) :], value))
    plain: list[Text] = []  # these go first, or they would seem to fall under the heading before them
    headed: list[Text] = []
    for variants in partition(by_variant, lambda variant: tuple(by_variant[variant])):
        alike = partition(by_variant[variants[0]], lambda pair: pair[1])
        names = joined(joined((Link(f"{k}:{n}", n) for k, n in zip(kinds, v, strict=True)), "/") for v in variants)
        if len(alike) == 1:
            plain.append(_named(names, alike[0][0][1]))
            continue
        parts = [_named(lead + members_text(["/".join(members) for members, _ in same]), same[0][1]) for same in alike]
        short = (not lead or len(alike) > _LINES) and all(" " not in same[0][1] for same in alike)
        headed += [names and strong(["in ", names]), joined(parts, "; ") if short else lines(parts)]
    return lines([*plain, *headed])


def _named(names: Text, value: Text) -> Text:
    return [Styled("emphasis", [names, ":"]), "\u00a0", value] if names else value
