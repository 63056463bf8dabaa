"""A Word file, with real headings, tables, links and equations."""

import io
from collections.abc import Iterable
from html import escape
from itertools import count, zip_longest
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm

from ...mathematics.omml import omml
from ...mathematics.terms import narrowed, pieces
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
    Row,
    Styled,
    Table,
    Text,
    as_text,
    legible,
    strong,
)
from .word_styles import TEXT_WIDTH, blank_file

_PARAGRAPHS = {"plain": "Normal", "lead": "Lead", "note": "Note", "equation": "Equation"}
_CHARACTERS = {"code": "Code", "note": "Table Note", "link": "Hyperlink"}
_KEEP, _TAB = "<w:keepNext/>", "\t"
_PIECE, _COLUMN = 20, 37  # characters: LibreOffice sets equations large, and doesn't break them
_TALLEST = Mm(200)
_SHORT = 7  # rows of a table that is kept on one page


def write_word(document: Document) -> bytes:
    writer = _Writer(document)
    writer.paragraph("Title", document.title)
    for line in document.byline:
        writer.paragraph("Subtitle", line)
    for number, section in enumerate(document.sections):
        writer.paragraph("Heading 1", f"{number or ''} {section.title}".strip(), [section.key])
        for (label, block), following in zip_longest(document.numbered(number), section.blocks[1:]):
            writer.block(block, label, leads_on=isinstance(following, Table | Figure))
        if not number:
            writer.paragraph("Heading 1", "Contents")
            writer.block(Listing([Link(each.key, each.title) for each in document.sections[1:]], numbered=True), "")
    writer.file.save(out := io.BytesIO())
    return out.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        self.file = blank_file(legible(document.title), legible(document.footer))
        self._anchors, self._bookmarks = Anchors(document), count()
        self._styles = {style.name: style.style_id for style in self.file.styles}

    def paragraph(self, style: str, text: Text, keys: Iterable[str] = (), layout: str = "") -> None:
        self._append(self._paragraph(style, text, keys, layout))

    def block(self, block: Block, number: str, leads_on: bool = False) -> None:
        """`leads_on` keeps a paragraph on the page of the table or figure that follows it."""
        match block:
            case Heading(title, key):
                self.paragraph("Heading 2", f"{number} {title}".strip(), [key])
            case Paragraph(text, style):
                self.paragraph(_PARAGRAPHS[style], text, layout=_KEEP * leads_on)
            case Listing(items, numbered):
                layout = f'<w:numPr><w:numId w:val="{self._fresh_numbering()}"/></w:numPr>' if numbered else ""
                for item in items:
                    self.paragraph("List Number" if numbered else "List Bullet", item, layout=layout)
            case Facts(pairs):
                for term, said in pairs:
                    self.paragraph("Fact", [strong(term), _TAB, said])
            case Table():
                self._table(block, number)
            case Figure():
                self._figure(block, number)

    def _append(self, markup: str) -> None:
        """Text goes in as markup: python-docx's own calls take many seconds over thousands of cells."""
        self.file.element.body[-1].addprevious(parse_xml(f"<w:body {nsdecls('w')}>{legible(markup)}</w:body>")[0])

    def _fresh_numbering(self) -> int:
        """A list that counts from 1 again."""
        numbering: Any = self.file.part.numbering_part.element
        shared = numbering.num_having_numId(self.file.styles["List Number"].element.pPr.numPr.numId.val)
        made = numbering.add_num(shared.abstractNumId.val)
        made.add_lvlOverride(0).add_startOverride(1)
        return int(made.numId)

    def _figure(self, figure: Figure, number: str) -> None:
        holder = self.file.add_paragraph(style="Equation")
        holder.paragraph_format.keep_with_next = True
        shape = holder.add_run().add_picture(io.BytesIO(figure.picture.render("png")))
        scale = min(1, TEXT_WIDTH / shape.width, _TALLEST / shape.height)
        shape.width, shape.height = Emu(int(shape.width * scale)), Emu(int(shape.height * scale))
        shape._inline.docPr.set("descr", legible(figure.caption))
        self.paragraph("Caption", [strong(number and f"{number}. "), figure.caption])

    def _table(self, table: Table, number: str) -> None:
        if table.caption:
            self.paragraph("Caption", [strong(number and f"{number}. "), table.caption], layout=_KEEP)
        whole = sum(column.share for column in table.columns) / (0.6 if table.is_narrow else 1)
        widths = [round(TEXT_WIDTH.twips * column.share / whole) for column in table.columns]
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        rows = [Row([column.header for column in table.columns]), *table.rows]
        self._append(
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{self._styles["Report Table"]}"/>'
            f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            '<w:tblLook w:val="0620"/></w:tblPr>'
            f"<w:tblGrid>{grid}</w:tblGrid>{''.join(self._row(table, i, row, widths) for i, row in enumerate(rows))}"
            "</w:tbl>"
        )
        for note in table.notes or [""]:
            self.paragraph("Note", note)

    def _row(self, table: Table, place: int, row: Row, widths: list[int]) -> str:
        """The header is at `place` 0."""
        keep = _KEEP * (row.band or not place or place < len(table.rows) <= _SHORT)
        band = f'<w:gridSpan w:val="{len(widths)}"/><w:shd w:val="clear" w:color="auto" w:fill="F2F4F7"/>' * row.band
        cells: list[str] = []
        for content, column, width in zip(row.cells, table.columns, [sum(widths)] if band else widths, strict=False):
            after_number = bool(cells) and table.columns[len(cells) - 1].numeric
            side = '<w:jc w:val="right"/>' if column.numeric else '<w:ind w:left="120"/>' * after_number
            layout = keep + side * (not band)
            text = self._paragraph(
                "Table Text" if place else "Table Heading", content, () if cells else row.keys, layout
            )
            look = band or '<w:tcBorders><w:left w:val="single" w:sz="4"/></w:tcBorders>' * column.ruled
            cells.append(f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>{text}</w:tc>')
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (not place)}</w:trPr>{''.join(cells)}</w:tr>"

    def _paragraph(self, style: str, text: Text, keys: Iterable[str], layout: str) -> str:
        content = self._inline(text, frozenset())
        if anchor := self._anchors.place(keys):
            number = next(self._bookmarks)
            content = f'<w:bookmarkStart w:id="{number}" w:name="{anchor}"/><w:bookmarkEnd w:id="{number}"/>{content}'
        return f'<w:p><w:pPr><w:pStyle w:val="{self._styles[style]}"/>{layout}</w:pPr>{content}</w:p>'

    def _inline(self, text: Text, styles: frozenset[str]) -> str:
        match text:
            case str():
                return text and self._run(text, styles)
            case Styled(style, content):
                return self._inline([Break(), content] if style == "note" else content, styles | {style})
            case Link(target, content) if anchor := self._anchors.find(target):
                return f'<w:hyperlink w:anchor="{anchor}">{self._inline(content, styles | {"link"})}</w:hyperlink>'
            case Link(content=content):
                return self._inline(content, styles)
            case Math(line) if simple := as_text(line):
                return self._inline(simple, styles)
            case Math(line):
                # With text beside it an equation stays in the line, where Word would otherwise centre it.
                parts = pieces(narrowed(line, _COLUMN), _PIECE)
                return "".join(omml(piece) + self._run("\u200b", styles) for piece in parts)
            case Break():
                return "<w:r><w:br/></w:r>"
        return "".join(self._inline(part, styles) for part in text)

    def _run(self, text: str, styles: frozenset[str]) -> str:
        named = next((name for style, name in _CHARACTERS.items() if style in styles), None)
        look = f'<w:rStyle w:val="{self._styles[named]}"/>' if named else ""
        look += "<w:b/>" * ("strong" in styles) + "<w:i/>" * ("emphasis" in styles)
        look += '<w:vertAlign w:val="subscript"/>' * ("subscript" in styles)
        words = escape(text.replace("\n", " ").replace("\t", " "))
        content = "<w:tab/>" if text == _TAB else f'<w:t xml:space="preserve">{words}</w:t>'
        return f"<w:r><w:rPr>{look}</w:rPr>{content}</w:r>"
