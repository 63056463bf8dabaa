"""Tables: reading each, and working out how its keys match."""

from pathlib import Path
from typing import cast

from ...dsl.diagnostics import Findings, ModelError, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.tables import Table as TableEntry
from ...dsl.tables.data import TableData
from ...dsl.tables.read import column_of, read_table
from ..tables import Key, Match, Table, key_value


def build_table(name: Text, entry: TableEntry, folder: Path, findings: Findings) -> Table | None:
    """The table, or None after reporting why there is none."""
    try:
        data = read_table(entry, folder)
        if not data.rows:
            raise refusal("E120", f"table `{name}` has no rows", name.span)
        keys = tuple(_key(entry, data, header) for header in entry.keys)
        _refuse_repeats(name, data, keys)
    except ModelError as error:
        findings.extend(error.diagnostics)
        return None
    return Table(str(name), entry.label or str(name), name.span, data, keys, entry)


def _key(entry: TableEntry, data: TableData, header: Text) -> Key:
    column = column_of(data, header)
    match = _option(entry.match, entry, data, column, ("step", "linear", "exact", "text"))
    nearest = _option(entry.outside, entry, data, column, ("error", "nearest")) == "nearest"
    cells = [row[column] for row in data.rows]
    words = [cell for cell in cells if cell.number is None and cell.band is None]
    for cell in words:
        if not cell.text or (match != "text" and (cell.doubt or len(words) < len(cells))):
            fault = f"`{cell.text}` is not a number or a band such as 60-64" if cell.text else "this cell is empty"
            help = cell.doubt or f'correct it, or set match = {{ "{header}" = "text" }} if these keys are names'
            raise refusal("E121", f"key `{header}`: {fault}", cell.span, help)
    if match == "linear" and not words:
        for cell in cells:
            if cell.band and (cell.band.low is None or cell.band.high is not None):
                help = 'give each row one point, or use match = "step"'
                raise refusal(
                    "E121", f"key `{header}`: a line can't pass through the band {cell.text}", cell.span, help
                )
    return Key(column, "text" if words else cast(Match, match), nearest)


def _option(
    written: Text | dict[Text, Text] | None, entry: TableEntry, data: TableData, column: int, choices: tuple[str, ...]
) -> str:
    """An option given for all keys or by key. The first choice is the default."""
    if isinstance(written, dict):
        keys = [column_of(data, header) for header in entry.keys]
        for header in written:
            if column_of(data, header) not in keys:
                raise refusal("E110", f"`{header}` is not one of the table's keys", header.span)
        written = next((word for header, word in written.items() if column_of(data, header) == column), None)
    if written is not None and written not in choices:
        raise refusal("E103", f"`{written}` is not one of the choices", written.span, suggest(written, choices))
    return str(written or choices[0])


def _refuse_repeats(name: str, data: TableData, keys: tuple[Key, ...]) -> None:
    first: dict[tuple[object, ...], int] = {}
    for i, row in enumerate(data.rows if keys else ()):
        earlier = first.setdefault(tuple(key_value(row[key.column], key) for key in keys), i)
        if earlier != i:
            shown = ", ".join(f"{data.columns[key.column]} = {row[key.column].text}" for key in keys)
            line = data.rows[earlier][keys[0].column].span.line
            message = f"table `{name}` has a second row for {shown}; the first is on line {line}"
            help = "remove one, add the column that tells them apart to `keys`, or choose rows with `where`"
            raise refusal("E122", message, row[keys[0].column].span, help)
