"""Writing cells with xlsxwriter. Text is always written as text."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from ...dsl.diagnostics import printable
from .cells import Block, Call, Ref
from .spelling import address, template
from .values import Values

_RULE = {"bottom": 1, "bottom_color": "#808080"}
# Only a section for all negative numbers is sure to show their sign.
_DIGITS = {"num_format": "[>=999.9999995]#,##0.00;[<0]-#,##0.0000##;0.000000"}
_LOOKS: dict[str, dict[str, Any]] = {
    "text": {"valign": "top"},
    "title": {"bold": True, "font_size": 14},
    "prose": {"text_wrap": True, "valign": "top"},
    "note": {"font_color": "#595959", "italic": True, "font_size": 9, "valign": "top"},
    "written": {"font_color": "#595959", "font_size": 8, "text_wrap": True, "valign": "top", "align": "right"},
    "section": {"bold": True, "bg_color": "#DDE5F0"},
    "other section": {"bold": True, "bg_color": "#E8E8E8"},
    "heading": {"bold": True, "text_wrap": True, "valign": "bottom", **_RULE},
    "column": {"bold": True, "text_wrap": True, "valign": "bottom", "align": "right", **_RULE},
    "number": {"valign": "top", **_DIGITS},
    "plain": {"valign": "top"},
    "residue": {"num_format": "0.000000", "valign": "top"},  # what should be 0, without its rounding error
    "constant": {"bg_color": "#F3F6FA", **_RULE, **_DIGITS},
    "money": {"num_format": "#,##0.00", "align": "right", "valign": "top"},
    "amount": {"num_format": "#,##0.0000", "align": "right", "valign": "top"},
    "aside": {"font_color": "#595959", "align": "right", "valign": "top"},
    "word": {"align": "left", "indent": 1, "valign": "top"},
    "indented": {"bold": True, "align": "left", "indent": 1, "valign": "bottom", **_RULE},
    "caption": {"bold": True},
    "tie": {"num_format": "0E+00", "font_color": "#595959", "font_size": 9, "valign": "top"},
    "check": {"font_color": "#1E6B34", "valign": "top"},
    "input": {"font_color": "#0000C0", "bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D2B0", "valign": "top"},
    "fixed": {"font_color": "#404040", "bg_color": "#E3E3E3", "valign": "top"},
    "unused": {"font_color": "#808080", "italic": True, "valign": "top"},
    "alarm": {"font_color": "#9C0006", "bg_color": "#FFC7CE"},
    "verdict": {"bold": True, "font_color": "#1E6B34"},
}
_PER_WIDTH = {"prose": 1.1, "column": 0.95}  # characters of wrapped text to a unit of a column's width


def width_for(values: Iterable[object], least: float, decimals: int = 2) -> float:
    """Of a column that shows these numbers, where a narrower one would show ###."""
    largest = max((abs(value) for value in values if isinstance(value, float)), default=0.0)
    return min(max(least, len(f"-{largest:,.{decimals}f}") + 1), 40)


class _Worksheet(Worksheet):  # type: ignore[misc]
    """Spares each of up to millions of cells some work. Without these two hooks the file would be the same."""

    def _prepare_formula(self, formula: str, *_: object, **__: object) -> str:
        """No formula here uses one of Excel's later functions, which xlsxwriter would look for."""
        return formula.removeprefix("=")

    def _xml_formula_element(self, formula: str, result: object, attributes: Sequence[tuple[str, object]] = ()) -> None:
        """The attributes are an address, a style's number and a type, so none needs escaping."""
        named = "".join([f' {key}="{value}"' for key, value in attributes])
        shown = escape(result) if isinstance(result, str) else result
        self.fh.write(f"<c{named}><f>{escape(formula)}</f><v>{shown}</v></c>")


class Book:
    def __init__(self, workbook: Workbook, values: Values) -> None:
        self.workbook, self.values = workbook, values
        self.looks = {name: workbook.add_format(look) for name, look in _LOOKS.items()}

    def sheet(self, name: str, title: str, note: str = "", widths: Sequence[float] = ()) -> "Canvas":
        canvas = Canvas(self, name, widths)
        canvas.text(0, 0, title, "title")
        canvas.text(1, 0, note, "note")
        return canvas


class Canvas:
    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.sheet, self._widths = book, book.workbook.add_worksheet(name, _Worksheet), widths
        self._lines: dict[int, int] = {}
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)

    def fit_page(self) -> None:
        self.sheet.hide_gridlines(2)
        self.sheet.fit_to_pages(1, 0)

    def text(self, row: int, column: int, text: str, look: str = "text") -> None:
        if not text:
            self.sheet.write_blank(row, column, None, self.book.looks[look])
            return
        if look in _PER_WIDTH and column < len(self._widths):  # not every program makes a row high enough by itself
            lines = len(textwrap.wrap(text[:3000], max(int(self._widths[column] * _PER_WIDTH[look]), 1)))
            if lines > self._lines.get(row, 1):
                self._lines[row] = lines
                self.sheet.set_row(row, min(15 * lines, 400))
        # xlsxwriter takes <r>...</r> for its own markup, and writes it unescaped.
        shown = _writable(text)[:32_000] + " " * text.endswith("</r>")
        self.sheet.write_string(row, column, shown, self.book.looks[look])

    def texts(self, row: int, texts: Sequence[str], look: str = "text", left: int = 0) -> None:
        for column, text in enumerate(texts, left):
            self.text(row, column, text, look)

    def number(self, row: int, column: int, value: float, look: str = "plain") -> None:
        self.sheet.write_number(row, column, value, self.book.looks[look])

    def formula(self, row: int, column: int, text: str, value: float | str, look: str = "plain") -> None:
        shown = _writable(value) if isinstance(value, str) else value
        self.sheet.write_formula(row, column, text, self.book.looks[look], shown)

    def block(self, block: Block, look: str = "") -> None:
        style, value_at, write = self.book.looks[look or block.style], self.book.values.at, self.sheet.write_formula
        calculated = self.book.looks["plain"] if block.style == "input" else style
        texts: dict[int, Callable[[int, int], str]] = {}
        top, left = block.top, block.left
        for row, position, formula in block.cells():
            text = texts.get(id(formula))
            if text is None:
                if not isinstance(formula, Ref | Call):
                    self.sheet.write_number(top + row, left + position, float(formula), style)
                    continue
                text = texts[id(formula)] = template(formula, block)
            write(top + row, left + position, text(row, position), calculated, value_at(block, row, position))
        if block.name:
            self.book.workbook.define_name(block.name, f"={address(block)}")

    def lock(self, top: int, left: int, bottom: int | None = None, right: int | None = None) -> None:
        """Refuse what is typed into cells that no formula would follow."""
        message = "The formulas were written for this value. Change it in the model, and export again."
        refusal = {"validate": "custom", "value": "=1=0", "error_title": "Fixed", "error_message": message}
        self.sheet.data_validation(top, left, bottom or top, right or left, refusal)

    def alarm(self, top: int, left: int, bottom: int, right: int, unless: str) -> None:
        """Colour cells red unless a test, written for the first of them, holds."""
        rule = {"type": "formula", "criteria": f"=IF(ISERROR({unless}),1,NOT({unless}))"}
        self.sheet.conditional_format(top, left, bottom, right, rule | {"format": self.book.looks["alarm"]})


def _writable(text: str) -> str:
    return printable(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
