"""What a check measures: an expression that may also use the model's results.

On top of the graph's operations, a measure has:

    outcome       the total of the outcome named in `value`
    occupancy     the people in the states named in `value`
    at            its operand, with the (field, value) pairs in `value` laid over the `Standpoint`
    statistic     of its operand over the draws of a PSA; `value` is (mean, sd or percentile; the percentile's share)
    threshold     where its operand is zero; `value` is (parameter, lowest, highest)
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...dsl import syntax
from ...dsl.diagnostics import ModelError, listed, refusal, suggest
from ...dsl.source import Span
from ..distributions import parameter_range
from ..expr import BROKEN, ONE, Expr, node, written_total
from ..graph import STAY, Item, member_name
from ..tables import key_text
from .lookups import Scope
from .resolve import Resolver
from .standpoints import CHOICES, SETTINGS, Change, Reader

RESULTS = frozenset({"outcome", "occupancy", "at", "statistic", "threshold"})

# Each function's least and most plain arguments, its own named ones, and how it is written.
_CALLS: dict[str, tuple[int, int | None, tuple[str, ...], str]] = {
    "of": (1, 1, (), "of(cost, strategy=name)"),
    "undiscounted": (1, 1, (), "undiscounted(cost)"),
    "increment": (1, 1, ("against",), "increment(cost), or increment(cost, against=strategy)"),
    "rank": (1, 1, ("strategies", "subgroups", "scenarios"), "rank(cost), or rank(cost, strategies=[a, b])"),
    "survival": (0, 0, (), "survival(time=5)"),
    "occupancy": (1, None, (), "occupancy(state, time=5)"),
    "probability": (2, 2, ("step",), "probability(from_state, to_state)"),
    "mean": (1, 1, (), "mean(cost)"),
    "sd": (1, 1, (), "sd(cost)"),
    "percentile": (2, 2, (), "percentile(cost, 2.5%)"),
    "threshold": (2, 2, ("between",), "threshold(parameter, expression, between=[low, high])"),
}


def at(value: Expr, *changes: Change) -> Expr:
    return node("at", value, value=changes) if changes else value


@dataclass
class MeasureResolver(Resolver):
    reader: Reader = field(kw_only=True)

    def _name(self, written: syntax.Name, scope: Scope) -> Expr:
        name, outcomes = written.name, self.reader.graph.outcomes
        if name in scope.values or name in scope.bindings:
            return super()._name(written, scope)
        if name in outcomes:
            return self._outcome(name, written.span)
        if name in self.reader.graph.states and name not in self.values:
            return self._refuse("E141", f"`{name}` is a state", written.span, f"write occupancy({name})")
        return super()._name(written, scope)

    def _names(self, scope: Scope) -> list[str]:
        return [*super()._names(scope), *self.reader.graph.outcomes]

    def _index(self, written: syntax.Index, scope: Scope) -> Expr:
        outcomes = self.reader.graph.outcomes
        if not any(outcome.family == written.family.name for outcome in outcomes.values()):
            return super()._index(written, scope)
        return self._guarded(lambda: self._outcome(self._one(written, scope, outcomes, "outcome"), written.span))

    def _outcome(self, name: str, span: Span) -> Expr:
        if name in self.values:
            message = f"`{name}` is both an outcome and a parameter or definition"
            return self._refuse("E111", message, span, "rename one of them")
        return node("outcome", value=name)

    def _call(self, written: syntax.Call, callee: syntax.Name, scope: Scope) -> Expr:
        if callee.name not in _CALLS:
            return super()._call(written, callee, scope)
        return self._guarded(lambda: self._result(written, callee.name, scope))

    def _guarded(self, build: Callable[[], Expr]) -> Expr:
        try:
            return build()
        except ModelError as error:
            self.findings.extend(error.diagnostics)
            return BROKEN

    def _result(self, written: syntax.Call, name: str, scope: Scope) -> Expr:
        least, most, own, usage = _CALLS[name]
        named = {key.name: value for key, value in written.keywords}
        count, args = len(written.args), written.args
        fits = least <= count <= (count if most is None else most) and len(named) == len(written.keywords)
        if not fits or not set(named) <= {*own, *SETTINGS}:
            raise refusal("E112", f"`{name}` can't take these arguments", written.span, f"write {usage}")
        changes = [self._change(key, value, scope) for key, value in named.items() if key not in own]
        if len(dict(changes)) < len(changes):
            raise refusal("E112", "a clock is given both in years and in cycles", written.span, "keep one")
        graph = self.reader.graph
        match name:
            case "survival":
                alive = node("occupancy", value=tuple(s.name for s in graph.states.values() if not s.dead))
                value = node("div", alive, node("occupancy", value=tuple(graph.states)))
            case "occupancy":
                states = (state for arg in args for state in self._several(arg, scope, graph.states, "state"))
                value = node("occupancy", value=tuple(dict.fromkeys(states)))
            case "probability":
                value = self._probability(written, named.get("step"), scope)
            case "threshold":
                value = self._threshold(written, named.get("between"), scope)
            case "percentile":
                share = self._number(args[1], scope)
                if not 0 <= share <= 1:
                    raise refusal("E141", "a percentile lies between 0% and 100%", args[1].span, f"write {usage}")
                value = node("statistic", self._expr(args[0], scope), value=(name, share))
            case "mean" | "sd":
                value = node("statistic", self._expr(args[0], scope), value=(name, None))
            case "increment":
                against = named.get("against")
                other = self._change("strategy", against, scope) if against else ("strategy", graph.comparator)
                value = node("sub", inner := self._expr(args[0], scope), at(inner, other))
            case "rank":
                value = self._rank(written, {key: named[key] for key in own if key in named}, scope)
            case "undiscounted":
                value = at(self._expr(args[0], scope), ("discounted", False))
            case _:
                value = self._expr(args[0], scope)
        return at(value, *changes)

    def _rank(self, written: syntax.Call, among: Mapping[str, syntax.Node], scope: Scope) -> Expr:
        """1 for the highest."""
        if len(among) > 1:
            raise refusal("E112", "`rank` compares strategies, subgroups or scenarios", written.span, "keep one")
        kind, rivals = "strategy", list(self.reader.graph.strategies)
        for plural, names in among.items():
            kind = next(kind for kind, field in CHOICES.items() if field == plural)
            rivals = self._several(names, scope, getattr(self.reader.graph, plural), kind)
        self.sets.spend(len(rivals), written.span)
        value = self._expr(written.args[0], scope)
        above = [node("gt", at(value, (kind, rival)), value) for rival in dict.fromkeys(rivals)]
        return written_total([ONE, *above])

    def _probability(self, written: syntax.Call, step: syntax.Node | None, scope: Scope) -> Expr:
        """What the row itself says: for those who are in the state when the row's turn comes."""
        graph = self.reader.graph
        origin = self._one(written.args[0], scope, {**graph.states, **graph.events}, "state or event")
        to = self._spelt(written.args[1], scope)
        to = STAY if to == origin else to
        rows = [row for row in graph.rows() if row.origin == origin]
        if step:
            wanted = self._spelt(step, scope)
            rows = [row for row in rows if (row.step or "to") == wanted]
        found = [row for row in rows if any(arrow.to == to for arrow in row.arrows)]
        if not found:
            help = suggest(to, dict.fromkeys(arrow.to for row in rows for arrow in row.arrows if arrow.to))
            raise refusal("E141", f"no arrow leads from `{origin}` to `{to}` here", written.span, help)
        if len(found) > 1:
            help = f"add step= one of {listed(row.step or 'to' for row in found)}"
            raise refusal("E141", f"more than one row leads from `{origin}` to `{to}`", written.span, help)
        others = written_total(a.p.expr for a in found[0].arrows if a.p)
        taken = [a.p.expr if a.p else node("sub", ONE, others) for a in found[0].arrows if a.to == to]
        return written_total(taken)

    def _threshold(self, written: syntax.Call, between: syntax.Node | None, scope: Scope) -> Expr:
        graph = self.reader.graph
        drawable = {name: item for name, item in graph.parameters.items() if item.base is not None}
        name = self._one(written.args[0], scope, drawable, "parameter with a plain number called")
        ends = self._pair(between, scope) if between else parameter_range(graph, name)
        if ends is None or ends[0] >= ends[1]:
            message = f"there is no range of `{name}` to search"
            raise refusal("E141", message, (between or written).span, "write between=[low, high]")
        return node("threshold", self._expr(written.args[1], scope), value=(name, *ends))

    def _change(self, key: str, written: syntax.Node, scope: Scope) -> Change:
        given: Any = (self._spelt if key in CHOICES else self._pair if key == "window" else self._number)(
            written, scope
        )
        return self.reader.change(key, given, written.span)

    def change(self, key: str, written: syntax.Node, bindings: Mapping[str, str]) -> Change:
        """One setting of a standpoint, written as an expression."""
        return self._change(key, written, Scope(bindings))

    def _number(self, written: syntax.Node, scope: Scope) -> float:
        return self.reader.number(self._expr(written, scope), written.span)

    def _pair(self, written: syntax.Node, scope: Scope) -> tuple[float, float]:
        if not isinstance(written, syntax.Items) or len(written.items) != 2:
            raise refusal("E141", "this must be two numbers", written.span, "write [from, to]")
        return self._number(written.items[0], scope), self._number(written.items[1], scope)

    def _spelt(self, written: syntax.Node, scope: Scope) -> str:
        """The name that `sick`, `treated[stage]` or `'No treatment'` stands for."""
        if isinstance(written, syntax.Name) and written.name not in (*scope.values, *scope.bindings):
            return written.name
        keys = written.keys if isinstance(written, syntax.Index) else (written,)
        values = [self._key(key, scope, index=True) for key in keys]
        if any(value.broken for value in values):
            raise ModelError([])
        words = tuple(word for value in values if (word := key_text(value)) is not None)
        if len(words) < len(values):
            raise refusal("E141", "this must be a name", written.span, "name a member, or list its set in `by`")
        return member_name(written.family.name, words) if isinstance(written, syntax.Index) else words[0]

    def _one(self, written: syntax.Node, scope: Scope, known: Mapping[str, Item], kind: str) -> str:
        name = self._spelt(written, scope)
        if name not in known:
            raise refusal("E110", f"there is no {kind} `{name}`", written.span, suggest(name, known))
        return name

    def _several(self, written: syntax.Node, scope: Scope, known: Mapping[str, Item], kind: str) -> list[str]:
        """A name, a list of names, or a family's name for all its members."""
        if isinstance(written, syntax.Items):
            return [name for item in written.items for name in self._several(item, scope, known, kind)]
        family = self._spelt(written, scope)
        members = [item.name for item in known.values() if item.family == family and family not in known]
        return members or [self._one(written, scope, known, kind)]
