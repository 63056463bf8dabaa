"""Destinations whose index is worked out, such as `waiting[grade, months / 6]`.

Each becomes an event that sends everyone to the member which the index gives, so the kernel needs nothing new.
One that is mere arithmetic on members, such as `waiting[wait - 1]`, becomes an ordinary arrow.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import accumulate

from ...dsl import syntax
from ...dsl.diagnostics import suggest
from ...dsl.expressions import parse_expression
from ...dsl.located import Text
from ..expr import BROKEN, ONE, ZERO, Expr, apply, node, text, walk
from ..graph import BACK, STAY, Arrow, Event, Formula, Row, Switch, member_name
from ..tables import member_value
from .families import Bindings, Member
from .resolve import TIME_NAMES, Resolver

_INDEXED = re.compile(r"\s*([^\[\]]*[^\[\]\s])\s*\[(.+)\]\s*", re.DOTALL)
_ARITHMETIC = ("num", "add", "sub", "mul", "div", "neg", "eq")
_WORD = re.compile(r"(?<![\w.'])[^\W\d]\w*")


@dataclass
class Switches:
    """`places` are the model's own states and events. Of the switches that are `made`, `events` are those in use."""

    resolver: Resolver
    places: Mapping[str, Member]
    made: dict[str, Event] = field(default_factory=dict)
    events: dict[str, Event] = field(default_factory=dict)

    def expand(self, key: Text, bound: Bindings, inherited: Bindings, state: str | None) -> list[Member]:
        """What a key of a row stands for. `state` is the row's own, if it is not an event's."""
        sets, found = self.resolver.sets, _INDEXED.fullmatch(key)
        indices = _indices(key, *found.span(2)) if found else []
        worked_out = {i: index for i, index in enumerate(indices) if self._is_formula(index)}
        if not found or not worked_out:
            return list(sets.expand(key, bound))
        formulas = {i: parse_expression(index, sets.findings) for i, index in worked_out.items()}
        plain = tuple(index for i, index in enumerate(indices) if i not in worked_out)
        members = []
        for member in sets.expand(Text.at(member_name(found[1], plain), key.span), bound):
            bindings, given = {**inherited, **member.bindings}, iter(member.members)
            words = [_filled(x, bindings) if i in worked_out else next(given) for i, x in enumerate(indices)]
            written = replace(member, members=tuple(words))
            if member.beyond:
                members.append(written)
            elif name := self._switch(written, formulas, bindings, state, key):
                members.append(Member(name, (), member.bindings))
        return members

    def settle(self, arrows: list[Arrow]) -> tuple[Arrow, ...]:
        """A row's arrows, led straight past each switch that has no choice, unless two would then meet."""
        for i, arrow in enumerate(arrows):
            if (switch := self.made.get(arrow.to or "")) is None:
                continue
            assert switch.row
            tests = {x.to: _folded(x.p.expr) for x in switch.row.arrows if x.p}
            to = next((STAY if name == BACK else name for name, test in tests.items() if test is ONE), None)
            fixed = all(test in (ZERO, ONE) for test in tests.values())
            if fixed and (to in (None, STAY) or all(other.to != to for other in arrows)):
                arrows[i] = replace(arrow, to=to)
            else:
                self.events[switch.name] = switch
        return tuple(arrows)

    def _is_formula(self, index: str) -> bool:
        """What names nothing of the model is left to be reported as a misspelt member."""
        resolver, sets = self.resolver, self.resolver.sets
        if index in sets.known or sets.is_member(index.strip("'")) or sets.is_neighbour(index):
            return False
        known = (resolver.values, resolver.families, resolver.tables, sets.known, TIME_NAMES)
        return any(word in names for word in _WORD.findall(index) for names in known)

    def _switch(
        self, written: Member, formulas: Mapping[int, syntax.Node], bindings: Bindings, state: str | None, key: Text
    ) -> str | None:
        """The name of the event, or None after reporting why there is none."""
        self.resolver.sets.spend(len(self.places) // 10 + 1, key.span)
        choices = {name: place for name, place in self.places.items() if _may_be(place, written, formulas)}
        if not choices:
            help = suggest(written.name, self.places, "declare it")
            self.resolver.findings.add("E110", f"there is no state or event `{written.name}`", key.span, help=help)
            return None
        self.resolver.sets.spend(len(choices), key.span)
        values = {i: self.resolver.formula(formula, bindings).expr for i, formula in formulas.items()}
        # A row that names its own state keeps people there, with their clock running.
        arrows = tuple(
            Arrow(BACK if name == state else name, Formula(_chooses(values, place), key.span), key.span)
            for name, place in choices.items()
        )
        name = f"{written.name} from {state}" if state in choices else written.name
        while name in self.places or (name in self.made and not _same(self.made[name], arrows)):
            name += "'"
        indices = tuple(values.get(i, text(member)) for i, member in enumerate(written.members))
        event = Event(
            name=name,
            label=f"To {written.family} ({', '.join(written.members)})",
            span=key.span,
            description="Sends people on to the member that its index gives.",
            row=Row(name, arrows, key.span),
            switch=Switch(written.family, indices),
        )
        self.made.setdefault(name, event)
        return name


def _indices(key: Text, start: int, end: int) -> list[Text]:
    """The stretches between the commas that no bracket holds."""
    depths = accumulate((c in "([") - (c in ")]") for c in key[start:end])
    commas = [at for at, depth in enumerate(depths, start) if key[at] == "," and not depth]
    indices = []
    for first, last in zip([start, *(at + 1 for at in commas)], [*commas, end], strict=True):
        index = key[first:last].strip()
        at = key.index(index, first)
        indices.append(Text.at(index, key.part(at, at + len(index))))
    return indices


def _filled(index: str, bindings: Bindings) -> str:
    return _WORD.sub(lambda word: bindings.get(word[0], word[0]), index)


def _may_be(place: Member, written: Member, formulas: Mapping[int, syntax.Node]) -> bool:
    if place.family != written.family or len(place.members) != len(written.members):
        return False
    return all(i in formulas or member == written.members[i] for i, member in enumerate(place.members))


def _chooses(values: Mapping[int, Expr], place: Member) -> Expr:
    tests = [node("eq", value, member_value(place.members[i])) for i, value in values.items()]
    return BROKEN if any(test.broken for test in tests) else reduce(lambda a, b: node("and", a, b), tests)


def _folded(test: Expr) -> Expr:
    """With its arithmetic done, if it has numbers alone."""
    parts = list(walk([test]))
    if not all(part.op in _ARITHMETIC for part in parts):
        return test
    done: dict[Expr, Expr] = {}
    for part in parts:
        done[part] = apply(part.op, *(done[arg] for arg in part.args)) if part.args else part
    return done[test]


def _same(event: Event, arrows: tuple[Arrow, ...]) -> bool:
    def tests(arrows: tuple[Arrow, ...]) -> list[Expr]:
        return [arrow.p.expr for arrow in arrows if arrow.p]

    return event.row is not None and tests(event.row.arrows) == tests(arrows)
