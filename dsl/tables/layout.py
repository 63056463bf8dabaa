"""Telling a file's titles, headers, rows and footnotes apart. A line that might be data is never left out."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..diagnostics import counted, refusal
from .cells import reading
from .data import plain_header
from .grid import Grid, Line

_SEARCHED = 200  # lines among which the header is looked for
_UNIT = re.compile(r"x|-|\(.*\)|\[.*\]|%|(?:in )?(?:year|yr|month|week|day|cycle|unit)s?", re.IGNORECASE)
_MISSING = re.compile(r"[-–—.:?*]+|n\.?/?[ad]\.?|nan|null|none|missing|unknown|tb[cd]", re.IGNORECASE)
_NOTE_WORD = r"(?:data )?(?:sources?|(?:foot)?notes?|notas?|fonte|fuente|quelle|kilde|källa|bron|abbreviations)"
_SURE_NOTE = re.compile(rf"{_NOTE_WORD} ?:|©|```", re.IGNORECASE)
_LIKELY_NOTE = re.compile(rf"{_NOTE_WORD}$|[*†‡§#¹²³]|[\[(]\w{{1,2}}[\])] ", re.IGNORECASE)
_HOLDS_VALUES = re.compile(r"[;|]\d|\d[.,]\d+$")  # a row that was typed with another delimiter
_USE_RANGE = 'choose the table\'s rows, header included, as in range = "{}:{}"'


@dataclass(frozen=True)
class Layout:
    """`main` is the row of `header` that the model's names were found in."""

    header: list[Line]
    main: int
    body: list[Line]


def find_layout(grid: Grid, keys: Collection[str], named: Collection[str], header_rows: int | None) -> Layout:
    """`named` holds the headers that the model mentions, and `keys` those of its key columns."""
    lines = [line for line in grid.lines if not _is_rule(line)] or grid.lines
    if header_rows == 0:
        return Layout([], 0, _without_footnotes(lines))
    start = lines[:_SEARCHED]
    counts = Counter(len(line.filled) for line in [line for line in start if _figures(line)] or start)
    usual = max(counts, key=lambda count: (counts[count], count))
    main = _main_header(start, {plain_header(name) for name in named}, usual, any_row=header_rows is not None)
    top = main - 1 if main and _is_group_row(lines[main - 1], lines[main]) else main
    if header_rows is not None:
        top = max(top, main - header_rows + 1)
        end = top + header_rows
    else:
        wanted = {plain_header(key) for key in keys}
        columns = [i for i, text in enumerate(lines[main].texts) if _names(text) & wanted]
        end = main + 1
        while end < main + 3 and _continues_header(lines[end - 1], lines[end : end + 4], columns):
            end += 1
    body = _without_footnotes(lines[end:])
    for line in lines[:main] if body else ():
        if _is_like(line, body[0]):
            help = "move it below the header, or " + _USE_RANGE.format(lines[main].number, body[-1].number)
            raise refusal(
                "E120", f"this looks like data, but the header is on line {lines[main].number}", line.span, help
            )
    return Layout(lines[top:end], main - top, body)


def _figures(line: Line) -> set[int]:
    return {i for i, text in enumerate(line.texts) if reading(text).is_figure}


def _is_like(line: Line, row: Line) -> bool:
    """Whether a line has a cell wherever a row of data has one, and a figure wherever that is a figure."""
    return bool(_figures(row)) and _figures(line) >= _figures(row) and set(line.filled) >= set(row.filled)


def _is_rule(line: Line) -> bool:
    return all(re.fullmatch(r"[-=_:+]{3,}", text) for text in line.texts if text)


def _adjoin(line: Line, below: Line) -> bool:
    return line.span.end + 1 == below.span.start


def _names(text: str) -> set[str]:
    return {plain_header(text), plain_header(text.partition("(")[0])} - {""}


def _main_header(lines: Sequence[Line], wanted: set[str], usual: int, *, any_row: bool) -> int:
    wide = [i for i, line in enumerate(lines) if len(line.filled) >= min(usual, 2)]
    matches = {i: len(wanted & {name for text in lines[i].texts for name in _names(text)}) for i in wide}
    if any(matches.values()):
        return max(wide, key=lambda i: (matches[i], len(lines[i].filled) >= usual))
    full = [i for i in wide if 2 * len(lines[i].filled) > usual]
    worded = [i for i in full if not _figures(lines[i])]
    for i in full:
        below = {column for line in lines[i + 1 : i + 2] for column in _figures(line)}
        if below and i in worded:
            return _first(i, worded, lines)
        if i == full[0] and any(lines[i].at(column).isalpha() for column in below - _figures(lines[i])):
            return i  # such as age, 2019, 2020
    if worded or any_row:
        return (worded or full)[0]
    help = "add header_rows = 1 to the table if this is its header; if it has none, name its `columns`"
    raise refusal("E120", "the table seems to have no header, since this row holds numbers", lines[full[0]].span, help)


