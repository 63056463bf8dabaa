"""From a table's entry in the model to its cells."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from .. import limits
from ..diagnostics import ModelError, refusal, suggest
from ..files import read_bytes
from ..located import Text
from ..schema.tables import Table
from ..source import Span
from ..text import ENCODINGS, decode
from .cells import read_cell, reading, tidy
from .data import Cell, TableData
from .delimited import split_text
from .grid import Budget, Grid, Line, parse_range, within
from .headers import column_names
from .layout import check_widths, find_layout
from .marks import Notation, notations
from .rows import column_of, corrected, rows_where
from .workbook import read_sheet

__all__ = ["column_of", "read_table", "weigh_tables"]

_OVERHEAD = 1_000  # cells that each file counts as, for the work of finding its layout
_WORKBOOK = b"PK\x03\x04"
_TEXT_KEYS = ("delimiter", "encoding")
_FILE_KEYS = ("sheet", "range", "header_rows", "decimal", *_TEXT_KEYS)


def read_table(entry: Table, folder: Path, budget: Budget | None = None) -> TableData:
    """Raises `ModelError` if the table can't be read. The tables of one model share a `budget`."""
    budget = budget or Budget()
    if entry.file is not None and entry.rows is None:
        content = read_bytes(folder / _path(entry.file), entry.file, limits.TABLE_BYTES, entry.file.span)
        data = _from_grid(entry, _grid(entry, entry.file, content, budget), entry.file.span, budget)
        data = replace(data, digest=hashlib.sha256(content).hexdigest())
    elif entry.file is None and entry.rows is not None and entry.columns:
        data = _in_place(entry, entry.columns, entry.rows, budget)
    else:
        help = 'write file = "life.csv"; or columns = ["age", "qx"] and rows = [[50, 0.003], [51, 0.004]]'
        raise refusal("E120", "a table needs either `file`, or `columns` and `rows`", entry.span, help)
    return corrected(data, entry.corrections, budget)


def weigh_tables(entries: Iterable[Table], folder: Path) -> None:
    """Raises `ModelError` if a rough count of all the files passes the limits, before any of them is parsed."""
    budget = Budget()
    for file in filter(None, (entry.file for entry in entries)):
        try:
            content = read_bytes(folder / _path(file), file, limits.TABLE_BYTES, file.span)
        except ModelError:
            continue  # reported when the table is read
        cells = 0 if content.startswith(_WORKBOOK) else content.count(b"\n") + max(map(content.count, b",;\t"))
        budget.spend(file.span, bytes=len(content), cells=cells + _OVERHEAD)


def _in_place(entry: Table, columns: list[Text], rows: list[list[Text]], budget: Budget) -> TableData:
    _refuse_keys(entry, _FILE_KEYS, "a table that is written in place")
    for row in rows:
        if len(row) != len(columns):
            message = f"this row has {len(row)} cell(s), but there are {len(columns)} columns"
            help = "give each column one value, and write decimals with a point"
            raise refusal("E120", message, row[0].span if row else entry.value_span("rows"), help)
    if not rows:
        raise _no_rows(entry.value_span("rows"))
    data = _named(entry, [(tidy(column),) for column in columns])
    cells = [tuple(read_cell(text, text.span) for text in row) for row in rows]
    kept = rows_where(data, entry.where, len(cells), lambda row, column: cells[row][column], budget)
    return replace(data, rows=tuple(cells[i] for i in kept))


def _grid(entry: Table, file: Text, content: bytes, budget: Budget) -> Grid:
    budget.spend(file.span, bytes=len(content), cells=_OVERHEAD)
    rows, columns = parse_range(entry.range)
    if content.startswith(_WORKBOOK):
        _refuse_keys(entry, _TEXT_KEYS, "a workbook")
        return within(read_sheet(content, file, entry.sheet, budget), rows, columns)
    source, likeliest = decode(content, file, file.span, _encoding(entry.encoding), file.span.source.text)
    _refuse_keys(entry, ("sheet",), "a text file")
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", source.text[:200], re.IGNORECASE):
        raise refusal("E100", f"`{file}` is a web page or XML", file.span, "save the table as .xlsx or .csv")
    grid = split_text(source, entry.delimiter, _mentioned(entry), rows, budget, file.span)
    return within(replace(grid, likeliest=likeliest), rows, columns)


def _path(file: Text) -> str:
    if re.search(r"[\x00-\x1f]", file):
        spelt = file.span.text.replace("\\\\", "/").replace("\\", "/")
        message = "inside double quotes, a backslash changes the letter after it"
        raise refusal("E100", message, file.span, f'write "{spelt}", which works on Windows too')
    path = file.replace("\\", "/")
    if re.match(r"//|[A-Za-z]{2,10}://", path):
        help = "save a copy beside the model, and give its name"
        raise refusal("E100", "a model can't read a table from the network", file.span, help)
    return path


def _encoding(written: Text | None) -> str | None:
    if written is None:
        return None
    name = written.lower().replace("windows-", "cp")
    if name not in ENCODINGS:
        raise refusal("E103", f"`{written}` is not a known encoding", written.span, suggest(name, ENCODINGS))
    return name


