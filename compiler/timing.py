"""Within-cycle weights and discount factors, as expressions of the cycle."""

from fractions import Fraction

from ..dsl.schema.settings import Correction, OneOffsAt
from .expr import CYCLE, ONE, THIS_CYCLE, ZERO, Expr, apply, node, num
from .logic import both, either

_PART_OF_CYCLE = {"start": Fraction(0), "middle": Fraction(1, 2), "end": Fraction(1)}


def correction_weights(correction: Correction, cycles: int) -> Expr:
    """w(t) for the boundaries t = 0..cycles."""
    if correction == "start":
        return apply("lt", THIS_CYCLE, cycles)
    if correction == "end":
        return apply("lt", 0, THIS_CYCLE)
    if correction == "half-cycle" or cycles == 1:
        return _rule(0, cycles, Fraction(1, 2), ONE)
    thirds = apply("if", apply("mod", THIS_CYCLE, 2), Fraction(4, 3), Fraction(2, 3))
    even = cycles - 3 * (cycles % 2)
    return _rule(0, even, Fraction(1, 3), thirds) + _rule(even, cycles, Fraction(3, 8), num(Fraction(9, 8)))


def _rule(first: int, last: int, ends: Fraction, inside: Expr) -> Expr:
    if first == last:
        return ZERO
    at_an_end = either(apply("eq", THIS_CYCLE, first), apply("eq", THIS_CYCLE, last))
    within = both(apply("lt", first, THIS_CYCLE), apply("lt", THIS_CYCLE, last))
    return apply("if", at_an_end, ends, apply("if", within, inside, 0))


def discount_factor(rate: Expr, cycle_length: Fraction, at: OneOffsAt = "start") -> Expr:
    """D at a point of the cycle. A rate that changes compounds at its value at each cycle's start."""
    if rate is ZERO:
        return ONE
    part = _PART_OF_CYCLE[at]
    if not rate.varies & CYCLE:
        return (1 + rate) ** -((THIS_CYCLE + part) * cycle_length)
    so_far = node("compound", (1 + rate) ** -cycle_length)
    return so_far * (1 + rate) ** (-part * cycle_length) if part else so_far
