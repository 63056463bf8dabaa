"""Tables in the graph, and how a lookup becomes arithmetic."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy
from numpy.typing import NDArray

from ..dsl import effort
from ..dsl.diagnostics import Diagnostic, ModelError, suggest
from ..dsl.schema.tables import Table as TableEntry
from ..dsl.source import Span
from ..dsl.tables.data import Band, Cell, TableData
from .expr import ZERO, Axis, Expr, fail, node, num, outside, pick, text
from .primitives import locate

Match = Literal["text", "step", "linear", "exact"]
_SUGGESTION = 1_000  # steps of looking for a near word


@dataclass(frozen=True)
class Key:
    column: int
    match: Match
    nearest: bool = False


@dataclass(frozen=True)
class Branch:
    """The rows that one key chooses among: by `words` if it is text, else on `axis`. A row's number ends the tree."""

    below: list["Branch | int"]
    axis: Axis | None = None
    points: list[Fraction] = field(default_factory=list)
    words: dict[str, int] = field(default_factory=dict)

    @cached_property
    def borders(self) -> tuple[NDArray[numpy.float64], NDArray[numpy.float64]]:
        assert self.axis
        return numpy.array(self.axis.starts), numpy.array(self.axis.ends)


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

    @cached_property
    def index(self) -> Branch | int:
        """Text keys go first, so that each of their groups may have numeric rows of its own."""
        return _branch(self, list(range(len(self.data.rows))), sorted(self.keys, key=lambda key: key.match != "text"))

    def number(self, row: int, column: int) -> Fraction:
        """Raises `ModelError` if the cell holds none."""
        cell = self.data.rows[row][column]
        if cell.number is None:
            raise ModelError([self.no_number(cell, column)])
        return cell.number

    def no_number(self, cell: Cell, column: int) -> Diagnostic:
        message = f"column `{self.data.columns[column]}` of table `{self.name}`: {cell.fault}"
        return Diagnostic("E121", message, cell.span, help=cell.doubt or "put a number there, or correct the cell")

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
    order = sorted(zip(table.keys, keys, strict=True), key=lambda pair: pair[0].match != "text")

    def descend(branch: Branch | int, level: int) -> Expr:
        if isinstance(branch, int):
            return cell_value(table, branch, column, named)
        key, given = order[level]
        header = table.data.columns[key.column]
        if branch.axis is None:
            word = key_text(given)
            if word is None:
                message = f"the key `{header}` of table `{table.name}` is text, so it can't vary in a run"
                return fail("E114", message, "write that column as numbers, or as bands such as 60-64")
            if word not in branch.words:
                effort.spend(_SUGGESTION + len(branch.words) // 10)
                message = f"table `{table.name}` has no row for {header} = '{word}'"
                return fail("E123", message, suggest(word, branch.words))
            return descend(branch.below[branch.words[word]], level + 1)
        if given.op == "num":
            piece = int(locate(float(given.value), *branch.borders))
            if piece < 0:
                return node("fail", value=outside(branch.axis, float(given.value)))
            if key.match != "linear":
                return descend(branch.below[piece], level + 1)
            first = max(piece - key.nearest, 0)
            ends = branch.below[first : first + (1 if key.nearest and not piece else 2)]
            (x0, *x1), (y0, *y1) = branch.points[first : first + 2], [descend(end, level + 1) for end in ends]
            return y0 + (given - x0) * (y1[0] - y0) / (x1[0] - x0) if y1 and given.value != x0 else y0
        values = [descend(below, level + 1) for below in branch.below]
        if key.match == "linear":
            return _interpolate(key, given, branch.axis, branch.points, values)
        return pick(given, branch.axis, values)

    return descend(table.index, 0)


def _branch(table: Table, rows: list[int], keys: list[Key]) -> Branch | int:
    if not keys:
        return rows[0]
    key, header = keys[0], table.data.columns[keys[0].column]
    groups: dict[str | Fraction | float, list[int]] = defaultdict(list)
    for row in rows:
        groups[key_value(table.data.rows[row][key.column], key)].append(row)
    values = list(groups) if key.match == "text" else sorted(groups)
    below = [_branch(table, groups[value], keys[1:]) for value in values]
    if key.match == "text":
        return Branch(below, words={str(word): i for i, word in enumerate(values)})
    cells = [table.data.rows[groups[value][0]][key.column] for value in values]
    if key.match == "linear":
        return Branch(below, _line_axis(table.name, header, key, cells), [Fraction(value) for value in values])
    return Branch(below, _axis(table.name, header, key, cells))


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


def _line_axis(table: str, header: str, key: Key, cells: list[Cell]) -> Axis:
    """A piece from each point to the next, then the last point; with `nearest`, a level piece before the first."""
    starts = [float(key_value(cell, key)) for cell in cells]
    ends = [*starts[1:], math.inf if key.nearest or cells[-1].band else starts[-1]]
    if key.nearest:
        starts, ends = [-math.inf, *starts], [starts[0], *ends]
    return Axis(table, header, tuple(starts), tuple(ends))


def _interpolate(key: Key, given: Expr, axis: Axis, points: list[Fraction], values: list[Expr]) -> Expr:
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(zip(points, values, strict=True))] + [ZERO]
    if key.nearest:
        points, values, slopes = [points[0], *points], [values[0], *values], [ZERO, *slopes]
    return pick(given, axis, values) + (given - pick(given, axis, map(num, points))) * pick(given, axis, slopes)
