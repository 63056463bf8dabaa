"""A table's cells, once read."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from ..source import Span


@dataclass(frozen=True, slots=True)
class Band:
    """Keys from `low` up to, but not including, `high`. None means no end."""

    low: Fraction | None
    high: Fraction | None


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


@dataclass(frozen=True)
class Corrected:
    """A cell as printed and as corrected."""

    row: int
    column: int
    printed: Cell
    reason: str


@dataclass(frozen=True)
class TableData:
    """Headers as the file has them, and rows of equal length with corrections applied."""

    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    corrected: tuple[Corrected, ...] = field(default=())

    def find(self, header: str) -> list[int]:
        """The columns that `header` names: the one spelt just so, else those that match loosely."""
        exact = [i for i, column in enumerate(self.columns) if column == header]
        return exact or [i for i, column in enumerate(self.columns) if plain_header(column) == plain_header(header)]


def plain_header(header: str) -> str:
    """Headers match regardless of case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())
