"""The look of the Word file: its page, styles and footer. An author can restyle it, since it uses named styles."""

from typing import Any

import docx
from docx.document import Document as File
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH = Mm(174)
SERIF, SANS = "Cambria", "Calibri"
_INK, _SOFT, _ACCENT = (RGBColor.from_string(colour) for colour in ("1B1F24", "565E68", "14508C"))

# Name: font, size, bold, colour, and points before and after.
_PARAGRAPHS = {
    "Normal": (SERIF, 10, False, _INK, 0, 5),
    "Title": (SANS, 20, True, _INK, 0, 4),
    "Subtitle": (SANS, 9, False, _SOFT, 0, 1),
    "Heading 1": (SANS, 14, True, _INK, 16, 5),
    "Heading 2": (SANS, 11.5, True, _INK, 12, 4),
    "Caption": (SANS, 9, False, _INK, 8, 4),
    "Footer": (SANS, 8, False, _SOFT, 0, 0),
    "Lead": (SERIF, 11.5, False, _INK, 0, 6),
    "Note": (SERIF, 8.5, False, _SOFT, 3, 3),
    "Equation": (SERIF, 10, False, _INK, 4, 6),
    "Fact": (SERIF, 10, False, _INK, 0, 3),
    "Table Text": (SERIF, 8.5, False, _INK, 1.5, 1.5),
    "Table Heading": (SANS, 8.5, True, _INK, 2, 2),
}
_CHARACTERS = {"Table Note": (SERIF, 8, _SOFT), "Code": ("Consolas", 8, _INK), "Hyperlink": (None, None, _ACCENT)}
_TABLE = """<w:style {} w:type="table" w:customStyle="1" w:styleId="ReportTable"><w:name w:val="Report Table"/>
<w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders><w:top w:val="single" w:sz="10" w:color="1B1F24"/>
<w:bottom w:val="single" w:sz="10" w:color="1B1F24"/><w:insideH w:val="single" w:sz="2" w:color="D5D9DE"/>
</w:tblBorders><w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="6" w:color="1B1F24"/>
</w:tcBorders></w:tcPr></w:tblStylePr></w:style>"""


def blank_file(title: str, footer: str) -> File:
    file = docx.Document()
    properties = file.core_properties
    properties.title, properties.author, properties.comments = title[:255], "", ""
    for part in list(properties._element):
        if part.tag.endswith(("}created", "}modified")):  # the dates are those of python-docx's template
            properties._element.remove(part)
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = Mm(18)
    page.bottom_margin, page.footer_distance = Mm(20), Mm(10)
    _add_styles(file)
    line = page.footer.paragraphs[0]
    line.add_run(f"{footer}\t")
    number = parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"/>')
    number.append(line.add_run("1")._r)
    line._p.append(number)
    return file


def _add_styles(file: File) -> None:
    styles: Any = file.styles
    for name, (font, size, bold, colour, before, after) in _PARAGRAPHS.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:numPr"):
            old.getparent().remove(old)
        style.font.name, style.font.size, style.font.bold, style.font.color.rgb = font, Pt(size), bold, colour
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.05
    for name, (face, points, colour) in _CHARACTERS.items():
        style = styles.add_style(name, WD_STYLE_TYPE.CHARACTER)
        style.font.name, style.font.size, style.font.color.rgb = face, points and Pt(points), colour
    styles["Equation"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    fact = styles["Fact"].paragraph_format
    fact.left_indent, fact.first_line_indent = Mm(40), Mm(-40)
    styles.element.append(parse_xml(_TABLE.format(nsdecls("w"))))
