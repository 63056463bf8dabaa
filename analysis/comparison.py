"""Comparing strategies: the rows of a cost-effectiveness table."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..compiler.case import Case
from ..compiler.engine import evaluate
from ..compiler.interpret import Floats
from ..compiler.totals import Totals
from ..dsl.diagnostics import UsageError, chosen
from .frontier import Status, frontier, ratio
from .windows import Window, within


@dataclass(frozen=True)
class Perspective:
    """What is compared, against what, and at which willingness to pay."""

    cost: str | None
    effect: str
    comparator: str
    wtp: float | None


@dataclass(frozen=True)
class Line:
    """One strategy in one population. `icer` is along the frontier, against `icer_against`.

    `increments` and `icer_vs_comparator` are against the comparator. With no cost outcome, `status` is None.
    """

    strategy: str
    label: str
    subgroup: str | None
    outcomes: dict[str, float]
    undiscounted: dict[str, float]
    status: Status | None
    icer: float | None
    icer_against: str | None
    increments: dict[str, float]
    icer_vs_comparator: float | None
    net_benefit: float | None
    incremental_net_benefit: float | None


def perspective(
    case: Case,
    *,
    cost: str | None = None,
    effect: str | None = None,
    comparator: str | None = None,
    wtp: float | None = None,
) -> Perspective:
    """The model's `[analysis]`, with whatever is given here in its place."""
    graph = case.graph
    for name, known, kind in (
        (cost, graph.outcomes, "outcome"),
        (effect, graph.outcomes, "outcome"),
        (comparator, graph.strategies, "strategy"),
    ):
        if name is not None:
            chosen(name, known, kind)
    if wtp is None and graph.wtp and effect in (None, graph.effect):
        wtp = float(case.lowering().number(graph.wtp).value)
    if wtp is not None and not (math.isfinite(wtp) and wtp >= 0):
        raise UsageError("willingness to pay must be a number, 0 or more")
    return Perspective(cost or graph.cost, effect or graph.effect, comparator or graph.comparator, wtp)


def base_case(case: Case, view: Perspective, window: Window | None = None) -> list[Line]:
    totals = evaluate(case, undiscounted=True, detail=window is not None)

    def amounts(outcome: str, subgroup: str | None, discounted: bool) -> Floats:
        if window is None:
            return totals.of(outcome, subgroup, discounted=discounted)[0]  # type: ignore[no-any-return]
        return within(case, totals, outcome, window, subgroup, discounted=discounted)[0]  # type: ignore[no-any-return]

    return compare(totals, view, amounts)


def compare(totals: Totals, view: Perspective, amounts: Callable[[str, str | None, bool], Floats]) -> list[Line]:
    """A line for each population and strategy. `amounts(outcome, subgroup, discounted)` has one value a strategy."""
    graph, lines = totals.graph, []
    for subgroup in totals.populations:
        values, plain = (
            {name: amounts(name, subgroup, discounted).tolist() for name in graph.outcomes}
            for discounted in (True, False)
        )
        lines += _lines(totals, view, subgroup, values, plain)
    return lines


def _lines(
    totals: Totals,
    view: Perspective,
    subgroup: str | None,
    values: Mapping[str, list[float]],
    plain: Mapping[str, list[float]],
) -> list[Line]:
    names, effects = list(totals.graph.strategies), values[view.effect]
    costs = values[view.cost] if view.cost else None
    standings = frontier(costs, effects) if costs else None
    benefits = None
    if costs and view.wtp is not None:
        benefits = [view.wtp * effect - cost for cost, effect in zip(costs, effects, strict=True)]
    base, lines = names.index(view.comparator), []
    for i, strategy in enumerate(totals.graph.strategies.values()):
        standing = standings[i] if standings else None
        lines.append(
            Line(
                strategy=strategy.name,
                label=strategy.label,
                subgroup=subgroup,
                outcomes={name: column[i] for name, column in values.items()},
                undiscounted={name: column[i] for name, column in plain.items()},
                status=standing.status if standing else None,
                icer=standing.icer if standing else None,
                icer_against=names[standing.previous] if standing and standing.previous is not None else None,
                increments={name: column[i] - column[base] for name, column in values.items()},
                icer_vs_comparator=ratio(costs[i] - costs[base], effects[i] - effects[base], effects[i])
                if costs
                else None,
                net_benefit=benefits[i] if benefits else None,
                incremental_net_benefit=benefits[i] - benefits[base] if benefits else None,
            )
        )
    return lines
