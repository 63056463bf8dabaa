"""The plots of `sweep` over two parameters."""

import numpy
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...analysis.sensitivity.decisions import best
from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.sweep import Grid
from ...compiler.interpret import Floats
from ..sensitivity import words
from ..sensitivity.deterministic import measure_title
from ..sensitivity.noise import settled_results
from .canvas import GREY, INK, Chart, Key, Ticks, look, single, wrap
from .sweeps import INVALID, notes_of

_FINE = 401  # points along each side of the map, between which net benefit is interpolated
_HATCHES = ("", "//", "..", "\\\\", "--", "||", "++", "o")


def two_way(question: Question, grid: Grid) -> Chart:
    graph, (x, y) = question.graph, grid.axes.values()
    figure, axes = single(*(words.parameter_heading(graph.parameters[name]) for name in grid.axes), height=4.4)
    axes.grid(False)
    axes.spines[:].set_visible(True)
    key = _best_map(axes, question, grid) if question.maps_best else _contours(axes, question, grid)
    if grid.readings.invalid.any():
        axes.patch.set(hatch="xx", edgecolor=GREY)
        key.append((Patch(fill=False, hatch="xx", edgecolor=GREY), f"{INVALID}, here or close by"))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    across, up = (graph.parameters[name].base or 0.0 for name in grid.axes)
    if x[0] <= across <= x[-1] and y[0] <= up <= y[-1]:
        star = axes.plot(across, up, "*", color="white", markeredgecolor=INK, markersize=13, clip_on=False, zorder=6)
        key.append((star[0], "Base case"))
    notes = [*notes_of(question), f"Interpolated on a grid of {len(x)} by {len(y)} points"]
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
