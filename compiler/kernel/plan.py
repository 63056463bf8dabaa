"""The kernel's plan: which passes over time there are, what moves in each, and what is added up."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import networkx
import numpy

from ..conditions import Analysed
from ..expr import CYCLE, ONE, ZERO, Expr, apply, node
from ..flows import Effect
from ..graph import STAY, Step
from ..interpret import Interpreter
from ..logic import factors, product
from ..variant import Stage
from .guards import find_guards, with_clock
from .terms import Splitter

Output = tuple[str, bool]  # an outcome, and whether it is discounted
Target = tuple[int, Output]  # of one variant


@dataclass
class Count:
    """A running sum of people, each times a factor, weighted by `series`. `worth` is applied once, at the end."""

    series: Expr
    people: list[tuple[str, Expr]]
    worth: Mapping[Target, Expr]


@dataclass
class Phase:
    """A step or the states' own rows. It is skipped in cycles where `when`, which varies by cycle alone, is 0."""

    step: Step | None
    when: Expr
    moves: dict[str, dict[str, Expr]]
    counts: list[Count] = field(default_factory=list)


@dataclass
class Pass:
    """One run through the cycles, shared by the `variants` that differ in rewards only."""

    variants: list[int]
    cycles: int
    positions: dict[str, int]
    start: dict[str, Expr]
    inflow: dict[str, Expr]
    phases: list[Phase]
    boundary: list[Count] = field(default_factory=list)
    before: dict[Target, Expr] = field(default_factory=dict)
    guards: list[Expr] = field(default_factory=list)


def plan_passes(variants: Sequence[Analysed], outputs: Sequence[Output], *, every_state: bool) -> list[Pass]:
    """Unless `every_state` is set, states that no output depends on are left out."""
    passes: dict[Hashable, Pass] = {}
    for index, analysed in enumerate(variants):
        own = _dynamics(analysed)
        passes.setdefault(_identity(own), own).variants.append(index)
    splitter = Splitter()
    for one in passes.values():
        _add_counts(one, variants, outputs, splitter)
        one.guards = list(dict.fromkeys(guard for index in one.variants for guard in find_guards(variants[index])))
        if not every_state:
            _prune(one)
            _lift_shared_factors(one)
    return list(passes.values())


def _skips(stage: Stage) -> bool:
    return stage.when.varies in (0, CYCLE)


def _where(stage: Stage, value: Expr, otherwise: Expr, positions: int) -> Expr:
    """A test that differs by draw or clock can't skip the step, so it becomes part of each value."""
    return with_clock(value if _skips(stage) else apply("if", stage.when, value, otherwise), positions)


def _dynamics(analysed: Analysed) -> Pass:
    positions = {name: clock.positions for name, clock in analysed.clocks.items()}
    phases = []
    for stage, effects in analysed.flows.stages:
        moves = {
            name: {
                to: _where(stage, p, ONE if to == STAY else ZERO, positions[name])
                for to, p in {**effect.to, STAY: effect.to.get(STAY, ZERO)}.items()
            }
            for name, effect in effects.items()
        }
        phases.append(Phase(stage.step, stage.when if stage.when.varies == CYCLE else ONE, moves))
    variant = analysed.variant
    return Pass([], variant.cycles, positions, dict(analysed.flows.start.to), dict(variant.inflow), phases)


def _identity(one: Pass) -> Hashable:
    phases = [
        (phase.step and phase.step.name, phase.when, tuple((name, *to.items()) for name, to in phase.moves.items()))
        for phase in one.phases
    ]
    return one.cycles, *(tuple(part.items()) for part in (one.positions, one.start, one.inflow)), *phases


def _add_counts(one: Pass, variants: Sequence[Analysed], outputs: Sequence[Output], splitter: Splitter) -> None:
    boundary = _Counter(splitter, one.cycles + 1)
    within = [_Counter(splitter, one.cycles) for _ in one.phases]
    for index in one.variants:
        variant, flows = variants[index].variant, variants[index].flows
        for output in outputs:
            outcome, discounted = output
            timing, target = variant.timing[outcome], (index, output)
            one.before[target] = flows.start.rewards.get(outcome, ZERO)
            discount = timing.discount if discounted else ONE
            for name, rewards in variant.occupancy.items():
                amount = with_clock(rewards.get(outcome, ZERO), one.positions[name])
                boundary.add(target, name, amount, timing.weight, discount)
            discount = timing.one_off_discount if discounted else ONE
            for counter, (stage, effects) in zip(within, flows.stages, strict=True):
                for name, amount in _one_offs(stage, effects, outcome, one.positions):
                    counter.add(target, name, amount, ONE, discount)
    one.boundary = boundary.counts()
    for phase, counter in zip(one.phases, within, strict=True):
        phase.counts = counter.counts()


