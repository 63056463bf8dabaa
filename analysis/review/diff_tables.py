"""Differences between tables: rows are matched by their keys, and columns by their headers."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from ...compiler.case import Case
from ...compiler.expr import Expr, node
from ...compiler.tables import Table, key_value
from ...dsl.tables.data import Cell
from .alter import rewritten
from .changes import Ledger, entry, union


def aligned(old: Case, new: Case) -> tuple[Case, Case]:
    """Both, with each table that they share given the same columns in the same order. What one lacks is blank.

    An expression knows a column by its number, so this lets those of one model be used in the other.
    """
    places: dict[str, list[int]] = {}
    first, second = dict(old.graph.tables), dict(new.graph.tables)
    for name in first.keys() & second.keys():
        a, b = first[name], second[name]
        headers, places[name] = list(a.data.columns), []
        for header in b.data.columns:
            found = [i for i in a.data.find(header) if i not in places[name]]
            places[name].append(found[0] if found else len(headers))
            headers += [header] * (not found)
        first[name] = _spread(a, list(range(len(a.data.columns))), headers)
        second[name] = _spread(b, places[name], headers)

    def renumber(part: Expr) -> Expr:
        if part.op not in ("lookup", "column") or part.value[0] not in places:
            return part
        return node(part.op, *part.args, value=(part.value[0], places[part.value[0]][part.value[1]]))

    graph, overrides = rewritten((new.graph, new.overrides), renumber)
    joints = {
        name: replace(j, columns=tuple(places[j.table][i] for i in j.columns)) if j.table in places else j
        for name, j in graph.joints.items()
    }
    return (
        Case(replace(old.graph, tables=first), old.scenario, old.overrides),
        Case(replace(graph, tables=second, joints=joints), new.scenario, overrides),
    )


def _spread(table: Table, places: list[int], headers: list[str]) -> Table:
    if places == list(range(len(headers))):
        return table
    source, blank = {place: i for i, place in enumerate(places)}, Cell("", table.span)
    rows = tuple(
        tuple(row[source[i]] if i in source else blank for i in range(len(headers))) for row in table.data.rows
    )
    return replace(
        table,
        data=replace(table.data, columns=tuple(headers), rows=rows, corrected=()),
        keys=tuple(replace(key, column=places[key.column]) for key in table.keys),
        uncertain={(row, places[column]): name for (row, column), name in table.uncertain.items()},
    )


def tables(ledger: Ledger) -> None:
    for name in union(ledger.old.tables, ledger.new.tables):
        a, b = ledger.old.tables.get(name), ledger.new.tables.get(name)
        if a and b:
            _Pair(ledger, a, b).compare()
        else:
            sizes = [f"{len(x.data.rows):,} rows" if x else None for x in (a, b)]
            ledger.note("table", name, sizes[0], sizes[1], next(filter(None, (a, b))).span)


class _Pair:
    def __init__(self, ledger: Ledger, old: Table, new: Table) -> None:
        self.ledger, self.old, self.new = ledger, old, new
        self._number: int | None = None

    def _note(self, subject: str, old: str | None, new: str | None, cell: Cell | None = None) -> None:
        ledger, table = self.ledger, self.new
        if self._number is None:
            ledger.inputs.add(f"table {table.name}")
            self._number = ledger.amend(f"table {table.name}", entry("tables", table.name, table))
            for name in table.uncertain.values():
                ledger.amend(f"table {table.name}", entry("parameters", name, ledger.new.parameters[name]))
        ledger.note("table", subject, old, new, cell.span if cell else table.span, self._number)

    def compare(self) -> None:
        old, new, name = self.old, self.new, self.new.name
        if (before := _keys(old)) != (after := _keys(new)):
            self._note(f"keys of {name}", before or None, after or None)
        shared = []
        for column, header in enumerate(new.data.columns):
            had, has = (any(row[column].text for row in table.data.rows) for table in (old, new))
            if had != has:
                self._note(f"column {name}.{header}", "a column" if had else None, "a column" if has else None)
            elif all(key.column != column for key in new.keys):
                shared.append(column)
        was, now = _rows(old), _rows(new)
        for key in union(was, now):
            a, b = was.get(key), now.get(key)
            where = _where(new if b else old, b or a or (), key)
            if not (a and b):
                texts = [", ".join(row[i].text for i in shared) if row else None for row in (a, b)]
                self._note(f"row of {name}({where})", texts[0], texts[1], (b or a or ())[0])
                continue
            for i in shared:
                if _meaning(a[i]) != _meaning(b[i]):
                    self._note(f"{name}.{new.data.columns[i]}({where})", a[i].text, b[i].text, b[i])


def _keys(table: Table) -> str:
    return ", ".join(f"{table.data.columns[k.column]} ({k.match}{', nearest' * k.nearest})" for k in table.keys)


def _meaning(cell: Cell) -> Hashable:
    return cell.text if cell.number is None else cell.number


def _rows(table: Table) -> Mapping[Hashable, tuple[Cell, ...]]:
    """Without keys, rows are told apart by their order."""
    keys = sorted(table.keys, key=lambda key: key.column)
    return {
        tuple((key_value(row[k.column], k), k.match != "text" and row[k.column].band) for k in keys) or i: row
        for i, row in enumerate(table.data.rows, 1)
    }


def _where(table: Table, row: tuple[Cell, ...], key: Hashable) -> str:
    return ", ".join(row[k.column].text for k in table.keys) or f"row {key}"
