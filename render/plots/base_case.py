"""The plots of `run`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from ...analysis import series
from ...analysis.comparison import Line, Perspective
from ...compiler.case import Case
from ...compiler.totals import Totals
from ..comparison import heading
from ..rounding import short
from ..sensitivity import words
from .canvas import DARK, Chart, line, panels, single, wrap
from .labels import Placer

_TIME = "Years since the start"
_POINTS: dict[str, tuple[str, dict[str, Any]]] = {
    "frontier": ("On the frontier", {"marker": "o", "color": DARK}),
    "extended": ("Extendedly dominated", {"marker": "D", "color": DARK, "markerfacecolor": "white"}),
    "dominated": ("Dominated", {"marker": "s", "color": "#555555", "markerfacecolor": "white"}),
}


def plane(case: Case, view: Perspective, lines: Sequence[Line], notes: Sequence[str]) -> Chart:
    graph, cost = case.graph, view.cost or ""
    figure, axes = single(heading(graph.outcomes[view.effect]), heading(graph.outcomes[cost]), height=4.2)
    at = {x.strategy: (x.outcomes[view.effect], x.outcomes[cost]) for x in lines}
    efficient = sorted((x for x in lines if x.status == "frontier"), key=lambda x: at[x.strategy])
    path, key = [at[x.strategy] for x in efficient], []
    axes.plot(*zip(*path, strict=True), color=DARK, linewidth=1.2)
    for status, (label, style) in _POINTS.items():
        if points := [at[x.strategy] for x in lines if x.status == status]:
            axes.plot(*zip(*points, strict=True), linestyle="", markersize=6, zorder=4, **style)
            key.append((Line2D([], [], linestyle="-" if status == "frontier" else "", markersize=6, **style), label))
    axes.margins(0.16, 0.12)

    def annotate() -> None:
        placer = Placer(axes, list(at.values()), [path])
        placer.label_points([x.label for x in lines])
        for (a, b), x in zip(pairwise(path), efficient[1:], strict=True):
            placer.label_line(f"ICER {short(x.icer or 0)}", a, b)

    title = words.of_population("Cost-effectiveness plane", graph, lines[0].subgroup)
    units = [f"ICERs are in {words.per_effect(graph, view)}"] * (len(path) > 1)
    return Chart(figure, title, [*words.settings(case), *notes, *units], key, annotate)


def trace(case: Case, totals: Totals, subgroup: str | None, strategies: Sequence[str]) -> Chart:
    graph, years, people = case.graph, series.years(case, subgroup), series.occupancy(case, totals, subgroup)
    figure, made = panels(len(strategies), 2, 3.7 if len(strategies) == 1 else 2.3, share=True)
    counted = graph.cohort or any(state.inflow for state in graph.states.values())
    for k, (axes, name) in enumerate(zip(made, strategies, strict=True)):
        row = list(graph.strategies).index(name)
        key = [(line(axes, years, values[row], i), label) for i, (label, values) in enumerate(people)]
        axes.set(
            xlabel=_TIME, ylabel="" if k % 2 else "People" if counted else "Share of the cohort", xlim=(0, years[-1])
        )
        axes.set_title(wrap(graph.strategies[name].label, 42) if len(graph.strategies) > 1 else "")
    made[0].set_ylim(bottom=0)
    return Chart(figure, words.of_population("People in each state", graph, subgroup), words.settings(case), key)


def survival(case: Case, totals: Totals, subgroup: str | None, strategies: Sequence[str]) -> Chart:
    graph, years, alive = case.graph, series.years(case, subgroup), series.survival(case, totals, subgroup)
    figure, axes = single(_TIME, "Alive")
    shown = [(i, x.label) for i, x in enumerate(graph.strategies.values()) if x.name in strategies]
    key = [(line(axes, years, alive[i], i), label) for i, label in shown]
    axes.set(xlim=(0, years[-1]), ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    title = words.of_population("Survival", graph, subgroup)
    return Chart(figure, title, words.settings(case), key if len(graph.strategies) > 1 else [])


def outcomes(
    case: Case, totals: Totals, subgroup: str | None, strategies: Sequence[str], names: Sequence[str]
) -> Chart:
    graph, years = case.graph, series.years(case, subgroup)
    figure, made = panels(len(names), 2, 3.7 if len(names) == 1 else 2.2)
    shown = [(i, x.label) for i, x in enumerate(graph.strategies.values()) if x.name in strategies]
    for axes, name in zip(made, names, strict=True):
        so_far = series.accumulated(case, totals, name, subgroup)
        key = [(line(axes, years, so_far[i], i), label) for i, label in shown]
        axes.set(xlabel=_TIME, ylabel=wrap(heading(graph.outcomes[name]), 26), xlim=(0, years[-1]))
    notes = [*words.settings(case), "Each outcome is discounted as in the totals"]
    title = words.of_population("Outcomes so far", graph, subgroup)
    return Chart(figure, title, notes, key if len(graph.strategies) > 1 else [])
