"""Reading one cell as a number or a band, however it was typed."""

import html
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from .. import limits
from ..source import Span
from .data import Band, Cell

_LONGEST = 80  # no number or band is longer, so patterns never see long text
_TYPOGRAPHY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord(dash): ord("-") for dash in "−–—‑‐‒"}
_INVISIBLE = dict.fromkeys([0, 0x1A, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])
_ENTITY = re.compile(r"&(?:lt|gt|le|ge|amp|nbsp|ndash|#[0-9]{2,5});")

_CURRENCY = r"(?:[A-Z]{1,3})?\$|[€£¥₹₩₽₺₪฿]|[Kk]r\.?|zł|Kč|USD|EUR|GBP|CAD|AUD|NZD|CHF|NOK|SEK|DKK|JPY|CNY|INR|BRL|ZAR"
_YEARS = r"(?i:years?(?: old)?|yrs?\.?|y|a[nñ]os?|ans?|anni|jahre?|jaar|år)"
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,25})?")
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>-?)(?P<digits>[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?\.?)"
    rf"(?:[eE](?P<power>[-+]?[0-9]+))? ?(?:(?P<scale>[%‰])|(?P<after>{_CURRENCY})|{_YEARS})?"
)
_BY_MARK = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}'’ ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}

_END = r"([0-9]{1,9}(?:\.[0-9]{1,6})?)"
_UNITS = re.compile(rf"^(?:aged?|ages) ?|(?<![^\W\d]){_YEARS}(?!\w)")
# A dash that a code page couldn't hold is saved as a question mark.
_BETWEEN = re.compile(rf"{_END} ?(?:-|\?|\ufffd|â€“|to|a|à|bis) ?(< ?)?{_END}")
_FROM = re.compile(
    rf"(?:>=|≥) ?{_END}|{_END} ?(?:\+|-|plus|(?:and|or|&) (?:over|above|older|more|up)"
    r"|(?:e|ou) mais|[yo] más|(?:et|ou) plus|und (?:mehr|älter))"
)
_OVER = re.compile(rf"(?:>|over|above|more than|older than) ?{_END}")
_UNDER = re.compile(rf"(?:<|under|below|less than|younger than) ?{_END}")
_UP_TO = re.compile(rf"(?:<=|≤) ?{_END}|{_END} (?:and|or) (?:under|below|younger|less)")

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|okt|mai|dez|abr|out|set)[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"[0-9]{{1,2}}[-./ ] ?{_MONTH}(?:[-./ ][0-9]{{2,4}})?|{_MONTH}[-./ ][0-9]{{1,4}}"
    r"|(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{2,4})(?:[ t][0-9:]+)?"
)
_ERROR = re.compile(r"#(?:n/a|nv|[\w/]+[!?]|#+)")
DATE_HELP = (
    "Excel turns a band such as 1-4 into a date: format the column as Text and type it again, or correct the cell"
)


@dataclass(frozen=True, slots=True)
class Reading:
    """What a text may mean: a number where the decimal mark is a point, one where it is a comma, or a band."""

    point: Fraction | None = None
    comma: Fraction | None = None
    band: Band | None = None
    doubt: str = ""
    currency: str = ""

    @property
    def is_figure(self) -> bool:
        return self.point is not None or self.comma is not None or self.band is not None or bool(self.doubt)

    @property
    def mark(self) -> str:
        """The decimal mark, if this text can be read with one only."""
        return "" if (self.point is None) == (self.comma is None) else "," if self.point is None else "."


def tidy(text: str) -> str:
    """A cell's text without invisible characters, HTML entities and surplus spaces."""
    if "&" in text:
        text = _ENTITY.sub(lambda found: html.unescape(found[0]), text)
    return " ".join((text if text.isprintable() else text.translate(_INVISIBLE)).split())


@lru_cache(maxsize=4096)
def reading(text: str) -> Reading:
    """`text` is tidy."""
    if not text or len(text) > _LONGEST:
        return Reading()
    if _PLAIN.fullmatch(text) and (len(text) < 5 or text[-4] != "."):
        whole, _, decimals = text.partition(".")
        value = Fraction(int(whole + decimals), 10 ** len(decimals))
        return Reading(value, None if decimals else value)
    text = text.translate(_TYPOGRAPHY)
    if (found := _NUMBER.fullmatch(text)) and (number := _number(found)).is_figure:
        return number
    if _DATE.fullmatch(text := text.lower()):
        return Reading(doubt=DATE_HELP)
    if _ERROR.fullmatch(text):
        return Reading(doubt="this is a spreadsheet's error: mend the formula and save again, or correct the cell")
    return _band(" ".join(_UNITS.sub(" ", text).split()))


def _number(found: re.Match[str]) -> Reading:
    if (found["sign"] and found["inner"]) or (found["before"] and (found["after"] or found["scale"])):
        return Reading()
    power = int(found["power"] or 0)
    if abs(power) + len(found["digits"]) > limits.EXPONENT:
        return Reading(doubt=f"keep numbers between 1e-{limits.EXPONENT - 20} and 1e{limits.EXPONENT - 20}")
    power -= {"%": 2, "‰": 3}.get(found["scale"], 0)
    sign = -1 if "-" in (found["sign"], found["inner"]) else 1
    values: list[Fraction | None] = []
    for mark, pattern in _BY_MARK.items():
        whole, _, decimals = found["digits"].partition(mark)
        grouped = pattern.fullmatch(found["digits"])
        if not grouped or (grouped[1] and found["power"]):
            values.append(None)
        else:
            values.append(sign * int(re.sub(r"\D", "", whole) + decimals) * Fraction(10) ** (power - len(decimals)))
    return Reading(values[0], values[1], currency=found["before"] or found["after"] or "")


def _band(text: str) -> Reading:
    if found := _BETWEEN.fullmatch(text):
        low, high = Fraction(found[1]), Fraction(found[3])
        if high < low or (found[2] and high == low):
            return Reading(doubt=f"this band runs backwards: write the lower end first, as in {found[3]}-{found[1]}")
        return Reading(band=Band(low, high) if found[2] else Band(low, _after(found[3]), high))
    if found := _FROM.fullmatch(text):
        return Reading(band=Band(Fraction(found[1] or found[2]), None))
    if found := _OVER.fullmatch(text):
        return Reading(band=Band(_after(found[1]), None, Fraction(found[1])))
    if found := _UNDER.fullmatch(text):
        return Reading(band=Band(None, Fraction(found[1])))
    if found := _UP_TO.fullmatch(text):
        return Reading(band=Band(None, _after(found[1] or found[2])))
    return Reading()


def _after(end: str) -> Fraction:
    """The next number that could be written with as many decimals: 65 after 64, and 25 after 24.9."""
    return Fraction(end) + Fraction(1, 10 ** len(end.partition(".")[2]))


def read_cell(text: str, span: Span) -> Cell:
    """A cell that is written in the model, where a point is always the decimal mark."""
    text = tidy(text)
    read = reading(text)
    if "," in text and read.point is not None and read.comma is not None:
        return Cell(text, span, doubt=f"write {text.replace(',', '')} or {text.replace(',', '.')}, whichever is meant")
    return Cell(text, span, read.comma if read.point is None else read.point, read.band, read.doubt)
