"""A file's cells as text, before any of them is known to be a header, a value or a note."""

import re
from dataclasses import dataclass, replace

from .. import limits
from ..diagnostics import refusal
from ..located import Text
from ..source import Source, Span

_CORNER = r"\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,6})?"


@dataclass(frozen=True, slots=True)
class Line:
    """One row of a file. `number` counts from 1, and `exact` lists the cells that a workbook stores as numbers."""

    number: int
    texts: list[str]
    span: Span
    exact: frozenset[int] = frozenset()

    def at(self, column: int) -> str:
        return self.texts[column] if column < len(self.texts) else ""

    @property
    def filled(self) -> list[int]:
        return [i for i, text in enumerate(self.texts) if text]

    def spans(self) -> list[Span]:
        """Where each cell is. One that tidying has changed gets the rest of the line."""
        source, at, end = self.span.source, self.span.start, self.span.end
        found = []
        for text in self.texts:
            start = source.text.find(text, at, end)
            found.append(Span(source, at, end) if start < 0 else Span(source, start, start + len(text)))
            at = at if start < 0 else min(start + len(text) + 1, end)
        return found


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. `delimiter` is empty for a workbook, whose cells can't slip sideways.

    `likeliest` is the code page that the text was read in, where that is in doubt.
    """

    source: Source
    lines: list[Line]
    delimiter: str
    likeliest: str | None = None


@dataclass
class Budget:
    """What is left of the limits that all the tables of a model share."""

    bytes: int = limits.TABLE_BYTES
    cells: int = limits.TABLE_CELLS

    def spend(self, span: Span, *, bytes: int = 0, cells: int = 0) -> None:
        self.bytes, self.cells = self.bytes - bytes, self.cells - cells
        if self.exhausted:
            limit = f"{limits.TABLE_BYTES:,} bytes" if self.bytes < 0 else f"{limits.TABLE_CELLS:,} cells"
            raise refusal("E106", f"the model's tables hold more than {limit}", span, "keep only what the model needs")

    @property
    def exhausted(self) -> bool:
        return min(self.bytes, self.cells) < 0


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def parse_range(written: Text | None) -> tuple[range, range]:
    """The rows, from 1, and the columns, from 0, of a range such as A6:F107, A:F or 6:107."""
    if written is None:
        return range(1, 2**31), range(2**31)
    found = re.fullmatch(f"{_CORNER}:{_CORNER}", written.replace(" ", ""))
    if found and (found[1] or found[2]) and (found[3] or found[4]):
        rows = range(int(found[2] or 1), int(found[4] or 2**31) + 1)
        columns = range(column_number(found[1] or "A") - 1, column_number(found[3] or "ZZZZ"))
        if rows and columns:
            return rows, columns
    help = 'write the top left and bottom right cells, as in "A6:F107"; or rows alone, "6:107"; or columns, "A:F"'
    raise refusal("E120", f"`{written}` is not a range", written.span, help)


def within(grid: Grid, rows: range, columns: range) -> Grid:
    """The part of a grid in a range. Cells to its left are blanked, so that the others keep their positions."""
    lines = [line for line in grid.lines if line.number in rows]
    if columns.start or any(len(line.texts) > columns.stop for line in lines):
        cut = ([""] * min(columns.start, len(line.texts)) + line.texts[columns.start : columns.stop] for line in lines)
        lines = [replace(line, texts=texts) for line, texts in zip(lines, cut, strict=True) if any(texts)]
    return replace(grid, lines=lines)
