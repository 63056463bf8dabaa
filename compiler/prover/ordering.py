"""Showing that one expression is never below another of the same shape, such as a hazard a cycle later."""

from typing import TYPE_CHECKING, Any

import numpy

from ..expr import DRAW, ONE, Expr, node
from . import intervals
from .intervals import Interval, point

if TYPE_CHECKING:
    from .sharp import Sharp

_RISING = ("add", "exp", "log", "sqrt", "normal_cdf", "min", "max", "floor", "ceil")
_DEEPEST = 24
_NO = numpy.False_


def growth_of(value: Expr) -> tuple[Expr, Expr] | None:
    """(s, x) for `if(s, (exp(s * x) - 1) / s, x)`, the Gompertz curve's form, which rises with both."""
    if value.op == "if":
        s, away_from_zero, x = value.args
        if away_from_zero is node("div", node("sub", node("exp", s * x), ONE), s):
            return s, x
    return None


def bound_growth(s: Interval, x: Interval) -> Interval:
    def at(s: Interval, x: Interval) -> Interval:
        return intervals.choose(
            s.is_zero, x, intervals.div(intervals.sub(intervals.exp(intervals.mul(s, x)), point(1)), s)
        )

    ends = Interval(at(point(s.low), point(x.low)).low, at(point(s.high), point(x.high)).high)
    return intervals.choose(s.finite & x.finite, ends, intervals.UNDEFINED)


class Ordering:
    def __init__(self, bounds: "Sharp") -> None:
        self.bounds = bounds
        self._known: dict[tuple[Expr, Expr], Any] = {}
        self._depth = 0

    def at_least(self, a: Expr, b: Expr) -> Any:
        """The cells in which both have a value throughout, and `a` is shown not to be below `b`."""
        a, b = self.bounds.resolve(a), self.bounds.resolve(b)
        if (a, b) not in self._known:
            self._known[a, b] = _NO  # an argument must not rest on itself
            self._depth += 1
            self._known[a, b] = self._compare(a, b) & self.bounds(a).defined & self.bounds(b).defined
            self._depth -= 1
        return self._known[a, b]

    def _compare(self, a: Expr, b: Expr) -> Any:
        bounds, cells = self.bounds, self.bounds.cells
        bounds.budget.spend(len(cells))
        sure = (bounds(a).low >= bounds(b).high) | (a is b)
        if numpy.all(sure) or numpy.all(bounds(a).high < bounds(b).low) or self._depth > _DEEPEST:
            return sure
        if not (a.varies | b.varies) & DRAW:
            at_each_time = cells.times.values(a) >= cells.times.values(b)
            return sure if "num" in (a.op, b.op) else cells.spread(at_each_time.astype(float)).low == 1
        sure = sure | self._by_shape(a, b)
        return sure if numpy.all(sure) else sure | (bounds.by_algebra(node("sub", a, b)).low >= 0)

    def _by_shape(self, a: Expr, b: Expr) -> Any:
        if any(value.op != "num" and not value.varies & DRAW for value in (a, b)):
            return _NO  # it stands for the double that a run gives, not for its formula
        if "pow" in (a.op, b.op):
            return self._powers(*(a.args if a.op == "pow" else (a, ONE)), *(b.args if b.op == "pow" else (b, ONE)))
        if a.op != b.op:
            if b.op == "sub" and b.args[0] is ONE and a.varies & DRAW:
                return self.at_least(b.args[1], node("sub", ONE, a))
            if a.op == "sub" and a.args[0] is ONE and b.varies & DRAW:
                return self.at_least(node("sub", ONE, b), a.args[1])
            return _NO
        if a.op in _RISING:
            return self._all(*zip(a.args, b.args, strict=True))
        if a.op == "neg":
            return self.at_least(b.args[0], a.args[0])
        if a.op == "sub":
            return self._all((a.args[0], b.args[0]), (b.args[1], a.args[1]))
        if a.op in ("mul", "div"):
            return self._products(a.op, *a.args, *b.args)
        if (first := growth_of(a)) and (second := growth_of(b)):
            return self._all(*zip(first, second, strict=True))
        if a.op == "if" and a.args[0] is b.args[0]:
            return self._all(*zip(a.args[1:], b.args[1:], strict=True))
        return _NO

    def _all(self, *pairs: tuple[Expr, Expr]) -> Any:
        sure: Any = numpy.True_
        for a, b in pairs:
            sure = sure & self.at_least(a, b) if numpy.any(sure) else sure
        return sure

    def _scaled(self, a: Expr, b: Expr, scale: Interval) -> Any:
        """Where `(a - b) * scale` is not negative."""
        if a is b:
            return numpy.True_
        rising = (scale.low >= 0) & self.at_least(a, b) if numpy.any(scale.low >= 0) else _NO
        return rising | ((scale.high <= 0) & self.at_least(b, a)) if numpy.any(scale.high <= 0) else rising

    def _products(self, op: str, a: Expr, c: Expr, b: Expr, d: Expr) -> Any:
        """`a op c` against `b op d`, by way of `b op c`."""
        bounds = self.bounds
        between = intervals.OPERATIONS[op](bounds(b), bounds(c)).defined
        if op == "mul":
            return between & self._scaled(a, b, bounds(c)) & self._scaled(c, d, bounds(b))
        one_sign = ~intervals.hull(bounds(c), bounds(d)).holds_zero
        return between & one_sign & self._scaled(a, b, bounds(c)) & self._scaled(d, c, bounds(b))

    def _powers(self, a: Expr, c: Expr, b: Expr, d: Expr) -> Any:
        """`a ^ c` against `b ^ d`, by way of `b ^ c`."""
        bounds = self.bounds
        bases, exponents = intervals.hull(bounds(a), bounds(b)), intervals.hull(bounds(c), bounds(d))
        usable = (bases.low > 0) | ((bases.low == 0) & (exponents.low >= 0))
        if not numpy.any(usable):
            return _NO
        return usable & self._scaled(a, b, bounds(c)) & self._scaled(c, d, intervals.sub(bounds(b), point(1)))
