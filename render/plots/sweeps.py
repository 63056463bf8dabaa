"""The plots of `threshold`, and of `sweep` over one parameter."""

import numpy

from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.sweep import Grid
from ...analysis.sensitivity.threshold import Search
from ..rounding import short
from ..sensitivity import words
from ..sensitivity.deterministic import sweep_title, threshold_finding, threshold_title
from ..sensitivity.noise import settled_point, settled_results
from .canvas import FAINT, GREY, INK, Chart, Key, line, single
from .labels import Placer

INVALID = "The model is invalid"


def notes_of(question: Question) -> list[str]:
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
        key.append((shade, INVALID))
    if search is None:
        return Chart(figure, sweep_title(question), notes_of(question), key)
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
        placer.label_points([short(mark[0], 5) for mark in marks[:12]])

    against = f"Increments are against {graph.strategies[question.view.comparator].label}" * measure.incremental
    notes = [*notes_of(question), against, "" if marks else threshold_finding(question, search)]
    return Chart(figure, threshold_title(question, search), notes, key, annotate if marks else None)
