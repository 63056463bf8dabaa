"""Splitting a text file into cells, at commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress

from ..diagnostics import ModelError, refusal
from ..source import Source, Span
from .cells import reading, tidy
from .data import plain_header
from .grid import Budget, Grid, Line

_SPACES = {"  ": re.compile(r"\S+(?: \S+)*"), " ": re.compile(r'"[^"]*"|\S+')}
DELIMITERS = ("\t", ";", ",", "|", *_SPACES)
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\t;,]*\n', re.IGNORECASE)
_MARKED = re.compile(r"[^\W\d][,;|][^\W\d]")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 120, 100_000


def split_text(
    source: Source, delimiter: str | None, headers: Collection[str], rows: range, budget: Budget, asked_at: Span
) -> Grid:
    """`headers` are those that the model names, which help to tell the delimiter. Only `rows` are split."""
    text = source.text
    budget.spend(asked_at, cells=text.count("\n"))
    if declared := _DECLARED.match(text):
        delimiter, rows = delimiter or declared[1], range(max(rows.start, 2), rows.stop)
    rows = range(rows.start, min(rows.stop, len(source.line_starts) + 1))
    if delimiter is None:
        start = source.line_span(rows.start).start
        sample = Source(source.name, text[start : start + _SAMPLE_CHARACTERS])
        wanted = {plain_header(header) for header in headers}
        first = range(1, min(len(rows), len(sample.line_starts), _SAMPLE_LINES) + 1)
        delimiter = max(DELIMITERS, key=lambda candidate: _fit(sample, candidate, first, wanted))
    if delimiter in _SPACES:
        for _ in _SPACES[" "].finditer(text):
            budget.spend(asked_at, cells=1)
    else:
        budget.spend(asked_at, cells=text.count(delimiter))
    return Grid(source, list(_lines(source, delimiter, rows)), delimiter)


def _fit(sample: Source, delimiter: str, rows: range, wanted: set[str]) -> tuple[bool, int, bool, bool, int]:
    """How much like a table the text is when it is split this way. Greater is better."""
    lines: list[list[str]] = []
    with suppress(ModelError):
        lines.extend(line.texts for line in _lines(sample, delimiter, rows))
    figures = [sum(reading(text).is_figure for text in texts) for texts in lines]
    body = [texts for texts, count in zip(lines, figures, strict=True) if count] or lines
    width, regular = Counter(map(len, body)).most_common(1)[0] if body else (0, 0)
    # `Age Range,Cases` is no header of spaced columns, though one of its words is a key's name.
    headers = [texts for texts in lines if delimiter not in _SPACES or not any(map(_MARKED.search, texts))]
    named = len(wanted & {plain_header(text.partition("(")[0]) for texts in headers for text in texts})
    headed = any(len(texts) == width and not count for texts, count in zip(lines, figures, strict=True))
    # Spaces also occur inside cells, so they count only where no other delimiter does as well.
    marked = delimiter not in _SPACES and width > 1
    return width > 1 or any(figures), named, headed, marked, sum(figures) if marked else regular


def _lines(source: Source, delimiter: str, rows: range) -> Iterator[Line]:
    if delimiter in _SPACES:
        for number in rows:
            span = source.line_span(number)
            if any(texts := [tidy(text.strip('"')) for text in _SPACES[delimiter].findall(span.text)]):
                yield Line(number, texts, span)
        return
    padding = re.compile(rf'" ++(?=[{delimiter}]|$)')
    physical = (padding.sub('"', source.line_span(number).text) + "\n" for number in rows)
    reader = csv.reader(physical, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = rows.start
    try:
        for cells in reader:
            span, last = source.line_span(number), rows.start + reader.line_num - 1
            if last > number:
                _refuse_swallowed_rows(cells, delimiter, span)
                span = Span(source, span.start, source.line_span(last).end)
            if any(texts := [tidy(cell) for cell in cells]):
                yield Line(number, texts, span)
            number = last + 1
    except csv.Error as error:
        if "field limit" in str(error):
            raise refusal(
                "E106", "a cell is too long", source.line_span(number), "look for an unclosed quote"
            ) from None
        raise _stray_quote(source.line_span(number)) from None


def _refuse_swallowed_rows(cells: list[str], delimiter: str, span: Span) -> None:
    """Two stray quotes, such as ditto marks, would make one cell of the rows between them."""
    for i, cell in enumerate(cells):
        for continued in cell.split("\n")[1:]:
            parts = continued.split(delimiter)
            if len(parts) > i and any(reading(tidy(part)).is_figure for part in parts[: max(i, 2)]) and parts[1:]:
                raise _stray_quote(span)


def _stray_quote(span: Span) -> ModelError:
    help = 'remove the stray ", or put the whole cell in quotes and double the quotes inside it'
    return refusal("E120", "a quote in this row is not closed where its cell ends", span, help)
