"""Measuring and wrapping text. Widths come from a table, so that a layout doesn't depend on the machine's fonts."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

SIZE, SMALL = 8.0, 0.83  # points, and the size of an index as a share of its line's
SHIFT = {"sub": 0.22, "sup": -0.38}  # down from the baseline, in ems
_SLACK = 1.025  # fonts that are fitted to pixels run a little wide
Style = Literal["", "italic", "sub", "sup"]

# Helvetica and Arial, in thousandths of an em. Other Latin letters and digits are 556.
_BY_WIDTH = {
    222: "ijl'‘’",
    278: " \u00a0!,./:;I[\\]ft|·",
    333: "()-`r{}“”",
    389: '"*',
    500: "Jcksvxyz^",
    611: "FTZ+<=>~×−≤≥≠",
    667: "&ABEKPSVXY",
    722: "CDHNRUw",
    778: "GOQ",
    833: "Mm",
    1000: "%@W—…→æœÆŒ",
}
_WIDTHS = {letter: width / 1000 for width, letters in _BY_WIDTH.items() for letter in letters}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WIDE = "\u2e80-\ud7ff\uf900-\ufaff\uff00-\uff60"
_WORD = re.compile(f"[{_WIDE}] *|[^ {_WIDE}]+?(?:(?<=[a-z]{{4}})[-/](?=[a-z]{{3}})| +|$|(?=[{_WIDE}]))| +")
_LONGEST_WORD = 130.0


class Run(NamedTuple):
    text: str
    style: Style = ""


Line = tuple[Run, ...]


@dataclass(frozen=True)
class Text:
    lines: tuple[Line, ...] = ()
    size: float = SIZE
    bold: bool = False

    @property
    def width(self) -> float:
        return max((line_width(line) for line in self.lines), default=0) * self.size * (1.08 if self.bold else 1)

    @property
    def height(self) -> float:
        return len(self.lines) * self.leading

    @property
    def leading(self) -> float:
        return self.size * (1.2 if self.smallest == self.size else 1.4)

    @property
    def styled(self) -> bool:
        return any(run.style for line in self.lines for run in line)

    @property
    def smallest(self) -> float:
        indexed = any(run.style in SHIFT for line in self.lines for run in line)
        return self.size * (SMALL if indexed else 1)

    def __str__(self) -> str:
        return "\n".join("".join(run.text for run in line) for line in self.lines)


def clean(text: str) -> str:
    """Text that XML can hold."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\t", " "))


@cache
def _em(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    if unicodedata.combining(letter):
        return 0.0
    base = unicodedata.normalize("NFD", letter)[0]
    return _WIDTHS.get(base) or (0.556 if base.isascii() else 0.76 if base.isupper() else 0.6)


def line_width(line: Iterable[Run]) -> float:
    """In ems."""
    return _SLACK * sum(sum(map(_em, run.text)) * (SMALL if run.style in SHIFT else 1) for run in line)


def wrap(text: str, width: float, *, bold: bool = False) -> Text:
    """Lines of about one length, no wider than `width` unless a single word is."""
    lines = [line for part in clean(text).split("\n") for line in wrap_runs([Run(part)], width / (1 + 0.08 * bold))]
    return Text(tuple(lines), SIZE, bold)


def wrap_runs(runs: Iterable[Run], width: float, size: float = SIZE) -> list[Line]:
    words = list(_words(runs))
    limit = width / size
    lines = _filled(words, limit)
    while 1 < len(lines) < 8 and limit > 2 and len(tighter := _filled(words, limit := limit * 0.93)) == len(lines):
        lines = tighter
    return lines


def _words(runs: Iterable[Run]) -> Iterator[list[Run]]:
    """Pieces after which a line may end. An index stays with its symbol."""
    word: list[Run] = []
    most = int(_LONGEST_WORD / SIZE / 0.556)
    for run in runs:
        found = [run.text] if run.style else _WORD.findall(run.text)
        pieces = [piece[i : i + most] for piece in found for i in range(0, len(piece), most)]
        for i, piece in enumerate(pieces):
            word.append(Run(piece, run.style))
            if i < len(pieces) - 1 or (piece.endswith(" ") and not run.style):
                yield word
                word = []
    if word:
        yield word


def _filled(words: list[list[Run]], limit: float) -> list[Line]:
    lines: list[list[Run]] = []
    used = 0.0
    for word in words:
        width = line_width(word)
        if not lines or used + width - _WIDTHS[" "] * word[-1].text.endswith(" ") > limit:
            lines.append([])
            used = 0.0
        lines[-1] += word
        used += width
    return [line for line in map(_joined, lines) if line]


def _joined(runs: list[Run]) -> Line:
    joined: list[Run] = []
    for run in runs:
        if joined and joined[-1].style == run.style:
            joined[-1] = Run(joined[-1].text + run.text, run.style)
        else:
            joined.append(run)
    joined[-1] = joined[-1]._replace(text=joined[-1].text.rstrip(" "))
    return tuple(run for run in joined if run.text)
