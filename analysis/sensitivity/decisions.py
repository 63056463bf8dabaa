"""Which strategy is best. Scores have a row for each strategy and a column for each draw."""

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


def difference(a: Floats, b: Floats) -> Floats:
    """With rounding error taken as no difference, so that its sign means something."""
    gap = a - b
    return numpy.where(abs(gap) <= ROUNDING * abs(a), 0.0, gap)
