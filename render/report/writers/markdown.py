"""Markdown with pipe tables and LaTeX, as GitHub and pandoc read it."""

import hashlib
import re
from collections.abc import Iterable
from urllib.parse import quote

from ...mathematics.latex import latex
from ..document import (
    Anchors,
    Block,
    Break,
    Document,
    Facts,
    Figure,
    Heading,
    Link,
    Listing,
    Math,
    Paragraph,
    Styled,
    Table,
    Text,
    as_text,
    legible,
)

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_TAGS = {"strong": "b", "emphasis": "i", "code": "code", "subscript": "sub"}
# An underscore inside a word is plain text already, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]{}|$~^#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|\w+:)|(?<=www)\.")


def write_markdown(document: Document, folder: str) -> tuple[str, dict[str, bytes]]:
    """The text, and by name the pictures that it expects in `folder`, beside it."""
    writer = _Writer(document, folder)
    parts = [f"# {_escaped(document.title)}", *(_opening(_escaped(line)) for line in document.byline)]
    for number, section in enumerate(document.sections):
        parts.append(f"## {writer.anchor([section.key])}{f'{number} ' if number else ''}{_escaped(section.title)}")
        parts += [writer.block(block, label) for label, block in document.numbered(number)]
        if not number:
            links = [Link(listed.key, listed.title) for listed in document.sections[1:]]
            parts += ["## Contents", writer.block(Listing(links, numbered=True), "")]
    return legible("\n\n".join([*parts, "---", _escaped(document.footer)])) + "\n", writer.pictures


class _Writer:
    def __init__(self, document: Document, folder: str) -> None:
        self._anchors, self._folder = Anchors(document), folder
        self.pictures: dict[str, bytes] = {}

    def anchor(self, keys: Iterable[str]) -> str:
        anchor = self._anchors.place(keys)
        return anchor and f'<a id="{anchor}"></a>'

    def block(self, block: Block, number: str) -> str:
        match block:
            case Heading(title, key):
                return f"### {self.anchor([key])}{f'{number} {_escaped(title)}'.strip()}"
            case Paragraph(Math(line), "equation"):
                return f"$$\n{latex(line)}\n$$"
            case Paragraph(text):
                return _opening(self._inline(text))
            case Listing(items, numbered):
                marks = (f"{i + 1}." if numbered else "-" for i in range(len(items)))
                return "\n".join(f"{mark} {_opening(self._inline(x))}" for mark, x in zip(marks, items, strict=True))
            case Facts(pairs):
                return "\n".join(f"- **{self._inline(term)}:** {self._inline(said)}" for term, said in pairs)
            case Table():
                return self._table(block, number)
            case Figure(caption, picture):
                # Named by its content, so that a report never shows the picture of another run.
                data = picture.render("png")
                name = f"figure-{hashlib.sha256(data).hexdigest()[:12]}.png"
                self.pictures[name] = data
                image = f"![{number or 'Figure'}]({quote(self._folder, errors='surrogateescape')}/{name})"
                return f"{image}\n\n{self._caption(number, caption)}"

    def _caption(self, number: str, caption: Text) -> str:
        return _opening(f"**{number}.** " * bool(number) + self._inline(caption))

    def _table(self, table: Table, number: str) -> str:
        rows = [[_escaped(column.header) for column in table.columns]]
        rows.append(["--:" if column.numeric else ":--" for column in table.columns])
        for row in table.rows:
            first, *others = map(self._inline, row.cells)
            rows.append([self.anchor(row.keys) + first, *others, *[""] * (len(table.columns) - len(row.cells))])
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in rows)
        notes = [_opening(self._inline(note)) for note in table.notes]
        return "\n\n".join(filter(None, [self._caption(number, table.caption), grid, *notes]))

    def _inline(self, text: Text) -> str:
        match text:
            case str():
                return _escaped(text)
            case Styled("note", content):
                return f"<br>{self._inline(content)}"
            case Styled(style, content):
                # Tags, since asterisks stop working next to punctuation.
                return f"<{_TAGS[style]}>{self._inline(content)}</{_TAGS[style]}>"
            case Link(target, content):
                anchor = self._anchors.find(target)
                return f"[{self._inline(content)}](#{anchor})" if anchor else self._inline(content)
            case Math(line):
                return self._inline(simple) if (simple := as_text(line)) else f"${latex(line)}$"
            case Break():
                return "<br>"
        return "".join(map(self._inline, text))


def _escaped(text: str) -> str:
    text = _MARKUP.sub(r"\\\g<0>", re.sub(r"\s+", " ", text))
    return re.sub(r"[&<>]|!$", lambda found: _ENTITIES.get(found[0], r"\!"), text)


def _opening(text: str) -> str:
    """Text that begins a line, and must not begin a list or a heading."""
    return re.sub(r"^([0-9]+(?=[.)](?: |$))|(?=[-+=:]))", r"\1\\", text.strip())