def _refuse_keys(entry: Table, keys: tuple[str, ...], what: str) -> None:
    for key in keys:
        if getattr(entry, key) is not None:
            raise refusal("E120", f"`{key}` means nothing for {what}", entry.key_span(key), "remove it")


def _mentioned(entry: Table) -> list[str]:
    """The headers that the file must have."""
    own = [name for name in (*entry.keys, *entry.where) if name not in entry.names]
    return [*own, *(header for header in entry.names.values() if not _is_position(header))]


def _from_grid(entry: Table, grid: Grid, asked_at: Span, budget: Budget) -> TableData:
    if not grid.lines:
        raise _no_rows(entry.range.span if entry.range else asked_at)
    if max(len(line.texts) for line in grid.lines) > limits.TABLE_COLUMNS:
        raise refusal("E106", f"the table has more than {limits.TABLE_COLUMNS:,} columns", asked_at)
    if entry.header_rows == 0 and not entry.columns:
        help = 'name them, as in columns = ["age", "qx"]'
        raise refusal("E120", "without a header, the columns have no names", entry.key_span("header_rows"), help)
    header_rows = (entry.header_rows or 0) if entry.columns else entry.header_rows
    keys = [entry.names.get(key, key) for key in entry.keys]
    layout = find_layout(grid, keys, [] if entry.columns else _mentioned(entry), header_rows)
    body = layout.body
    if not body:
        raise _no_rows(layout.header[-1].span)
    for line in body if grid.likeliest else ():
        if not "".join(line.texts).isascii():
            help = f'save the file as UTF-8, or add encoding = "{grid.likeliest}" to the table if this row reads well'
            raise refusal("E100", "the file is not UTF-8, and its code page is in doubt", line.span, help)
    left = min(line.filled[0] for line in (*layout.header, *body))
    names = column_names(layout)
    if entry.columns:
        names = [*[()] * left, *((tidy(name),) for name in entry.columns)]
    widest = max(len(line.texts) for line in body)
    data = _named(entry, names + [()] * (widest - len(names)))
    columns = [position - 1 for position in data.positions]
    if grid.delimiter:
        # A first column with no header is the row numbers that R and pandas write.
        unheaded = set(range(left + 1, columns[-1])) - set(columns)
        check_widths(layout, columns[-1] + 1, grid.delimiter, unheaded)
    elif entry.columns and widest > len(names):
        raise refusal("E120", "the sheet has more columns than this", entry.value_span("columns"), "name them all")
    budget.spend(asked_at, cells=sum(max(len(columns) - len(line.texts), 0) for line in body))
    typed = [{line.at(i) for line in body if i not in line.exact} for i in columns]
    written = notations(typed, grid.delimiter, entry.decimal)

    def cell(row: int, column: int) -> Cell:
        return _cell(body[row], columns[column], replace(written[column]), body[row].span)

    kept = rows_where(data, entry.where, len(body), cell, budget)
    return replace(data, rows=tuple(tuple(_cells(body[i], columns, written)) for i in kept))


def _cells(line: Line, columns: list[int], written: list[Notation]) -> Iterator[Cell]:
    spans = line.spans()
    for column, notation in zip(columns, written, strict=True):
        yield _cell(line, column, notation, spans[column] if column < len(spans) else line.span)


def _cell(line: Line, column: int, notation: Notation, span: Span) -> Cell:
    text = line.at(column)
    if column in line.exact:
        return Cell(text, span, reading(text).point, doubt=reading(text).doubt)
    return notation.cell(text, span)


def _named(entry: Table, names: list[tuple[str, ...]]) -> TableData:
    """The columns that have a header or are given a name, with no rows yet."""
    headed, given = _columns(names), dict[int, Text]()
    for name, target in entry.names.items():
        column = int(target) - 1 if _is_position(target) else headed.positions[column_of(headed, target)] - 1
        if not 0 <= column < len(names):
            help = f"give a position from 1 to {len(names)}, or a header in quotes"
            raise refusal("E120", f"the table has no column number {target}", target.span, help)
        if given.setdefault(column, name) is not name or not name.strip():
            raise refusal("E120", "a column takes one name", name.span, "keep one")
    taken = set(given.values())
    return _columns(
        [
            (str(given[i]), *old) if i in given else tuple(n for n in old if n not in taken)
            for i, old in enumerate(names)
        ]
    )


def _columns(names: list[tuple[str, ...]]) -> TableData:
    kept = [i for i, known in enumerate(names) if known]
    aliases = tuple(names[i][1:] for i in kept)
    return TableData(tuple(names[i][0] for i in kept), (), (), aliases, tuple(i + 1 for i in kept))


def _is_position(target: Text) -> bool:
    """A number is a position, and a number in quotes a header."""
    quoted = target.span.source.text[target.span.start - 1 : target.span.start] in ("'", '"', "“", "‘")
    return not quoted and target.isascii() and target.isdigit() and len(target) < 10


def _no_rows(span: Span) -> ModelError:
    return refusal("E120", "the table has no rows", span, "give it a row of headers, and values below them")
