"""Each interval operation holds what a run gives, and what exact arithmetic gives."""

import math
from fractions import Fraction
from inspect import Parameter, signature

import mpmath
import numpy
import pytest

from sojourn.compiler import expr
from sojourn.compiler.prover import intervals
from sojourn.compiler.prover.intervals import Interval, point

AWKWARD = [
    0.0,
    -0.0,
    1,
    -1,
    2,
    3,
    -2,
    0.5,
    0.1,
    0.3,
    1 / 3,
    1 + 1e-12,
    1 - 1e-16,
    5e-324,
    1e-200,
    1e-13,
    700,
    750,
    -750,
]
AWKWARD += [1e200, -1e200, 1.7e308, math.inf, -math.inf, math.pi / 2, math.pi, 50, 49.99999999999]
EXACT = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
    "pow": mpmath.power,
    "exp": mpmath.exp,
    "log": mpmath.log,
    "sqrt": mpmath.sqrt,
    "sin": mpmath.sin,
    "cos": mpmath.cos,
    "normal_cdf": mpmath.ncdf,
}


@pytest.fixture(autouse=True)
def quiet():
    with numpy.errstate(all="ignore"):
        yield


def arity(op):
    return sum(p.default is Parameter.empty for p in signature(intervals.OPERATIONS[op]).parameters.values())


def operand(random, count):
    """Intervals, a third of them points, and a value in each: an end, zero, a whole number or anywhere."""
    ends = numpy.where(
        random.random((2, count)) < 0.5, random.choice(AWKWARD, (2, count)), random.normal(0, 3, (2, count))
    )
    ends[1] = numpy.where(random.random(count) < 0.3, ends[0], ends[1])
    low, high = numpy.sort(ends, axis=0)
    share = random.random(count)
    anywhere = numpy.nan_to_num(low * share + high * (1 - share))
    chosen = numpy.choose(random.integers(6, size=count), [low, high, anywhere, anywhere.round(), 0.0, -0.0])
    return Interval(low, high), numpy.where((chosen >= low) & (chosen <= high), chosen, low)


def test_every_operation_of_a_run_has_an_interval_form():
    assert set(intervals.OPERATIONS) == set(expr.OPERATIONS)


@pytest.mark.parametrize("op", intervals.OPERATIONS)
def test_holds_what_a_run_gives(op):
    random = numpy.random.default_rng(1)
    bounds, values = zip(*(operand(random, 30_000) for _ in range(arity(op))), strict=True)
    result, found = intervals.OPERATIONS[op](*bounds), expr.OPERATIONS[op](*values)
    missed = result.defined & ~((result.low <= found) & (found <= result.high))
    assert [[value[i] for value in values] for i in numpy.flatnonzero(missed)[:3]] == []
    assert result.defined.mean() > 0.15


@pytest.mark.parametrize("op", EXACT)
def test_holds_the_exact_value_tightly(op):
    random = numpy.random.default_rng(2)
    values = [random.uniform(0.001, 9, 150) * random.choice([1, 0.01], 150) for _ in range(arity(op))]
    values[0] *= -3 if op in ("exp", "normal_cdf", "mul") else 1
    result = intervals.OPERATIONS[op](*map(point, values))
    with mpmath.workprec(300):
        for low, high, *arguments in zip(*result, *values, strict=True):
            exact = EXACT[op](*(mpmath.mpf(float(x)) for x in arguments))
            assert mpmath.mpf(float(low)) <= exact <= mpmath.mpf(float(high))
            assert high - low <= 1e-11 * abs(exact) + 1e-14


@pytest.mark.parametrize("op", intervals.OPERATIONS)
def test_no_operation_hides_a_missing_value(op):
    for missing in range(1 if op == "if" else arity(op)):
        for other in (0, 1):
            arguments = [intervals.UNDEFINED if i == missing else point(other) for i in range(arity(op))]
            assert not intervals.OPERATIONS[op](*arguments).defined


def test_exact_results_are_not_widened():
    unit = Interval(0.0, 1.0)
    for found in (intervals.sub(point(1), unit), intervals.mul(unit, unit), intervals.power(unit, Interval(0.2, 3.0))):
        assert found == (0, 1)


def test_a_decimal_lies_within_its_interval():
    low, high = intervals.around(Fraction("0.1"))
    assert Fraction(low) < Fraction("0.1") < Fraction(high) and math.nextafter(low, 1) == high
