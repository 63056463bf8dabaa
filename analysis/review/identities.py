"""Tests with an exact answer: each alters the model so that the right result is known, and runs the kernel."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy

from ...compiler import engine
from ...compiler.case import Case
from ...compiler.checks import checked
from ...compiler.expr import ONE, ZERO, node
from ...compiler.graph import BACK, LIFE_YEARS, STAY, Formula, Graph, Rewards, Row, State
from ...compiler.tables import member_value
from ...dsl.diagnostics import ModelError, listed
from .alter import When, rewritten, with_dial, with_rewards, with_rows
from .bench import TREE, Bench, Verdict, differ, judge

# No model can write these names.
_DIAL, _SPARED, _YEARS = "(dial)", "(spared)", "(years)"


def people_are_conserved(bench: Bench) -> Verdict:
    def faults() -> Iterator[str]:
        for arm in bench.arms:
            trace, expected = arm.trace(bench.detail), arm.people
            found = trace.sum(axis=1)
            for t in numpy.flatnonzero(differ(found, expected))[:1]:
                yield f"Under {arm}, boundary {t} has {found[t]:.10g} people, and should have {expected[t]:.10g}."
            for t, state in numpy.argwhere(trace < -1e-9 * expected.max())[:1]:
                name = list(bench.graph.states)[state]
                yield f"Under {arm}, `{name}` has {trace[t, state]:.10g} people at boundary {t}."

    inflow = " and all who have joined" * any(arm.variant.inflow for arm in bench.arms)
    return judge(faults(), f"At every boundary the states hold the cohort{inflow}, and none holds fewer than nobody.")


def the_dead_stay_dead(bench: Bench) -> Verdict:
    graph = bench.graph
    dead = [name for name, state in graph.states.items() if state.dead]
    if bench.is_tree or not dead:
        return TREE if bench.is_tree else ("not_applicable", "No state is marked `dead`.")

    # Deaths would hide a return from the dead, so everyone starts there.
    first = graph.start.arrows[0]
    share = Formula(ONE / len(dead), first.span)
    start = replace(graph.start, arrows=tuple(replace(first, to=name, p=share) for name in dead))
    states = {name: replace(state, inflow=None) for name, state in graph.states.items()}
    buried = with_rewards(replace(graph, start=start, states=states), lambda *_: {})
    totals = engine.evaluate(checked(bench.altered(buried)), outcomes=[LIFE_YEARS], detail=True)

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            alive = arm.trace(totals)[:, ~bench.dead].sum(axis=1)
            for t in numpy.flatnonzero(differ(alive, 0, arm.people[0]))[:1]:
                share = alive[t] / arm.people[0]
                yield f"Under {arm}, {share:.3%} of those who start dead are alive at boundary {t}."

    return judge(faults(), "A cohort that starts dead has nobody alive at any boundary.")


def utilities_of_one_give_life_years(bench: Bench) -> Verdict:
    graph, utilities = bench.graph, bench.leaves("utility")
    if bench.is_tree or not utilities:
        return TREE if bench.is_tree else ("not_applicable", "No outcome is a utility.")

    def alter(rewards: Rewards, when: When, state: State | None) -> Rewards:
        if state and state.dead and when in ("per_year", "per_cycle"):
            # What the dead gain is kept, as it is a fault. A loss, such as a carer's grief, is not.
            gains = {name: rewards[name] for name in utilities if name in rewards}
            return {name: replace(x, expr=node("max", x.expr, ZERO)) for name, x in gains.items()}
        return dict.fromkeys(utilities, Formula(ONE, state.span)) if state and when == "per_year" else {}

    totals = bench.run(with_rewards(graph, alter), outcomes=utilities)

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            alive = arm.trace(bench.detail)[:, ~bench.dead].sum(axis=1) * float(graph.cycle_length)
            for name in utilities:
                timing = arm.variant.timing[name]
                years = numpy.nansum(alive * arm.series(timing.weight) * arm.series(timing.discount))
                if differ(found := arm.total(totals, name), years):
                    earning = [n for n, s in graph.states.items() if s.dead and name in {**s.per_year, **s.per_cycle}]
                    hint = f" Look at the utility of {listed(earning)}." * bool(earning)
                    yield f"Under {arm}, `{name}` is {found:.10g}, but the years lived are {years:.10g}.{hint}"

    return judge(
        faults(), "With a utility of 1 while alive and no one-offs, the total is the years lived in the trace."
    )


def zero_costs_give_zero(bench: Bench) -> Verdict:
    costs = bench.leaves("cost")
    if not costs:
        return "not_applicable", "No outcome is a cost."
    graph, turned = with_dial(bench.graph, _DIAL)
    graph = with_rewards(graph, lambda rewards, *_: {n: turned(x) if n in costs else x for n, x in rewards.items()})
    factors = (0, 2)
    totals = bench.run(graph, {_DIAL: factors})

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            for name in bench.leaves():
                for draw, factor in enumerate(factors):
                    expected = arm.total(bench.base, name) * (factor if name in costs else 1)
                    if differ(found := arm.total(totals, name, draw), expected):
                        yield f"With costs times {factor}, `{name}` under {arm} is {found:.10g}, not {expected:.10g}."

    return judge(faults(), "Costs of zero give zero, doubled costs give double, and no other outcome moves.")


def _without_deaths(graph: Graph, *, stay: bool) -> Graph:
    """Those who would die stay where they are or, if not `stay`, live on in a state of their own."""
    dead, span = {name for name, state in graph.states.items() if state.dead}, graph.cycles.span

    def spare(row: Row) -> Row:
        to = _SPARED if row is graph.start or not stay else STAY if row.origin in graph.states else BACK
        return replace(row, arrows=tuple(replace(a, to=to) if a.to in dead else a for a in row.arrows))

    altered = with_rows(replace(graph, start=spare(graph.start)), spare)
    states = {**altered.states, _SPARED: State(name=_SPARED, label=_SPARED, span=span)}
    years = replace(graph.outcomes[LIFE_YEARS], name=_YEARS, discount=None, parts=())
    return with_rewards(
        replace(altered, states=states, outcomes={_YEARS: years}),
        lambda _, when, state: {_YEARS: Formula(ONE, span)} if state and when == "per_year" and not state.dead else {},
    )


def no_deaths_give_the_horizon(bench: Bench) -> Verdict:
    graph = bench.graph
    if bench.is_tree:
        return TREE
    if any(state.dead and state.inflow for state in graph.states.values()):
        return "not_applicable", "People flow into a state that is marked `dead`."
    try:
        totals = engine.evaluate(checked(bench.altered(_without_deaths(graph, stay=True))))
    except ModelError:  # staying may outlast a table, or have no state to stay in
        totals = bench.run(_without_deaths(graph, stay=False))
    length, own = float(graph.cycle_length), graph.outcomes[LIFE_YEARS].weights
    notes = {"With nobody dying, each person lives to the horizon.": None}

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            horizon = arm.variant.cycles * length
            years = horizon * arm.people[0]
            if own or arm.variant.inflow:
                timing = bench.altered(totals.graph).analysed()[bench.arms.index(arm)].variant.timing[_YEARS]
                weights = arm.series(timing.weight)
                years = float(weights @ arm.people) * length
                if differ(counted := weights.sum() * length, horizon):
                    notes[f"The model's own weights count its {horizon:g} years as {counted:.6g}."] = None
            if differ(found := arm.total(totals, _YEARS), years):
                yield f"With nobody dying, {arm} has {found:.10g} life-years, and should have {years:.10g}."

    status, detail = judge(faults(), "")
    return status, detail or " ".join(notes)


def zero_discount_gives_undiscounted(bench: Bench) -> Verdict:
    names = [name for name in bench.leaves() if bench.graph.outcomes[name].discount]
    if bench.is_tree or not names:
        return TREE if bench.is_tree else ("not_applicable", "No outcome is discounted.")
    graph, turned = with_dial(bench.graph, _DIAL)
    outcomes = {name: replace(x, discount=x.discount and turned(x.discount)) for name, x in graph.outcomes.items()}
    totals = bench.run(replace(graph, outcomes=outcomes), {_DIAL: (0, 1)}, outcomes=names)

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            for name in names:
                for draw, rate in enumerate(("a rate of zero", "its own rate")):
                    expected = arm.total(bench.base, name, discounted=bool(draw))
                    if differ(found := arm.total(totals, name, draw), expected):
                        yield f"At {rate}, `{name}` under {arm} is {found:.10g}, not {expected:.10g}."

    return judge(faults(), "Each outcome at a rate of zero equals its undiscounted total.")


def _counted_whole(graph: Graph) -> tuple[Graph, dict[str, list[str]]]:
    """For each total, outcomes that earn the rewards of its parts directly: one for each timing among them."""
    outcomes, merged, wholes = {}, {}, {}
    for total in (name for name, item in graph.outcomes.items() if item.parts):
        alike = defaultdict(list)
        for part in map(graph.outcomes.__getitem__, graph.parts_of(total)):
            rules = [x and x.expr for x in (part.discount, part.weights)]
            alike[*rules, part.correction, part.one_offs_at].append(part.name)
        wholes[total] = [f"({total} {i})" for i in range(len(alike))]
        for name, parts in zip(wholes[total], alike.values(), strict=True):
            outcomes[name], merged[name] = replace(graph.outcomes[parts[0]], name=name), parts

    def alter(rewards: Rewards, *_: object) -> Rewards:
        given = {name: [rewards[part] for part in parts if part in rewards] for name, parts in merged.items()}
        return {name: reduce(_added, amounts) for name, amounts in given.items() if amounts}

    return with_rewards(replace(graph, outcomes=outcomes), alter), wholes


def _added(a: Formula, b: Formula) -> Formula:
    return replace(a, expr=node("add", a.expr, b.expr))


def parts_add_up(bench: Bench) -> Verdict:
    graph, base = bench.graph, bench.base
    merged, wholes = _counted_whole(graph)
    totals = bench.run(merged) if wholes else base

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            for name in graph.outcomes:
                total = arm.total(base, name)
                by_time = bench.detail.by_slot(name, arm.variant.subgroup)[0, arm.index]
                scale = float(abs(by_time).sum())
                if differ(by_time.sum(), total, scale):
                    yield f"Under {arm}, `{name}` is {total:.10g}, but its cycles add up to {by_time.sum():.10g}."
                whole = sum(arm.total(totals, part) for part in wholes[name]) if name in wholes else total
                if differ(whole, total, scale):
                    yield f"Under {arm}, the parts of `{name}` add up to {total:.10g}, but as one it is {whole:.10g}."
        for name in graph.outcomes if graph.pooling else ():
            shares = numpy.array(
                [arm.series(arm.variant.weight or ZERO)[0] * arm.total(base, name) for arm in bench.arms]
            )
            expected = shares.reshape(len(graph.subgroups), -1).sum(axis=0)
            if differ(base.of(name)[0], expected, float(abs(shares).max())).any():
                yield f"The subgroups' `{name}`, weighted, doesn't add up to that of the whole population."

    what = ["its cycles", *["its parts"] * bool(wholes), *["its weighted subgroups"] * bool(graph.pooling)]
    return judge(faults(), f"Each total is the sum of {', and of '.join(what)}.")


def equal_inputs_give_equal_results(bench: Bench) -> Verdict:
    graph, names = bench.graph, list(bench.graph.strategies)
    if len(names) == 1:
        return "not_applicable", "There is one strategy."
    models = [graph.comparator, next(name for name in reversed(names) if name != graph.comparator)]

    def faults() -> Iterator[str]:
        for model in models:
            given, word = graph.strategies[model].set, member_value(model)
            alike = replace(
                graph, strategies={name: replace(item, set=given) for name, item in graph.strategies.items()}
            )
            # An expression may also ask which strategy it is in.
            alike, overrides = rewritten(
                (alike, bench.case.overrides),
                lambda part, word=word: word if part is node("var", value="strategy") else part,  # type: ignore[misc]
            )
            totals = engine.evaluate(Case(alike, bench.case.scenario, overrides))
            for arm in bench.arms:
                for name in bench.leaves():
                    expected = bench.base.of(name, arm.variant.subgroup)[0, names.index(model)]
                    if differ(found := arm.total(totals, name), expected):
                        yield f"With inputs of `{model}`, `{name}` under {arm} is {found:.10g}, not {expected:.10g}."

    return judge(faults(), f"Given the inputs of `{models[0]}` or of `{models[1]}`, every strategy has its results.")
