"""Giving each name in an expression its meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...dsl import effort, syntax
from ...dsl.diagnostics import Findings, suggest
from ...dsl.source import Span
from ..expr import BROKEN, ZERO, Expr, fail, node, num, text, total
from ..functions import FUNCTIONS, python_keyword, signature, usage
from ..graph import Formula, member_name
from ..tables import Table, cell_value, key_text, member_value
from .families import Bindings, Sets

TIME_NAMES = ("cycle", "time", "age", "cycle_length", "state_cycle", "state_time")
VARIANT_NAMES = ("strategy", "subgroup")
_ALIASES = {"ln": "log"}


@dataclass(frozen=True)
class Scope:
    """The current member of each set, and what the variables of sums stand for."""

    bindings: Bindings
    values: Mapping[str, Expr] = field(default_factory=dict)
    rows: Mapping[str, tuple[Table, int]] = field(default_factory=dict)


@dataclass
class Resolver:
    """`values` are the expanded names of parameters and definitions; `tables` holds None for a broken one."""

    findings: Findings
    sets: Sets
    values: set[str] = field(default_factory=set)
    families: dict[str, int] = field(default_factory=dict)
    tables: dict[str, Table | None] = field(default_factory=dict)
    subgroup_sets: set[str] = field(default_factory=set)
    has_age: bool = True
    used_tables: set[str] = field(default_factory=set)  # a sum over rows leaves no trace of its table
    _usable: dict[tuple[str, int], bool] = field(default_factory=dict)

    def reporting_to(self, findings: Findings) -> "Resolver":
        """A resolver for more text against the same model."""
        sets = replace(self.sets, findings=findings, spent=0)
        return replace(self, findings=findings, sets=sets, used_tables=set(), _usable={})

    def formula(self, written: syntax.Node, bindings: Bindings | None = None) -> Formula:
        return Formula(self._expr(written, Scope(bindings or {})), written.span)

    def _refuse(self, code: str, message: str, span: Span, help: str = "") -> Expr:
        effort.spend(len(self.values) // 10)  # the search for a suggestion
        self.findings.add(code, message, span, help=help)
        return BROKEN

    def _expr(self, written: syntax.Node, scope: Scope) -> Expr:
        effort.spend(1)
        match written:
            case syntax.Number(value=value):
                return num(value)
            case syntax.String(value=word):
                return text(word)
            case syntax.Name():
                return self._name(written, scope)
            case syntax.Items(items=items):
                return node("list", *(self._key(item, scope) for item in items))
            case syntax.Operation(op="in" | "eq" | "ne"):
                return self._comparison(written, scope)
            case syntax.Operation(op=op, operands=operands):
                return node(op, *(self._expr(operand, scope) for operand in operands))
            case syntax.Index():
                return self._index(written, scope)
            case syntax.Column():
                return self._column(written, scope)
            case syntax.Call(callee=syntax.Column() as column):
                return self._lookup(written, column, scope)
            case syntax.Call(callee=syntax.Name() as name):
                return self._call(written, name, scope)
            case syntax.Sum():
                return self._sum(written, scope)
        return BROKEN

    def _name(self, written: syntax.Name, scope: Scope) -> Expr:
        name, span = written.name, written.span
        if name in scope.values:
            return scope.values[name]
        if name in scope.bindings:
            return member_value(scope.bindings[name])
        if name in self.values:
            return node("ref", value=name)
        if name == "age" and not self.has_age:
            return self._refuse("E110", "the model has no age", span, "add `start_age` under [model]")
        if name == "subgroup" and name not in self.sets.variants:
            return self._refuse("E110", "the model has no subgroups", span, "declare them under [subgroups]")
        if name in (*TIME_NAMES, *VARIANT_NAMES) or name in self.subgroup_sets:
            return node("var", value=name)
        if name in self.sets.members:
            help = f'use it under a header such as "name[{name}]", or in sum(... for x in {name})'
            return self._refuse("E113", f"there is no current member of the set `{name}` here", span, help)
        if name in self.families:
            return self._refuse("E113", f"`{name}` is a family", span, f"choose a member, as in {name}[...]")
        if name in self.tables or name in scope.rows:
            return self._refuse("E114", f"`{name}` is a table", span, f"name a column, as in {name}.column(key)")
        if name == "rest":
            help = 'write it alone, as in stay = "rest", for one entry of a row'
            return self._refuse("E114", "`rest` can't be used here", span, help)
        help = suggest(name, self._names(scope), "add it under [parameters]")
        if name.lower() in ("c", "rest", "remainder", "complement"):
            help = 'for what is left of a row, write "rest"; otherwise add it under [parameters]'
        return self._refuse("E110", f"`{name}` is not defined", span, help)

    def _names(self, scope: Scope) -> list[str]:
        """What a misspelt name may have meant."""
        return [*self.values, *self.families, *TIME_NAMES, *scope.bindings, *scope.values]

    def _key(self, written: syntax.Node, scope: Scope, *, index: bool = False) -> Expr:
        """An index or a table's key, where a member's name stands for itself."""
        if isinstance(written, syntax.Name) and self.sets.is_member(name := written.name):
            taken = name in scope.values or name in scope.bindings or name in self.subgroup_sets
            if not taken and (index or not (name in self.values or name in TIME_NAMES)):
                return member_value(name)
        return self._expr(written, scope)

    def _comparison(self, written: syntax.Operation, scope: Scope) -> Expr:
        a, b = written.operands
        left = self._key(a, scope)
        right = (self._members(b) if written.op == "in" else None) or self._key(b, scope)
        for side, other, value in ((a, b, right), (b, a, left)):
            choices = self._choices(side.name, scope) if isinstance(side, syntax.Name) else None
            if choices and not (isinstance(other, syntax.Name) and not self.sets.is_member(other.name)):
                # A misspelt member would make the test false for ever, in silence.
                for item in value.args if value.op == "list" else [value]:
                    if item.op == "text" and item.value not in choices and not self.sets.is_member(item.value):
                        message = f"`{side.span.text}` is never '{item.value}'"
                        return self._refuse("E113", message, other.span, suggest(item.value, choices))
        return node(written.op, left, right)

    def _choices(self, name: str, scope: Scope) -> list[str] | None:
        if name in scope.values:
            return [m for members in self.sets.members.values() for m in members] or None
        return list(self.sets.known.get(name, ()))

    def _members(self, written: syntax.Node) -> Expr | None:
        if isinstance(written, syntax.Name) and written.name in self.sets.known:
            return node("list", *map(member_value, self.sets.known[written.name]))
        return None

    def _index(self, written: syntax.Index, scope: Scope) -> Expr:
        family = written.family.name
        if family in self.tables and family not in self.families and family not in scope.rows:
            return self._cell(written, scope)
        keys = [self._key(key, scope, index=True) for key in written.keys]
        if family in scope.rows and len(keys) == 1 and (header := key_text(keys[0])):
            return self._column(syntax.Column(written.span, written.family, syntax.Name(written.span, header)), scope)
        if family not in self.families:
            other = f"`{family}` takes no index" if family in self.values else "add it under [parameters]"
            help = other if family in self.values else suggest(family, self.families, other)
            return self._refuse("E110", f"there is no family `{family}`", written.family.span, help)
        if len(keys) != self.families[family]:
            return self._refuse("E113", f"`{family}` takes {self.families[family]} index(es)", written.span)
        for key, value in zip(written.keys, keys, strict=True):
            if value.op in ("fail", "broken"):
                return value
            spelt = isinstance(key, syntax.String) or (isinstance(key, syntax.Number) and len(keys) == 1)
            if spelt and not self.sets.is_member(key_text(value) or ""):
                return self._refuse("E113", f"`{key.span.text}` is not a member of any set", key.span)
        words = [key_text(key) for key in keys]
        name = member_name(family, tuple(word or "" for word in words))
        return node("ref", value=name) if name in self.values else node("index", *keys, value=family)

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
        self.used_tables.add(table.name)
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
        for cell in wrong[:10]:
            fault = f"`{cell.text}` is not a number" if cell.text else "this cell is empty"
            fault = f"`{cell.text}` can't be read safely" if cell.doubt else fault
            message = f"column `{table.data.columns[column]}` of table `{table.name}`: {fault}"
            self._refuse("E121", message, cell.span, cell.doubt or "put a number there, or correct the cell")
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

    def _call(self, written: syntax.Call, callee: syntax.Name, scope: Scope) -> Expr:
        name = _ALIASES.get(callee.name.lower(), callee.name.lower())
        if name in ("next", "previous"):
            return self._neighbour(written, name, scope)
        args = [self._expr(arg, scope) for arg in written.args]
        keywords = {python_keyword(key.name): self._expr(value, scope) for key, value in written.keywords}
        if name not in FUNCTIONS:
            other = "write sum(... for x in set), or use +" if name == "sum" else "to multiply, write *"
            if callee.name in self.tables:
                other = f"name a column, as in {callee.name}.column(key)"
            help = other if name == "sum" or callee.name in self.tables else suggest(name, FUNCTIONS, other)
            return self._refuse("E110", f"there is no function `{callee.name}`", callee.span, help)
        try:
            if len(keywords) < len(written.keywords):
                raise TypeError("an argument is given twice")
            signature(name).bind(*args, **keywords)
        except TypeError:
            return self._refuse("E112", f"`{name}` can't take these arguments", written.span, f"write {usage(name)}")
        if name == "if" and not keywords:
            return node("if", *args)
        return node("call", *args, *keywords.values(), value=(name, tuple(keywords)))

    def _neighbour(self, written: syntax.Call, direction: str, scope: Scope) -> Expr:
        match written:
            case syntax.Call(args=[syntax.Name(name=name)], keywords=[]) if name in scope.bindings:
                member = self.sets.neighbour(direction, name, scope.bindings[name])
                if member is None:
                    return fail("E113", f"`{scope.bindings[name]}` has no {direction} member", "guard it with if(...)")
                return member_value(member)
        return self._refuse("E113", f"{direction}() takes a set that has a current member", written.span)

    def _sum(self, written: syntax.Sum, scope: Scope) -> Expr:
        variable, over = written.variable.name, written.over
        if isinstance(over, syntax.Name) and over.name in self.tables:
            table = self.tables[over.name]
            if table is None:
                return BROKEN
            self.used_tables.add(table.name)
            scopes = [replace(scope, rows={**scope.rows, variable: (table, i)}) for i in range(len(table.data.rows))]
        else:
            items = self._members(over) or self._expr(over, scope)
            if items.op != "list":
                help = "a sum runs over a set, a table, or a list written in place"
                return items if items.broken else self._refuse("E114", "this can't be summed over", over.span, help)
            scopes = [replace(scope, values={**scope.values, variable: item}) for item in items.args]
        self.sets.spend(len(scopes), written.span)
        terms = [self._expr(written.term, inner) for inner in scopes]
        if condition := written.condition:
            terms = [node("if", self._expr(condition, s), term, ZERO) for s, term in zip(scopes, terms, strict=True)]
        return total(terms, lambda a, b: node("add", a, b))
