"""A variant: the model lowered for one strategy, subgroup and scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .expr import ONE, THIS_CLOCK, THIS_CYCLE, TIME, ZERO, Expr, fail, substitute, total
from .graph import Arrow, Formula, Outcome, Rewards, Row, Step
from .logic import factors, product
from .lower import Lowering
from .timing import correction_weights, discount_factor

Amounts = Mapping[str, Expr]


@dataclass(frozen=True, eq=False)
class Exit:
    arrow: Arrow
    p: Expr
    once: Amounts


@dataclass(frozen=True, eq=False)
class Split:
    """A lowered row, with its `rest` worked out."""

    row: Row
    exits: tuple[Exit, ...]

    @property
    def has_rest(self) -> bool:
        return any(exit.arrow.p is None for exit in self.exits)


@dataclass(frozen=True, eq=False)
class Stage:
    """A step, or with `step` None the states' own rows."""

    step: Step | None
    when: Expr
    splits: Mapping[str, Split]


@dataclass(frozen=True)
class Timing:
    """How one outcome is counted at boundary `cycle`, and its one-off rewards in the cycle that follows."""

    weight: Expr
    rate: Expr
    discount: Expr
    one_off_discount: Expr


class Variant:
    """Rewards are by place and then outcome. `occupancy` is for one cycle, `per_year` and `per_cycle` together."""

    def __init__(self, lowering: Lowering, cycles: int) -> None:
        graph = lowering.graph
        self.lowering, self.graph, self.cycles = lowering, graph, cycles
        self.strategy, self.subgroup, self.scenario = lowering.strategy, lowering.subgroup, lowering.scenario
        self._at_entry: dict[Expr, Expr] = {THIS_CLOCK: ZERO}
        self._at_start: dict[Expr, Expr] = {THIS_CLOCK: ZERO, THIS_CYCLE: ZERO}

        self.cohort = self.at_start(lowering.number(graph.cohort)) if graph.cohort else ONE
        self.start = self._split(graph.start)
        self.pooling = self._split(graph.pooling) if graph.pooling else None
        self.stages = [
            Stage(step, lowering.number(step.when) if step.when else ONE, self._splits(step.rows))
            for step in graph.steps.values()
        ]
        self.stages.append(Stage(None, ONE, self._splits({n: s.row for n, s in graph.states.items() if s.row})))
        self.events = self._splits({name: event.row for name, event in graph.events.items() if event.row})
        self.on_entry = {name: self._amounts(event.on_entry) for name, event in graph.events.items()}
        self.occupancy: dict[str, Amounts] = {}
        self.starting: dict[str, Amounts] = {}
        self.inflow: dict[str, Expr] = {}
        for name, state in graph.states.items():
            self.on_entry[name] = {o: self.at_entry(x) for o, x in self._amounts(state.on_entry).items()}
            self.starting[name] = {o: self.at_start(x) for o, x in self._amounts(state.at_start).items()}
            yearly, cyclic = self._amounts(state.per_year), self._amounts(state.per_cycle)
            self.occupancy[name] = {
                o: yearly.get(o, ZERO) * graph.cycle_length + cyclic.get(o, ZERO) for o in {**yearly, **cyclic}
            }
            if state.inflow and (inflow := self.at_entry(lowering.number(state.inflow))) is not ZERO:
                self.inflow[name] = inflow
        self.timing = {name: self._timing(outcome) for name, outcome in graph.outcomes.items() if not outcome.parts}

    def at_entry(self, value: Expr) -> Expr:
        """With the clock at 0."""
        return substitute(value, self._at_entry, THIS_CLOCK.varies)

    def at_start(self, value: Expr) -> Expr:
        """With the cycle and the clock at 0."""
        return substitute(value, self._at_start, TIME)

    @property
    def weight(self) -> Expr | None:
        """This subgroup's share of the population."""
        exits = self.pooling.exits if self.pooling else ()
        return next((self.at_start(exit.p) for exit in exits if exit.arrow.to == self.subgroup), None)

    @property
    def setting(self) -> str:
        """Which variant this is, in words, where the model has several."""
        words = [f"under strategy `{self.strategy}`"] if len(self.graph.strategies) > 1 else []
        words += [f"in {kind} `{name}`" for kind in ("subgroup", "scenario") if (name := getattr(self, kind))]
        return ", ".join(words)

    def _amounts(self, rewards: Rewards) -> Amounts:
        return {outcome: self.lowering.number(formula) for outcome, formula in rewards.items()}

    def _splits(self, rows: Mapping[str, Row]) -> dict[str, Split]:
        return {name: self._split(row) for name, row in rows.items()}

    def _split(self, row: Row) -> Split:
        given = [self.lowering.number(arrow.p) if arrow.p else None for arrow in row.arrows]
        rest = remainder([p for p in given if p]) if None in given else ZERO
        pairs = zip(row.arrows, given, strict=True)
        return Split(row, tuple(Exit(arrow, p or rest, self._amounts(arrow.once)) for arrow, p in pairs))

    def _timing(self, outcome: Outcome) -> Timing:
        weight = self._of_cycle(outcome.weights) or correction_weights(outcome.correction, self.cycles)
        rate, length = self._of_cycle(outcome.discount) or ZERO, self.graph.cycle_length
        one_offs = discount_factor(rate, length, outcome.one_offs_at)
        return Timing(weight if self.cycles else ZERO, rate, discount_factor(rate, length), one_offs)

    def _of_cycle(self, formula: Formula | None) -> Expr | None:
        value = self.lowering.number(formula) if formula else None
        if value and value.varies & THIS_CLOCK.varies:
            return fail("E114", "weights and discount rates can't use a state's clock", "use `cycle` or `time`")
        return value


def remainder(entries: Sequence[Expr]) -> Expr:
    """One minus the entries. Beside `d` and `(1 - d) * q` it is `(1 - d) * (1 - q)`: cheaper, and easier to prove."""
    entries = [entry for entry in entries if entry is not ZERO]
    if 1 < len(entries) <= 50:
        split = [factors(entry) for entry in entries]
        for i, first in enumerate(entries):
            others = split[:i] + split[i + 1 :]
            if first.varies and all(1 - first in other for other in others):
                for other in others:
                    other.remove(1 - first)
                return (1 - first) * remainder([product(other) for other in others])
    return 1 - total(entries)
