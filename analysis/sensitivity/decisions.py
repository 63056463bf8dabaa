"""Which strategy is best. Scores have a row for each strategy and a column for each draw.

Net benefit can be far smaller than its terms, whose rounding error it keeps. So take it from `net_benefits` or
`shortfalls`, which judge ties by the terms.
"""

import math

import numpy
from numpy.typing import NDArray

from ...compiler.interpret import Floats

Ints = NDArray[numpy.intp]
ROUNDING = 1e-12  # scores this close, relative to their size, are a tie


def leaders(scores: Floats) -> NDArray[numpy.bool_]:
    top = scores.max(axis=0)
    tied: NDArray[numpy.bool_] = scores >= top - ROUNDING * abs(top)
    return tied


def best(scores: Floats) -> Ints:
    """Of those that tie, the first."""
    first: Ints = leaders(scores).argmax(axis=0)
    return first


def wins(scores: Floats) -> Floats:
    """In how many draws each strategy scores highest. Those that tie share the draw."""
    tied = leaders(scores)
    counts = numpy.array([numpy.count_nonzero(row) for row in tied], dtype=float)
    return counts if counts.sum() == scores.shape[1] else (tied / tied.sum(axis=0)).sum(axis=1)


def difference(a: Floats, b: Floats, scale: Floats | None = None) -> Floats:
    """With rounding error taken as no difference, so that its sign means something.

    `scale` is the size of what they were worked out from, if that is more than their own.
    """
    gap = a - b
    return numpy.where(abs(gap) <= ROUNDING * abs(a if scale is None else scale), 0.0, gap)


def net_benefits(wtp: float | Floats, effects: Floats, costs: Floats) -> Floats:
    """Those that only rounding parts from each other, or from 0, are made equal."""
    worth = wtp * effects
    values, sizes = difference(worth, costs), numpy.maximum(abs(worth), abs(costs))
    order = values.argsort(axis=0)
    ranked, sizes = numpy.take_along_axis(values, order, 0), numpy.take_along_axis(sizes, order, 0)
    for i in range(1, len(ranked)):
        tied = difference(ranked[i], ranked[i - 1], numpy.maximum(sizes[i], sizes[i - 1])) == 0
        ranked[i] = numpy.where(tied, ranked[i - 1], ranked[i])
    numpy.put_along_axis(values, order, ranked, 0)
    return values


def shortfalls(wtp: float, effects: Floats, costs: Floats, largest: float = math.inf) -> Floats:
    """How far each net benefit is below the highest. It is quick, and quicker given a bound on the terms."""
    values = wtp * effects - costs
    top = values.max(axis=0)
    behind: Floats = top - values
    if numpy.count_nonzero(behind <= ROUNDING * largest) == numpy.count_nonzero(behind == 0):
        return behind
    sizes = numpy.maximum(abs(wtp * effects), abs(costs))
    return difference(top, values, numpy.maximum(sizes, (sizes * (behind == 0)).max(axis=0)))
