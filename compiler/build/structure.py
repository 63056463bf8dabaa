"""States, events, steps and their rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ...dsl import effort, limits, syntax
from ...dsl.diagnostics import refusal, suggest
from ...dsl.located import Text
from ...dsl.schema import structure as written
from ...dsl.schema.document import Document
from ...dsl.source import Span
from ..expr import BROKEN
from ..graph import BACK, STAY, Arrow, Event, Formula, Row, State, Step, destinations, is_rest
from ..loops import loops_in
from .families import Bindings, fill
from .merge import Merged, merge
from .resolve import Resolver
from .switches import Switches

P = TypeVar("P", bound=written.Place)


@dataclass
class Structure:
    """Builds the places and rows of one document. `outcomes` maps each name to whether it takes rewards."""

    document: Document
    resolver: Resolver
    outcomes: Mapping[str, bool]

    def __post_init__(self) -> None:
        self.findings, self.sets = self.resolver.findings, self.resolver.sets
        self._states = merge(self.document.states, self.sets)
        self._events = merge(self.document.events, self.sets)
        self._places: dict[str, Merged[Any]] = {**self._states, **self._events}
        if len(self._places) > limits.STATES:
            span = next(reversed(self._places.values())).span
            raise refusal("E106", f"the model has more than {limits.STATES:,} states and events", span)
        self._switches = Switches(self.resolver, {name: merged.headers[0][1] for name, merged in self._places.items()})
        for name, merged in self._places.items():
            if name in (STAY, BACK) or (name in self._states and name in self._events):
                fault = "has a meaning of its own in rows" if name in (STAY, BACK) else "is both a state and an event"
                self.findings.add("E111", f"`{name}` {fault}", merged.span, help="choose another name")

    def places(self) -> tuple[dict[str, State], dict[str, Event], dict[str, Step]]:
        states = {name: self._state(name, merged) for name, merged in self._states.items()}
        events = {name: Event(**self._place(name, merged)) for name, merged in self._events.items()}
        steps = {name: self._step(name, m, states) for name, m in merge(self.document.steps, self.sets).items()}
        events |= self._switches.events
        self._check_events(events)
        return states, events, steps

    def _check_events(self, events: Mapping[str, Event]) -> None:
        for name, event in events.items():
            if event.row is None:
                help = "add a row, such as to = { back = 1 }, or make it a state"
                self.findings.add("E207", f"the event `{name}` leads nowhere", event.span, help=help)
        leads = destinations(events)
        for loop in loops_in(leads):
            help = "events take no time, so they can't repeat; make one of them a state"
            closing = leads[loop.path[-2]][loop.path[-1]]
            self.findings.add("E206", f"events form a loop: {loop}", closing.span, help=help)

    def start(self) -> Row:
        return self.shares(self._places, "start", self.document.key_span("states"))

    def shares(self, items: Mapping[str, Merged[Any]], key: str, otherwise: Span) -> Row:
        """The row that the `key` of several items make together."""
        arrows = [
            Arrow(name, self._probability(share, merged.bindings(key)), share.span)
            for name, merged in items.items()
            if (share := getattr(merged.last(key)[0], key)) is not None
        ]
        return self._one_rest(Row(key, tuple(arrows), arrows[0].span if arrows else otherwise))

    def _place(self, name: str, merged: Merged[P]) -> dict[str, Any]:
        entry, header = merged.last("to")
        row = None
        if entry.to is not None:
            row = Row(
                name, self._arrows(name, entry.to, header.bindings, merged.bindings("to")), entry.value_span("to")
            )
        rewards = self._rewards(merged.last("on_entry")[0].on_entry, merged.bindings("on_entry"))
        return {**merged.item(), "row": row and self._one_rest(row), "on_entry": rewards, "group": merged.text("group")}

    def _state(self, name: str, merged: Merged[written.State]) -> State:
        inflow = merged.last("inflow")[0].inflow
        return State(
            **self._place(name, merged),
            dead=merged.last("dead")[0].dead,
            absorbing=merged.last("absorbing")[0].absorbing,
            inflow=self.resolver.formula(inflow, merged.bindings("inflow")) if inflow else None,
            per_year=self._rewards(merged.last("per_year")[0].per_year, merged.bindings("per_year")),
            per_cycle=self._rewards(merged.last("per_cycle")[0].per_cycle, merged.bindings("per_cycle")),
            at_start=self._rewards(merged.last("at_start")[0].at_start, merged.bindings("at_start")),
        )

    def _step(self, name: str, merged: Merged[written.Step], states: Mapping[str, State]) -> Step:
        entry, header = merged.last("from")
        rows: dict[str, Row] = {}
        for key, row in entry.origins.items():
            origins = [(m.name, m.bindings) for m in self.sets.expand_header(key, header.bindings) if not m.beyond]
            if key == "alive":
                origins = [(state.name, header.bindings) for state in states.values() if not state.dead]
                if "alive" in states and [origin for origin, _ in origins] != ["alive"]:
                    message = "`alive` could mean the state of that name, or every living state"
                    self.findings.add("E111", message, key.span, help="rename the state")
            effort.spend(20 * len(origins))
            for origin, bound in origins:
                if origin not in states:
                    help = "steps act on states" if origin in self._events else suggest(origin, [*states, "alive"])
                    self.findings.add("E110", f"there is no state `{origin}`", key.span, help=help)
                    continue
                # The row sees the state's own members, so `from.alive` may use them where they exist.
                arrows = self._arrows(origin, row, bound, {**self._states[origin].bindings("to"), **bound})
                rows[origin] = self._one_rest(Row(origin, arrows, key.span, name, shared=key == "alive"))
        when = merged.last("when")[0].when
        test = self.resolver.formula(when, merged.bindings("when")) if when else None
        return Step(**merged.item(), when=test, rows=rows)

    def _arrows(self, origin: str, row: written.Row, bound: Bindings, inherited: Bindings) -> tuple[Arrow, ...]:
        arrows: list[Arrow] = []
        reached: set[str | None] = set()
        for key, entry in row.items():
            members = self._switches.expand(key, bound, inherited, origin if origin in self._states else None)
            for member in members:
                bindings = {**inherited, **member.bindings}
                to = None if member.beyond else member.name
                to = STAY if to == origin and origin in self._states else to
                p = self._probability(entry.p, bindings)
                if not self._may_lead(origin, to, key, reached):
                    to, p = None, Formula(BROKEN, entry.p.span)
                once = self._rewards(entry.once, bindings)
                arrows.append(Arrow(to, p, key.span, once, fill(entry.label, bindings), fill(entry.source, bindings)))
                reached.add(to)
            if not members:
                arrows.append(Arrow(None, Formula(BROKEN, entry.p.span), key.span))
        return self._switches.settle(arrows)

    def _may_lead(self, origin: str, to: str | None, key: Text, reached: set[str | None]) -> bool:
        if to == STAY and origin in self._events:
            self.findings.add("E207", "nobody can stay in an event", key.span, help="write `back`, or name a state")
        elif to == BACK and origin in self._states:
            self.findings.add("E207", "`back` leads out of events only", key.span, help="write `stay`")
        elif to not in (None, STAY, BACK) and to not in self._places and to not in self._switches.made:
            help = suggest(str(to), [*self._places, STAY if origin in self._states else BACK], "declare it")
            self.findings.add("E110", f"there is no state or event `{to}`", key.span, help=help)
        elif to not in (None, STAY) and to in reached:
            self.findings.add("E207", f"`{origin}` has two arrows to `{to}`", key.span, help="add them into one")
        else:
            return True
        return False

    def _probability(self, value: syntax.Node, bindings: Bindings) -> Formula | None:
        return None if is_rest(value) else self.resolver.formula(value, bindings)

    def _one_rest(self, row: Row) -> Row:
        rests = [arrow for arrow in row.arrows if arrow.p is None]
        if len(rests) < 2:
            return row
        self.findings.add("E207", 'only one entry can be "rest"', rests[1].span, help="give the others a value")
        return Row(row.origin, (Arrow(None, Formula(BROKEN, row.span), row.span),), row.span, row.step)

    def _rewards(self, rewards: written.Rewards, bindings: Bindings) -> dict[str, Formula]:
        built = {}
        for key, value in rewards.items():
            for member in self.sets.expand(key, bindings):
                formula = self.resolver.formula(value, member.bindings)
                if self.outcomes.get(member.name):
                    built[member.name] = formula
                elif member.name in self.outcomes:
                    message = f"`{member.name}` is a total of other outcomes"
                    self.findings.add("E114", message, key.span, help="give the reward to one of its parts")
                else:
                    help = suggest(member.name, self.outcomes, "declare it under [outcomes]")
                    self.findings.add("E110", f"there is no outcome `{member.name}`", key.span, help=help)
        return built
