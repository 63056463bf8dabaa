"""Tables."""

from pydantic import Field

from .base import Named, Prose, Word, WordOrNumber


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
    columns: list[Word] | None = None
    """The headers of a table written in place."""
    rows: list[list[WordOrNumber]] | None = None
    """The rows of a table written in place."""
    keys: list[Word] = Field(default_factory=list)
    """The columns that a value is looked up by, in the order of the lookup's arguments."""
    match: Word | dict[Word, Word] | None = None
    """How numeric keys match: "step" (the default), "linear" or "exact". For all keys, or by key."""
    outside: Word | dict[Word, Word] | None = None
    """What a key outside the table gives: "error" (the default) or "nearest". For all keys, or by key."""
    where: dict[Word, WordOrNumber] = Field(default_factory=dict)
    """Keeps only the rows with these values, such as { Year = 2015 }."""
    corrections: list[Correction] = Field(default_factory=list)
    """Cells to correct, each with its reason."""
