"""Warnings about what is added up and compared."""

from collections.abc import Hashable, Iterator, Mapping

import numpy

from ..expr import ONE, ZERO, Expr
from ..flows import Effect
from ..graph import STAY
from ..interpret import Interpreter
from ..variant import Variant
from .survey import Concern, Reach, Survey, concern

_HIGHEST_DISCOUNT = 0.25


def _asked_about(survey: Survey) -> Iterator[tuple[Variant, Reach]]:
    scenarios = {case.scenario for case in survey.cases}
    return ((r.analysed.variant, r) for r in survey.reaches if r.analysed.variant.scenario in scenarios)


class _Highest:
    """The highest that values get at base values, each worked out once."""

    def __init__(self, survey: Survey) -> None:
        self._base = survey.prover.box.base
        self._known: dict[tuple[Expr, int, int], float] = {}

    def __call__(self, value: Expr, cycles: int, positions: int = 1) -> float:
        key = (value, cycles, positions)
        if key not in self._known:
            stride = 1 + cycles * positions // 1_000_000
            values = Interpreter(self._base, range(0, cycles + 1, stride), range(positions))(value)
            self._known[key] = float(values[numpy.isfinite(values)].max(initial=-numpy.inf))
        return self._known[key]


def odd_amounts(survey: Survey) -> Iterator[Concern]:
    graph, highest = survey.graph, _Highest(survey)
    said: set[object] = set()
    for variant, reach in _asked_about(survey):
        for name, timing in variant.timing.items():
            outcome = graph.outcomes[name]
            if outcome.discount and name not in said:
                rate = highest(timing.rate, variant.cycles)
                if rate > _HIGHEST_DISCOUNT:
                    said.add(name)
                    message = f"`{name}` is discounted at {100 * rate:.6g}% a year"
                    help = f'for {rate:.6g} per cent, write "{rate:.6g}%"'
                    note = variant.setting if outcome.discount.expr.op != "num" else ""
                    yield concern("W315", message, outcome.discount.span, help, outcome, notes=[note])
            for state in graph.states.values() if outcome.kind == "utility" and variant.cycles else ():
                value = variant.occupancy[state.name].get(name, ZERO)
                if value is not ZERO and state.name in reach.leads and (state.name, name) not in said:
                    positions = reach.analysed.clocks[state.name].positions
                    yearly = highest(value, variant.cycles, positions) / float(graph.cycle_length)
                    if yearly > 1 + 1e-9:
                        said.add((state.name, name))
                        formula = state.per_cycle.get(name) or state.per_year[name]
                        message = f"a year in `{state.name}` is worth {yearly:.10g} `{name}`, more than full health"
                        cyclic = name in state.per_cycle and graph.cycle_length < 1
                        help = "a utility goes under `per_year`" if cyclic else "a utility is at most 1"
                        yield concern("W311", message, formula.span, help, state, outcome, notes=[variant.setting])


def partial_analysis(survey: Survey) -> Iterator[Concern]:
    graph = survey.graph
    for key, name in (("cost", graph.cost), ("effect", graph.effect)):
        if name and not graph.document.analysis.has(key):
            part = graph.outcomes[name]
            totals = [o for o in graph.outcomes.values() if set(graph.parts_of(name)) < set(graph.parts_of(o.name))]
            if totals:
                whole = max(totals, key=lambda total: len(graph.parts_of(total.name)))
                message = f"the analysis takes `{name}` as its {key}, which is only a part of `{whole.name}`"
                help = f'say which you mean under [analysis], as in {key} = "{whole.name}"'
                yield concern("W316", message, part.span, help, part, whole)


def one_sided_discounting(survey: Survey) -> Iterator[Concern]:
    """Life-years and cases are often left undiscounted on purpose, and QALYs seldom."""
    graph = survey.graph
    if not graph.cost or graph.outcomes[graph.effect].kind != "utility":
        return
    if all(variant.cycles * graph.cycle_length <= 1 for variant, _ in _asked_about(survey)):
        return
    for name, other in ((graph.effect, graph.cost), (graph.cost, graph.effect)):
        own, others = ([graph.outcomes[part] for part in graph.parts_of(x)] for x in (name, other))
        rates = [part.discount for part in others if part.discount and part.discount.expr is not ZERO]
        if rates and not any(part.discount for part in own):
            help = "give it a `discount`; if none is meant, write discount = 0"
            message = f"`{own[0].name}` is not discounted, though `{other}` is"
            yield concern("W329", message, own[0].span, help, own[0], graph.outcomes[name])


def identical_strategies(survey: Survey) -> Iterator[Concern]:
    graph, case = survey.graph, survey.cases[0]
    models: dict[str, list[Hashable]] = {name: [] for name in graph.strategies}
    for variant, reach in _asked_about(survey):
        if variant.scenario == case.scenario:
            models[variant.strategy].append(_essence(reach))
    firsts: dict[Hashable, str] = {}
    for name, model in models.items():
        first = firsts.setdefault(tuple(model), name)
        if first != name:
            strategy = graph.strategies[name]
            message = f"the strategies `{first}` and `{name}` are the same model"
            help = "look at what their `set` replaces, and whether anything uses it"
            note = f"in scenario `{case.scenario}`" if case.scenario else ""
            yield concern("W307", message, strategy.span, help, strategy, graph.strategies[first], notes=[note])


def _essence(reach: Reach) -> Hashable:
    """All that decides a variant's results."""
    variant, flows = reach.analysed.variant, reach.analysed.flows

    def amounts(values: Mapping[str, Expr]) -> Hashable:
        return frozenset((name, value) for name, value in values.items() if value is not ZERO)

    def moves(effect: Effect) -> Hashable:
        return amounts(effect.to), amounts(effect.rewards)

    states = [name for name in variant.graph.states if name in reach.leads]
    stages = [
        (stage.when, *((name, moves(effects[name])) for name in states if name in effects and not _idle(effects[name])))
        for stage, effects in flows.stages
    ]
    rewards = [(name, amounts(variant.occupancy[name])) for name in states]
    frame = (variant.cohort, amounts(variant.inflow), *variant.timing.values())
    return frame, moves(flows.start), tuple(stage for stage in stages if stage[1:]), tuple(rewards)


def _idle(effect: Effect) -> bool:
    return effect.to.get(STAY) is ONE and all(value is ZERO for value in effect.rewards.values())


def states_without_utility(survey: Survey) -> Iterator[Concern]:
    """Where most living states have none, the outcome is a loss that only some incur."""
    graph = survey.graph
    if graph.outcomes[graph.effect].kind != "utility":
        return
    parts = set(graph.parts_of(graph.effect))
    reached = {name for reach in survey.reaches if reach.analysed.variant.cycles for name in reach.leads}
    living = [state for state in graph.states.values() if not state.dead and state.name in reached]
    without = [state for state in living if parts.isdisjoint({*state.per_year, *state.per_cycle})]
    for state in without if 2 * len(without) < len(living) else ():
        message = f"people in `{state.name}` are alive but earn no `{graph.effect}`"
        help = "give it a utility under `per_year`, even if that is 0, or mark it with `dead = true`"
        span = state.span
        if state.family and state.per_year:
            span = next(iter(state.per_year.values())).span
            help = "add its utility here; a `per_year` for some of a family replaces the family's whole `per_year`"
        yield concern("W320", message, span, help, state)
