"""The plots of `psa` and `voi`."""

from collections.abc import Sequence
from itertools import groupby

import numpy
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.curves import Curves, costs_and_effects
from ...analysis.sensitivity.psa import Simulation
from ...analysis.sensitivity.summaries import Summary
from ...analysis.sensitivity.voi import Worth
from ...compiler.graph import Graph
from ..comparison import heading
from ..sensitivity import words
from ..sensitivity.probabilistic import worth_heading
from .canvas import DARK, GREY, INK, LIGHT, Chart, line, listing, look, panels, single, wrap
from .labels import Placer

_MOST_DOTS = 3_000
_MOST_BARS = 15
Key = list[tuple[Artist, str]]


def _notes(simulation: Simulation, *more: str) -> list[str]:
    return [*words.settings(simulation.inputs.case), words.drawn(simulation), *more]


def _wtp_axis(axes: Axes, graph: Graph, view: Perspective, curves: Curves) -> Key:
    axes.set(xlabel=f"Willingness to pay ({words.per_effect(graph, view)})", xlim=(0, curves.wtp[-1]))
    if not view.wtp or view.wtp > curves.wtp[-1]:
        return []
    return [(axes.axvline(view.wtp, color=GREY, linewidth=0.8), f"Willingness to pay of {view.wtp:,.10g}")]


def acceptability(simulation: Simulation, view: Perspective, curves: Curves, *, frontier_only: bool) -> Chart:
    graph, wtp = simulation.totals.graph, numpy.array(curves.wtp)
    figure, axes = single("", "Probability of being cost-effective")
    key: Key = []
    for i, (name, shares) in enumerate(curves.acceptability.items()):
        own = numpy.array(curves.frontier) == name
        # Where the best strategy changes, the stretches on both sides reach the point.
        own |= numpy.isin(wtp, curves.switches) & (numpy.r_[False, own[:-1]] | numpy.r_[own[1:], False])
        chosen = numpy.where(own, shares, numpy.nan)
        if not frontier_only:
            band = axes.plot(wtp, chosen, color="#d4d4d4", linewidth=7, solid_capstyle="butt", zorder=1.6)[0]
        if name in curves.frontier or not frontier_only:
            key.append((line(axes, wtp, chosen if frontier_only else shares, i), graph.strategies[name].label))
    if not frontier_only:
        key.append((band, "Frontier: the best mean net benefit"))
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    title = f"Cost-effectiveness acceptability {'frontier' if frontier_only else 'curves'}"
    notes = _notes(simulation, "Each stretch is the strategy with the best mean net benefit" * frontier_only)
    key += _wtp_axis(axes, graph, view, curves)
    return Chart(figure, words.of_population(title, graph, curves.subgroup), notes, key)


def best(simulation: Simulation, view: Perspective, summaries: Sequence[Summary]) -> Chart:
    graph, shares = simulation.totals.graph, [x.p_best or 0.0 for x in summaries]
    figure, axes = listing("Share of draws with the highest net benefit", [x.label for x in summaries], 0.36)
    axes.bar_label(axes.barh(range(len(shares)), shares, 0.62, color=DARK), [f"{x:.1%}" for x in shares], padding=3)
    axes.set(xlim=(0, 1.12), xticks=numpy.linspace(0, 1, 6))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    title = words.of_population(f"The best strategy at {words.at_wtp(graph, view)}", graph, summaries[0].subgroup)
    return Chart(figure, title, _notes(simulation))


