"""One sheet of an xlsx workbook.

The XML is streamed here, since a general reader would build whatever a stranger's file declares, and would hide
error cells and formulas that were never calculated.
"""

import io
import math
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from xml.parsers import expat

from .. import limits
from ..diagnostics import listed, refusal, suggest
from ..located import Text
from ..source import Source
from .cells import tidy
from .data import plain_header
from .grid import Budget, Grid, Line, column_number

Attributes = dict[str, str]
Element = tuple[str, str, Attributes, str]  # its parent's tag, its tag, its attributes, its text

_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_ADDRESS = re.compile(r"([A-Z]{1,3})[0-9]+")
_CHUNK = 1 << 16
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, ValueError, EOFError, RuntimeError, OSError)


def read_sheet(data: bytes, file: Text, sheet: Text | None, budget: Budget) -> Grid:
    try:
        return _Workbook(data, file, budget).grid(sheet)
    except _DAMAGE:
        help = "open it in a spreadsheet program and save it as .xlsx or .csv"
        raise refusal("E100", f"`{file}` is not an xlsx workbook, or is damaged", file.span, help) from None


class _Workbook:
    def __init__(self, data: bytes, file: Text, budget: Budget) -> None:
        self.file, self.budget = file, budget
        if data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
            raise refusal("E106", f"`{file}` has more than {limits.WORKBOOK_PARTS:,} parts", file.span)
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        links = [link for _, tag, link, _ in self._elements("xl/_rels/workbook.xml.rels") if tag == "Relationship"]
        paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
        self.parts = {link["Type"].rpartition("/")[2]: paths[link["Id"]] for link in links}
        self.sheets: dict[str, str] = {}
        self.epoch = date(1899, 12, 30)
        for _, tag, attributes, _ in self._elements("xl/workbook.xml"):
            if tag == "sheet":
                link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
                self.sheets[attributes["name"]] = paths[link]
            elif tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self.epoch = date(1904, 1, 1)

    def grid(self, sheet: Text | None) -> Grid:
        name = self._choose(sheet)
        rows = list(self._rows(self.sheets[name]))
        # Messages quote a sheet as text, with each row on the line of its number.
        shown = [""] * (rows[-1][0] if rows else 0)
        for number, texts, _ in rows:
            shown[number - 1] = " | ".join(texts)
        source = Source(f"{self.file}[{name}]", "\n".join(shown))
        lines = [Line(number, texts, source.line_span(number), exact) for number, texts, exact in rows]
        return Grid(source, lines, "")

    def _choose(self, sheet: Text | None) -> str:
        if sheet is None:
            used = (name for name, path in self.sheets.items() if self._has_numbers(path))
            first, second = next(used, None), next(used, None)
            if second is not None:
                help = f'choose one, as in sheet = "{second}"; there are {listed(self.sheets)}'
                raise refusal("E120", f"`{self.file}` has numbers on more than one sheet", self.file.span, help)
            return first or [*self.sheets][0]  # noqa: RUF015 - a workbook with no sheet counts as damaged
        found = [name for name in self.sheets if name == sheet]
        found = found or [name for name in self.sheets if plain_header(name) == plain_header(sheet)]
        if len(found) != 1:
            raise refusal("E120", f"`{self.file}` has no sheet `{sheet}`", sheet.span, suggest(sheet, self.sheets))
        return found[0]

    def _has_numbers(self, path: str) -> bool:
        """Whether a sheet may be a table, and not a cover or notes."""
        pairs = pairwise(self._elements(path))
        return any((a[1], b[1], b[2].get("t", "n")) == ("v", "c", "n") for a, b in pairs)

    def _elements(self, path: str | None) -> Iterator[Element]:
        """The elements of one part, each as it closes."""
        if path is None:
            return
        part = self.archive.getinfo(path)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("other methods inflate without bound")
        self.budget.spend(self.file.span, bytes=part.file_size)
        with self.archive.open(part) as stream:
            xml = stream.read(part.file_size)
        self.budget.spend(self.file.span, cells=(xml.count(b"<") + xml.count(b"=")) // 6)
        opened: list[tuple[str, Attributes, list[str]]] = [("", {}, [])]
        closed: list[Element] = []

        def end(_: str) -> None:
            tag, attributes, text = opened.pop()
            closed.append((opened[-1][0], tag, attributes, "".join(text)))

        def refuse(*_: object) -> None:
            raise ValueError("a workbook declares no entities")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: opened.append((tag.rpartition(":")[2], attributes, []))
        parser.CharacterDataHandler = lambda text: opened[-1][2].append(text)
        parser.EndElementHandler, parser.StartDoctypeDeclHandler = end, refuse
        for start in range(0, len(xml), _CHUNK):
            parser.Parse(xml[start : start + _CHUNK], start + _CHUNK >= len(xml))
            if len(opened) > limits.NESTING or start - parser.CurrentByteIndex > 16 * _CHUNK:
                raise ValueError("no workbook has tags so deep or so long")
            yield from closed
            closed.clear()

    def _strings(self) -> list[str]:
        strings, pieces = [], []
        for parent, tag, _, text in self._elements(self.parts.get("sharedStrings")):
            if tag == "t" and parent != "rPh":
                pieces.append(text)
            elif tag == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()
        return strings

    def _date_styles(self) -> set[int]:
        formats, styles = set(_DATE_FORMATS), []
        for parent, tag, attributes, _ in self._elements(self.parts.get("styles")):
            if (parent, tag) == ("numFmts", "numFmt"):
                code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", attributes["formatCode"][:255])
                (formats.add if re.search("[dmyhsDMY]", code) else formats.discard)(int(attributes["numFmtId"]))
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append(int(attributes.get("numFmtId", 0)))
        return {i for i, style in enumerate(styles) if style in formats}

    def _rows(self, path: str) -> Iterator[tuple[int, list[str], frozenset[int]]]:
        strings, dates = self._strings(), self._date_styles()
        texts: list[str] = []
        exact: set[int] = set()
        number, column, value, formula = 0, 0, "", False
        for parent, tag, attributes, text in self._elements(path):
            if tag == "v" or (tag == "t" and parent != "rPh"):
                value += text if len(value) < _CHUNK else ""
            elif tag == "f" and parent == "c":
                formula = True
            elif tag == "c":
                address = _ADDRESS.fullmatch(attributes.get("r", ""))
                column = column_number(address[1]) if address else column + 1
                kind = attributes.get("t", "n")
                if kind == "n" and value:
                    is_date = int(attributes.get("s", 0)) in dates
                    value = self._date(float(value)) if is_date else repr(float(value)).removesuffix(".0")
                    exact.update(() if is_date else (column - 1,))
                elif kind == "s" and value:
                    value = strings[int(value)]
                elif kind == "b" and value:
                    value = "FALSE" if value == "0" else "TRUE"
                else:
                    value = "#UNCALCULATED!" if formula and not value and kind != "str" else _unescaped(value)
                if value:
                    if column <= len(texts):
                        raise ValueError("cells are out of order")
                    self.budget.spend(self.file.span, bytes=len(value), cells=column - len(texts) - 1)
                    texts += [*[""] * (column - len(texts) - 1), value]
                value, formula = "", False
            elif tag == "row":
                previous, number = number, int(attributes.get("r", number + 1))
                if not previous < number <= 2**20:
                    raise ValueError("rows are out of order")
                if texts:
                    yield number, texts, frozenset(exact)
                texts, exact, column = [], set(), 0
        self.budget.spend(self.file.span, cells=number // 10)

    def _date(self, serial: float) -> str:
        return (self.epoch + timedelta(math.floor(serial))).isoformat() if 0 <= serial < 2_900_000 else "####"


def _unescaped(text: str) -> str:
    return tidy(Source("", re.sub(r"_x00[01][0-9A-F]_", " ", text)).text) if text else ""
