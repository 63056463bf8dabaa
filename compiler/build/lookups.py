"""The part of resolving an expression that reads tables."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...dsl import syntax
from ...dsl.diagnostics import Findings, suggest
from ...dsl.source import Span
from ..expr import BROKEN, Expr, fail, node
from ..tables import Table, cell_value, key_text, member_value
from .families import Bindings, Sets


@dataclass(frozen=True)
class Scope:
    """The current member of each set, and what the variables of sums stand for."""

    bindings: Bindings
    values: Mapping[str, Expr] = field(default_factory=dict)
    rows: Mapping[str, tuple[Table, int]] = field(default_factory=dict)


@dataclass
class Lookups(ABC):
    """`tables` holds None for a broken one."""

    findings: Findings
    sets: Sets
    tables: dict[str, Table | None] = field(default_factory=dict)
    _usable: dict[tuple[str, int], bool] = field(default_factory=dict)

    @abstractmethod
    def _key(self, written: syntax.Node, scope: Scope, *, index: bool = False) -> Expr: ...

    @abstractmethod
    def _refuse(self, code: str, message: str, span: Span, help: str = "") -> Expr: ...

    def _cell(self, written: syntax.Index, scope: Scope) -> Expr:
        """`table[keys..., column]`: a lookup whose column is chosen by a member, as in a matrix."""
        table, (*keys, last) = self.tables[written.family.name], written.keys
        chosen = self._key(last, scope, index=True)
        if table is None or chosen.broken:
            return BROKEN
        if len(keys) != len(table.keys):
            headers = "".join(f"{table.data.columns[key.column]}, " for key in table.keys)
            message = f"table `{table.name}` takes its {len(table.keys)} key(s) and then a column"
            return self._refuse("E112", message, written.span, f"write {table.name}[{headers}column]")

        def column(header: str) -> Expr:
            callee = syntax.Column(written.span, written.family, syntax.Name(last.span, header))
            return self._lookup(syntax.Call(written.span, callee, tuple(keys), ()), callee, scope)

        if (header := key_text(chosen)) is not None:
            return column(header)
        # The choice is made when the variant is known, so every column that it could fall on is a branch.
        help = "give it a column of that name, or guard the lookup with if(...)"
        value = fail("E123", f"table `{table.name}` has no column for this `{last.span.text}`", help)
        self.sets.spend(len(table.data.columns), written.span)
        for header in reversed(self._headers_for(chosen, table)):
            found = table.data.find(header)
            if found and all(key.column != found[0] for key in table.keys) and not table.is_text(found[0]):
                value = node("if", node("eq", chosen, member_value(header)), column(header), value)
        return value

    def _headers_for(self, chosen: Expr, table: Table) -> list[str]:
        """What `chosen` may turn out to be. Numbers go first, since one that moves can't be compared with text."""
        if chosen.op == "var" and chosen.value in self.sets.known:
            return list(self.sets.known[chosen.value])
        words = dict.fromkeys([*table.data.columns, *(m for members in self.sets.known.values() for m in members)])
        numbers = [word for word in words if member_value(word).op == "num"]
        return list(dict.fromkeys([*numbers, *words])) if chosen.op in ("ref", "index", "lookup", "if") else numbers

    def _table_column(self, written: syntax.Column, table: Table) -> int | None:
        header = written.column.name
        found = table.data.find(header)
        if len(found) != 1:
            message = f"table `{table.name}` has {'more than one' if found else 'no'} column `{header}`"
            self._refuse("E110", message, written.column.span, table.data.no_column(header))
            return None
        if (table.name, found[0]) not in self._usable:
            self._usable[table.name, found[0]] = self._check_cells(table, found[0])
        return found[0] if self._usable[table.name, found[0]] else None

    def _check_cells(self, table: Table, column: int) -> bool:
        """A column that is used holds numbers throughout, or else words throughout."""
        words = table.is_text(column) or any(key.column == column for key in table.keys)
        wrong = [row[column] for row in table.data.rows if row[column].number is None]
        wrong = [cell for cell in wrong if not (words and cell.text)]
        self.findings.extend(table.no_number(cell, column) for cell in wrong[:10])
        return not wrong

    def _column(self, written: syntax.Column, scope: Scope) -> Expr:
        name = written.table.name
        if name not in self.tables and name not in scope.rows:
            help = suggest(name, [*self.tables, *scope.rows], "add it under [tables]")
            return self._refuse("E110", f"there is no table `{name}`", written.table.span, help)
        table, row = scope.rows.get(name) or (self.tables[name], None)
        column = None if table is None else self._table_column(written, table)
        if table is None or column is None:
            return BROKEN
        if row is None:
            return node("column", value=(table.name, column))
        return cell_value(table, row, column, lambda name: node("ref", value=name))

    def _lookup(self, written: syntax.Call, callee: syntax.Column, scope: Scope) -> Expr:
        column = self._column(callee, scope)
        keys = [self._key(arg, scope) for arg in written.args]
        if column.op != "column":
            return column if column.broken else self._refuse("E112", "a row's cell takes no key", written.span)
        table = self.tables[column.value[0]]
        assert table
        if written.keywords or len(keys) != len(table.keys) or (not keys and len(table.data.rows) != 1):
            headers = ", ".join(table.data.columns[key.column] for key in table.keys)
            help = f"write {callee.span.text}({headers})" if headers else 'give the table keys, as in keys = ["age"]'
            return self._refuse("E112", f"table `{table.name}` has {len(table.keys)} key(s)", written.span, help)
        return node("lookup", *keys, value=column.value)
