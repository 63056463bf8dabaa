"""Source text, and stretches of it that errors point at."""

import re
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

# Accents are joined a short stretch at a time, since a long run of them takes quadratic time.
_STRETCH = re.compile(r".{1,200}[^\x00-\x7f]{0,100}", re.DOTALL)
_SURROGATE = re.compile(r"[\ud800-\udfff]")


@dataclass(eq=False)
class Source:
    """A file's text, under the name that messages show. Line ends and accents are brought to one form."""

    name: str
    text: str

    def __post_init__(self) -> None:
        text = self.text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        if not text.isascii():
            text = _STRETCH.sub(lambda found: unicodedata.normalize("NFC", found[0]), _SURROGATE.sub("\ufffd", text))
        self.text = text

    def __repr__(self) -> str:
        return f"Source({self.name!r})"

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def line_span(self, line: int) -> "Span":
        """The whole of a line, counted from 1."""
        start = self.line_starts[min(max(line, 1), len(self.line_starts)) - 1]
        end = self.text.find("\n", start)
        return Span(self, start, len(self.text) if end < 0 else end)


@dataclass(frozen=True, slots=True)
class Span:
    """Characters `start` up to `end` of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line_text(self) -> str:
        return self.source.line_span(self.line).text


def detached(text: str, name: str) -> Span:
    """A span over text that comes from no file, such as a command-line option."""
    source = Source(name, text)
    return Span(source, 0, len(source.text))


def whole_file(name: str) -> Span:
    """For a fault that has a file but no line."""
    return detached("", name)


NOWHERE = whole_file("")
