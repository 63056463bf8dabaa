"""The graph holds a sum term by term. This gives it its sign back, where that provably means the same."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass
from itertools import islice, product
from typing import NamedTuple

from pydantic import BaseModel

from ...compiler.build.resolve import TIME_NAMES, VARIANT_NAMES, Resolver
from ...compiler.expr import Expr, node, num, text
from ...compiler.graph import Formula, Graph
from ...compiler.tables import member_value
from ...dsl import syntax
from ...dsl.diagnostics import Findings
from ...dsl.source import Span

_TRIES = 200  # choices of current members


class _Reading(NamedTuple):
    """With these as the current members: what the compiler makes of a text, and how to show it."""

    members: set[str]
    meaning: Expr
    shown: Expr


class Sums:
    def __init__(self, graph: Graph, resolver: Resolver) -> None:
        self._resolver = resolver
        self._written: dict[Span, syntax.Node] = {
            root.span: root for root in _roots(graph.document) if any(isinstance(n, syntax.Sum) for n in _nodes(root))
        }
        self._read: dict[Span, list[_Reading]] = {}

    def folded(self, formula: Formula, members: Collection[str] = ()) -> Expr:
        """The expression to show: with `sum` operations if it was written so, and otherwise the graph's own.

        `members` are those of the item that it belongs to, which settle between readings that mean the same.
        """
        written = self._written.get(formula.span)
        if written is None:
            return formula.expr
        if formula.span not in self._read:
            self._read[formula.span] = list(self._readings(written))
        fitting = [reading for reading in self._read[formula.span] if reading.meaning is formula.expr]
        fitting.sort(key=lambda reading: not reading.members <= set(members))
        return fitting[0].shown if fitting else formula.expr

    def _readings(self, written: syntax.Node) -> Iterator[_Reading]:
        nodes, sets = list(_nodes(written)), self._resolver.sets.known
        ranges = [n.over for n in nodes if isinstance(n, syntax.Sum)]
        names = sorted({n.name for n in nodes if isinstance(n, syntax.Name) and n.name in sets and n not in ranges})
        for choice in islice(product(*([None, *sets[name]] for name in names)), _TRIES):
            bound = {name: member for name, member in zip(names, choice, strict=True) if member}
            meaning = self._resolver.reporting_to(Findings()).formula(written, bound).expr
            shown = self._shown(written, {name: member_value(member) for name, member in bound.items()})
            yield _Reading(set(bound.values()), meaning, shown)

    def _shown(self, written: syntax.Node, scope: Mapping[str, Expr]) -> Expr:
        def each(*parts: syntax.Node) -> list[Expr]:
            return [self._shown(part, scope) for part in parts]

        match written:
            case syntax.Number(value=value):
                return num(value)
            case syntax.String(value=word):
                return text(word)
            case syntax.Name(name=name):
                return scope.get(name) or self._name(name)
            case syntax.Operation(op=op, operands=operands):
                return node(op, *each(*operands))
            case syntax.Items(items=items):
                return node("list", *each(*items))
            case syntax.Index(family=family, keys=keys):
                owner = self._shown(family, scope)
                if owner.op == "field" and (family.name in scope or family.name not in self._resolver.families):
                    return node("cell", *each(*keys), value=owner.value)
                return node("index", *each(*keys), value=family.name)
            case syntax.Column():
                return _field(written, scope)
            case syntax.Call(callee=syntax.Column() as column, args=args):
                return node("field", *each(*args), value=_field(column, scope).value)
            case syntax.Call(callee=syntax.Name(name=name), args=args, keywords=keywords):
                given = each(*args, *(value for _, value in keywords))
                if name.lower() == "if" and not keywords:
                    return node("if", *given)
                if name.lower() in ("next", "previous"):
                    return node("each", *given, value=name.lower())
                return node("call", *given, value=(name.lower(), tuple(key.name for key, _ in keywords)))
        assert isinstance(written, syntax.Sum)
        name, over = written.variable.name, self._shown(written.over, {})
        if over.op == "var":
            over = node("each", value=over.value)
        variable = node("field", value=(over.value[0], name, "")) if over.op == "field" else node("symbol", value=name)
        inner = [self._shown(part, {**scope, name: variable}) for part in (written.term, written.condition) if part]
        return node("sum", variable, self._shown(written.over, scope) if over.op == "list" else over, *inner)

    def _name(self, name: str) -> Expr:
        resolver = self._resolver
        if name in resolver.values:
            return node("ref", value=name)
        if name in resolver.tables:
            return node("field", value=(name, name, ""))
        known = name in (*TIME_NAMES, *VARIANT_NAMES) or name in resolver.sets.members
        return node("var", value=name) if known else text(name)


def _field(written: syntax.Column, scope: Mapping[str, Expr]) -> Expr:
    owner = written.table.name
    row = scope.get(owner)
    return node("field", value=(row.value[0] if row and row.op == "field" else owner, owner, written.column.name))


def _parts(value: object) -> list[object]:
    if isinstance(value, BaseModel):
        return [part for _, part in value]
    if isinstance(value, Mapping):
        return list(value.values())
    if isinstance(value, list | tuple):
        return list(value)
    whole = isinstance(value, Span | type)
    return [getattr(value, field.name) for field in fields(value)] if is_dataclass(value) and not whole else []


def _roots(value: object) -> Iterator[syntax.Node]:
    """The outermost expressions within a part of a document."""
    for part in _parts(value):
        if isinstance(part, syntax.Node):
            yield part
        else:
            yield from _roots(part)


def _nodes(root: syntax.Node) -> Iterator[syntax.Node]:
    yield root
    for part in _roots(root):
        yield from _nodes(part)
