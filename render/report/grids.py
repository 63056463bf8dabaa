"""Tables whose columns aren't known beforehand: sizing them, and splitting those that a page can't hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ..mathematics.terms import width
from ..sheets import Sheet
from .document import Break, Column, Link, Math, Row, Styled, Table, Text, note, quoted, strong
from .wording import signed

_PAGE = 104  # characters across, counting each column's margins
_MARGIN = 2.5
_BOLD = 1.2  # the width of a header's character
_WRAPPED = 14  # what a column of words can be squeezed to


def from_sheet(sheet: Sheet) -> list[Table]:
    return stacked(sheet.title, [("", sheet)])


def stacked(caption: str, parts: Sequence[tuple[str, Sheet]]) -> list[Table]:
    """Sheets with the same columns as one table, each under a band with its name."""
    whole = replace(parts[0][1], rows=[row for _, sheet in parts for row in sheet.rows])
    columns = [Column(header, numeric=whole.is_numeric(i)) for i, header in enumerate(whole.headers)]
    shown, rows = iter(whole.shown()), []
    notes = [remark for remark in whole.notes if all(remark in sheet.notes for _, sheet in parts)]
    for name, sheet in parts:
        own = " ".join(remark for remark in sheet.notes if remark not in notes)
        rows += [Row([[strong(name), note(own)]], band=True)] * bool(name)
        for cells in islice(shown, len(sheet.rows)):
            rows.append(Row([signed(c) if x.numeric else c for c, x in zip(cells, columns, strict=True)]))
    return list(fitted(Table(caption, columns, rows, list(map(quoted, notes))).without_empty_columns()))


def fitted(table: Table) -> Iterator[Table]:
    """The table with each column's share set by what it holds, in as many parts as it needs, each led by the first."""
    needs, wishes = [], []
    for i, column in enumerate(table.columns):
        longest = max((_length(row.cells[i]) for row in table.rows if not row.band), default=0)
        words = [_BOLD * len(word) for word in column.header.split()]
        least = max([longest if column.numeric else min(longest, _WRAPPED), *words, 3])
        needs.append(least + _MARGIN)
        wishes.append(max(min(longest, 40) * 0.7 - least, 0))
    parts = _parts(needs, _PAGE)
    # The same number of parts, as even as they can be.
    parts = next(even for page in range(_PAGE // 2, _PAGE + 1) if len(even := _parts(needs, page)) == len(parts))
    for part in parts:
        # Long texts get more only from what is spare, since a number must not wrap.
        spare, wished = max(_PAGE - sum(needs[i] for i in part), 0), sum(wishes[i] for i in part)
        granted = min(spare / wished, 1) if wished else 0
        columns = [replace(table.columns[i], share=needs[i] + granted * wishes[i]) for i in part]
        rows = [row if row.band else Row([row.cells[i] for i in part], row.keys) for row in table.rows]
        caption = table.caption if part is parts[0] or not table.caption else [table.caption, ", continued"]
        yield Table(caption, columns, rows, table.notes if part is parts[-1] else (), table.dense)


def _parts(needs: Sequence[float], page: int) -> list[list[int]]:
    parts = [[0]]
    for i in range(1, len(needs)):
        if len(parts[-1]) > 1 and sum(needs[j] for j in (*parts[-1], i)) > page:
            parts.append([0])
        parts[-1].append(i)
    return parts


def _length(text: Text) -> float:
    match text:
        case str():
            return len(text)
        case Styled(content=content) | Link(content=content):
            return _length(content)
        case Math(line):
            return width(line)
        case Break():
            return 0
    return sum(map(_length, text))
