"""Tables in the graph, and how a lookup becomes arithmetic."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from ..dsl.diagnostics import suggest
from ..dsl.schema.tables import Table as TableEntry
from ..dsl.source import Span
from ..dsl.tables.data import Band, Cell, TableData
from .expr import ZERO, Axis, Expr, fail, num, pick, text

Match = Literal["text", "step", "linear", "exact"]


@dataclass(frozen=True)
class Key:
    column: int
    match: Match
    nearest: bool = False


@dataclass(frozen=True)
class Table:
    """`uncertain` names the parameter that stands for a cell, by (row, column)."""

    name: str
    label: str
    span: Span
    data: TableData
    keys: tuple[Key, ...]
    entry: TableEntry
    uncertain: Mapping[tuple[int, int], str] = field(default_factory=dict)

    def is_text(self, column: int) -> bool:
        """Whether a column holds words, which may serve as keys, and no numbers."""
        return all(row[column].number is None and not row[column].doubt for row in self.data.rows)


def key_value(cell: Cell, key: Key) -> str | Fraction | float:
    """What tells rows apart under one key."""
    if key.match == "text":
        return cell.text
    if cell.band:
        return -math.inf if cell.band.low is None else cell.band.low
    assert cell.number is not None
    return cell.number


def key_text(value: Expr) -> str | None:
    """A constant as a member's name or a text key."""
    if value.op == "num":
        return f"{float(value.value):.15g}"
    return value.value if value.op == "text" else None


def member_value(member: str) -> Expr:
    """A member as a value: a number if it is written as one, otherwise text."""
    if re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,12})?", member) and key_text(number := num(Fraction(member))) == member:
        return number
    return text(member)


def cell_value(table: Table, row: int, column: int, named: Callable[[str], Expr]) -> Expr:
    if name := table.uncertain.get((row, column)):
        return named(name)
    cell = table.data.rows[row][column]
    return text(cell.text) if cell.number is None else num(cell.number)


def look_up(table: Table, column: int, keys: Sequence[Expr], named: Callable[[str], Expr]) -> Expr:
    """The lowered value of `table.column(keys)`. `named` lowers the parameter behind an uncertain cell."""
    for given in keys:
        if given.op in ("fail", "broken"):
            return given
    # Text keys go first, so that each of their groups may have numeric rows of its own.
    order = sorted(zip(table.keys, keys, strict=True), key=lambda pair: pair[0].match != "text")

    def descend(rows: list[int], level: int) -> Expr:
        if level == len(order):
            return cell_value(table, rows[0], column, named)
        key, given = order[level]
        header = table.data.columns[key.column]
        groups: dict[str | Fraction | float, list[int]] = defaultdict(list)
        for row in rows:
            groups[key_value(table.data.rows[row][key.column], key)].append(row)
        if key.match == "text":
            word = key_text(given)
            if word is None:
                return fail("E114", f"the key `{header}` of table `{table.name}` is text, so it can't vary in a run")
            if word not in groups:
                message = f"table `{table.name}` has no row for {header} = '{word}'"
                return fail("E123", message, suggest(word, map(str, groups)))
            return descend(groups[word], level + 1)
        ordered = [groups[value] for value in sorted(groups)]
        cells = [table.data.rows[group[0]][key.column] for group in ordered]
        values = [descend(group, level + 1) for group in ordered]
        if key.match == "linear":
            return _interpolate(table.name, header, key, given, cells, values)
        return pick(given, _axis(table.name, header, key, cells), values)

    return descend(list(range(len(table.data.rows))), 0)


def _axis(table: str, header: str, key: Key, cells: list[Cell]) -> Axis:
    starts = [float(key_value(cell, key)) for cell in cells]
    plain_ends = starts if key.match == "exact" else [*starts[1:], starts[-1] + 1]
    ends = [_band_end(cell.band) if cell.band else end for cell, end in zip(cells, plain_ends, strict=True)]
    # `0-5, 5-10` is a way to write bands too: a row never reaches into the next.
    ends = [min(end, following) for end, following in zip(ends, [*starts[1:], math.inf], strict=True)]
    if key.nearest:
        borders = [(end + start) / 2 for end, start in zip(ends, starts[1:], strict=False)]
        starts, ends = [-math.inf, *borders], [*borders, math.inf]
    return Axis(table, header, tuple(starts), tuple(ends))


def _band_end(band: Band) -> float:
    return math.inf if band.high is None else float(band.high)


def _interpolate(table: str, header: str, key: Key, given: Expr, cells: list[Cell], values: list[Expr]) -> Expr:
    points = [Fraction(key_value(cell, key)) for cell in cells]
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(zip(points, values, strict=True))] + [ZERO]
    starts = [float(point) for point in points]
    ends = [*starts[1:], math.inf if key.nearest or (cells[-1].band and not cells[-1].band.high) else starts[-1]]
    if key.nearest:
        points, values, slopes = [points[0], *points], [values[0], *values], [ZERO, *slopes]
        starts, ends = [-math.inf, *starts], [starts[0], *ends]
    axis = Axis(table, header, tuple(starts), tuple(ends))
    return pick(given, axis, values) + (given - pick(given, axis, map(num, points))) * pick(given, axis, slopes)
