"""The plots of `psa` and `voi`."""

from collections.abc import Sequence
from itertools import groupby

import numpy
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.curves import Curves
from ...analysis.sensitivity.psa import Simulation
from ...analysis.sensitivity.summaries import Summary
from ...analysis.sensitivity.voi import Worth
from ...compiler.graph import Graph
from ..comparison import heading
from ..rounding import share, short
from ..sensitivity import words
from .canvas import DARK, GREY, INK, LIGHT, Chart, Key, dot, line, listing, panels, single, wrap

_MOST_BARS = 15
_MOST_FIXED = 5  # parameters that a note names
_EVPI = "Expected value of perfect information"


def notes_of(simulation: Simulation, *more: str) -> list[str]:
    inputs = simulation.inputs
    why = "for want of a distribution" if inputs.fixed == inputs.range_only else "though uncertain"
    fixed = [f"Held fixed, {why}: {words.fixed(inputs, _MOST_FIXED)}"] if inputs.fixed else []
    return [*words.settings(inputs.case), words.drawn(simulation), *more, *fixed]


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
            key.append((line(axes, wtp, shares, i), graph.strategies[name].label))
        elif name in curves.frontier:
            key.append((line(axes, wtp[own], chosen[own], i), graph.strategies[name].label))
    if not frontier_only:
        key.append((band, "Frontier: the best mean net benefit"))
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    title = f"Cost-effectiveness acceptability {'frontier' if frontier_only else 'curves'}"
    notes = notes_of(simulation, "Each stretch is the strategy with the best mean net benefit" * frontier_only)
    key += _wtp_axis(axes, graph, view, curves)
    return Chart(figure, words.of_population(title, graph, curves.subgroup), notes, key)


def best(simulation: Simulation, view: Perspective, summaries: Sequence[Summary]) -> Chart:
    graph, shares = simulation.totals.graph, [x.p_best or 0.0 for x in summaries]
    figure, axes = listing("Share of draws with the highest net benefit", [x.label for x in summaries], 0.36)
    axes.bar_label(axes.barh(range(len(shares)), shares, 0.62, color=DARK), list(map(share, shares)), padding=3)
    axes.set(xlim=(0, 1.12), xticks=numpy.linspace(0, 1, 6))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    title = words.of_population(f"The best strategy at {words.at_wtp(graph, view)}", graph, summaries[0].subgroup)
    return Chart(figure, title, notes_of(simulation))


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
        key = [(line(axes, middles, row, i), label) for (i, label), row in zip(chosen, shares, strict=True)]
        axes.set(xlabel=wrap(heading(graph.outcomes[name]), 38), ylabel="Share of the draws", ylim=(0, None))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    title = words.of_population("How the draws are spread", graph, subgroup)
    return Chart(figure, title, notes_of(simulation), key if len(graph.strategies) > 1 else [])


def evpi(simulation: Simulation, view: Perspective, curves: Curves, basis: str) -> Chart:
    graph, worth = simulation.totals.graph, curves.evpi
    figure, axes = single("", words.in_money(_EVPI, graph, view))
    axes.plot(curves.wtp, worth, color=DARK, clip_on=False)
    axes.set_ylim(0, max(worth) * 1.08 or 1)
    key: Key = []
    for name, run in groupby(range(len(curves.wtp)), curves.frontier.__getitem__):
        places = list(run)
        middle, style = places[len(places) // 2], dot(list(graph.strategies).index(name))
        mark = axes.plot(curves.wtp[middle], worth[middle], markersize=6, clip_on=False, zorder=4, **style)[0]
        key.append((mark, f"Best on average: {graph.strategies[name].label}"))
    for wtp in curves.switches:
        change = axes.axvline(wtp, color=GREY, linewidth=0.8, linestyle=":")
    key += [(change, "The best strategy changes")] if curves.switches else []
    title = words.of_population(_EVPI, graph, curves.subgroup)
    return Chart(figure, title, notes_of(simulation, basis), key + _wtp_axis(axes, graph, view, curves))


def evppi(
    simulation: Simulation, view: Perspective, subgroup: str | None, worths: Sequence[Worth], basis: str
) -> Chart:
    graph, shown = simulation.totals.graph, [worths[0], *(x for x in worths[1 : _MOST_BARS + 1] if x.value)]
    figure, axes = listing(words.in_money(_EVPI, graph, view), [x.label for x in shown])
    values, errors = numpy.array([(x.value, 1.96 * x.mc_error) for x in shown]).T
    colours = [LIGHT] + [DARK] * (len(shown) - 1)
    axes.barh(range(len(shown)), values, 0.62, color=colours, edgecolor=INK, linewidth=0.4)
    axes.errorbar(values, range(len(shown)), xerr=errors, fmt="none", ecolor=INK, elinewidth=0.8, capsize=2)
    for i, (value, error) in enumerate(zip(values, errors, strict=True)):
        axes.annotate(short(value, 3), (value + error, i), (4, 0), textcoords="offset points", va="center", size=7.5)
    axes.set_xlim(0, (values + errors).max() * 1.18 or 1)
    more = f"{len(worths) - len(shown)} with less value, or none, are not shown" * (len(worths) > len(shown))
    notes = notes_of(simulation, basis, "Whiskers are 95% Monte Carlo intervals", more)
    return Chart(
        figure, words.of_population(f"Value of information at {words.at_wtp(graph, view)}", graph, subgroup), notes
    )
