"""Rounding error in the results of sensitivity analysis, taken out for tables and plots."""

from collections.abc import Sequence
from dataclasses import replace

import numpy

from ...analysis.sensitivity.decisions import ROUNDING
from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.summaries import Estimate
from ...analysis.sensitivity.sweep import Grid
from ...analysis.sensitivity.tornado import Bar
from ...compiler.interpret import Floats
from ..noise import settled

_SEARCHED = 1e-8  # of a range: a search takes values this close for one


def settled_bars(question: Question, bars: Sequence[Bar]) -> list[Bar]:
    """A bar that is only as wide as the noise has no width."""
    scale, found = question.at_base.scale(question.measure, question.base)[question.own, 0], []
    for bar in bars:
        if bar.swing is not None and bar.lowest is not None and not settled(bar.swing, scale):
            level = bar.lowest
            bar = replace(bar, swing=0.0, lowest=level, highest=level, reach={x: [level, level] for x in bar.reach})
        found.append(bar)
    return found


def settled_results(question: Question, grid: Grid) -> Floats:
    """By strategy and point. A result that only the noise moves is made level."""
    noise = ROUNDING * grid.readings.scale(question.measure, question.base)
    results = numpy.where(abs(grid.results) <= noise, 0.0, grid.results)
    for row, own in zip(results, noise, strict=True):
        known = numpy.isfinite(row)
        if known.any() and numpy.ptp(row[known]) <= own[known].min():
            row[known] = row[known][0]
    return results


def settled_point(value: float, low: float, high: float) -> float:
    """One that a search found between `low` and `high`."""
    inside = low < value < high and low <= 0 <= high
    return 0.0 if inside and abs(value) < _SEARCHED * (high - low) else value


def settled_estimate(estimate: Estimate, scale: float) -> Estimate:
    mean, sd, low, high = (settled(x, scale) for x in (estimate.mean, estimate.sd, estimate.low, estimate.high))
    return Estimate(mean, sd, low, high, estimate.mc_error if sd else 0.0)
