"""Arithmetic shared by the checker and the generated kernels. It needs numpy alone.

A value that can't be worked out is NaN, and every function here passes NaN on, so a fault is never
mistaken for "false". Comparisons forgive rounding: 600 months is 50 years.
"""

import math
from typing import Any

import numpy


def _slack(a: Any, b: Any) -> Any:
    return 1e-13 + 1e-12 * numpy.minimum(numpy.minimum(abs(a), abs(b)), 1e300)


def _truth(holds: Any, a: Any, b: Any) -> Any:
    return numpy.where(numpy.isnan(a) | numpy.isnan(b), numpy.nan, holds)[()]


def less(a: Any, b: Any) -> Any:
    return _truth(a < b - _slack(a, b), a, b)


def at_most(a: Any, b: Any) -> Any:
    return _truth(a <= b + _slack(a, b), a, b)


def equal(a: Any, b: Any) -> Any:
    return _truth((a == b) | (abs(a - b) <= _slack(a, b)), a, b)


def choose(test: Any, yes: Any, no: Any) -> Any:
    unknown = numpy.isnan(test)
    return numpy.where(test == 0, no, numpy.where(unknown, numpy.nan, yes) if unknown.any() else yes)[()]


def round_down(x: Any) -> Any:
    return numpy.floor(x + numpy.minimum(_slack(x, x), 1e-6))


def round_up(x: Any) -> Any:
    return 0.0 - round_down(-x)


def modulo(a: Any, b: Any) -> Any:
    whole = b * round_down(numpy.divide(a, b))
    return choose(equal(a, whole), 0.0, a - whole)


def power(base: Any, exponent: Any) -> Any:
    result = numpy.power(base, exponent)
    # numpy makes NaN^0 and 1^NaN one, which would hide a fault.
    if numpy.isnan(base).any() or numpy.isnan(exponent).any():
        return _truth(result, base, exponent)
    return result


def clock_power(by_clock: Any, by_draw: Any, exponent: Any) -> Any:
    """(by_clock * by_draw) ^ exponent. Through logarithms, the costly part is done for each factor alone."""
    if numpy.min(by_clock) >= 0 and numpy.min(by_draw) > 0 and numpy.min(exponent) > 0:
        return numpy.exp((numpy.log(by_clock) + numpy.log(by_draw)) * exponent)
    return power(by_clock * by_draw, exponent)


def normal_cdf(x: Any) -> Any:
    return 0.5 * numpy.asarray(numpy.frompyfunc(math.erfc, 1, 1)(-x / math.sqrt(2)), dtype=float)[()]


def locate(key: Any, starts: Any, ends: Any) -> Any:
    """The piece that holds each key, or -1. A piece runs from its start up to its end, or is one point."""
    nudged = key + _slack(key, key)
    piece = numpy.searchsorted(starts, nudged, side="right") - 1
    start, end = numpy.take(starts, piece), numpy.take(ends, piece)
    inside = (nudged < end) | ((start == end) & (key - _slack(key, key) <= end))
    return numpy.where(inside, piece, -1)


def look_up(key: Any, starts: Any, ends: Any, cells: Any) -> Any:
    """The cell of the piece that holds each key, and NaN outside the table."""
    piece = locate(key, starts, ends)
    if isinstance(cells, numpy.ndarray):
        return numpy.where(piece < 0, numpy.nan, cells[piece])[()]
    found: Any = numpy.nan
    for i in numpy.unique(piece[piece >= 0]):
        found = numpy.where(piece == i, cells[i], found)[()]
    return found


def product_before(factors: Any) -> Any:
    """For each cycle, the product of the factors of the cycles before it."""
    factors = numpy.array(numpy.broadcast_arrays(*factors)) if isinstance(factors, list) else factors
    return numpy.concatenate([numpy.ones_like(factors[:1]), numpy.cumprod(factors[:-1], axis=0)])
