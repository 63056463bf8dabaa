"""Which of point and comma is a file's decimal mark. Where the file doesn't show it, no number is guessed."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ..source import Span
from .cells import reading
from .data import Cell


@dataclass
class Notation:
    """How one column's numbers are written. `mark` is empty where it is unknown, and `firm` if the other is wrong."""

    mark: str
    firm: bool = False
    currency: str = ""

    def cell(self, text: str, span: Span) -> Cell:
        read = reading(text)
        if read.point is None and read.comma is None:
            return Cell(text, span, None, read.band, read.doubt)
        self.currency = self.currency or read.currency
        if read.currency and read.currency != self.currency:
            return Cell(text, span, doubt=f"the cells above are in {self.currency}: give the column one currency")
        if read.mark and self.firm and read.mark != self.mark:
            return Cell(text, span, doubt=f'the decimal mark here is "{self.mark}": correct the cell, or set `decimal`')
        mark = read.mark or self.mark
        if not mark and read.point != read.comma:
            assert read.point is not None and read.comma is not None
            point, comma = (f"{float(value):.12g}" for value in (read.point, read.comma))
            help = f'add decimal = "." to the table if it means {point}, or decimal = "," if it means {comma}'
            return Cell(text, span, doubt=help)
        return Cell(text, span, read.comma if mark == "," else read.point)


def notations(columns: Iterable[Collection[str]], delimiter: str, decimal: str | None) -> list[Notation]:
    """Each column's notation, from its own cells or else from those of the whole table."""
    if decimal:
        return [Notation(decimal, firm=True) for _ in columns]
    shown = [(_marks(texts), any("," in text for text in texts)) for texts in columns]
    anywhere = {mark for marks, _ in shown for mark in marks}
    made = []
    for marks, has_comma in shown:
        if marks:
            usual = "," if delimiter == ";" else "."
            made.append(Notation(usual, firm=True) if len(marks) > 1 else Notation(marks.pop()))
        elif anywhere == {"."} or (not anywhere and not has_comma and delimiter != ";"):
            made.append(Notation("."))
        else:
            # Only where semicolons bear it out is a comma in one column trusted to turn another's 1.234 into 1234.
            made.append(Notation("," if anywhere == {","} and delimiter == ";" else ""))
    return made


def _marks(texts: Collection[str]) -> set[str]:
    marks = {reading(text).mark for text in texts if "," in text}
    for text in texts:
        if "." in text and (mark := reading(text).mark):
            marks.add(mark)
            break
    return marks - {""}
