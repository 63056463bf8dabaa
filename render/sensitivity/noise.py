"""Rounding error in the results of sensitivity analysis, taken out for tables and plots."""

from collections.abc import Sequence
from dataclasses import replace

import numpy

from ...analysis.sensitivity.curves import Curves
from ...analysis.sensitivity.decisions import ROUNDING
from ...analysis.sensitivity.question import Question, Readings
from ...analysis.sensitivity.summaries import Estimate
from ...analysis.sensitivity.sweep import Grid
from ...analysis.sensitivity.tornado import Bar
from ...compiler.interpret import Floats
from ..noise import settled

_SEARCHED = 1e-8  # of a range: a search takes values this close for one
_OF_PEAK = 1e-9  # an EVPI this far under its peak comes from strategies that tie


def _scales(question: Question, readings: Readings) -> Floats:
    """The size of the totals behind the measure, by strategy and point."""
    measure, view = question.measure, question.view

    def size(outcome: str | None) -> Floats:
        own: Floats = abs(readings.outcomes[outcome or ""])
        return numpy.maximum(own, own[question.base]) if measure.incremental else own

    if measure.kind == "outcome":
        return size(measure.outcome)
    if measure.kind == "net_benefit":
        assert readings.wtp is not None
        return size(view.cost) + readings.wtp * size(view.effect)
    icers, gains = abs(readings.of(measure, question.base)), abs(readings.extra(view.effect, question.base))
    return numpy.asarray((size(view.cost) + icers * size(view.effect)) / numpy.where(gains > 0, gains, numpy.nan))


def settled_result(question: Question, value: float | None) -> float | None:
    """Of the strategy in question. Outcomes and their increments come without noise, but net benefit doesn't."""
    if value is None or question.measure.kind != "net_benefit":
        return value
    return settled(value, _scales(question, question.at_base)[question.own, 0])


def settled_bars(question: Question, bars: Sequence[Bar]) -> list[Bar]:
    """A bar that is only as wide as the noise has no width."""
    scale, found = _scales(question, question.at_base)[question.own, 0], []
    for bar in bars:
        bar = replace(bar, at_low=settled_result(question, bar.at_low), at_high=settled_result(question, bar.at_high))
        if bar.swing is not None and bar.lowest is not None and not settled(bar.swing, scale):
            level = settled_result(question, bar.lowest) or 0.0
            bar = replace(bar, swing=0.0, lowest=level, highest=level, reach={x: [level, level] for x in bar.reach})
        found.append(bar)
    return found


def settled_results(question: Question, grid: Grid) -> Floats:
    """By strategy and point. A result that only the noise moves is made level."""
    noise = ROUNDING * _scales(question, grid.readings)
    results = numpy.where(abs(grid.results) <= noise, 0.0, grid.results)
    for row, own in zip(results, noise, strict=True):
        known = numpy.isfinite(row)
        if known.any() and numpy.ptp(row[known]) <= own[known].min():
            row[known] = row[known][0]
    return results


def settled_steps(values: Floats) -> list[float]:
    """Even steps that pass through 0 can miss it in the last digit."""
    scale = abs(values).max() if values[0] < 0 < values[-1] else 0.0
    return [settled(value, scale) for value in values.tolist()]


def settled_point(value: float, low: float, high: float) -> float:
    """One that a search found between `low` and `high`."""
    inside = low < value < high and low <= 0 <= high
    return 0.0 if inside and abs(value) < _SEARCHED * (high - low) else value


def settled_estimate(estimate: Estimate, scale: float) -> Estimate:
    mean, sd, low, high = (settled(x, scale) for x in (estimate.mean, estimate.sd, estimate.low, estimate.high))
    return Estimate(mean, sd, low, high, estimate.mc_error if sd else 0.0)


def settled_evpi(curves: Curves) -> list[float]:
    least = _OF_PEAK * max(curves.evpi)
    return [value if value > least else 0.0 for value in curves.evpi]
