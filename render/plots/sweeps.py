"""The plots of `sweep`, `threshold` and `scenarios`."""

from collections.abc import Sequence

import numpy
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.decisions import best
from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.scenarios import Block
from ...analysis.sensitivity.sweep import Grid
from ...analysis.sensitivity.threshold import Search
from ...compiler.case import Case
from ...compiler.interpret import Floats
from ..comparison import heading
from ..noise import settled_line
from ..rounding import short
from ..sensitivity import words
from ..sensitivity.deterministic import measure_title, sweep_title, threshold_finding, threshold_title
from ..sensitivity.noise import settled_point, settled_results
from .canvas import FAINT, GREY, INK, Chart, Key, Ticks, dot, line, listing, look, single, wrap
from .labels import Placer

_FINE = 401  # points along each side of the map, between which net benefit is interpolated
_HATCHES = ("", "//", "..", "\\\\", "--", "||", "++", "o")
_INVALID = "The model is invalid"


def _notes(question: Question) -> list[str]:
    return [*words.settings(question.case), *words.terms(question)]


def one_way(question: Question, grid: Grid, search: Search | None = None) -> Chart:
    """With `search`, its crossings are marked."""
    graph, measure, ((name, values),) = question.graph, question.measure, grid.axes.items()
    figure, axes = single(words.parameter_heading(graph.parameters[name]), words.measure_heading(question))
    key, results = Key(), settled_results(question, grid)
    for i, strategy in enumerate(graph.strategies.values()):
        if (search is None or strategy.name in search.among) and not (measure.kind == "icer" and i == question.base):
            poles: list[int] = []
            if measure.kind == "icer":  # the line is broken where the extra effect passes zero
                signs = numpy.sign(grid.readings.extra(question.view.effect, question.base)[i])
                poles = (numpy.flatnonzero(signs[:-1] * signs[1:] < 0) + 1).tolist()
            x, y = (numpy.insert(along, poles, numpy.nan) for along in (values, results[i]))
            key.append((line(axes, x, y, i), strategy.label))
    key = key if len(graph.strategies) > 1 else []
    axes.set_xlim(values[0], values[-1])
    if values[0] <= (base := graph.parameters[name].base or 0.0) <= values[-1]:
        key.append((axes.axvline(base, color=GREY, linewidth=0.8), f"Base value: {short(base)}"))
    if grid.readings.invalid.any():
        edges = numpy.r_[values[0], (values[1:] + values[:-1]) / 2, values[-1]]
        for first, after in numpy.flatnonzero(numpy.diff(numpy.r_[False, grid.readings.invalid, False])).reshape(-1, 2):
            shade = axes.axvspan(
                edges[first], edges[after], facecolor=FAINT, edgecolor="#bbbbbb", hatch="//", linewidth=0
            )
        key.append((shade, _INVALID))
    if search is None:
        return Chart(figure, sweep_title(question), _notes(question), key)
    if search.target is not None:
        key.append((axes.axhline(search.target, color=INK, linewidth=0.8), f"Target: {short(search.target, 10)}"))
    marks = []
    for crossing in search.crossings:
        row = question.own if search.target is not None else question.names.index(crossing.below)
        known, at = numpy.isfinite(results[row]), settled_point(crossing.value, search.lever.low, search.lever.high)
        marks.append((at, float(numpy.interp(at, values[known], results[row][known]))))
    if marks:
        dots = axes.plot(*zip(*marks, strict=True), "D", color="white", markeredgecolor=INK, markersize=7, zorder=5)
        key.append((dots[0], "Threshold"))
    axes.margins(y=0.1)

    def annotate() -> None:
        drawn = [numpy.asarray(x.get_xydata())[::8] for x in axes.lines if len(numpy.asarray(x.get_xdata())) > 20]
        placer = Placer(axes, marks, [x[numpy.isfinite(x[:, 1])].tolist() for x in drawn])
        for mark in marks[:12]:
            placer.label(short(mark[0], 5), mark)

    against = f"Increments are against {graph.strategies[question.view.comparator].label}" * measure.incremental
    notes = [*_notes(question), against, "" if marks else threshold_finding(question, search)]
    return Chart(figure, threshold_title(question, search), notes, key, annotate if marks else None)


def two_way(question: Question, grid: Grid) -> Chart:
    graph, (x, y) = question.graph, grid.axes.values()
    figure, axes = single(*(words.parameter_heading(graph.parameters[name]) for name in grid.axes), height=4.4)
    axes.grid(False)
    axes.spines[:].set_visible(True)
    key = _best_map(axes, question, grid) if question.maps_best else _contours(axes, question, grid)
    if grid.readings.invalid.any():
        axes.patch.set(hatch="xx", edgecolor=GREY)
        key.append((Patch(fill=False, hatch="xx", edgecolor=GREY), f"{_INVALID}, here or close by"))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    across, up = (graph.parameters[name].base or 0.0 for name in grid.axes)
    if x[0] <= across <= x[-1] and y[0] <= up <= y[-1]:
        star = axes.plot(across, up, "*", color="white", markeredgecolor=INK, markersize=13, clip_on=False, zorder=6)
        key.append((star[0], "Base case"))
    notes = [*_notes(question), f"Interpolated on a grid of {len(x)} by {len(y)} points"]
    return Chart(figure, "The best strategy" if question.maps_best else measure_title(question), notes, key)


