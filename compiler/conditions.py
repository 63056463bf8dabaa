"""What must hold for a variant to be valid. The checks, the prover and the kernel all work from this list."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..dsl.source import Span
from .clocks import Clock, find_clocks
from .expr import CLOCK, ONE, THIS_CLOCK, THIS_CYCLE, ZERO, Expr, apply
from .flows import Flows
from .graph import Formula, Rewards
from .logic import any_of, both, possible, truth
from .variant import Split, Variant

# Rounding error forgiven in a probability or a row's sum. It exceeds what a comparison forgives, so that
# `if(x > 1, 1, x)` is a probability.
TOLERANCE = 1e-11
FIRST_CYCLE = apply("eq", THIS_CYCLE, 0)


@dataclass(frozen=True, eq=False)
class Condition:
    """It must hold for cycles 0..`variant.cycles` and clocks below `positions`, wherever `live` is not zero."""

    live: Expr
    positions: int

    @property
    def values(self) -> list[Expr]:
        raise NotImplementedError

    @property
    def subject(self) -> tuple[Span, str]:
        """The same for one row or amount in every variant."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class RowCondition(Condition):
    """The entries lie in [0, 1] and sum to one, and any arrow to next() of a last member is zero."""

    split: Split

    @property
    def values(self) -> list[Expr]:
        return [exit.p for exit in self.split.exits]

    @property
    def subject(self) -> tuple[Span, str]:
        return self.split.row.span, self.split.row.origin


@dataclass(frozen=True, eq=False)
class AmountCondition(Condition):
    """`value` is finite and not below `lowest`. `what` names it in messages."""

    what: str
    formula: Formula
    value: Expr
    lowest: float | None = None

    @property
    def values(self) -> list[Expr]:
        return [self.value]

    @property
    def subject(self) -> tuple[Span, str]:
        return self.formula.span, self.what


class Analysed:
    """A variant with its flows, its clocks and its conditions."""

    def __init__(self, variant: Variant, *, checked: bool = True) -> None:
        self.variant = variant
        self.flows = Flows(variant)
        self.clocks = find_clocks(self.flows, checked=checked)
        self._running = apply("lt", THIS_CYCLE, variant.cycles)

    @cached_property
    def conditions(self) -> list[Condition]:
        found = [*self._frame(), *self._occupancy(), *self._moves()]
        return [condition for condition in found if condition.live is not ZERO]

    def _reached(self, clock: Clock) -> Expr:
        if clock.positions == 1:
            return ONE
        return apply("le", THIS_CLOCK, apply("max", THIS_CYCLE - clock.lag, 0))

    def _amounts(self, rewards: Rewards, where: str, live: Expr, positions: int = 1) -> Iterator[Condition]:
        for outcome, formula in rewards.items():
            value = self.variant.lowering.number(formula)
            if value.op != "num" or abs(value.value) == float("inf"):
                yield AmountCondition(live, positions, f"the `{outcome}` {where}", formula, value)

    def _frame(self) -> Iterator[Condition]:
        variant, graph = self.variant, self.variant.graph
        if variant.pooling:
            yield RowCondition(FIRST_CYCLE, 1, variant.pooling)
        if graph.cohort:
            yield AmountCondition(ONE, 1, "`cohort`", graph.cohort, variant.cohort, lowest=0)
        for name, timing in variant.timing.items():
            outcome = graph.outcomes[name]
            if outcome.weights:
                yield AmountCondition(ONE, 1, "the weight", outcome.weights, timing.weight, lowest=0)
            if outcome.discount:
                what = f"the discount rate of `{name}`"
                yield AmountCondition(self._running, 1, what, outcome.discount, timing.rate, lowest=-1 + 1e-9)

    def _occupancy(self) -> Iterator[Condition]:
        variant = self.variant
        for name, state in variant.graph.states.items():
            clock = self.clocks[name]
            for outcome, formula in (*state.per_year.items(), *state.per_cycle.items()):
                live = both(possible(variant.timing[outcome].weight), self._reached(clock))
                yield from self._amounts({outcome: formula}, f"in `{name}`", live, clock.positions)
            if clock.overrun:
                live = both(self._running, apply("le", clock.positions - 1, apply("max", THIS_CYCLE - clock.lag, 0)))
                yield AmountCondition(live, 1, f"the tunnel of `{name}`", Formula(ZERO, state.span), clock.overrun, 0)
            if state.inflow and name in variant.inflow:
                what = f"the inflow of `{name}`"
                yield AmountCondition(self._running, 1, what, state.inflow, variant.inflow[name], lowest=0)

    def _moves(self) -> Iterator[Condition]:
        variant, graph = self.variant, self.variant.graph
        # For each place, the times at which people may arrive, by the length of the clock that they bring.
        arrivals: dict[str, dict[int, list[Expr]]] = defaultdict(lambda: defaultdict(list))

        def follow(split: Split, live: Expr, positions: int) -> Iterator[Condition]:
            yield RowCondition(live, positions, split)
            for exit in split.exits:
                taken, to = both(live, possible(exit.p)), exit.arrow.to or ""
                yield from self._amounts(exit.arrow.once, f"from `{split.row.origin}` to `{to}`", taken, positions)
                if split is variant.start and to in graph.states:
                    yield from self._amounts(graph.states[to].at_start, f"at the start in `{to}`", taken)
                elif taken is not ZERO:
                    arrivals[to][positions].append(taken)

        yield from follow(variant.start, FIRST_CYCLE, 1)
        for stage, _ in self.flows.stages:
            for name, split in stage.splits.items():
                clock = self.clocks[name]
                live = both(self._running, self._reached(clock))
                if stage.step and stage.step.when:
                    yield AmountCondition(live, clock.positions, "`when`", stage.step.when, stage.when)
                yield from follow(split, both(live, truth(stage.when)), clock.positions)
        for name in (*self.flows.event_order, *graph.states):
            for positions, times in list(arrivals[name].items()):
                live, rewards = any_of(times), graph.place(name).on_entry
                if name in variant.events:
                    yield from self._amounts(rewards, f"of `{name}`", live, positions)
                    yield from follow(variant.events[name], live, positions)
                    continue
                for outcome, value in variant.on_entry[name].items():
                    what = f"the `{outcome}` on entering `{name}`"
                    yield AmountCondition(live, positions if live.varies & CLOCK else 1, what, rewards[outcome], value)