def _one_offs(
    stage: Stage, effects: Mapping[str, Effect], outcome: str, positions: Mapping[str, int]
) -> Iterable[tuple[str, Expr]]:
    for name, effect in effects.items():
        if outcome in effect.rewards:
            yield name, _where(stage, effect.rewards[outcome], ZERO, positions[name])


class _Counter:
    """Gathers rewards into as few running sums as will do."""

    def __init__(self, splitter: Splitter, length: int) -> None:
        self.splitter = splitter
        self.over_time = Interpreter({}, numpy.arange(length))
        self.same: dict[bytes, Expr] = {}  # series that are written differently but have the same values
        self.worth: dict[tuple[Expr, str, Expr], dict[Target, Expr]] = defaultdict(dict)

    def add(self, target: Target, state: str, amount: Expr, weight: Expr, discount: Expr) -> None:
        if amount is ZERO or weight is ZERO:
            return
        if weight.varies & ~CYCLE:
            amount, weight = apply("if", weight, weight * amount, 0), ONE
        if discount.varies & ~CYCLE:
            amount, discount = amount * discount, ONE
        for (by_cycle, in_loop), by_draw in self.splitter.terms(amount).items():
            series = weight * discount
            if by_cycle is not ONE:
                series = apply("if", weight, series * by_cycle, 0)
            series = self.same.setdefault(self.over_time(series).tobytes(), series)
            worth = self.worth[series, state, in_loop]
            worth[target] = worth.get(target, ZERO) + by_draw

    def counts(self) -> list[Count]:
        """People who are worth the same to every outcome are added up first."""
        counts: dict[Hashable, Count] = {}
        for (series, state, in_loop), worth in self.worth.items():
            if self.over_time(series).any():
                count = counts.setdefault((series, *worth.items()), Count(series, [], worth))
                count.people.append((state, in_loop))
        return list(counts.values())


def _prune(one: Pass) -> None:
    feeds: networkx.DiGraph[str | None] = networkx.DiGraph()
    feeds.add_node(STAY)  # no state has this name, so it can stand for the results
    for count in (*one.boundary, *(count for phase in one.phases for count in phase.counts)):
        feeds.add_edges_from((state, STAY) for state, _ in count.people)
    for phase in one.phases:
        feeds.add_edges_from((name, to) for name, moves in phase.moves.items() for to in moves if to != STAY)
    needed = {STAY, *networkx.ancestors(feeds, STAY)}
    one.positions = {name: value for name, value in one.positions.items() if name in needed}
    one.start = {name: value for name, value in one.start.items() if name in needed}
    one.inflow = {name: value for name, value in one.inflow.items() if name in needed}
    for phase in one.phases:
        phase.moves = {
            name: {to: p for to, p in moves.items() if to in needed}
            for name, moves in phase.moves.items()
            if name in needed
        }


def _lift_shared_factors(one: Pass) -> None:
    """A factor by cycle that everyone meets, such as surviving background death, moves into the counts' weights."""
    over_time, lifted = Interpreter({}, numpy.arange(one.cycles)), ONE
    for phase in one.phases if not one.inflow else ():
        for count in phase.counts:
            count.series *= lifted
        arrows = [p for moves in phase.moves.values() for p in moves.values() if p is not ZERO]
        if phase.when is not ONE or len(phase.moves) < len(one.positions) or not arrows:
            continue
        split = {p: factors(p) for p in arrows}
        for factor in [factor for factor in split[arrows[0]] if factor.varies == CYCLE]:
            if all(factor in parts for parts in split.values()) and (over_time(factor) > 1e-3).all():
                lifted *= factor
                for parts in split.values():
                    parts.remove(factor)
        phase.moves = {
            name: {to: product(split[p]) if p in split else p for to, p in moves.items()}
            for name, moves in phase.moves.items()
        }
    for count in (
        (*one.boundary, *(count for phase in one.phases for count in phase.counts)) if lifted is not ONE else ()
    ):
        count.series *= node("compound", lifted)
