"""The draws of a probabilistic analysis on the cost-effectiveness plane."""

from collections.abc import Sequence
from typing import Any

import numpy
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.curves import costs_and_effects
from ...analysis.sensitivity.decisions import difference
from ...analysis.sensitivity.psa import Simulation
from ...analysis.sensitivity.summaries import Summary, ellipse
from ...compiler.interpret import Floats
from ..comparison import heading
from ..rounding import share
from ..sensitivity import words
from .canvas import DARK, GREY, INK, Chart, Key, look, panels, single, wrap
from .probabilistic import notes_of

_MOST_DOTS = 3_000  # in all, which keeps a vector file small
_MEAN: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": INK, "markersize": 6, "zorder": 5}


def _cloud(axes: Axes, x: Floats, y: Floats, colour: str, alpha: float) -> None:
    axes.plot(x, y, "o", color=colour, markersize=2.2, alpha=alpha, markeredgewidth=0, zorder=1.8)


def _dots(simulation: Simulation, clouds: int) -> tuple[int, str]:
    count = min(max(_MOST_DOTS // clouds, 300), simulation.kept)
    return count, f"Dots are the first {count:,}" * (count < simulation.kept)


def incremental(simulation: Simulation, view: Perspective, summaries: Sequence[Summary], shown: Sequence[str]) -> Chart:
    """A panel for each strategy, since clouds that overlap can't be told apart."""
    graph, subgroup, alone = simulation.totals.graph, summaries[0].subgroup, len(shown) == 1
    names, (costs, effects) = list(graph.strategies), costs_and_effects(simulation, view, subgroup)
    across, up = (words.incremental(heading(graph.outcomes[name])) for name in (view.effect, view.cost or ""))
    figure, made = panels(len(shown), 2, 4.2 if alone else 2.5, share=True)
    base, (count, note) = names.index(view.comparator), _dots(simulation, len(shown))
    key: dict[str, Artist] = {"One draw": Line2D([], [], marker="o", linestyle="", color=DARK, markersize=2.5)}
    for k, (axes, i) in enumerate(zip(made, map(names.index, shown), strict=True)):
        x, y = (difference(values[i], values[base]) for values in (effects, costs))
        beats = summaries[i].p_beats_comparator
        _cloud(axes, x[:count], y[:count], DARK, 0.3)
        key["Mean"] = axes.plot(x.mean(), y.mean(), "o", **_MEAN)[0]
        key["95% ellipse, if normal"] = axes.plot(*ellipse(x, y), color=INK, linewidth=0.8)[0]
        for rule in (axes.axhline, axes.axvline):
            rule(0, color=GREY, linewidth=0.8)
        axes.plot(0, 0)
        lines = [wrap(summaries[i].label, 42)] * (not alone)
        lines += [] if beats is None else [f"Higher net benefit in {share(beats)} of draws"]
        axes.set_title("\n".join(lines))
        axes.set(xlabel=wrap(across, 70 if alone else 38), ylabel="" if k % 2 else wrap(up, 50 if alone else 28))
        if k:
            axes.sharex(made[0])
    reach = numpy.array(made[0].get_xlim())
    made[0].set(xlim=reach, ylim=made[0].get_ylim())
    for axes in made if view.wtp is not None else ():
        limit = axes.plot(reach, reach * (view.wtp or 0), color=INK, linewidth=1, linestyle=(0, (5, 3)))[0]
        key[f"{view.wtp:,.10g} {words.per_effect(graph, view)}"] = limit
    title = f"{graph.strategies[shown[0]].label if alone else 'Each strategy'} against {summaries[base].label}"
    entries = [(handle, label) for label, handle in key.items()]
    return Chart(figure, words.of_population(title, graph, subgroup), notes_of(simulation, note), entries)


def absolute(simulation: Simulation, view: Perspective, subgroup: str | None, shown: Sequence[str]) -> Chart:
    graph, (costs, effects) = simulation.totals.graph, costs_and_effects(simulation, view, subgroup)
    figure, axes = single(heading(graph.outcomes[view.effect]), heading(graph.outcomes[view.cost or ""]), height=4.4)
    (count, note), key = _dots(simulation, len(shown)), Key()
    for i, strategy in enumerate(graph.strategies.values()):
        if strategy.name in shown:
            style = look(i)
            _cloud(axes, effects[i, :count], costs[i, :count], style["color"], 0.2)
            axes.plot(*ellipse(effects[i], costs[i]), markevery=12, markersize=3.5, **style)
            axes.plot(effects[i].mean(), costs[i].mean(), marker=style["marker"], **_MEAN)
            key.append((Line2D([], [], **style), strategy.label))
    notes = notes_of(
        simulation, note, "White marks are means. Each ellipse would hold 95% of draws if they were normal"
    )
    return Chart(figure, words.of_population("Cost and effect in each draw", graph, subgroup), notes, key)
