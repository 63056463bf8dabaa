"""The cheapest run-time tests that make a variant's conditions hold.

Each guard is a value that must not be negative. Guards are sufficient, not necessary: a draw that
trips one is only a suspect, and the conditions themselves then decide.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy

from ..algebra import sums_to_one
from ..breaches import Mask
from ..conditions import TOLERANCE, AmountCondition, Analysed, Condition, RowCondition
from ..expr import (
    CLOCK,
    CYCLE,
    DRAW,
    ONE,
    THIS_CLOCK,
    THIS_CYCLE,
    ZERO,
    Expr,
    apply,
    node,
    num,
    substitute,
    total,
    walk,
)
from ..interpret import Interpreter
from ..logic import any_of, is_boolean
from .periods import by_period, periods_of, series_in

_LARGEST_GRID = 3_000_000
_MOST_IDLE_CLOCKS = 3


def find_guards(analysed: Analysed) -> list[Expr]:
    """Guards that vary by cycle are for cycles 0..T-1. Clocks carry their tunnel's length."""
    grids: dict[int, Interpreter] = {}
    guards: dict[Expr, None] = {}
    at_end = {THIS_CYCLE: num(analysed.variant.cycles)}
    for condition in analysed.conditions:
        values = [value for value in _not_negative(condition) if (value.varies | condition.live.varies) & DRAW]
        if not values:
            continue
        positions, cycles = condition.positions, analysed.variant.cycles
        if positions not in grids:
            grids[positions] = Interpreter(analysed.flows.base, range(max(cycles, 1)), range(positions))
        reducer = _Reducer(condition, grids[positions], cycles)
        # The loop's guards stop short of the last boundary, which in a plain tree is also the start.
        last = substitute(condition.live, at_end, CYCLE) is not ZERO
        for value in values:
            value = value if positions > 1 else analysed.variant.at_entry(value)
            final = [substitute(apply("if", condition.live, value, 0), at_end, CYCLE)] if last else []
            for guard in (*reducer.reduce(value), *final):
                if guard.op != "num" or guard.value < 0:
                    guards[with_clock(guard, positions)] = None
    return list(guards)


def with_clock(value: Expr, positions: int) -> Expr:
    """A value for one tunnel, whose clock has that tunnel's length."""
    if not value.varies & CLOCK:
        return value
    return substitute(value, {THIS_CLOCK: node("clock", value=positions) if positions > 1 else ZERO}, CLOCK)


def _not_negative(condition: Condition) -> Iterator[Expr]:
    if isinstance(condition, AmountCondition) and condition.lowest is not None:
        yield condition.value - condition.lowest
    if isinstance(condition, RowCondition):
        # With a sum of one, no entry can pass 1 unless another is negative.
        yield from condition.values
        yield from (-exit.p for exit in condition.split.exits if exit.arrow.to is None)
        varies = any((value.varies | condition.live.varies) & DRAW for value in condition.values)
        if varies and not condition.split.has_rest and not sums_to_one(condition.values):
            yield TOLERANCE / 2 - apply("abs", total(condition.values) - 1)


class _Reducer:
    """Turns "not negative wherever the condition is live" into guards that leave the loop where they can."""

    def __init__(self, condition: Condition, at_base: Interpreter, cycles: int) -> None:
        self.live, self.at_base = condition.live, at_base
        self.shape = (max(cycles, 1), condition.positions)
        self.analysable = not self.live.varies & DRAW and self.shape[0] * self.shape[1] <= _LARGEST_GRID

    @cached_property
    def mask(self) -> Mask:
        return numpy.broadcast_to(abs(self.at_base(self.live)[:, :, 0]) > 0, self.shape)

    @cached_property
    def cycles(self) -> Mask:
        """The cycles in which the condition is live at any clock."""
        return numpy.asarray(self.mask.any(axis=1))

    def reduce(self, value: Expr, depth: int = 6) -> Iterator[Expr]:
        if not self.analysable:
            yield self._where_live(value)
        elif not self.mask.any() or is_boolean(value):
            return
        elif not value.varies & DRAW:
            yield ZERO if self._holds_at_base(value) else num(-1)
        elif not value.varies & CYCLE:
            yield self._timeless(value)
        elif not value.varies & CLOCK and (few := periods_of(value, self.at_base, self.cycles)):
            yield from few[0]
        elif depth and (parts := _sufficient(value)) is not None and all(map(self._holds_at_base, parts)):
            for part in parts:
                yield from self.reduce(part, depth - 1)
        elif ends := self._extremes(value):
            yield from map(self._timeless, ends)
        elif value.varies & CLOCK:
            yield self._where_live(value)
        else:
            yield value if self.cycles.all() else by_period([ZERO, value], [*self.cycles.astype(int).tolist(), 0])

    def _where_live(self, value: Expr) -> Expr:
        return apply("if", self.live, value, 0)

    def _holds_at_base(self, value: Expr) -> bool:
        return bool((numpy.broadcast_to(self.at_base(value)[:, :, 0], self.shape)[self.mask] >= -TOLERANCE).all())

    def _timeless(self, value: Expr) -> Expr:
        idle = numpy.flatnonzero(~self.mask.any(axis=0)).tolist() if value.varies & CLOCK else []
        if idle and idle == list(range(idle[0], self.shape[1])):
            return node("rows", value, num(idle[0]))
        if len(idle) > _MOST_IDLE_CLOCKS:
            return self._where_live(value)
        return apply("if", any_of(apply("eq", THIS_CLOCK, clock) for clock in idle), 0, value)

    def _extremes(self, value: Expr) -> list[Expr]:
        """A value that is monotone in its one series is least at that series' least or greatest."""
        series = series_in(value) or []
        if len(series) != 1 or value.varies & CLOCK or not _monotone(value, series[0]):
            return []
        values = self.at_base(series[0])[:, 0, 0][self.cycles]
        if not numpy.isfinite(values).all():
            return []
        return [substitute(value, {series[0]: num(float(end))}, CYCLE) for end in (values.min(), values.max())]


def _sufficient(value: Expr) -> list[Expr] | None:
    """Simpler values that make this one not negative if they are not."""
    a, b = value.args[0], value.args[-1]
    if value.op in ("mul", "div"):
        return [a, b]
    if value.op == "exp":
        return []
    if value.op == "pow":
        return [a]
    if value.op == "if" and not a.varies & DRAW:
        return list(value.args[1:])
    if value.op == "sub" and a is ONE and b.op == "exp":
        return [-b.args[0]]
    if value.op == "sub" and a is ONE and b.op == "pow":
        return [b.args[0], 1 - b.args[0], b.args[1]]
    return None


def _monotone(value: Expr, series: Expr) -> bool:
    linear = {series: True}
    for part in walk([value], lambda part: part is not series and bool(part.varies & CYCLE)):
        inputs = [arg for arg in part.args if arg in linear]
        if part is series or not inputs:
            continue
        scaled = part.op in ("add", "sub", "mul", "neg") or (part.op == "div" and part.args[1] not in linear)
        if len(inputs) == 1 and (scaled or part.op == "exp"):
            linear[part] = scaled and linear[inputs[0]]
        elif part.op in ("add", "sub") and all(linear[arg] for arg in inputs):
            linear[part] = True
        else:
            return False
    return True
