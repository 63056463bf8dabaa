"""Giving each name in an expression its meaning."""

from dataclasses import dataclass, field, replace

from ...dsl import effort, syntax
from ...dsl.diagnostics import Findings, suggest
from ...dsl.source import Span
from ..expr import BROKEN, ZERO, Expr, fail, node, num, text, written_total
from ..functions import FUNCTIONS, python_keyword, signature, usage
from ..graph import Formula, member_name
from ..tables import key_text, member_value
from .families import Bindings
from .lookups import Lookups, Scope

TIME_NAMES = ("cycle", "time", "age", "cycle_length", "state_cycle", "state_time")
VARIANT_NAMES = ("strategy", "subgroup")
_ALIASES = {"ln": "log"}
# Other tools' names. The nearest spelling would mislead: `_stage` is not `age`.
_ELSEWHERE = {
    **dict.fromkeys(("c", "rest", "remainder", "complement"), 'for what is left of a row, write "rest"'),
    **dict.fromkeys(("model_time", "markov_cycle"), "for heemod's count of cycles from 1, write `cycle + 1`"),
    "lifetime": "for a lifetime horizon, give the number of cycles up to the last age, such as 50 from age 50",
    "_stage": "for TreeAge's count of cycles from 0, write `cycle`",
    "_tunnel": "for TreeAge's count of cycles in a state from 1, write `state_cycle + 1`",
}
_SPREADSHEET_FUNCTIONS = {
    **dict.fromkeys(
        ("vlookup", "hlookup", "xlookup", "lookup", "index", "match"),
        "to look a value up, name the table and its column, as in life.qx(age)",
    ),
    **dict.fromkeys(("sum", "sumproduct"), "write sum(... for x in set), or use +"),
    "power": "write x ^ y",
    "ratetoprob": "write rate_to_prob(rate)",
    "probtorate": "write prob_to_rate(p, years)",
    "probtoprob": "write rescale_prob(p, from_years, to_years)",
}


@dataclass
class Resolver(Lookups):
    """`values` are the expanded names of parameters and definitions."""

    values: set[str] = field(default_factory=set)
    families: dict[str, int] = field(default_factory=dict)
    subgroup_sets: set[str] = field(default_factory=set)
    has_age: bool = True

    def reporting_to(self, findings: Findings) -> "Resolver":
        """A resolver for more text against the same model."""
        sets = replace(self.sets, findings=findings, spent=0)
        return replace(self, findings=findings, sets=sets, _usable={})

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
        if name.lower() in ("true", "false"):
            return num(name.lower() == "true")
        help = suggest(name, self._names(scope), "add it under [parameters]")
        if meant := _ELSEWHERE.get(name.lower()):
            help = f"{meant}; otherwise add it under [parameters]"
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

    def _call(self, written: syntax.Call, callee: syntax.Name, scope: Scope) -> Expr:
        name = _ALIASES.get(callee.name.lower(), callee.name.lower())
        if name in ("next", "previous"):
            return self._neighbour(written, name, scope)
        args = [self._expr(arg, scope) for arg in written.args]
        keywords = {python_keyword(key.name): self._expr(value, scope) for key, value in written.keywords}
        if name not in FUNCTIONS:
            help = _SPREADSHEET_FUNCTIONS.get(name) or suggest(name, FUNCTIONS, "to multiply, write *")
            if callee.name in self.tables:
                help = f"name a column, as in {callee.name}.column(key)"
            elif callee.name in self.values:
                help = "to multiply, write *"
            return self._refuse("E110", f"there is no function `{callee.name}`", callee.span, help)
        try:
            if len(keywords) < len(written.keywords):
                raise TypeError("an argument is given twice")
            signature(name).bind(*args, **keywords)
        except TypeError:
            help = f"write {usage(name)}" + "; name each argument that is shown with =" * ("=" in usage(name))
            help += "; square brackets only mark what may be left out" * ("[" in usage(name))
            return self._refuse("E112", f"`{name}` can't take these arguments", written.span, help)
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
        return written_total(terms)
