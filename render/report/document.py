"""A document in no particular format. Plain strings are always text, and never markup.

Links name their target by a key such as `value:p_die`. Whatever lists that key first is where they lead.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Protocol, TypeAlias

from ..mathematics.terms import COMMA, Line, Script, Symbol


@dataclass(frozen=True)
class Styled:
    """A `note` is small, and begins a line of its own."""

    style: Literal["strong", "emphasis", "code", "note", "subscript"]
    content: "Text"


@dataclass(frozen=True)
class Link:
    target: str
    content: "Text"


@dataclass(frozen=True)
class Math:
    line: Line


@dataclass(frozen=True)
class Break:
    pass


Text: TypeAlias = "str | Styled | Link | Math | Break | Sequence[Text]"


@dataclass(frozen=True)
class Heading:
    title: str
    key: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    style: Literal["plain", "lead", "note", "equation"] = "plain"


@dataclass(frozen=True)
class Listing:
    items: Sequence[Text]
    numbered: bool = False


@dataclass(frozen=True)
class Facts:
    """Terms, each with what is said of it."""

    pairs: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class Column:
    """`share` is its width relative to the others. A `ruled` column of numbers has a line on its left."""

    header: str
    share: float = 1
    numeric: bool = False
    ruled: bool = False


@dataclass(frozen=True)
class Row:
    """A `band` has one cell, which spans the table and heads the rows below it."""

    cells: Sequence[Text]
    keys: Sequence[str] = ()
    band: bool = False


@dataclass(frozen=True)
class Table:
    """One with no caption has no number."""

    caption: Text
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[Text] = ()
    dense: bool = False

    @property
    def is_narrow(self) -> bool:
        """Whether it is a few columns of numbers, which would be hard to read across a whole page."""
        return self.dense and len(self.columns) <= 4 and all(column.numeric for column in self.columns[1:])

    def without_empty_columns(self) -> "Table":
        plain = [row for row in self.rows if not row.band]
        kept = [i for i in range(len(self.columns)) if any(row.cells[i] for row in plain)]
        rows = [row if row.band else Row([row.cells[i] for i in kept], row.keys) for row in self.rows]
        return Table(self.caption, [self.columns[i] for i in kept], rows, self.notes, self.dense)


class Picture(Protocol):
    def render(self, format: str, /) -> bytes: ...


@dataclass(frozen=True)
class Figure:
    """`choices` gives what to show when a node is chosen, by the names of the places that the node stands for."""

    caption: str
    picture: Picture
    choices: "Chooser | None" = None


Block: TypeAlias = Heading | Paragraph | Listing | Facts | Table | Figure


class Chooser(Protocol):
    def __call__(self, places: Sequence[str], drawn: frozenset[str], /) -> Sequence[Block]: ...


@dataclass(frozen=True)
class Section:
    title: str
    key: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """The first section is the summary, which has no number. `hints` describe the targets of links."""

    title: str
    byline: Sequence[str]
    footer: str
    sections: Sequence[Section]
    hints: dict[str, str] = field(default_factory=dict)

    def numbered(self, number: int) -> Iterator[tuple[str, Block]]:
        """A section's blocks, each with its number if it has one: `2.1`, `Table 2.1` or `Figure 2.1`."""
        counts = {"": 0, "Table ": 0, "Figure ": 0}
        for block in self.sections[number].blocks:
            word = {Heading: "", Table: "Table ", Figure: "Figure "}.get(type(block))
            if word is None or not number or (isinstance(block, Table) and not block.caption):
                yield "", block
            else:
                counts[word] += 1
                yield f"{word}{number}.{counts[word]}", block

    @cached_property
    def anchors(self) -> dict[str, str]:
        """For each key, an id of ASCII letters, digits and _, short enough for a bookmark in Word."""
        anchors: dict[str, str] = {}
        taken: dict[str, int] = {}
        for keys in self._keys():
            if fresh := [key for key in keys if key and key not in anchors]:
                stem = re.sub(r"[^A-Za-z0-9]+", "_", fresh[0])[:32].strip("_")
                taken[stem.lower()] = count = taken.get(stem.lower(), 0) + 1
                anchors |= dict.fromkeys(fresh, stem if count == 1 else f"{stem}__{count}")
        return anchors

    def _keys(self) -> Iterator[Sequence[str]]:
        for section in self.sections:
            yield [section.key]
            for block in section.blocks:
                if isinstance(block, Heading):
                    yield [block.key]
                elif isinstance(block, Table):
                    yield from (row.keys for row in block.rows)


class Anchors:
    """Hands each id out once, to the first block that lists its key, as a writer goes through a document."""

    def __init__(self, document: Document) -> None:
        self.ids = document.anchors
        self._placed: set[str] = set()

    def find(self, target: str) -> str:
        return self.ids.get(target, "")

    def place(self, keys: Iterable[str]) -> str:
        anchor = next((self.ids[key] for key in keys if key in self.ids and self.ids[key] not in self._placed), "")
        self._placed.add(anchor)
        return anchor


def strong(content: Text) -> Styled:
    return Styled("strong", content)


def code(content: Text) -> Styled:
    return Styled("code", content)


def note(content: Text) -> Text:
    return Styled("note", content) if content else ""


def quoted(message: str) -> list[Text]:
    """A message of the compiler, with its `names` as code."""
    return [code(part) if i % 2 else part for i, part in enumerate(message.split("`"))]


def joined(parts: Iterable[Text], between: Text = ", ") -> list[Text]:
    return [piece for part in parts if part for piece in (between, part)][1:]


def lines(parts: Iterable[Text]) -> list[Text]:
    return joined(parts, Break())


def as_text(line: Line) -> "Text | None":
    """A lone name or number as ordinary text, which can be a link where mathematics can't."""

    def word(symbol: Symbol) -> Text:
        return Styled("emphasis", symbol.text) if symbol.style == "name" else ", " if symbol == COMMA else symbol.text

    match line:
        case (Symbol() as alone,):
            return Link(alone.target, word(alone))
        case (Script((Symbol() as name,), script, raised=False),):
            keys = [word(key) for key in script if isinstance(key, Symbol) and key.style != "operator"]
            return Link(name.target, [word(name), Styled("subscript", keys)]) if len(keys) == len(script) else None
    return None


def legible(text: str) -> str:
    """Without what XML forbids, and what would reorder the text around it."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
