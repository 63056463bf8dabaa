"""Tables."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Named, Plain, Prose, Whole, Word, WordOrNumber
from .uncertainty import UncertainColumns


class Correction(Named):
    """A cell that is laid over the table as printed."""

    row: dict[Word, WordOrNumber]
    """The keys of the rows to correct, such as { age = 60 }."""
    column: Word
    """The column to correct."""
    value: WordOrNumber
    """The right value."""
    reason: Prose
    """Why the printed value is wrong."""


class Table(Named):
    """Rows of data, from a file or written in place."""

    file: Word | None = None
    """A CSV, TSV, text or xlsx file, relative to the model."""
    sheet: WordOrNumber | None = None
    """The name of the sheet, in a workbook that has several."""
    range: Word | None = None
    """The part of the file to read, header included: "A6:F107", rows "6:107" or columns "A:F"."""
    header_rows: Annotated[Whole, Field(ge=0, le=10)] | None = None
    """How many rows the header has, where the file leaves that in doubt."""
    decimal: Annotated[Literal[".", ","], Plain] | None = None
    """The decimal mark, where the file leaves it in doubt: "." reads 1,234 as 1234, and "," as 1.234."""
    delimiter: Annotated[Literal[",", ";", "\t", "|", " "], Plain] | None = None
    """What separates the cells of a text file, where the file leaves that in doubt."""
    encoding: Word | None = None
    """The code page of a text file that is not Unicode, such as "cp1251"."""
    names: dict[Word, WordOrNumber] = Field(default_factory=dict)
    """Names for columns, each with the header or the position that it stands for: { male = "Males qx", female = 9 }."""
    columns: list[WordOrNumber] | None = None
    """The headers of a table written in place, or of a file that has none."""
    rows: list[list[WordOrNumber]] | None = None
    """The rows of a table written in place."""
    keys: list[Word] = Field(default_factory=list)
    """The columns that a value is looked up by, in the order of the lookup's arguments."""
    match: Word | dict[Word, Word] | None = None
    """How numeric keys match: "step" (the default), "linear", "exact", or as "text". For all keys, or by key."""
    outside: Word | dict[Word, Word] | None = None
    """What a key outside the table gives: "error" (the default) or "nearest". For all keys, or by key."""
    where: dict[Word, WordOrNumber] = Field(default_factory=dict)
    """Keeps only the rows with these values, such as { Year = 2015 }."""
    corrections: list[Correction] = Field(default_factory=list)
    """Cells to correct, each with its reason."""
    uncertain: UncertainColumns = Field(default_factory=dict)
    """Columns that vary in sensitivity analysis, such as { risk = "beta(sd=se)" }, where `se` is another column."""
