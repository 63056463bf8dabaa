"""Settling where the bands of a numeric key end, and refusing those that overlap."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ...dsl.diagnostics import ModelError, refusal
from ...dsl.tables.cells import DATE_HELP
from ...dsl.tables.data import Band, Cell, TableData
from ..tables import Key, key_value


def settle_bands(data: TableData, keys: tuple[Key, ...]) -> TableData:
    """Rows are compared with those that a lookup chooses among: the ones that share the keys matched before."""
    order = sorted(keys, key=lambda key: key.match != "text")
    for level, key in enumerate(order):
        if key.match == "text" or not any(row[key.column].band for row in data.rows):
            continue
        rows = [list(row) for row in data.rows]
        groups: dict[tuple[object, ...], list[list[Cell]]] = defaultdict(list)
        for row in rows:
            groups[tuple(key_value(row[outer.column], outer) for outer in order[:level])].append(row)
        for group in groups.values():
            distinct = {(row[key.column].number, row[key.column].band): row[key.column] for row in group}
            bands = _settle(sorted(distinct.values(), key=lambda cell: key_value(cell, key)), data.columns[key.column])
            for row in group:
                if band := row[key.column].band:
                    row[key.column] = replace(row[key.column], band=bands[band])
        data = replace(data, rows=tuple(map(tuple, rows)))
    return data


def _settle(cells: list[Cell], header: str) -> dict[Band, Band]:
    """`0-5, 5-10` share their ends and `0-4, 5-9` don't. A key is written one way throughout."""
    _refuse_serial_dates(cells, header)
    pairs = [(a.band, _start(b)) for a, b in pairwise(cells) if a.band and a.band.high and not _is_over(b)]
    touching = [band for band, start in pairs if band.border == start]
    sharing = bool(touching) and not any(band.high == start for band, start in pairs if band.border is not None)
    settled: dict[Band, Band] = {}
    end: Fraction | None = None
    for before, cell in zip([None, *cells], cells, strict=False):
        band = cell.band
        if band and _is_over(cell):
            if end is None or end not in (band.border, band.low):
                message = f"key `{header}`: `{cell.text}` may or may not include {band.border}"
                raise refusal("E121", message, cell.span, f"write {band.border}+ or {band.low}+, or correct the cell")
            settled[band] = Band(end, None)
        elif band:
            # Abridged life tables begin `0-1, 1-4, 5-9`.
            shared = (sharing and band.border != band.low) or (
                band == Band(Fraction(0), Fraction(2)) and band in touching
            )
            settled[band] = Band(band.low, band.border if shared and band.border is not None else band.high)
        start = settled[band].low if band else cell.number
        if before and (start is None or (before.band and (end is None or start < end)) or start == _start(before)):
            raise _overlap(header, before, cell)
        end = settled[band].high if band else (cell.number or Fraction(0)) + 1
    return settled


def _refuse_serial_dates(cells: list[Cell], header: str) -> None:
    """A band that Excel took for a date is a number such as 43834 once the date's format is cleared."""
    if any(cell.band for cell in cells) and all((cell.band.low or 0) < 1_000 for cell in cells if cell.band):
        for cell in cells:
            if cell.number is not None and 30_000 < cell.number < 80_000:
                raise refusal("E121", f"key `{header}`: `{cell.text}` looks like a date's number", cell.span, DATE_HELP)


def _start(cell: Cell) -> Fraction | None:
    return cell.band.low if cell.band else cell.number


def _is_over(cell: Cell) -> bool:
    return cell.band is not None and cell.band.high is None and cell.band.border is not None


def _overlap(header: str, first: Cell, second: Cell) -> ModelError:
    message = f"key `{header}`: `{second.text}` overlaps `{first.text}` on line {first.span.line}"
    help = "make each key fall in one row, as in 60-64, 65-69; or leave rows out with `range` or `where`"
    return refusal("E122", message, second.span, help)
