"""Interval arithmetic on arrays, rounded outwards.

An interval holds every value that an operation can take, in exact arithmetic and as `primitives` defines it.
An infinite end may be reached. NaN ends mean that there may be no value at all. A result that is exact is not
widened, so that `1 - p` starts at 0 and not just below it. Callers silence numpy's warnings.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy
from numpy import inf, maximum, minimum, nan, nextafter, where

from .. import primitives

_LIBRARY_ERROR = 2.0**-48  # relative; several times what exp, log and pow are known to keep to
_TAIL_ERROR = 2.0**-40  # the normal tail magnifies the rounding of its argument
_UNDERFLOW = 1e-290


class Interval(NamedTuple):
    low: Any
    high: Any

    @property
    def defined(self) -> Any:
        return numpy.less_equal(self.low, self.high)

    @property
    def finite(self) -> Any:
        return numpy.isfinite(self.low) & numpy.isfinite(self.high)

    @property
    def holds_zero(self) -> Any:
        return numpy.less_equal(self.low, 0) & (self.high >= 0)

    @property
    def is_zero(self) -> Any:
        return numpy.equal(self.low, 0) & (self.high == 0)

    @property
    def magnitude(self) -> Any:
        return maximum(abs(self.low), abs(self.high))


def point(value: Any) -> Interval:
    exact = numpy.asarray(value, dtype=float)
    return Interval(exact, exact)


UNDEFINED = point(nan)


def around(value: Fraction | float) -> Interval:
    near = float(value)
    low = math.nextafter(near, -inf) if near > value else near
    return Interval(numpy.float64(low), numpy.float64(math.nextafter(near, inf) if near < value else near))


def choose(test: Any, yes: Interval, no: Interval) -> Interval:
    return Interval(where(test, yes.low, no.low), where(test, yes.high, no.high))


def hull(a: Interval, b: Interval) -> Interval:
    return Interval(minimum(a.low, b.low), maximum(a.high, b.high))


def meet(a: Interval, b: Interval) -> Interval:
    """What two bounds on one value say together. A NaN end says nothing."""
    return Interval(numpy.fmax(a.low, b.low), numpy.fmin(a.high, b.high))


def narrow(value: Interval, bound: Interval) -> Interval:
    """Like `meet`, but a value that may be undefined stays so."""
    return choose(value.defined, meet(value, bound), UNDEFINED)


def _unless(fault: Any, low: Any, high: Any) -> Interval:
    fault = fault | numpy.isnan(low) | numpy.isnan(high)
    return Interval(where(fault, nan, low), where(fault, nan, high))


def _sum_down(a: Any, b: Any) -> Any:
    total = a + b
    part = total - a
    error = (a - (total - part)) + (b - part)  # Knuth's two-sum: exactly what rounding lost
    return where(error >= 0, total, nextafter(total, -inf))


def neg(a: Interval) -> Interval:
    return Interval(0.0 - a.high, 0.0 - a.low)


def add(a: Interval, b: Interval) -> Interval:
    opposed = numpy.isnan(a.low + b.high) | numpy.isnan(a.high + b.low)
    return _unless(opposed, _sum_down(a.low, b.low), 0.0 - _sum_down(-a.high, -b.high))


def sub(a: Interval, b: Interval) -> Interval:
    return add(a, neg(b))


def _corners(a: Interval, b: Interval) -> tuple[Any, Any]:
    a_low, a_high, b_low, b_high = numpy.broadcast_arrays(*a, *b)
    return numpy.array([a_low, a_low, a_high, a_high]), numpy.array([b_low, b_high, b_low, b_high])


def _is_power_of_two(x: Any) -> Any:
    return abs(numpy.frexp(x)[0]) == 0.5


def _rounded(fault: Any, values: Any, exact: Any) -> Interval:
    """The hull of products or quotients. One that underflows keeps its sign."""
    size, negative = abs(values), numpy.signbit(values)
    inner, outer = where(exact, size, nextafter(size, 0)), where(exact, size, nextafter(size, inf))
    return _unless(fault, where(negative, -outer, inner).min(axis=0), where(negative, -inner, outer).max(axis=0))


def mul(a: Interval, b: Interval) -> Interval:
    x, y = _corners(a, b)
    values = x * y
    scaled = (_is_power_of_two(x) | _is_power_of_two(y)) & (abs(values) > _UNDERFLOW) & numpy.isfinite(values)
    fault = (a.holds_zero & ~b.finite) | (b.holds_zero & ~a.finite)
    return _rounded(fault, values, scaled | (x == 0) | (y == 0))


def div(a: Interval, b: Interval, positive_zero: Any = False) -> Interval:
    """`positive_zero` says that `b` is never -0.0, so that a positive number over it is never -inf."""
    one_sided = positive_zero & (b.low == 0)
    x, y = _corners(a, Interval(b.low + 0.0, b.high + 0.0))
    values = x / y
    scaled = (_is_power_of_two(y) | (x == y)) & (abs(values) > _UNDERFLOW) & numpy.isfinite(values)
    fault = (a.holds_zero & b.holds_zero) | ~(a.finite | b.finite) | ~a.defined
    quotient = _rounded(fault, values, scaled | (x == 0))
    return choose(b.holds_zero & ~numpy.asarray(one_sided) & ~fault, Interval(-inf, inf), quotient)


def _widened(low: Any, high: Any, error: float = _LIBRARY_ERROR) -> Interval:
    """Around what a library function gave. Zero stays as it is."""
    low = minimum(low * (1 - error), low * (1 + error))
    high = maximum(high * (1 - error), high * (1 + error))
    return Interval(minimum(low, 1e308), maximum(high, -1e308))


def _positive(low: Any, high: Any, error: float = _LIBRARY_ERROR) -> Interval:
    """The same for a value that can't be negative and may underflow."""
    wide = _widened(low, high, error)
    return Interval(where(wide.low < _UNDERFLOW, 0.0, wide.low), maximum(wide.high, 2 * _UNDERFLOW))


