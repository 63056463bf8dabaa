"""The trace of one strategy in one subgroup: who is where, cycle by cycle, and what they earn."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ...compiler.conditions import Analysed
from ...compiler.expr import ONE, THIS_CYCLE, ZERO, Expr, node
from ...compiler.graph import Outcome
from ...compiler.unparse import unparse
from ...compiler.variant import Stage
from .cells import (
    NOTHING,
    UNIT,
    Block,
    Call,
    Formula,
    Ref,
    call,
    column_of,
    moved,
    needed_by,
    plus,
    single,
    times,
    unless_zero,
)
from .moves import ADDED, EACH, IN_STATES, ONE_OFF, Crowd, Ledger, Moves, across
from .pages import Entry, Page, Pages, by_clock, whole
from .translate import DEFINITIONS, Shared, Translator

TIME, PEOPLE = "Time", "People at the start of the cycle"


@dataclass(frozen=True)
class Sums:
    """What the results and the checks read from a trace. Totals are by outcome and whether they are discounted."""

    totals: dict[tuple[str, bool], Formula]
    weight: Formula | None
    rows: list[Ref]
    everyone: Ref
    unaccounted: Ref
    amounts: list[Ref]  # which ranges add up without naming them


class Trace:
    """Lays its columns out on `pages`, and what happens before the first cycle on `start`."""

    def __init__(self, analysed: Analysed, shared: Shared, trace: Page, tunnels: Page, start: Page) -> None:
        self.analysed, self.variant, self.graph = analysed, analysed.variant, analysed.variant.graph
        self.widths = {name: clock.positions + 1 for name, clock in analysed.clocks.items() if clock.positions > 1}
        self.pages = Pages(trace, tunnels, self.variant.cycles, max(self.widths.values(), default=1))
        for page in (trace, tunnels):
            page.sections |= {title: [] for title in self._order()}
        self.translate = self._time(shared)
        self.opening, self.ledger = Ledger(), Ledger()
        self.cohort = moved(self.translate(self.variant.cohort), 0, 0)
        self.boundary = {name: self._boundary(name) for name in self.graph.states}
        self._inflows = {name: self._inflow(name) for name in self.variant.inflow}
        self._amounts: list[Ref] = []
        self.start = Moves(analysed, self.translate, self.opening, trace.title, start)
        self._cycles(self._start())
        everyone, unaccounted = self._conservation()
        totals: dict[tuple[str, bool], Formula] = {}
        for name in self.variant.timing:
            totals |= self._outcome(self.graph.outcomes[name])
        share = self.variant.weight
        weight = self.start.keep(moved(self.translate(share), 0, 0), "Share of the population") if share else None
        self.sums = Sums(totals, weight, [*self.opening.sums, *self.ledger.sums], everyone, unaccounted, self._amounts)
        self._trim()

    def _order(self) -> list[str]:
        """The sections, as a reader meets them."""
        stages = [_title(number, stage) for number, (stage, _) in enumerate(self.analysed.flows.stages, 1)]
        earned = [f"{name}: {part}" for name in self.variant.timing for part in (EACH, IN_STATES, ONE_OFF, ADDED)]
        return [TIME, PEOPLE, "Inflow", "Outcomes", DEFINITIONS, *stages, *earned]

    def _time(self, shared: Shared) -> Translator:
        pages, lowering = self.pages, self.variant.lowering
        cycle = column_of([Fraction(t) for t in range(pages.cycles + 1)], "fixed")
        pages.trace.add(TIME, Entry("Cycle", cycle))
        clock: Formula = NOTHING
        if self.widths:
            clocks = Block(lambda row, position: Fraction(max(position - 1, 0)), width=pages.width, style="fixed")
            pages.tunnels.add(TIME, Entry("Clock: cycles since entering the state", clocks))
            clock = whole(clocks, cycle=False, clock=True)
        translate = Translator(shared, lowering, pages, whole(cycle), clock)
        time = THIS_CYCLE * self.graph.cycle_length
        start_age = self.graph.start_age
        age = lowering.number(replace(start_age, expr=node("var", value="age"))) if start_age else None
        for value, heading in ((time, "Years"), (age, "Age")):
            if value is not None and value.args:
                lowering.names.pop(value, None)
                translate.know(value, pages.keep(translate(value), TIME, heading, boundaries=True, style="plain"))
        return translate

    def _boundary(self, name: str) -> Crowd:
        """Empty cells, to be filled in once the cycle is known."""
        block = replace(single(NOTHING), rows=self.pages.cycles + 1, width=self.widths.get(name, 1))
        label = self.graph.states[name].label
        if name not in self.widths:
            self.pages.trace.add(PEOPLE, Entry(name, block, label * (label != name)))
            return Crowd(whole(block))
        self.pages.tunnels.add(PEOPLE, Entry(name, block, label * (label != name)))
        tunnel = whole(block, clock=True)
        total = self.pages.keep(call("SUM", across(tunnel)), PEOPLE, name, label * (label != name), boundaries=True)
        return Crowd(total, tunnel)

    def _start(self) -> dict[str, Formula]:
        """Who is in each state at boundary 0."""
        moves = self.start
        moves.leave(self.variant.start, Crowd(self.cohort), "", "start")
        direct = dict(moves.entering)
        moves.entering.clear()
        for name, (people,) in direct.items():
            moves.earn(self.graph.states[name].at_start, Crowd(people), f"starting in {name}")
        moves.pass_events()
        moves.enter_states()
        return {name: moves.added([*direct.get(name, ()), *moves.entering[name]], name) for name in self.graph.states}

    def _cycles(self, first: dict[str, Formula]) -> None:
        people = dict(self.boundary)
        stages = [stage for stage, _ in self.analysed.flows.stages]
        after: dict[str, tuple[Formula, Formula]] = dict.fromkeys(people, (NOTHING, NOTHING))
        for number, stage in enumerate(stages, 1):
            moves = Moves(self.analysed, self.translate, self.ledger, _title(number, stage))
            self._run(stage, moves, people)
            for name, crowd in people.items():
                if stage.step and name not in stage.splits and not moves.entering[name]:
                    continue
                staying = moves.staying[name] if name in stage.splits else [crowd.by_clock or crowd.total]
                width = self.widths.get(name, 0)
                after[name] = (
                    moves.added(staying, f"Staying in {name}", width),
                    moves.added(moves.entering[name], f"Entering {name}"),
                )
                if stage.step:
                    people[name] = self._after_step(moves, name, *after[name])
        for name, crowd in self.boundary.items():
            self._close(crowd, first[name], *after[name], self._inflows.get(name, NOTHING))

    def _inflow(self, name: str) -> Ref:
        """Those who join at a boundary, and begin the cycle with the clock at 0. Nobody joins at the horizon."""
        written, cycles = self.graph.states[name].inflow, self.pages.cycles
        assert written
        joining = times(self.cohort, moved(self.translate(self.variant.lowering.number(written)), position=0))
        block = Block(lambda row, position: joining if row < cycles else NOTHING, cycles + 1)
        block.formulas = (joining,)
        self.pages.trace.add("Inflow", Entry(f"Joining {name}", block, self.translate.written(written)))
        return whole(block)

    def _run(self, stage: Stage, moves: Moves, people: dict[str, Crowd]) -> None:
        when = None
        if stage.when is not ONE and stage.step:
            note = self.translate.written(stage.step.when)
            when = moves.keep(self.translate(stage.when), "Takes place", note)
        for name, split in stage.splits.items():
            crowd = people[name]
            if when:
                everyone = crowd.by_clock or crowd.total
                taking: Formula = call("IF", when if crowd.by_clock else moved(when, position=0), everyone, NOTHING)
                taking = unless_zero(everyone, taking) if by_clock(when) else taking
                crowd = moves.crowd(taking, f"{name}, taking part", self.widths.get(name, 0))
                moves.staying[name].append(call("-", everyone, crowd.by_clock or crowd.total))
            moves.leave(split, crowd, name, name)
        moves.pass_events()
        moves.enter_states()

    def _after_step(self, moves: Moves, name: str, staying: Formula, entering: Formula) -> Crowd:
        heading, both, tunnel = f"After the step: {name}", _sum(staying, entering), self.boundary[name].by_clock
        rows = self.pages.cycles
        if tunnel is None:
            block = replace(single(both), rows=rows)
            self.pages.trace.add(moves.section, Entry(heading, block))
            return Crowd(whole(block))

        def rule(row: int, position: int) -> Formula | None:
            return both if position == 0 else staying if position <= row + 1 else None

        block = Block(rule, rows, tunnel.block.width, formulas=(both,))
        self.pages.tunnels.add(moves.section, Entry(heading, block))
        return Crowd(moves.keep(call("SUM", Ref(block, "same", "all")), heading), whole(block, clock=True))

    def _close(self, crowd: Crowd, first: Formula, staying: Formula, entering: Formula, inflow: Formula) -> None:
        """Fill in a state's boundaries: each from the cycle before it."""
        first, staying, entering = (
            _sum(first, inflow),
            moved(staying, "before"),
            _sum(moved(entering, "before"), inflow),
        )
        if crowd.by_clock is None:
            assert isinstance(crowd.total, Ref)
            later, block = _sum(staying, entering), crowd.total.block
            block.rule, block.formulas = (lambda row, position: later if row else first), (first, later)
            return
        block, ticked = crowd.by_clock.block, moved(staying, position="before")
        begun, last = _sum(ticked, entering), _sum(ticked, staying)

        def rule(row: int, position: int) -> Formula | None:
            if not 0 < position <= row + 1:
                return None
            if position == 1:
                return begun if row else first
            return last if position == block.width - 1 and position <= row else ticked

        block.rule, block.formulas = rule, (first, begun, last)

    def _conservation(self) -> tuple[Ref, Ref]:
        """People in all states, and how many more that is than there should be."""
        first, *_, last = [crowd.total for crowd in self.boundary.values()] * 2
        everyone = call("SUM", call(":", first, last))
        total = self.pages.keep(everyone, PEOPLE, "Everyone", boundaries=True)
        gaps = tuple(
            call("-", total, plus([x, *self._inflows.values()])) for x in (self.cohort, moved(total, "before"))
        )
        block = Block(lambda row, position: gaps[row > 0], self.pages.cycles + 1, style="residue", formulas=gaps)
        self.pages.trace.add("Check", Entry("People gained or lost", block))
        return total, whole(block)

    def _outcome(self, outcome: Outcome) -> dict[tuple[str, bool], Formula]:
        name, timing, pages = outcome.name, self.variant.timing[outcome.name], self.pages
        moves = Moves(self.analysed, self.translate, self.ledger, name)
        earned = []
        for state in self.graph.states.values() if pages.cycles else ():
            if (value := self.variant.occupancy[state.name].get(name, ZERO)) is not ZERO:
                rates = {"a year": state.per_year.get(name), "a cycle": state.per_cycle.get(name)}
                note = ", ".join(f"{unparse(x.expr, self.graph)} {per}" for per, x in rates.items() if x)
                section, crowd = f"{name}: {IN_STATES}", self.boundary[state.name]
                earned.append(moves.amount(value, crowd, section, state.name, note, boundaries=True))
        section = f"{name}: {ADDED}"
        self._amounts += [*earned, *self.ledger.one_offs[name]]
        plain: list[Formula] = []
        discounted: list[Formula] = []
        if earned:
            weight = self._series(timing.weight, section, "Weight", self._weights(outcome))
            weighted = unless_zero(weight, times(weight, _span(earned)))
            plain.append(pages.keep(weighted, section, "In states, weighted", boundaries=True))
            discounted.append(times(plain[-1], self._series(timing.discount, section, "Discount factor")))
        if self.ledger.one_offs[name]:
            plain.append(pages.keep(_span(self.ledger.one_offs[name]), section, "One-off"))
            note = f"at the cycle's {outcome.one_offs_at}"
            factor = self._series(timing.one_off_discount, section, "Discount factor of one-offs", note)
            discounted.append(times(plain[-1], factor))
        before = self.start.added([*self.opening.one_offs[name]], name)
        totals = {(name, False): _sum(before, plus([call("SUM", moved(x, "all")) for x in plain]))}
        if not plain:
            return totals | {(name, True): totals[name, False]}
        each, at_horizon = plus(discounted), discounted[0] if earned else None
        block = Block(lambda row, position: each if row < pages.cycles else at_horizon, pages.cycles + 1)
        block.formulas = (each,)
        pages.trace.add("Outcomes", Entry(name, block, "discounted" * bool(outcome.discount)))
        return totals | {(name, True): _sum(before, call("SUM", Ref(block, "all")))}

    def _weights(self, outcome: Outcome) -> str:
        return self.translate.written(outcome.weights) if outcome.weights else f"correction: {outcome.correction}"

    def _series(self, value: Expr, section: str, heading: str, note: str = "") -> Formula:
        """A weight or a discount factor by cycle. Outcomes that have the same one share its column."""
        if value is ONE:
            return UNIT
        formula = self.translate(value)
        if not isinstance(formula, Ref):
            formula = self.pages.keep(formula, section, heading, note, boundaries=True)
            self.translate.know(value, formula)
        return formula

    def _trim(self) -> None:
        """A definition that only moves use has no row at the horizon, where a table may have ended."""
        pages = self.pages
        definitions = [e.block for page in (pages.trace, pages.tunnels) for e in page.sections.get(DEFINITIONS, ())]
        at_horizon = [
            formula
            for page in (pages.trace, pages.tunnels)
            for section, entries in page.sections.items()
            for entry in entries
            if section not in (PEOPLE, DEFINITIONS, "Inflow") and entry.block and entry.block.rows > pages.cycles
            for formula in entry.block.formulas
        ]
        used = needed_by(at_horizon, within=set(filter(None, definitions)))
        for block in definitions:
            if block and block not in used:
                block.rows = min(block.rows, max(pages.cycles, 1))


def _title(number: int, stage: Stage) -> str:
    return f"Step {number}: {stage.step.label}" if stage.step else "The states' own rows"


def _sum(a: Formula, b: Formula) -> Formula:
    terms: list[Formula] = []
    while isinstance(b, Call) and b.name == "+":
        b, last = b.args
        terms.insert(0, last)
    return plus([term for term in (a, b, *terms) if term != NOTHING])


def _span(columns: list[Ref]) -> Formula:
    """The sum of columns that stand side by side."""
    return columns[0] if len(columns) == 1 else call("SUM", call(":", columns[0], columns[-1]))
