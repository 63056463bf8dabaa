"""Proof by cases: each branch of an `if`, a `min` or a lookup is taken in turn, with what that implies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy

from .. import primitives
from ..breaches import Mask
from ..expr import DRAW, ZERO, Expr, node, num, walk
from ..interpret import Floats
from .budget import Budget
from .cells import Cells, Times
from .enclosure import Enclosure, pieces
from .intervals import Interval
from .sharp import Facts, Order, Sharp

_MOST_CHOICES = 5
_MOST_ROWS = 40
_CHOICES = ("if", "pick", "min", "max", "abs", "lt", "le", "eq")


@dataclass(frozen=True)
class Goal:
    """`value` is finite and lies from `low` to `high` wherever `live` is not zero."""

    value: Expr
    low: float
    high: float
    live: Expr

    def allows(self, value: Interval) -> Any:
        return value.finite & (value.low >= self.low) & (value.high <= self.high)

    def met(self, bounds: Enclosure) -> Mask:
        met = self.allows(bounds(self.value))
        if self.live.varies & DRAW:
            met = met | bounds(self.live).is_zero
        return numpy.broadcast_to(met, len(bounds.cells)).copy()


def by_time(goal: Goal, times: Times) -> Iterator[tuple[Goal, Times]]:
    """The goal once for each way that time alone takes its branches and lookups, with the times that go that way."""
    parts = list(walk([goal.value, goal.live], lambda part: bool(part.varies & DRAW)))
    choices = [x for x in parts if x.op in ("if", "pick") and x.varies & DRAW and not x.args[0].varies & DRAW]
    if not choices:
        yield goal, times
        return
    ways = numpy.array([_operand_taken(part, times.values(part.args[0])) for part in choices])
    _, firsts, groups = numpy.unique(ways, axis=1, return_index=True, return_inverse=True)
    for group in numpy.argsort(firsts):
        taken = dict(zip(choices, ways[:, firsts[group]].tolist(), strict=True))
        made: dict[Expr, Expr] = {}
        for part in parts:
            if taken.get(part):
                made[part] = made[part.args[taken[part]]]
            elif part.varies & DRAW:
                # Not folded, since `0 * x` must keep any fault of x.
                made[part] = node(part.op, *map(made.__getitem__, part.args), value=part.value)
            else:
                made[part] = part
        yield replace(goal, value=made[goal.value], live=made[goal.live]), times.only(groups.ravel() == group)


def _operand_taken(choice: Expr, key: Floats) -> Any:
    """0 where the test has no value, or the table no row."""
    if choice.op == "if":
        return numpy.where(numpy.isnan(key), 0, 1 + (key == 0))
    return primitives.locate(key, choice.value.starts, choice.value.ends) + 1


def met_by_cases(goal: Goal, cells: Cells, budget: Budget, facts: Facts, tried: tuple[Expr, ...] = ()) -> Mask:
    """The cells in which the goal is shown to be met, given the facts."""
    bounds = Sharp(cells, facts, budget)
    met: Mask = goal.met(bounds) | bounds.impossible
    if met.all() or len(tried) == _MOST_CHOICES:
        return met
    for part in _open_choices(goal, bounds):
        cases = [] if part in tried else list(_cases(part, bounds))
        if cases:
            hopeful = ~met
            for fact, possible in cases:
                if (chosen := hopeful & possible).any():
                    hopeful[chosen] = met_by_cases(goal, cells.only(chosen), budget, facts | fact, (*tried, part))
            return met | hopeful
    return met


def _open_choices(goal: Goal, bounds: Sharp) -> Iterator[Expr]:
    """Those that may go either way: a test before the branches that it guards, and none in a branch not taken."""
    seen: set[Expr] = set()

    def visit(part: Expr) -> Iterator[Expr]:
        part = bounds.resolve(part)
        if part.varies & DRAW and part not in seen:
            seen.add(part)
            guards = 1 if part.op in ("if", "pick") else len(part.args)
            for arg in part.args[:guards]:
                yield from visit(arg)
            if part.op in _CHOICES:
                yield part
            for arg in part.args[guards:]:
                yield from visit(arg)

    yield from visit(goal.live)
    yield from visit(goal.value)


def _cases(part: Expr, bounds: Sharp) -> Iterator[tuple[Facts, Any]]:
    """Facts of which one must hold wherever the part has a value, each with the cells in which it may."""
    if part.op == "if":
        test = part.args[0]
        if test.varies & DRAW and test not in bounds.facts.tests:
            yield Facts(tests={test: True}), ~bounds(test).is_zero
            yield Facts(tests={test: False}), ~bounds.nonzero(test)
    elif part.op == "pick":
        yield from _rows(part, bounds)
    elif part.op in ("min", "max", "abs"):
        a, b = (part.args[0], ZERO) if part.op == "abs" else part.args
        if numpy.all(bounds(a).defined & bounds(b).defined):
            yield Facts((Order(a, b),)), bounds(a).low <= bounds(b).high
            yield Facts((Order(b, a),)), bounds(b).low <= bounds(a).high
    else:
        yield from _outcomes(part, bounds)


def _outcomes(test: Expr, bounds: Sharp) -> Iterator[tuple[Facts, Any]]:
    """A comparison forgives rounding, so each outcome says a little more or less than it seems to."""
    a, b = test.args
    if not numpy.all(bounds(a).finite & bounds(b).finite) or numpy.all(bounds(test).low == bounds(test).high):
        return
    forgiven = -1.01 * (1e-13 + 1e-12 * float(numpy.minimum(bounds(a).magnitude, bounds(b).magnitude).max()))
    clear = 0.99e-13
    if test.op == "eq":
        true = Facts((Order(a, b, forgiven), Order(b, a, forgiven)))
        false = Facts(tests={a if b is ZERO else b: True} if ZERO in (a, b) else {})
    else:
        opposite = node("le" if test.op == "lt" else "lt", b, a)
        true = Facts((Order(a, b, clear if test.op == "lt" else forgiven),), {opposite: False})
        false = Facts((Order(b, a, forgiven if test.op == "lt" else clear),), {opposite: True})
    yield true | Facts(tests={test: True}), bounds(test).high == 1
    yield false | Facts(tests={test: False}), bounds(test).low == 0


def _rows(lookup: Expr, bounds: Sharp) -> Iterator[tuple[Facts, Any]]:
    key, axis = lookup.args[0], lookup.value
    first, last, inside = pieces(axis, bounds(key))
    if key.varies & DRAW and inside.all() and last.max() - first.min() < _MOST_ROWS:
        for row in range(first.min(), last.max() + 1):
            start, end = axis.starts[row], axis.ends[row]
            orders = [Order(num(start), key, -2e-13 - 2e-12 * abs(start))] if numpy.isfinite(start) else []
            orders += [Order(key, num(end), -2e-13 - 2e-12 * abs(end))] if numpy.isfinite(end) else []
            yield Facts(tuple(orders), rows={(key, axis): row}), (first <= row) & (row <= last)
