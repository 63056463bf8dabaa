"""Choosing a table's rows by their values, and correcting cells."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..diagnostics import listed, refusal, suggest
from ..located import Text
from ..schema.tables import Correction
from .cells import read_cell
from .data import Cell, Corrected, TableData, loose_text
from .grid import Budget

CellAt = Callable[[int, int], Cell]


def column_of(data: TableData, header: Text) -> int:
    found = data.find(header)
    if len(found) > 1:
        raise refusal("E120", f"more than one column is headed `{header}`", header.span, data.no_column(header))
    if not found:
        help = suggest(header, data.columns, f"its headers were read as {listed(data.columns)}")
        raise refusal("E110", f"the table has no column `{header}`", header.span, help)
    return found[0]


def rows_where(data: TableData, where: Mapping[Text, Text], count: int, cell: CellAt, budget: Budget) -> list[int]:
    """The rows that `where` keeps. A row that it might have been meant to keep is an error."""
    kept = _matching(data, where, range(count), cell, budget)
    chosen = set(kept)
    wanted = [(column_of(data, header), read_cell(value, value.span)) for header, value in where.items()]
    for row in range(count) if where else ():
        if row in chosen:
            continue
        for column, value in wanted:
            found = cell(row, column)
            if not (_same(found, value) or _nearly(found, value) or (not found.text and row - 1 in chosen)):
                break
        else:
            column, value = next(pair for pair in wanted if not _same(cell(row, pair[0]), pair[1]))
            found = cell(row, column)
            has = f"`{found.text}`" if found.text else "an empty cell"
            message = f"`where` would leave this row out, since it has {has} for {data.columns[column]} = {value.text}"
            help = f"write {value.text} in every row that belongs, or leave the row out with `range`"
            raise refusal("E121", message, found.span, found.doubt or help)
    return kept


def _matching(
    data: TableData, wanted: Mapping[Text, Text], rows: Sequence[int], cell: CellAt, budget: Budget
) -> list[int]:
    for header, written in wanted.items():
        column, value = column_of(data, header), read_cell(written, written.span)
        budget.spend(written.span, cells=len(rows) // 2)
        among, rows = rows, [row for row in rows if _same(cell(row, column), value)]
        if not rows:
            help = suggest(written, dict.fromkeys(cell(row, column).text for row in among))
            raise refusal("E120", f"no row has `{header}` = {written}", written.span, help)
    return list(rows)


def _same(cell: Cell, value: Cell) -> bool:
    if cell.number is not None:
        return cell.number == value.number or cell.text == value.text
    return cell.text == value.text or (cell.band is not None and cell.band == value.band)


def _nearly(cell: Cell, value: Cell) -> bool:
    return cell.number is None and loose_text(cell.text) == loose_text(value.text)


def corrected(data: TableData, corrections: Sequence[Correction], budget: Budget) -> TableData:
    """Each correction finds its rows in the table as printed."""
    if not corrections:
        return data
    rows = [list(row) for row in data.rows]
    done: dict[tuple[int, int], Corrected] = {}
    for correction in corrections:
        if not correction.row or not correction.reason.strip():
            help = 'write row = { age = 60 } and reason = "why the printed value is wrong"'
            raise refusal("E120", "a correction needs a row and a reason", correction.span, help)
        column = column_of(data, correction.column)
        for i in _matching(data, correction.row, range(len(rows)), lambda row, at: data.rows[row][at], budget):
            if (i, column) in done:
                raise refusal("E120", "this cell is corrected twice", correction.span, "keep one correction")
            done[i, column] = Corrected(i, column, data.rows[i][column], correction.reason)
            rows[i][column] = read_cell(correction.value, correction.value.span)
    return replace(data, rows=tuple(map(tuple, rows)), corrected=tuple(done.values()))