def exp(a: Interval) -> Interval:
    wide = _positive(numpy.exp(a.low), numpy.exp(a.high))
    return narrow(wide, Interval(where(a.low >= 0, 1.0, nan), where(a.high <= 0, 1.0, nan)))


def log(a: Interval) -> Interval:
    return _unless(a.low < 0, *_widened(numpy.log(a.low), numpy.log(a.high)))


def sqrt(a: Interval) -> Interval:
    wide = _unless(a.low < 0, *_widened(numpy.sqrt(a.low), numpy.sqrt(a.high)))
    return narrow(wide, Interval(where(a.low >= 1, 1.0, nan), where(a.high <= 1, 1.0, nan)))


def absolute(a: Interval) -> Interval:
    return Interval(where(a.holds_zero, 0.0, minimum(abs(a.low), abs(a.high))), a.magnitude)


def normal_cdf(a: Interval) -> Interval:
    wide = _positive(primitives.normal_cdf(a.low), primitives.normal_cdf(a.high), _TAIL_ERROR)
    return Interval(wide.low, minimum(wide.high, 1.0))


def _power_of_size(base: Interval, exponent: Interval) -> Interval:
    """For a base that is not negative, where the power is monotone in each argument."""
    x, y = _corners(Interval(abs(base.low), abs(base.high)), exponent)
    values, side = numpy.power(x, y), numpy.sign(x - 1) * numpy.sign(y)
    wide = choose((x == 0) & (y > 0), point(0), _positive(values, values))
    wide = narrow(wide, Interval(where(side >= 0, 1.0, nan), where(side <= 0, 1.0, nan)))
    return Interval(wide.low.min(axis=0), wide.high.max(axis=0))


