"""Reading one cell."""

import re
from fractions import Fraction

from ..expressions import exact_number
from ..source import Span
from .data import Band, Cell

_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(%?)")
_BAND = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})|\+)")


def read_cell(text: str, span: Span) -> Cell:
    text = text.strip()
    if found := _NUMBER.fullmatch(text):
        return Cell(text, span, number=exact_number(found[1], span) / (100 if found[2] else 1))
    if found := _BAND.fullmatch(text):
        return Cell(text, span, band=Band(Fraction(found[1]), Fraction(found[2]) + 1 if found[2] else None))
    return Cell(text, span)
