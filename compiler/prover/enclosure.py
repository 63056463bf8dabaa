"""Bounds on lowered expressions over cells, by plain interval arithmetic."""

from typing import Any

import numpy

from .. import primitives
from ..expr import DRAW, Axis, Expr, walk
from . import intervals
from .cells import Cells
from .intervals import UNDEFINED, Interval


class Enclosure:
    """Call it for an expression's interval in each cell."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self._known: dict[Expr, Interval] = {}

    def __call__(self, value: Expr) -> Interval:
        if value not in self._known:
            for part in walk([value], lambda part: bool(part.varies & DRAW) and part not in self._known):
                if part not in self._known:
                    self._known[part] = self._enclose(part)
        return self._known[value]

    def _enclose(self, part: Expr) -> Interval:
        if part.op == "num":
            return intervals.around(part.value)
        if not part.varies & DRAW:
            return self.cells.spread(self.cells.times.values(part))
        if part.op == "param":
            return self.cells.parameter(part.value)
        args = [self(arg) for arg in part.args]
        if part.op == "pick":
            return _look_up(part.value, args[0], args[1:])
        if part.op in ("div", "pow"):
            pole = part.args[part.op == "div"]
            one_sided = self._positive_zero(pole) if numpy.any(self(pole).holds_zero) else False
            return intervals.OPERATIONS[part.op](*args, one_sided)
        if part.op == "mul" and part.args[0] is part.args[1]:
            return intervals.power(args[0], intervals.point(2))
        return intervals.OPERATIONS[part.op](*args) if part.op in intervals.OPERATIONS else UNDEFINED

    def _positive_zero(self, value: Expr, depth: int = 6) -> Any:
        """Where the value is never -0.0, whose reciprocal is -inf."""
        if not value.varies & DRAW:
            values = self.cells.times.values(value)
            return not numpy.signbit(values[values == 0]).any()
        if value.op in ("param", "exp", "abs"):
            return True
        sure = self(value).low > 0
        if depth and value.op in ("add", "sub"):
            return sure | self._positive_zero(value.args[0], depth - 1)
        if depth and value.op in ("mul", "div"):
            a, b = ((self(arg).low >= 0) & self._positive_zero(arg, depth - 1) for arg in value.args)
            return sure | (a & b)
        return sure


def pieces(axis: Axis, key: Interval) -> tuple[Any, Any, Any]:
    """The first and last piece of a table that a key may fall in, and whether it always falls in one."""
    first, last = (primitives.locate(end, axis.starts, axis.ends) for end in intervals.nudged(key))
    gaps = numpy.cumsum([0, *(end < start for end, start in zip(axis.ends, axis.starts[1:], strict=False))])
    return first, last, (first >= 0) & (last >= 0) & (gaps[first] == gaps[last])


def _look_up(axis: Axis, key: Interval, cells: list[Interval]) -> Interval:
    first, last, inside = pieces(axis, key)
    low, high = numpy.array(numpy.inf), numpy.array(-numpy.inf)
    for i in range(max(first.min(), 0), last.max() + 1):
        reached = (first <= i) & (i <= last)
        low = numpy.minimum(low, numpy.where(reached, cells[i].low, numpy.inf))
        high = numpy.maximum(high, numpy.where(reached, cells[i].high, -numpy.inf))
    return intervals.choose(inside, Interval(low, high), UNDEFINED)
