"""Following people through rows and events, arrow by arrow, as a reviewer would by hand."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from ...compiler.conditions import Analysed
from ...compiler.expr import CLOCK, ZERO, Expr
from ...compiler.graph import BACK, STAY, Rewards
from ...compiler.variant import Exit, Split
from .cells import NOTHING, UNIT, Block, Formula, Ref, Style, call, moved, plus, single, times, unless_zero
from .pages import Entry, Page, by_clock, by_cycle, whole
from .translate import Translator, can_fail

EACH, IN_STATES, ONE_OFF, ADDED = "for each person", "in states, for one cycle", "one-off", "adding up"
_MOST_TERMS = 10
_FORGIVEN = -1e-12


@dataclass(frozen=True)
class Crowd:
    """People in one place. `by_clock` is set while their time in the state still matters."""

    total: Formula
    by_clock: Ref | None = None


@dataclass
class Ledger:
    """What a variant's moves leave to be added up: one-off rewards by outcome, and the sums of rows."""

    one_offs: dict[str, list[Ref]] = field(default_factory=lambda: defaultdict(list))
    sums: list[Ref] = field(default_factory=list)


def across(crowd: Ref) -> Ref:
    return replace(crowd, position="all")


class Moves:
    """One step, or the states' own rows. Given `before`, it is the start, which has one cell for each quantity."""

    def __init__(
        self, analysed: Analysed, translate: Translator, ledger: Ledger, section: str, before: Page | None = None
    ) -> None:
        self.variant, self.order = analysed.variant, analysed.flows.event_order
        self.translate, self.pages, self.ledger = translate, translate.pages, ledger
        self.section, self.before = section, before
        self.entering: dict[str, list[Formula]] = defaultdict(list)
        self.staying: dict[str, list[Formula]] = defaultdict(list)  # by clock, in a tunnel
        self._waiting: dict[str, dict[str, list[Crowd]]] = defaultdict(lambda: defaultdict(list))
        self._returns, self._timed = {STAY, BACK}, set[str | None]()
        for name in reversed(self.order):
            exits = [exit for exit in self.variant.events[name].exits if exit.p is not ZERO]
            values = [*self.variant.on_entry[name].values(), *(x for e in exits for x in (e.p, *e.once.values()))]
            if any(exit.arrow.to in self._returns for exit in exits):
                self._returns.add(name)
            if any(x.varies & CLOCK for x in values) or any(exit.arrow.to in self._timed for exit in exits):
                self._timed.add(name)

    def keep(self, formula: Formula, heading: str, note: str = "", width: int = 0, style: Style = "number") -> Ref:
        if self.before is None:
            return self.pages.keep(formula, self.section, heading, note, width=width, style=style)
        block = single(formula, style)
        self.before.add(self.section, Entry(heading, block, note))
        return Ref(block)

    def added(self, terms: list[Formula], heading: str, width: int = 0) -> Formula:
        """A sum, with subtotals where it would be long."""
        while len(terms) > _MOST_TERMS:
            parts = [terms[i : i + _MOST_TERMS] for i in range(0, len(terms), _MOST_TERMS)]
            terms = [self.keep(plus(part), f"{heading}, part {i}", width=width) for i, part in enumerate(parts, 1)]
        return plus(terms)

    def crowd(self, formula: Formula, heading: str, width: int = 0) -> Crowd:
        kept = self.keep(formula, heading, width=width)
        return Crowd(self.keep(call("SUM", across(kept)), heading), kept) if by_clock(kept) else Crowd(kept)

    def value(self, value: Expr, crowd: Crowd) -> Formula:
        """An expression as it stands for these people."""
        formula = self.translate(value)
        return moved(formula, 0 if self.before else "same", "same" if crowd.by_clock else 0)

    def leave(self, split: Split, crowd: Crowd, origin: str, name: str) -> None:
        """Send people down a row. `origin` is the state that they may stay in or go back to."""
        width = crowd.by_clock.block.width if crowd.by_clock else 0
        exits = [exit for exit in split.exits if exit.p is not ZERO or exit.arrow.p is None]
        shares: dict[Exit, Ref] = {}
        for exit in sorted(exits, key=lambda exit: exit.arrow.p is None):
            heading, note = f"{name} → {exit.arrow.to or 'beyond the last'}", self.translate.written(exit.arrow.p)
            if exit.arrow.p:
                p = self.value(exit.p, crowd)
            else:
                p = call("-", UNIT, self.added([*shares.values()], heading, width)) if shares else UNIT
            shares[exit] = self._factor(p, f"Probability: {heading}", note, width)
        risky = any(can_fail(exit.p) for exit in exits)
        for exit in exits:
            heading, p = f"{name} → {exit.arrow.to or 'beyond the last'}", shares[exit]
            if exit.arrow.to is None:
                self._show(p, heading, self.translate.written(exit.arrow.p))
            else:
                self._take(exit, crowd, p, origin, heading, risky and (not exit.arrow.p or can_fail(exit.p)))
        self._check(name, crowd, shares, width)

    def pass_events(self) -> None:
        """Each event after those that lead to it, and apart for each state that people may go back to."""
        for name in self.order:
            for origin, crowds in self._waiting.pop(name, {}).items():
                heading = f"{name} (from {origin})" if origin else name
                tunnels = [crowd.by_clock for crowd in crowds if crowd.by_clock]
                width = tunnels[0].block.width if tunnels else 0
                terms: list[Formula] = [*tunnels] or [crowd.total for crowd in crowds]
                crowd = self.crowd(self.added(terms, heading, width), f"Through {heading}", width)
                self.earn(self.variant.graph.events[name].on_entry, crowd, heading)
                self.leave(self.variant.events[name], crowd, origin, heading)

    def enter_states(self) -> None:
        for name, terms in self.entering.items():
            rewards = self.variant.graph.states[name].on_entry
            if rewards and terms:
                heading = f"Entering {name}"
                terms[:] = [self.keep(self.added(terms, heading), heading)]
                self.earn(rewards, Crowd(terms[0]), f"entering {name}")

    def earn(self, rewards: Rewards, crowd: Crowd, where: str) -> None:
        for outcome, written in rewards.items():
            value, note = self.variant.lowering.number(written), self.translate.written(written)
            if value is not ZERO:
                section = self.section if self.before else f"{outcome}: {ONE_OFF}"
                heading = f"{outcome}: {where}" if self.before else f"{where} ({self.section.partition(':')[0]})"
                self.ledger.one_offs[outcome].append(self.amount(value, crowd, section, heading, note))

    def amount(
        self, value: Expr, crowd: Crowd, section: str, heading: str, note: str, *, boundaries: bool = False
    ) -> Ref:
        """A column of people times what each is worth, under `section`."""
        width = crowd.by_clock.block.width if crowd.by_clock else 0
        worth = self.value(value, crowd)
        if by_cycle(worth) or by_clock(worth):
            each = f"{section.rpartition(': ')[0]}: {EACH}"
            worth = self.pages.keep(worth, each, heading, note, boundaries=boundaries, width=width)
        else:
            worth = self._factor(worth, f"Each, {heading}", note, width)
        return self._product(crowd, worth, can_fail(value), section, heading, note, boundaries)

    def _factor(self, formula: Formula, heading: str, note: str, width: int) -> Ref:
        """Cells for what people are multiplied by. A constant waits to be put above the column that uses it."""
        if self.before or by_cycle(formula) or by_clock(formula):
            return self.keep(formula, heading, note, width)
        return Ref(single(formula))

    def _constant(self, factor: Ref) -> Block | None:
        return None if self.before or by_cycle(factor) or by_clock(factor) else factor.block

    def _show(self, factor: Ref, heading: str, note: str) -> None:
        if constant := self._constant(factor):
            self.pages.trace.add(self.section, Entry(heading, None, note, constant))

    def _product(
        self, crowd: Crowd, factor: Ref, risky: bool, section: str, heading: str, note: str, ends: bool
    ) -> Ref:
        """People times a factor, added up over the clock."""
        if not by_clock(factor):
            formula = _guarded(crowd.total, factor, risky)
        elif risky:
            assert crowd.by_clock
            each, width = _guarded(crowd.by_clock, factor, risky), crowd.by_clock.block.width
            kept = self.pages.keep(each, section, heading, boundaries=ends, width=width)
            formula = call("SUM", across(kept))
        else:
            assert crowd.by_clock
            formula = call("SUMPRODUCT", across(crowd.by_clock), across(factor))
        if self.before:
            return self.keep(formula, heading)
        block, constant = single(formula), self._constant(factor)
        block.rows = self.pages.cycles + ends
        self.pages.trace.add(section, Entry(heading, block, note if constant else "", constant))
        return whole(block)

    def _take(self, exit: Exit, crowd: Crowd, p: Ref, origin: str, heading: str, risky: bool) -> None:
        to, note = exit.arrow.to or "", self.translate.written(exit.arrow.p)
        timed = to in self._timed or any(value.varies & CLOCK for value in exit.once.values())
        if crowd.by_clock and to in (STAY, BACK) and not exit.once:
            self._show(p, heading, note)
            self.staying[origin].append(_guarded(crowd.by_clock, p, risky))
            return
        if crowd.by_clock and (timed or to in self._returns):
            self._show(p, f"Probability: {heading}", note)
            flow = self.crowd(_guarded(crowd.by_clock, p, risky), heading, crowd.by_clock.block.width)
        else:
            flow = Crowd(self._product(crowd, p, risky, self.section, heading, note, False))
        self.earn(exit.arrow.once, flow, heading)
        if to in (STAY, BACK):
            self.staying[origin].append(flow.by_clock or flow.total)
        elif to in self.variant.graph.states:
            self.entering[to].append(flow.total)
        elif not self.before and (to in self._returns or (to in self._timed and flow.by_clock)):
            self._waiting[to][origin].append(flow)
        else:
            self._waiting[to][""].append(Crowd(flow.total))

    def _check(self, name: str, crowd: Crowd, shares: dict[Exit, Ref], width: int) -> None:
        """The row's sum, or its lowest entry if that is negative. A row that nobody meets counts as sound."""
        entries: list[Formula] = list(shares.values())
        while len(entries) > _MOST_TERMS:
            parts = [entries[i : i + _MOST_TERMS] for i in range(0, len(entries), _MOST_TERMS)]
            entries = [self.keep(call("MIN", *part), f"Lowest of {name}", "", width) for part in parts]
        lowest = call("MIN", *entries) if entries else NOTHING
        total = self.added([p for exit, p in shares.items() if exit.arrow.to], f"Row of {name}", width)
        formula: Formula = call("IF", call("<", lowest, _FORGIVEN), lowest, total)
        people = crowd.by_clock if crowd.by_clock and by_clock(formula) else crowd.total
        if not self.before and not by_cycle(formula):
            people = call("SUM", moved(people, "all"))
        formula = unless_zero(people, formula, UNIT)
        self.ledger.sums.append(self.keep(formula, f"Row sum: {name}", "", width, "check"))


def _guarded(people: Formula, factor: Formula, risky: bool) -> Formula:
    return unless_zero(people, times(people, factor)) if risky else times(people, factor)
