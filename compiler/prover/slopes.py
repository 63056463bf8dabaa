"""Bounds from the mean value theorem. They are exact where a value is monotone, and close in fast on a small cell."""

from collections.abc import Sequence
from dataclasses import replace

import numpy
from numpy import where

from ..expr import DRAW, Expr, walk
from . import intervals
from .enclosure import Enclosure, pieces
from .intervals import UNDEFINED, Interval, add, choose, div, hull, mul, neg, point, sub

_FLAT = point(0)
_SMOOTH = ("add", "sub", "neg", "mul", "div", "exp", "log", "sqrt", "pow", "sin", "cos", "normal_cdf")


def bound_by_slopes(value: Expr, names: Sequence[str], bounds: Enclosure) -> Interval:
    """`names` are the value's parameters. It is undefined in the cells where the value may jump."""
    cells = bounds.cells
    low, high = cells.ends(names)
    slope = Interval(*(numpy.broadcast_to(end, low.shape) for end in _slopes(value, names, bounds)))
    # Baumann's centres, from which the bounds are tightest: for a monotone value, two opposite corners.
    falling = numpy.nan_to_num(numpy.clip(slope.low / (slope.low - slope.high), 0, 1))
    falling = where(slope.low >= 0, 0, where(slope.high <= 0, 1, falling))
    found = []
    for share in (falling, 1 - falling):
        centre = numpy.clip(low * (1 - share) + high * share, low, high)
        total = Enclosure(replace(cells, cut=dict(zip(names, map(point, centre), strict=True))))(value)
        for change in zip(*mul(slope, sub(Interval(low, high), point(centre))), strict=True):
            total = add(total, Interval(*change))
        found.append(total)
    return choose(found[0].finite & found[1].finite, Interval(found[0].low, found[1].high), UNDEFINED)


def bound_difference(a: Expr, b: Expr, bounds: Enclosure, known: dict[tuple[Expr, Expr], Interval]) -> Interval:
    """`a - b` for two values of one shape, such as a curve at two times, without taking one bound from the other."""
    if (a, b) not in known:
        found = choose(bounds(a).finite, _FLAT, UNDEFINED) if a is b else sub(bounds(a), bounds(b))
        if not (a.varies | b.varies) & DRAW and "num" not in (a.op, b.op):
            low, high = sub(*(point(bounds.cells.times.values(value)) for value in (a, b)))
            found = Interval(bounds.cells.spread(low).low, bounds.cells.spread(high).high)
        elif a is not b and a.op == b.op and a.op in _SMOOTH and a.varies & b.varies & DRAW:
            pairs = list(zip(a.args, b.args, strict=True))
            between = [hull(bounds(x), bounds(y)) for x, y in pairs]
            own = intervals.OPERATIONS[a.op](*between)
            change = _chain(a, own, between, [bound_difference(x, y, bounds, known) for x, y in pairs])
            found = intervals.narrow(found, choose(own.finite, change, UNDEFINED))
        known[a, b] = found
    return known[a, b]


def _slopes(value: Expr, names: Sequence[str], bounds: Enclosure) -> Interval:
    """Bounds on the partial derivatives, by parameter and cell."""
    known: dict[Expr, Interval] = {}
    for part in walk([value], lambda part: bool(part.varies & DRAW)):
        if not part.varies & DRAW:
            known[part] = _FLAT
        elif part.op == "param":
            known[part] = point([[name == part.value] for name in names])
        else:
            own = bounds(part)
            slope = _chain(part, own, [bounds(arg) for arg in part.args], [known[arg] for arg in part.args])
            known[part] = choose(own.finite, choose(own.low == own.high, _FLAT, slope), UNDEFINED)
    return known[value]


def _chain(part: Expr, own: Interval, values: list[Interval], slopes: list[Interval]) -> Interval:
    a, b, da, db = values[0], values[-1], slopes[0], slopes[-1]
    match part.op:
        case "add" | "sub":
            return add(da, db) if part.op == "add" else sub(da, db)
        case "neg":
            return neg(da)
        case "mul":
            return add(mul(da, b), mul(a, db))
        case "div":
            return div(sub(da, mul(own, db)), b)
        case "exp":
            return mul(own, da)
        case "log":
            return div(da, a)
        case "sqrt":
            return div(da, mul(point(2), own))
        case "pow":
            by_base = mul(mul(b, intervals.power(a, sub(b, point(1)))), da)
            return by_base if numpy.all(db.is_zero) else add(by_base, mul(mul(own, intervals.log(a)), db))
        case "sin":
            return mul(intervals.OPERATIONS["cos"](a), da)
        case "cos":
            return neg(mul(intervals.OPERATIONS["sin"](a), da))
        case "normal_cdf":
            density = intervals.exp(mul(point(-0.5), intervals.power(a, point(2))))
            return mul(mul(Interval(0.39894228, 0.39894229), density), da)  # 1 / sqrt(2 pi)
        case "abs":
            return choose(a.low >= 0, da, choose(a.high <= 0, neg(da), hull(da, neg(da))))
        case "min" | "max":
            first, second = (da, db) if part.op == "min" else (db, da)
            return choose(a.high < b.low, first, choose(b.high < a.low, second, hull(da, db)))
        case "if":
            either = UNDEFINED if part.args[0].varies & DRAW else hull(slopes[1], db)
            return choose(a.is_zero, db, choose(a.holds_zero, either, slopes[1]))
        case "pick":
            return _in_one_row(part, a, slopes[1:])
    return UNDEFINED


def _in_one_row(lookup: Expr, key: Interval, slopes: list[Interval]) -> Interval:
    first, last, _ = pieces(lookup.value, key)
    found = UNDEFINED
    for row in numpy.unique(first[(first == last) & (first >= 0)]):
        found = choose((first == row) & (last == row), slopes[row], found)
    return found
