"""Lowering expressions for one strategy, subgroup and scenario: to arithmetic on time and free parameters."""

import sys
from collections.abc import Mapping

from ..dsl import limits
from ..dsl.diagnostics import listed, refusal
from .expr import ONE, THIS_CLOCK, THIS_CYCLE, TIME, ZERO, Axis, Expr, apply, fail, node, num, numeric, pick
from .functions import FUNCTIONS, Frame
from .graph import Formula, Graph, member_name
from .logic import any_of, both, either, negation
from .tables import key_text, look_up, member_value

CLOCKS_IN_YEARS = ("age", "time", "state_time")

# Passes recurse over expressions, whose depth has its own limit.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 10 * limits.DEPTH))


class Lowering:
    """Parameters in `free` stay symbolic, unless an option sets them. All others fold to their base values."""

    def __init__(
        self,
        graph: Graph,
        strategy: str | None = None,
        subgroup: str | None = None,
        scenario: str | None = None,
        overrides: Mapping[str, Formula] | None = None,
        free: frozenset[str] = frozenset(),
    ) -> None:
        self.graph, self.free = graph, free
        self.strategy = strategy or next(iter(graph.strategies))
        self.subgroup = subgroup or next(iter(graph.subgroups), None)
        self.scenario = scenario
        self.layers = [
            graph.strategies[self.strategy].set,
            graph.subgroups[self.subgroup].set if self.subgroup else {},
            graph.scenarios[scenario].set if scenario else {},
            overrides or {},
        ]
        self.names: dict[Expr, str] = {}  # the definition that a lowered expression came from
        self._done: dict[Expr, Expr] = {}
        self._open: list[str] = []
        self._depth = 0
        self._length = num(graph.cycle_length)

    def lower(self, formula: Formula) -> Expr:
        self._at = formula.span
        return self._lower(formula.expr)

    def number(self, formula: Formula) -> Expr:
        return numeric(self.lower(formula))

    def named(self, name: str) -> Expr:
        """A parameter or definition, after every `set`."""
        return self.lower(Formula(node("ref", value=name), self.graph.named(name).span))

    def formula_of(self, name: str) -> Formula:
        """What a name stands for here, as written."""
        return next((layer[name] for layer in reversed(self.layers) if name in layer), self.graph.named(name).formula)

    def _lower(self, written: Expr) -> Expr:
        done = self._done.get(written)
        if done is None:
            self._depth += 1
            done = self._expand(written) if self._depth < limits.DEPTH else None
            self._depth -= 1
            if done is None or done.depth > limits.DEPTH:
                self._depth = 0
                raise refusal("E106", f"written out, this is nested more than {limits.DEPTH:,} deep", self._at)
            self._done[written] = done
        return done

    def _expand(self, written: Expr) -> Expr:
        op, value = written.op, written.value
        if op == "ref":
            return self._reference(value)
        if op == "var":
            return self._variable(value)
        if not written.args and op != "lookup":
            return written
        if op in ("if", "and", "or"):
            return self._branch(written)
        args = [self._lower(arg) for arg in written.args]
        match op:
            case "list":
                return node("list", *args)
            case "index":
                return self._member(value, args)
            case "lookup":
                return self._look_up(node("column", value=value), *args)
            case "call":
                name, keywords = value
                plain = len(args) - len(keywords)
                frame = Frame(
                    self._length, self._lower(node("var", value="age")) if name == "every" else ZERO, self._look_up
                )
                return FUNCTIONS[name](frame, *args[:plain], **dict(zip(keywords, args[plain:], strict=True)))
            case "in":
                return self._among(written.args[0], *args)
            case "eq":
                return _equal(*args)
            case "ne":
                return negation(_equal(*args))
            case "gt" | "ge":
                return apply("lt" if op == "gt" else "le", args[1], args[0])
            case "not":
                return negation(args[0])
        return apply(op, *args)

    def _branch(self, written: Expr) -> Expr:
        """A branch that a constant test rules out is not lowered, so it may even refer to itself."""
        test = self._lower(written.args[0])
        if written.op == "if":
            if test.op == "num":
                return self._lower(written.args[1 if test.value else 2])
            return apply("if", test, self._lower(written.args[1]), self._lower(written.args[2]))
        return (both if written.op == "and" else either)(test, self._lower(written.args[1]))

    def _reference(self, name: str) -> Expr:
        if name in self._open:
            loop = " -> ".join([*self._open[self._open.index(name) :], name])
            return fail("E115", f"definitions depend on each other in a circle: {loop}", "look at what `set` replaces")
        self._open.append(name)
        value = self._layered(name, len(self.layers))
        self._open.pop()
        if value.args:
            self.names.setdefault(value, name)
        return value

    def _layered(self, name: str, above: int) -> Expr:
        for level in reversed(range(above)):
            if formula := self.layers[level].get(name):
                return self._replacing(formula.expr, name, level)
        if name in self.free:
            return node("param", value=name)
        return self._lower(self.graph.named(name).formula.expr)

    def _replacing(self, written: Expr, name: str, level: int) -> Expr:
        """In `set = { x = "2 * x" }`, the `x` on the right is what it would have been."""
        itself = node("ref", value=name)

        def rewrite(part: Expr) -> Expr:
            if part is itself:
                below = node("below", value=(name, level))
                self._done[below] = self._layered(name, level)
                return below
            return node(part.op, *map(rewrite, part.args), value=part.value) if part.args else part

        return self._lower(rewrite(written))

    def _variable(self, name: str) -> Expr:
        match name:
            case "cycle":
                return THIS_CYCLE
            case "state_cycle":
                return THIS_CLOCK
            case "cycle_length":
                return self._length
            case "time":
                return THIS_CYCLE * self._length
            case "state_time":
                return THIS_CLOCK * self._length
            case "age":
                return self._age()
            case "strategy":
                return member_value(self.strategy)
            case "subgroup":
                return member_value(self.subgroup or "")
        member = self.graph.subgroup_members[self.subgroup or ""].get(name)
        return member_value(member) if member else fail("E113", f"the subgroup `{self.subgroup}` has no `{name}`")

    def _age(self) -> Expr:
        if "age" in self._open:
            return fail("E115", "`start_age` depends on `age`", "use numbers and parameters only")
        self._open.append("age")
        start = self._lower(self.graph.start_age.expr) if self.graph.start_age else ZERO
        self._open.pop()
        age = start + THIS_CYCLE * self._length
        self.names.setdefault(age, "age")
        return age

    def _member(self, family: str, keys: list[Expr]) -> Expr:
        for key in keys:
            if key.op in ("fail", "broken"):
                return key
        words = [key_text(key) for key in keys]
        name = member_name(family, tuple(word or "" for word in words))
        if name in self.graph.parameters or name in self.graph.definitions:
            return self._lower(node("ref", value=name))
        known = self.graph.families.get(family, [])
        if None in words:
            return self._moving_member(family, keys, words.index(None), [item.members for item in known])
        so_far = listed(item.name for item in known)
        return fail("E113", f"`{name}` has no value", f"give it one; so far there are {so_far}")

    def _moving_member(self, family: str, keys: list[Expr], moving: int, known: list[tuple[str, ...]]) -> Expr:
        """An index that changes within a run, as in `cost[state_cycle + 1]`, picks among members that are numbers."""
        members = {member_value(words[moving]) for words in known}
        if any(member.op != "num" for member in members):
            help = "only an index over numbers can; use a table, or if(...)"
            return fail("E113", f"an index of `{family}` varies within a run", help)
        ordered = sorted(members, key=lambda member: member.value)
        points = tuple(float(member.value) for member in ordered)
        cells = [self._member(family, [*keys[:moving], member, *keys[moving + 1 :]]) for member in ordered]
        return pick(keys[moving], Axis(family, "", points, points), cells)

    def _look_up(self, column: Expr, *keys: Expr) -> Expr:
        table = self.graph.tables[column.value[0]]
        if len(keys) != len(table.keys):
            return fail("E112", f"table `{table.name}` has {len(table.keys)} keys, but a curve has one")
        value = look_up(table, column.value[1], keys, lambda name: self._lower(node("ref", value=name)))
        if value.args:
            self.names.setdefault(value, f"{table.name}.{table.data.columns[column.value[1]]}")
        return value

    def _among(self, written: Expr, x: Expr, items: Expr) -> Expr:
        if items.op in ("fail", "broken"):
            return items
        if items.op != "list":
            return fail("E114", "`in` needs a list on its right", "write one, as in [50, 53, 63]")
        if written.op == "var" and written.value in CLOCKS_IN_YEARS and x.varies & TIME:
            # An age counts in the cycle that reaches it, also where no cycle starts just then.
            return any_of(both(apply("le", x, item), apply("lt", item, x + self._length)) for item in items.args)
        return any_of(_equal(x, item) for item in items.args)


def _equal(a: Expr, b: Expr) -> Expr:
    if "text" in (a.op, b.op) and {a.op, b.op} <= {"text", "num"}:
        return ONE if key_text(a) == key_text(b) else ZERO
    return apply("eq", a, b)