def _first(i: int, worded: list[int], lines: Sequence[Line]) -> int:
    """Of worded lines that follow each other, the first, since the others may be data."""
    while i - 1 in worded and len(lines[i - 1].filled) >= len(lines[i].filled) - 1 and _adjoin(lines[i - 1], lines[i]):
        i -= 1
    return i


def _is_group_row(line: Line, below: Line) -> bool:
    """Whether a line holds names such as Males and Females over the headers, and is not a title."""
    over = [i for i in line.filled if i > below.filled[0]]
    return (
        _adjoin(line, below)
        and bool(over)
        and all(below.at(i) for i in over)
        and not line.texts[line.filled[0]].endswith(":")
    )


def _continues_header(above: Line, following: Sequence[Line], keys: list[int]) -> bool:
    """Whether the first of `following` holds units or the headers under a group's name."""
    if len(following) < 2 or _figures(line := following[0]):
        return False
    numeric = {i for later in following[1:] for i in _figures(later)}
    worded = [i for i in line.filled if i in numeric and not _MISSING.fullmatch(line.texts[i])]
    if not worded or any(
        _MISSING.fullmatch(line.texts[i]) for i in line.filled if i in numeric and line.texts[i] != "-"
    ):
        return False
    keys = keys or [min(above.filled[0], line.filled[0])]
    worded_keys = [i for i in keys if line.at(i) not in ("", above.at(i))]
    if any(i not in numeric and not line.texts[i].startswith(("(", "[")) for i in worded_keys):
        return False  # among names, any word may be a row's key
    under_groups = len(worded) > 1 and any(not above.at(i) for i in worded)
    return under_groups or all(_UNIT.fullmatch(line.texts[i]) for i in worded_keys)


def _without_footnotes(lines: list[Line]) -> list[Line]:
    """Footnotes run from a line that can only be a note to the end, with no figures in between."""
    end = len(lines)
    for i in reversed(range(max(len(lines) - _SEARCHED, 1), len(lines))):
        line = lines[i]
        first = line.texts[line.filled[0]]
        if _SURE_NOTE.match(first):
            if _is_like(line, lines[0]):
                help = "put the whole note in quotes, or " + _USE_RANGE.format(1, line.number - 1)
                raise refusal("E120", "this may be a footnote or a row of data", line.span, help)
            end = i
        elif _figures(line):
            break
        elif _is_note(line, lines[0], apart=not _adjoin(lines[i - 1], line)):
            end = i
    return lines[:end]


def _is_note(line: Line, row: Line, *, apart: bool) -> bool:
    """Whether a line without figures can't be a row like `row` that has lost its values."""
    column, figures = line.filled[0], _figures(row)
    first = line.texts[column]
    if not figures or len(row.filled) == 1:
        return False
    others = [line.texts[i] for i in line.filled[1:]]
    if _HOLDS_VALUES.search(first[-40:]) or any(_MISSING.fullmatch(text) or text[0].isdigit() for text in others):
        return False
    if _LIKELY_NOTE.match(first):
        return True
    words = len(re.findall(r"[^\W\d]{2,}", first[:500]))
    if column in figures:
        return words >= 3 and not re.match(r"[<>≤≥]|[0-9]{2}", first)
    return len(line.filled) == 1 and words >= 4 and (apart or first.endswith("."))


def check_widths(layout: Layout, width: int, delimiter: str, unheaded: Collection[int]) -> None:
    """In a text file, a row with a cell too few or too many may have all its values in the wrong columns."""
    declared = max([width, *(len(line.texts) for line in layout.header)])
    shortest = min((len(line.texts) for line in layout.body), default=0)
    for line in layout.body:
        count = len(line.texts)
        if count < width:
            help = "fill in what is missing; if this is a note or a title, " + _leave_out(layout, line)
        elif count > max(declared, shortest) or any(line.texts[width:]) or any(line.at(i) for i in unheaded):
            help = "give every column a header"
            if delimiter.strip():
                help += f', and put quotes round a cell that holds a `{delimiter}`, as in "1{delimiter}5"'
        else:
            continue
        headed = width - len(unheaded) if count >= width else width
        raise refusal("E120", f"this row has {counted(count, 'cell')}, but the header has {headed}", line.span, help)


def _leave_out(layout: Layout, line: Line) -> str:
    return _USE_RANGE.format((layout.header or layout.body)[0].number, line.number - 1)
