"""The model's tables: how they are read, their cells, and their corrections."""

from dataclasses import replace
from math import ceil

from ....compiler.tables import Key
from ....compiler.tables import Table as ModelTable
from ....compiler.unparse import number_text
from ....dsl.diagnostics import counted
from ..context import Context
from ..document import Block, Column, Heading, Paragraph, Row, Table, Text, code, strong
from ..grids import fitted
from ..wording import interval, sentence

_ROWS = 400  # a longer table is left to its file
_COLUMNS = 12  # of a wider file, only the columns in use are shown
_FOLDED = 10  # columns across the page, when a long narrow table is set in blocks side by side
_MATCHES = {
    "text": "matches exactly",
    "exact": "matches exactly",
    "step": "takes the row with the greatest key that is not above it",
    "linear": "is interpolated on a straight line between rows",
}


def tables(context: Context) -> list[Block]:
    return [block for table in context.graph.tables.values() for block in _described(context, table)]


def _described(context: Context, table: ModelTable) -> list[Block]:
    entry, data = table.entry, table.data
    words = [sentence(text) for text in (entry.description, entry.source and f"Source: {entry.source}") if text]
    if entry.file:
        parts = [f"sheet {entry.sheet}" if entry.sheet else "", f"range {entry.range}" if entry.range else ""]
        parts += [f"where {header} is {value}" for header, value in entry.where.items()]
        words.append(sentence(", ".join(filter(None, [f"Read from the file {entry.file}", *parts]))))
    words += [_matching(table, key) for key in table.keys]
    blocks: list[Block] = [Heading(f"Table “{table.name}”", f"table:{table.name}")]
    blocks += [Paragraph(" ".join(words))] * bool(words) + _cells(context, table)
    if data.corrected:
        blocks.append(_corrections(table))
    return blocks


def _corrections(table: ModelTable) -> Table:
    data, rows = table.data, []
    for fix in data.corrected:
        now = data.rows[fix.row][fix.column].text
        rows.append(Row([_row_name(table, fix.row), data.columns[fix.column], fix.printed.text, now, fix.reason]))
    columns = [Column("Row", 1.5), Column("Column", 1.5), Column("Printed"), Column("Corrected"), Column("Reason", 4)]
    return Table(["Corrections to ", code(table.name)], columns, rows)


def _matching(table: ModelTable, key: Key) -> str:
    beyond = "; beyond the table it takes the nearest row" if key.nearest and key.match != "text" else ""
    banded = key.match == "step" and all(row[key.column].band for row in table.data.rows)
    how = "takes the row whose band holds it" if banded else _MATCHES[key.match]
    return f"The key “{table.data.columns[key.column]}” {how}{beyond}."


def _row_name(table: ModelTable, row: int) -> str:
    cells = table.data.rows[row]
    return ", ".join(f"{table.data.columns[key.column]} {cells[key.column].text}" for key in table.keys) or str(row + 1)


def _cells(context: Context, table: ModelTable) -> list[Block]:
    data, notes = table.data, []
    shown = list(range(len(data.columns)))
    used = context.uses.columns.get(table.name)
    if table.entry.file and len(shown) > _COLUMNS and used:
        shown = sorted({*used, *(key.column for key in table.keys)})
        notes.append(f"The file has {len(data.columns)} columns; those that the model looks up are shown.")
    count = len(data.rows) if len(data.rows) <= _ROWS or not table.entry.file else _ROWS // 10
    if count < len(data.rows):
        notes.append(f"These are the first {count} of {counted(len(data.rows), 'row')}. The file holds the others.")
    corrected = {(cell.row, cell.column) for cell in data.corrected}
    notes += ["Cells in bold are corrected; see below."] * bool(corrected)
    uncertain = sorted({column for _, column in table.uncertain})

    def cell(row: int, column: int) -> Text:
        given = data.rows[row][column]
        words = given.text if given.number is None or given.band else _number(given.text, number_text(given.number))
        return strong(words) if (row, column) in corrected else words

    def spread(row: int, column: int) -> Text:
        parameter = context.settled.parameters[table.uncertain[row, column]]
        described = parameter.marginal.describe() if parameter.marginal else ""
        return "; ".join(filter(None, [interval(*parameter.range) if parameter.range else "", described]))

    columns = [Column(data.columns[i], numeric=not table.is_text(i)) for i in shown]
    columns += [Column(f"Uncertainty of {data.columns[i]}") for i in uncertain]
    rows = [[*(cell(row, i) for i in shown), *(spread(row, i) for i in uncertain)] for row in range(count)]
    keys = [[f"value:{table.uncertain[row, i]}" for i in uncertain] for row in range(count)]
    across = min(_FOLDED // len(columns), len(rows) // 10) if not uncertain else 1
    if across > 1 and all(column.numeric for column in columns):
        depth, blank = ceil(len(rows) / across), [""] * len(columns)
        rows = [
            [c for at in range(i, depth * across, depth) for c in (*rows, *[blank] * across)[at]] for i in range(depth)
        ]
        columns += [replace(columns[0], ruled=True), *columns[1:]] * (across - 1)
    lines = [Row(cells, key) for cells, key in zip(rows, keys, strict=False)]
    return list(fitted(Table(table.label, columns, lines, notes, dense=True)))


def _number(written: str, read: str) -> str:
    """As the table has it, unless its marks could be read in another way."""
    return written if written.replace(".", "", 1).lstrip("-").isdecimal() and float(written) == float(read) else read
