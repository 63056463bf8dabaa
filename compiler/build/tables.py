"""Tables: reading each, and working out how its keys match."""

from collections.abc import Mapping
from pathlib import Path
from typing import cast

from ...dsl import limits
from ...dsl.diagnostics import Findings, ModelError, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.tables import Table as TableEntry
from ...dsl.tables.data import Cell, TableData, loose_text
from ...dsl.tables.grid import Budget
from ...dsl.tables.read import column_of, read_table, weigh_tables
from ..tables import Key, Match, Table, key_value
from .bands import settle_bands

_MATCHES = ("step", "linear", "exact", "text")


def build_tables(entries: Mapping[Text, TableEntry], folder: Path, findings: Findings) -> dict[str, Table | None]:
    """None stands for a table that has been reported as wrong."""
    weigh_tables(entries.values(), folder)
    budget = Budget()
    return {str(name): _build_table(name, entry, folder, findings, budget) for name, entry in entries.items()}


def _build_table(name: Text, entry: TableEntry, folder: Path, findings: Findings, budget: Budget) -> Table | None:
    if budget.exhausted:
        return None
    try:
        data = read_table(entry, folder, budget)
        keys = _keys(entry, data)
        _refuse_repeats(name, data, keys)
        data = settle_bands(data, keys)
    except ModelError as error:
        findings.extend(error.diagnostics)
        return None
    return Table(str(name), entry.label or str(name), name.span, data, keys, entry)


def _keys(entry: TableEntry, data: TableData) -> tuple[Key, ...]:
    if len(entry.keys) > limits.TABLE_KEYS:
        raise refusal("E106", f"a table can't have more than {limits.TABLE_KEYS} keys", entry.keys[0].span)
    for option in ("match", "outside"):
        if getattr(entry, option) is not None and not entry.keys:
            help = 'name them, as in keys = ["age"]'
            raise refusal("E120", f"`{option}` means nothing for a table with no keys", entry.key_span(option), help)
    keys = tuple(_key(entry, data, header) for header in entry.keys)
    for i, (key, header) in enumerate(zip(keys, entry.keys, strict=True)):
        if any(other.column == key.column for other in keys[:i]):
            raise refusal("E120", f"`{header}` is a key twice", header.span, "keep one")
        declared = _option(entry.match, entry, data, key.column, _MATCHES) == "text"
        if key.match == "text" and not declared and any(other.match in ("step", "linear") for other in keys):
            _refuse_slips(header, [row[key.column] for row in data.rows])
    return keys


def _refuse_slips(header: str, cells: list[Cell]) -> None:
    """One `Male` among the `male` rows would leave a gap, which the rows around it would fill in silence."""
    first: dict[str, Cell] = {}
    for cell in cells:
        if (other := first.setdefault(loose_text(cell.text), cell)).text != cell.text:
            message = f"key `{header}`: `{cell.text}` is spelt `{other.text}` on line {other.span.line}"
            help = f'spell them alike, or set match = {{ "{header}" = "text" }} if they are different keys'
            raise refusal("E121", message, cell.span, help)


def _key(entry: TableEntry, data: TableData, header: Text) -> Key:
    column = column_of(data, header)
    match = _option(entry.match, entry, data, column, _MATCHES)
    nearest = _option(entry.outside, entry, data, column, ("error", "nearest")) == "nearest"
    cells = [row[column] for row in data.rows]
    words = [cell for cell in cells if cell.number is None and cell.band is None]
    for cell in words:
        if not cell.text or (match != "text" and (cell.doubt or len(words) < len(cells))):
            fault = cell.fault + " or a band such as 60-64" * bool(cell.text and not cell.doubt)
            raise refusal(
                "E121", f"key `{header}`: {fault}", cell.span, cell.doubt or _remedy(entry, header, cell, cells)
            )
    if match == "linear" and not words:
        for cell in cells:
            if cell.band and (cell.band.low is None or cell.band.high is not None):
                help = 'give each row one point, or use match = "step"'
                raise refusal(
                    "E121", f"key `{header}`: a line can't pass through the band {cell.text}", cell.span, help
                )
    return Key(column, "text" if words else cast(Match, match), nearest)


def _remedy(entry: TableEntry, header: str, cell: Cell, cells: list[Cell]) -> str:
    remedies = ["correct it" if cell.text else "fill it in"]
    if entry.file is not None and cell is cells[0]:
        remedies.append("set header_rows = 2 if this row belongs to the header")
    elif entry.file is not None:
        remedies.append("leave the row out with `range`")
    if cell.text:
        remedies.append(f'set match = {{ "{header}" = "text" }} if these keys are names')
    return ", or ".join(remedies)


def _option(
    written: Text | dict[Text, Text] | None, entry: TableEntry, data: TableData, column: int, choices: tuple[str, ...]
) -> str:
    """An option given for all keys or by key. The first choice is the default."""
    if isinstance(written, dict):
        keys = [column_of(data, header) for header in entry.keys]
        for header in written:
            if column_of(data, header) not in keys:
                raise refusal("E110", f"`{header}` is not one of the table's keys", header.span, "add it to `keys`")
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