def power(base: Interval, exponent: Interval, positive_zero: Any = False) -> Interval:
    whole = numpy.equal(exponent.low, exponent.high) & (exponent.low % 1 == 0)
    odd = whole & (exponent.low % 2 == 1)
    result = _power_of_size(absolute(base), exponent)
    if numpy.any(odd & (base.low < 0)):
        result = choose(odd & (base.low < 0), choose(base.high < 0, neg(result), hull(result, neg(result))), result)
    # -0.0 to a negative odd power is -inf.
    signed_pole = base.holds_zero & (exponent.low < 0) & ~numpy.asarray(positive_zero) & (odd | ~whole)
    fault = ((base.low < 0) & ~whole) | ~base.defined | ~exponent.defined
    return _unless(fault, where(signed_pole, -inf, result.low), result.high)


def nudged(a: Interval) -> Interval:
    """Wider by more than the rounding in a forgiving comparison, and by far less than it forgives."""
    low, high = minimum(abs(a.low), 1e300), minimum(abs(a.high), 1e300)
    return Interval(a.low - (1e-15 * low + 1e-20), a.high + (1e-15 * high + 1e-20))


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Interval, Interval], Interval]:
    def compare(a: Interval, b: Interval) -> Interval:
        a, b = nudged(a), nudged(b)
        return Interval(test(a.high, b.low), test(a.low, b.high))

    return compare


less, at_most = _comparison(primitives.less), _comparison(primitives.at_most)


def least(a: Interval, b: Interval) -> Interval:
    return Interval(minimum(a.low, b.low), minimum(a.high, b.high))


def greatest(a: Interval, b: Interval) -> Interval:
    return Interval(maximum(a.low, b.low), maximum(a.high, b.high))


def floor(a: Interval) -> Interval:
    return Interval(*map(primitives.round_down, nudged(a)))


def modulo(a: Interval, b: Interval) -> Interval:
    quotient = div(a, b)
    left = sub(a, mul(b, floor(quotient)))
    slack = 4e-13 * b.magnitude + 4e-12 * a.magnitude
    within = Interval(minimum(b.low, 0) - slack, maximum(b.high, 0) + slack)
    return _unless(~(quotient.finite & a.finite & b.finite), *hull(narrow(left, within), point(0)))


def _wave(function: Callable[[Any], Any], crest: float) -> Callable[[Interval], Interval]:
    def enclose(a: Interval) -> Interval:
        def passes(phase: float) -> Any:
            margin = 1e-9 * (1 + a.magnitude)
            first, last = (a.low - phase - margin) / math.tau, (a.high - phase + margin) / math.tau
            return numpy.ceil(first) <= numpy.floor(last)

        ends = hull(point(function(a.low)), point(function(a.high)))
        low = where(passes(crest + math.pi), -1.0, maximum(ends.low - _LIBRARY_ERROR, -1))
        return _unless(~a.finite, low, where(passes(crest), 1.0, minimum(ends.high + _LIBRARY_ERROR, 1)))

    return enclose


def branch(test: Interval, yes: Interval, no: Interval) -> Interval:
    taken = choose(test.is_zero, no, choose(test.holds_zero, hull(yes, no), yes))
    return choose(test.defined, taken, UNDEFINED)


OPERATIONS: dict[str, Callable[..., Interval]] = {
    "add": add,
    "sub": sub,
    "mul": mul,
    "div": div,
    "neg": neg,
    "pow": power,
    "exp": exp,
    "log": log,
    "sqrt": sqrt,
    "abs": absolute,
    "sin": _wave(numpy.sin, math.pi / 2),
    "cos": _wave(numpy.cos, 0),
    "min": least,
    "max": greatest,
    "floor": floor,
    "ceil": lambda a: neg(floor(neg(a))),
    "mod": modulo,
    "normal_cdf": normal_cdf,
    "lt": less,
    "le": at_most,
    "eq": lambda a, b: least(at_most(a, b), at_most(b, a)),
    "if": branch,
}
