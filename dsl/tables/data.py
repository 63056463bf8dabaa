"""A table's cells, once read."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from ..diagnostics import listed, suggest
from ..source import Span


@dataclass(frozen=True, slots=True)
class Band:
    """Keys from `low` up to, but not including, `high`. None means no end.

    `border` is a written end that the neighbouring row may claim: the 5 of `0-5`, or the 85 of `over 85`.
    """

    low: Fraction | None
    high: Fraction | None
    border: Fraction | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Cell:
    """`number` is set if the cell reads as one, `band` if it reads as a span such as `60-64`.

    `doubt` says why a cell that looks like a number can't be read safely, and what settles it.
    """

    text: str
    span: Span
    number: Fraction | None = None
    band: Band | None = None
    doubt: str = ""

    @property
    def fault(self) -> str:
        """Why it is not taken as a number."""
        if self.doubt:
            return f"`{self.text}` can't be read safely"
        return f"`{self.text}` is not a number" if self.text else "this cell is empty"


@dataclass(frozen=True)
class Corrected:
    """A cell as printed and as corrected."""

    row: int
    column: int
    printed: Cell
    reason: str


@dataclass(frozen=True)
class TableData:
    """Headers as the file has them, and rows of equal length with corrections applied.

    `aliases` holds each column's other names, such as the parts of a header of two rows, and `positions` its place
    in the file, from 1. `digest` is the SHA-256 of the file as it was read, and empty for a table written in place.
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    corrected: tuple[Corrected, ...] = field(default=())
    aliases: tuple[tuple[str, ...], ...] = field(default=())
    positions: tuple[int, ...] = field(default=())
    digest: str = ""

    def find(self, header: str) -> list[int]:
        """The columns that `header` names: those spelt just so, else those that match loosely."""
        for spelling, columns in self._index:
            if found := columns.get(spelling(header)):
                return list(found)
        return []

    @cached_property
    def _index(self) -> list[tuple[Callable[[str], str], dict[str, dict[int, None]]]]:
        names = [*enumerate(self.columns), *((i, name) for i, names in enumerate(self.aliases) for name in names)]
        shortened = [(i, re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", name)) for i, name in names]
        # Case counts before it is ignored, since a life table has both lx and Lx.
        spellings: list[Callable[[str], str]] = [str, _unspaced, plain_header, plain_header]
        index: list[tuple[Callable[[str], str], dict[str, dict[int, None]]]] = []
        for spelling, spelt in zip(spellings, (names, names, names, shortened), strict=True):
            index.append((spelling, {}))
            for i, name in sorted(spelt):
                if key := spelling(name):
                    index[-1][1].setdefault(key, {})[i] = None
        return index

    def no_column(self, header: str) -> str:
        """Help for a header that names no column, or more than one."""
        found = self.find(header)
        if not found:
            others = (name for names in self.aliases for name in names if name.isidentifier())
            return suggest(header, [*map(self.spelt, range(len(self.columns))), *others])
        if all(self.find(self.columns[i]) == [i] for i in found):
            return f"write one of {listed(map(self.spelt, found))}"
        places = [self.positions[i] if self.positions else i + 1 for i in found]
        return f"name them by position in the table, as in names = {{ first = {places[0]}, second = {places[1]} }}"

    def spelt(self, column: int) -> str:
        """A column's name as it is written after the table's in an expression."""
        name = re.sub(r"\W+", "_", self.columns[column]).strip("_")
        return name if name.isidentifier() and self.find(name) == [column] else f"'{self.columns[column]}'"


def _unspaced(header: str) -> str:
    return re.sub(r"[^\w<>≤≥]+|_", "", header)


def plain_header(header: str) -> str:
    """Headers match regardless of case, spaces and punctuation."""
    return _unspaced(header.casefold())


def loose_text(text: str) -> str:
    """What is left of a cell without the slips of typing: case, full-width letters, a stop or a footnote's mark."""
    return unicodedata.normalize("NFKC", text[:200].rstrip(" .*†‡¹²³")).casefold()