def scatter(
    simulation: Simulation, view: Perspective, summaries: Sequence[Summary], shown: Sequence[str], *, incremental: bool
) -> Chart:
    graph, subgroup = simulation.totals.graph, summaries[0].subgroup
    costs, effects = costs_and_effects(simulation, view, subgroup)
    titles = [heading(graph.outcomes[name]) for name in (view.effect, view.cost or "")]
    figure, axes = single(*(map(words.incremental, titles) if incremental else titles), height=4.4)
    base, dots = list(graph.strategies).index(view.comparator), min(max(_MOST_DOTS // len(shown), 300), simulation.kept)
    means, notes = [], [f"The first {dots:,} are shown"] * (dots < simulation.kept)
    for i, summary in enumerate(summaries):
        if summary.strategy not in shown:
            continue
        x, y = (values[i, :dots] - (values[base, :dots] if incremental else 0) for values in (effects, costs))
        style, found = look(i), summary.increments if incremental else summary.outcomes
        colour = DARK if len(shown) == 1 else style["color"]
        axes.plot(x, y, style["marker"], color=colour, markersize=2.4, alpha=0.3, markeredgewidth=0, zorder=1.8)
        mean = found[view.effect].mean, found[view.cost or ""].mean
        axes.plot(*mean, style["marker"], color="white", markeredgecolor=INK, markersize=7, zorder=5)
        means.append((summary.label, mean))
        if incremental and len(shown) == 1 and summary.p_beats_comparator is not None:
            notes.append(f"It has the higher net benefit in {summary.p_beats_comparator:.1%} of the draws")
    key: Key = [(Line2D([], [], marker="o", linestyle="", color=DARK, markersize=2.5), "One draw")]
    key.append((Line2D([], [], marker="o", linestyle="", color="white", markeredgecolor=INK, markersize=7), "Mean"))
    if incremental:
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.plot(0, 0)
    axes.margins(0.08)
    if incremental and view.wtp is not None:
        across = numpy.array(axes.get_xlim())
        axes.set(xlim=across, ylim=axes.get_ylim())
        limit = axes.plot(across, view.wtp * across, color=INK, linewidth=1, linestyle=(0, (5, 3)))[0]
        key.append((limit, f"{view.wtp:,.10g} {words.per_effect(graph, view)}"))

    def annotate() -> None:
        placer = Placer(axes, [point for _, point in means])
        for label, point in means if len(means) > 1 else ():
            placer.label(label, point)

    against = f"{means[0][0] if len(means) == 1 else 'Each strategy'} against {summaries[base].label}"
    title = words.of_population(against if incremental else "Cost and effect in each draw", graph, subgroup)
    return Chart(figure, title, _notes(simulation, *notes), key, annotate)


def histogram(simulation: Simulation, subgroup: str | None, outcomes: Sequence[str], shown: Sequence[str]) -> Chart:
    graph = simulation.totals.graph
    figure, made = panels(len(outcomes), 2, 3.4 if len(outcomes) == 1 else 2.8)
    chosen = [(i, x.label) for i, x in enumerate(graph.strategies.values()) if x.name in shown]
    for axes, name in zip(made, outcomes, strict=True):
        values = simulation.of(name, subgroup)[[i for i, _ in chosen]]
        low, high = numpy.quantile(values, [0.001, 0.999])
        margin = (high - low) / 20 if high - low > 1e-9 * abs(high) else abs(high) / 100 or 1
        edges = numpy.linspace(low - margin, high + margin, 42)
        shares = [numpy.histogram(row, edges)[0] / simulation.kept for row in values]
        middles = (edges[1:] + edges[:-1]) / 2
        key = [(line(axes, middles, share, i), label) for (i, label), share in zip(chosen, shares, strict=True)]
        axes.set(xlabel=wrap(heading(graph.outcomes[name]), 38), ylabel="Share of the draws", ylim=(0, None))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    title = words.of_population("How the draws are spread", graph, subgroup)
    return Chart(figure, title, _notes(simulation), key if len(graph.strategies) > 1 else [])


def evpi(simulation: Simulation, view: Perspective, curves: Curves, basis: str) -> Chart:
    graph = simulation.totals.graph
    figure, axes = single("", worth_heading(graph, view, "Expected value of perfect information"))
    axes.plot(curves.wtp, curves.evpi, color=DARK, clip_on=False)
    axes.set_ylim(0, max(curves.evpi) * 1.08 or 1)
    key: Key = []
    for name, run in groupby(range(len(curves.wtp)), curves.frontier.__getitem__):
        places = list(run)
        middle, style = places[len(places) // 2], look(list(graph.strategies).index(name)) | {"linestyle": ""}
        mark = axes.plot(curves.wtp[middle], curves.evpi[middle], markersize=6, clip_on=False, zorder=4, **style)[0]
        key.append((mark, f"Best on average: {graph.strategies[name].label}"))
    for wtp in curves.switches:
        change = axes.axvline(wtp, color=GREY, linewidth=0.8, linestyle=":")
    key += [(change, "The best strategy changes")] if curves.switches else []
    title = words.of_population("Expected value of perfect information", graph, curves.subgroup)
    return Chart(figure, title, _notes(simulation, basis), key + _wtp_axis(axes, graph, view, curves))


def evppi(
    simulation: Simulation, view: Perspective, subgroup: str | None, worths: Sequence[Worth], basis: str
) -> Chart:
    graph, shown = simulation.totals.graph, worths[: _MOST_BARS + 1]
    figure, axes = listing(
        worth_heading(graph, view, "Expected value of perfect information"), [x.label for x in shown]
    )
    values, errors = numpy.array([(x.value, 1.96 * x.mc_error) for x in shown]).T
    colours = [LIGHT] + [DARK] * (len(shown) - 1)
    axes.barh(range(len(shown)), values, 0.62, color=colours, edgecolor=INK, linewidth=0.4)
    axes.errorbar(values, range(len(shown)), xerr=errors, fmt="none", ecolor=INK, elinewidth=0.8, capsize=2)
    for i, (value, error) in enumerate(zip(values, errors, strict=True)):
        axes.annotate(
            words.short(value, 3), (value + error, i), (4, 0), textcoords="offset points", va="center", size=7.5
        )
    axes.set_xlim(0, (values + errors).max() * 1.18 or 1)
    more = f"The {_MOST_BARS} greatest of {len(worths) - 1} are shown" * (len(worths) > len(shown))
    notes = _notes(simulation, basis, "Whiskers are 95% Monte Carlo intervals", more)
    return Chart(
        figure, words.of_population(f"Value of information at {words.at_wtp(graph, view)}", graph, subgroup), notes
    )
