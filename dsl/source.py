"""Source text, and stretches of it that errors point at."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property


@dataclass(eq=False)
class Source:
    """A file's text, with `\\n` line ends, under the name that messages show."""

    name: str
    text: str

    def __repr__(self) -> str:
        return f"Source({self.name!r})"

    @cached_property
    def line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n")[:-1]:
            starts.append(starts[-1] + len(line) + 1)
        return starts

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
    return Span(Source(name, text), 0, len(text))


NOWHERE = detached("", "")
