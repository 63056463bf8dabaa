"""What the technical sections share: the model, its base values, and how its names and formulas are shown."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ...analysis.base_values import BaseValues, Course, Values
from ...analysis.sensitivity.inputs import Inputs
from ...analysis.uses import Uses
from ...compiler.build.resolve import Resolver
from ...compiler.case import Case
from ...compiler.expr import ONE, Expr, node
from ...compiler.graph import Event, Formula, Graph, Item, Row
from ...dsl.diagnostics import ModelError
from ..mathematics.sums import Sums
from ..mathematics.terms import Symbol, fence
from ..mathematics.typeset import typeset
from .document import Break, Link, Math, Styled, Text, joined
from .families import Entry, Group, gather, place_of
from .spread import spread
from .switches import Switches
from .wording import exactly, members_text

_TESTS = ("lt", "le", "gt", "ge", "eq", "ne", "in", "and", "or")
_PLAIN_KEYS = ("text", "each")
_ROUNDING = 1e-14  # of one minus the other entries of a row


class Context:
    def __init__(self, case: Case, resolver: Resolver) -> None:
        self.case, self.graph = case, case.graph
        self.values = BaseValues(case)
        self.uses = Uses(case)
        self.folded = Sums(case.graph, resolver).folded
        self.switches = Switches(case.graph)
        self.events = case.graph.own_events
        self.has_cycles = any(case.cycles.values())

    @cached_property
    def settled(self) -> Graph:
        """The graph with ranges and distributions as the scenario and overrides leave them, if those are valid."""
        try:
            return Inputs(self.case).graph
        except ModelError:
            return self.graph

    @cached_property
    def origins(self) -> dict[str, list[str]]:
        """For each place, those with an arrow to it."""
        origins = defaultdict(list)
        for row in self.rows:
            for arrow in row.arrows:
                for to in self.switches.reach(arrow.to or ""):
                    origins[to].append(row.origin)
        return origins

    @cached_property
    def rows(self) -> list[Row]:
        """Those that the author wrote."""
        return [row for row in self.graph.rows() if row.origin not in self.switches]

    @cached_property
    def whom(self) -> str:
        """Whom the totals are for."""
        joining = any(analysed.variant.inflow for analysed in self.case.analysed())
        if not self.graph.cohort:
            return "each person at the start, with those who join later" if joining else "each person"
        first, *others = {analysed.variant.cohort.value for analysed in self.case.analysed()}
        size = f" of {exactly(float(first))}" * (not others)
        return f"the whole cohort{size}" + ", with those who join later" * joining

    def math(self, value: Expr | Formula) -> Math:
        return Math(typeset(self.folded(value) if isinstance(value, Formula) else value, self.graph))

    def equation(self, subject: Expr, value: Expr | Formula) -> Math:
        tested = (value.expr if isinstance(value, Formula) else value).op in _TESTS
        right = self.math(value).line
        return Math((*self.math(subject).line, Symbol("=", "operator"), *(fence("(", right, ")") if tested else right)))

    def name(self, name: str) -> Math:
        """A parameter or a definition, as it looks in formulas."""
        return self.math(node("ref", value=name))

    def is_replaced(self, name: str) -> bool:
        """Whether the report's scenario or an override sets a name."""
        scenario = self.case.scenario
        return name in self.case.overrides or (scenario is not None and name in self.graph.scenarios[scenario].set)

    def values_of(self, name: str) -> Values:
        """Of a parameter or a definition."""
        return self.values.of_formula(Formula(node("ref", value=name), self.graph.named(name).span))

    def shares(self, row: Row, arrow: int) -> Values:
        """An arrow's values. A rest that only rounding has left is zero."""
        values = self.values.of_arrow(row, arrow)
        if row.arrows[arrow].p:
            return values
        return {variant: _cleared(value) if isinstance(value, Course) else value for variant, value in values.items()}

    def base(self, values: Sequence[Values], group: Group[Any] | None = None) -> Text:
        return spread(values, group.sets if group else {}, self.graph)

    def stated(self, formula: Formula) -> Text:
        """A formula, and what it comes to unless that is plain to see."""
        if formula.expr.op in ("num", "text", "list"):
            return self.math(formula)
        return [self.math(formula), ", which is ", _inline(self.base([self.values.of_formula(formula)]))]

    def as_place(self, place: Item) -> Expr:
        if isinstance(place, Event) and place.switch:
            return node("place", *place.switch.indices, value=place.switch.family)
        return place_of(place)

    def place(self, place: Item | Expr) -> Text:
        """A state or an event under its name in the model, or a family of them."""
        value = place if isinstance(place, Expr) else self.as_place(place)
        if any(key.op not in _PLAIN_KEYS for key in value.args):
            indices = (_key(key) if key.op in _PLAIN_KEYS else self.math(key) for key in value.args)
            return [Link(f"place:{value.value}", value.value), "[", joined(indices), "]"]
        members = [key.value for key in value.args if key.op == "text"]
        whole = f"{value.value}[{', '.join(members)}]" if members and len(members) == len(value.args) else value.value
        keys: Text = ["[", joined(map(_key, value.args)), "]"] if value.args else ""
        return Link(f"place:{whole}", [value.value, keys])

    def places(self, group: Group[Any]) -> Text:
        if group.keys:
            return self.place(node("place", *group.keys, value=group.items[0].family))
        return joined(map(self.place, group.items))

    def among(self, names: Sequence[str]) -> Text:
        """Places, with the members of a family run together where they make up a block of it."""
        entries = [Entry(place, place.family or place.name, ONE, None) for place in map(self.graph.place, names)]
        return joined((joined([self.places(g), self.scope(g)], " ") for g in gather(entries, self.graph)), "; ")

    def scope(self, group: Group[Any]) -> list[Text]:
        """Which members a group's sets stand for."""
        ranges: list[Text] = [
            [Styled("emphasis", name), " = ", members_text(list(dict.fromkeys(members)))]
            for name, members in group.sets.items()
        ]
        return ["for ", joined(ranges, "; ")] if ranges else []


def _cleared(rest: Course) -> Course:
    def cleared(share: float) -> float:
        return share if abs(share) > _ROUNDING else 0.0

    low, high = cleared(rest.low), cleared(rest.high)
    points = tuple((reading, cleared(share)) for reading, share in rest.points)
    return Course(low, high) if low == high else Course(low, high, rest.clocks, points)


def worded(prose: Expr) -> list[Text]:
    """What `families.prose` made, with any set's name in italics."""
    return [_key(part) for part in prose.args if part.value]


def _key(key: Expr) -> Text:
    if key.op == "text":
        return str(key.value)
    return [key.value, "(", _key(key.args[0]), ")"] if key.args else Styled("emphasis", key.value)


def _inline(value: Text) -> Text:
    """A cell's lines, run together."""
    if isinstance(value, list):
        return [_inline(part) for part in value]
    return "; " if value == Break() else value
