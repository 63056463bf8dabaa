"""The names of columns, from a header of one or more rows."""

from collections import Counter
from itertools import groupby

from .layout import Layout


def column_names(layout: Layout) -> list[tuple[str, ...]]:
    """For each column, its name and then its other names. Empty for a column with no header."""
    width = max((line.filled[-1] + 1 for line in layout.header), default=0)
    rows = [[line.at(i) for i in range(width)] for line in layout.header]
    for level in reversed(range(len(rows) - 1)):
        rows[level] = _spread(rows[level], rows[level + 1])
    uses = Counter(text for parts in zip(*rows, strict=True) for text in set(parts))
    names: list[tuple[str, ...]] = []
    for parts in zip(*rows, strict=True):
        filled = list(dict.fromkeys(filter(None, parts)))
        own = [part for part in (parts[layout.main], *reversed(filled)) if part and uses[part] == 1]
        pairs = [f"{a} {b}" for a in filled for b in filled if a != b]
        best = [part for part in own if part.isidentifier() and part == parts[layout.main]] or own
        names.append(tuple(dict.fromkeys(filter(None, (*best[:1], " ".join(filled), *filled, *pairs)))))
    return names


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """A group's name, such as Males, holds for the headers to its right, up to a gap or the next name."""
    spread = list(upper)
    for i in range(1, len(upper)):
        if not upper[i] and lower[i] and lower[i - 1]:
            spread[i] = spread[i - 1]
    # A name that is centred over its group would spread into the next: then groups don't begin alike.
    uses = Counter(filter(None, lower))
    groups = [[text for _, text in group] for _, group in groupby(zip(spread, lower, strict=True), lambda p: p[0])]
    starts = {next(filter(None, group)) for group in groups if any(uses[text] > 1 for text in group)}
    return spread if len(starts) <= 1 else upper
