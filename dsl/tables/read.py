"""From a table's entry in the model to its cells."""

import csv
from dataclasses import replace
from pathlib import Path

from .. import limits
from ..diagnostics import refusal, suggest
from ..located import Text
from ..schema.tables import Table
from ..text import read_source
from .cells import read_cell
from .data import Cell, Corrected, TableData


def read_table(entry: Table, folder: Path) -> TableData:
    """Raises `ModelError` if the table can't be read."""
    if entry.file is not None and entry.rows is None and entry.columns is None:
        source = read_source(folder / entry.file, entry.file, limits.TABLE_BYTES, entry.file.span)
        lines = csv.reader(source.text.split("\n"))
        head, *rows = [[read_cell(text, source.line_span(lines.line_num)) for text in row] for row in lines if row]
        columns = [cell.text for cell in head]
    elif entry.file is None and entry.rows and entry.columns:
        columns = [str(column) for column in entry.columns]
        rows = [[read_cell(str(text), text.span) for text in row] for row in entry.rows]
    else:
        raise refusal("E120", "a table needs either `file`, or `columns` and `rows`", entry.span)
    for row in rows:
        if len(row) != len(columns):
            message = f"this row has {len(row)} cells, but there are {len(columns)} columns"
            raise refusal("E120", message, row[0].span if row else entry.span)
    data = TableData(tuple(columns), tuple(map(tuple, rows)))
    data = replace(data, rows=tuple(data.rows[i] for i in _rows_with(data, entry.where)))
    for correction in entry.corrections:
        column, value = column_of(data, correction.column), correction.value
        for i in _rows_with(data, correction.row):
            cells = (*data.rows[i][:column], read_cell(str(value), value.span), *data.rows[i][column + 1 :])
            corrected = (*data.corrected, Corrected(i, column, data.rows[i][column], correction.reason))
            data = TableData(data.columns, (*data.rows[:i], cells, *data.rows[i + 1 :]), corrected)
    return data


def column_of(data: TableData, header: Text) -> int:
    found = data.find(header)
    if len(found) > 1:
        raise refusal("E120", f"more than one column is headed `{header}`", header.span, "give each its own header")
    if not found:
        raise refusal("E110", f"the table has no column `{header}`", header.span, suggest(header, data.columns))
    return found[0]


def _rows_with(data: TableData, wanted: dict[Text, Text]) -> list[int]:
    kept = list(range(len(data.rows)))
    for header, value in wanted.items():
        column, cell = column_of(data, header), read_cell(str(value), value.span)
        kept = [i for i in kept if _same(data.rows[i][column], cell)]
        if not kept:
            raise refusal("E120", f"no row has `{header}` = {value}", value.span)
    return kept


def _same(a: Cell, b: Cell) -> bool:
    return a.text == b.text or (a.number is not None and a.number == b.number)