def _finer(values: Floats, steps: Floats, fine: Floats) -> Floats:
    """Along the last axis, which then goes first of the two."""
    return numpy.apply_along_axis(lambda row: numpy.interp(fine, steps, row), -1, values).swapaxes(-1, -2)


def _pale(colour: str) -> tuple[float, float, float]:
    red, green, blue = (0.7 + 0.3 * part for part in to_rgb(colour))
    return red, green, blue


def _best_map(axes: Axes, question: Question, grid: Grid) -> Key:
    scores, (x, y) = grid.readings.scores, grid.axes.values()
    assert scores is not None
    across, up = (numpy.linspace(steps[0], steps[-1], _FINE) for steps in (x, y))
    fine = _finer(_finer(scores.reshape(-1, *grid.shape), y, up), x, across).swapaxes(-1, -2)
    chosen, key = best(fine), Key()
    # The largest region is plain. A strategy that is best only along the map's edge has no region.
    areas = numpy.bincount(chosen[1:-1, 1:-1][numpy.isfinite(fine[0, 1:-1, 1:-1])])
    for rank, i in enumerate(numpy.argsort(-areas, kind="stable")[: numpy.count_nonzero(areas)].tolist()):
        rivals = [k for k in numpy.flatnonzero(areas).tolist() if k != i]
        lead = fine[i] - (fine[rivals].max(axis=0) if rivals else fine[i] - 1)
        fill, hatch = _pale(look(i)["color"]), _HATCHES[rank % len(_HATCHES)]
        axes.contourf(across, up, lead, [0, numpy.nanmax(lead) * 2 + 1], colors=[fill], hatches=[hatch])
        if numpy.nanmin(lead) < 0:
            axes.contour(across, up, lead, [0], colors=INK, linewidths=0.9)
        label = question.graph.strategies[question.names[i]].label
        key.append((Patch(facecolor=fill, hatch=hatch, edgecolor=INK, linewidth=0.5), label))
    return key


def _contours(axes: Axes, question: Question, grid: Grid) -> Key:
    results, (x, y) = settled_results(question, grid)[question.own].reshape(grid.shape).T, grid.axes.values()
    key, icer = Key(), question.measure.kind == "icer"
    if icer:  # it has a pole where the extra effect passes zero, so only one side can be drawn
        gains = grid.readings.extra(question.view.effect, question.base)[question.own].reshape(grid.shape).T
        hidden = gains <= 0 if (gains > 0).any() else gains == 0
        results = numpy.where(hidden, numpy.nan, results)
        axes.contourf(x, y, numpy.where(numpy.isnan(gains), numpy.nan, 1), [0, 2], colors="white", hatches=[".."])
        key += [(Patch(fill=False, hatch=".."), "No ICER: no gain in effect, here or close by")] * bool(hidden.any())
    if not numpy.isfinite(results).any():
        return key
    filled = axes.contourf(x, y, results, 8, cmap="Blues")
    axes.figure.colorbar(filled, ax=axes, format=Ticks(), label=wrap(words.measure_heading(question), 55))
    if numpy.nanmin(results) < numpy.nanmax(results):
        axes.contour(x, y, results, filled.levels, colors=GREY, linewidths=0.4, linestyles="-")
    even = question.view.wtp if icer else 0 if question.measure.incremental else None
    if even is not None and numpy.nanmin(results) < even < numpy.nanmax(results):
        for colour, width in (("white", 3.2), (INK, 1.4)):
            axes.contour(x, y, results, [even], colors=colour, linewidths=width)
        key.append((Line2D([], [], color=INK, linewidth=1.4), f"Break-even: {even:,.10g}"))
    return key


def scenarios(case: Case, view: Perspective, blocks: Sequence[Block]) -> Chart:
    """Of one population: net benefit against the comparator, or lacking one of those, the cost or the effect."""
    graph, several = case.graph, len(case.graph.strategies) > 1
    valued, outcome = bool(view.cost) and view.wtp is not None and several, view.cost or view.effect
    label = words.in_money("Net benefit", graph, view) if valued else heading(graph.outcomes[outcome])
    count = len(graph.strategies)
    figure, axes = listing(
        words.incremental(label) if several else label, [x.label for x in blocks], 0.2 + 0.09 * count
    )
    key: Key = []
    for i, strategy in enumerate(graph.strategies.values()):
        lines = [settled_line(block.results[i], view.cost) for block in blocks]
        values = [
            x.incremental_net_benefit if valued else (x.increments if several else x.outcomes)[outcome] for x in lines
        ]
        rows = numpy.arange(len(blocks)) + 0.75 * (i - (count - 1) / 2) / count
        key.append((axes.plot(numpy.array(values), rows, markersize=5.5, **dot(i))[0], strategy.label))
    for row in range(1, len(blocks)):
        axes.axhline(row - 0.5, color="#bbbbbb", linewidth=0.6)
    if several:
        axes.axvline(0, color=GREY, linewidth=0.8, zorder=1.5)
    title = f"Scenarios, against {graph.strategies[view.comparator].label}" if several else "Scenarios"
    same_wtp = valued and len({block.wtp for block in blocks}) == 1
    notes = [
        *words.settings(case),
        f"At {words.at_wtp(graph, view)}" if same_wtp else "At each scenario's wtp" * valued,
    ]
    return Chart(figure, words.of_population(title, graph, blocks[0].subgroup), notes, key if several else [])
