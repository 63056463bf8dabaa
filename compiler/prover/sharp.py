"""Bounds that allow for a parameter's appearing more than once, and for what the branch taken implies."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy
from numpy import nan, where

from ..expr import DRAW, ZERO, Axis, Expr, node
from . import intervals
from .bernstein import Simplex, bound_ratio
from .budget import Budget
from .cells import Cells
from .enclosure import Enclosure, pieces
from .intervals import UNDEFINED, Interval, meet, narrow, point
from .ordering import Ordering, bound_growth, growth_of
from .polynomials import Expansion, Form, TooLarge, is_rational
from .slopes import bound_difference


@dataclass(frozen=True)
class Order:
    """`big - small` is at least `gap`."""

    small: Expr
    big: Expr
    gap: float = 0.0


@dataclass(frozen=True)
class Facts:
    """What is assumed in one case of a proof. `tests` are true (not zero) or false, and `rows` says where keys fall."""

    orders: tuple[Order, ...] = ()
    tests: Mapping[Expr, bool] = field(default_factory=dict)
    rows: Mapping[tuple[Expr, Axis], int] = field(default_factory=dict)

    def __or__(self, other: "Facts") -> "Facts":
        return Facts(self.orders + other.orders, {**self.tests, **other.tests}, {**self.rows, **other.rows})


class Sharp(Enclosure):
    """`impossible` marks the cells in which the facts have been found to contradict each other."""

    def __init__(self, cells: Cells, facts: Facts, budget: Budget) -> None:
        super().__init__(cells)
        self.facts, self.budget = facts, budget
        self.impossible: Any = numpy.False_
        self._plain, self._ordering = Enclosure(cells), Ordering(self)
        self._differences: dict[tuple[Expr, Expr], Interval] = {}
        self._resolved: dict[Expr, Expr] = {}

    def resolve(self, part: Expr) -> Expr:
        """What a part equals in all of the cells, once the branches that are known to be taken are followed."""
        if part not in self._resolved:
            taken = self._taken(part) if part.varies & DRAW else None
            self._resolved[part] = part if taken is None else self.resolve(taken)
        return self._resolved[part]

    def nonzero(self, value: Expr) -> Any:
        return self(value).defined & (~self(value).holds_zero | self.facts.tests.get(value, False))

    def _taken(self, part: Expr) -> Expr | None:
        if part.op == "if":
            test, yes, no = part.args
            return no if numpy.all(self(test).is_zero) else yes if numpy.all(self.nonzero(test)) else None
        if part.op == "pick":
            first, last, inside = pieces(part.value, self(part.args[0]))
            row = self.facts.rows.get((part.args[0], part.value), first.min() if first.min() == last.max() else None)
            return part.args[1 + row] if row is not None and inside.all() else None
        if part.op in ("min", "max"):
            a, b = part.args
            least, most = (a, b) if self._below(a, b) else (b, a) if self._below(b, a) else (None, None)
            return least if part.op == "min" else most
        if part.op == "abs":
            x = part.args[0]
            return x if self._below(ZERO, x) else node("neg", x) if self._below(x, ZERO) else None
        return None

    def _below(self, small: Expr, big: Expr) -> bool:
        if Order(small, big) in self.facts.orders:
            return bool(numpy.all(self(small).defined & self(big).defined))
        return bool(numpy.all(self(small).high <= self(big).low))

    def _enclose(self, part: Expr) -> Interval:
        self.budget.spend(len(self.cells), 1 + len(part.args) // 10)
        if not part.varies & DRAW:
            return super()._enclose(part)
        taken = self.resolve(part)
        # Sharper bounds may ask for this part again, and meanwhile get the plain one.
        value = self._known[part] = self(taken) if taken is not part else super()._enclose(part)
        if taken is part and (growth := growth_of(part)):
            value = meet(value, bound_growth(self(growth[0]), self(growth[1])))
        if is_rational(part):
            value = self._known[part] = meet(value, self.by_algebra(part))
            value = narrow(value, self._by_order(part, value))
        value = narrow(value, self._by_facts(part))
        empty = value.low > value.high
        self.impossible = self.impossible | empty
        return Interval(value.low, where(empty, value.low, value.high))

    def _by_order(self, part: Expr, value: Interval) -> Interval:
        if part.op == "sub":
            a, b = map(self.resolve, part.args)
            value = meet(value, bound_difference(a, b, self, self._differences)) if a.op == b.op else value
            straddles = numpy.any((value.low < 0) & (value.high > 0))
            return meet(value, self._sign_of_difference(a, b)) if straddles else value
        if part.op == "div" and numpy.any((value.low < 1) & (value.high > 1)):
            top, bottom = part.args
            difference = meet(self.by_algebra(node("sub", top, bottom)), self._sign_of_difference(top, bottom))
            difference = meet(difference, intervals.sub(self(top), self(bottom)))
            ratio = intervals.add(point(1), intervals.div(difference, self(bottom)))
            return intervals.choose(self(top).finite & self(bottom).finite, ratio, UNDEFINED)
        return UNDEFINED

    def _sign_of_difference(self, a: Expr, b: Expr) -> Interval:
        above = self._ordering.at_least(a, b)
        below = numpy.False_ if numpy.all(above) else self._ordering.at_least(b, a)
        return Interval(where(above, 0.0, nan), where(below, 0.0, nan))

    def _by_facts(self, part: Expr) -> Interval:
        bound = UNDEFINED
        if part in self.facts.tests and (part.op in ("lt", "le", "eq") or not self.facts.tests[part]):
            bound = point(self.facts.tests[part])
        for order in self.facts.orders:
            if part is order.small:
                bound = meet(bound, Interval(nan, intervals.sub(self._plain(order.big), point(order.gap)).high))
            if part is order.big:
                bound = meet(bound, Interval(intervals.add(self._plain(order.small), point(order.gap)).low, nan))
        return bound

    def by_algebra(self, value: Expr) -> Interval:
        """Bounds from the expanded form, also with each assumed difference added and taken away."""
        found = self._expanded(value)
        for order in self.facts.orders:
            slack, gap = node("sub", order.big, order.small), point(order.gap)
            low = intervals.add(self._expanded(node("sub", value, slack)), gap).low
            found = meet(found, Interval(low, intervals.sub(self._expanded(node("add", value, slack)), gap).high))
        return found

    def _expanded(self, value: Expr) -> Interval:
        """Defined only in the cells in which the value is sure to be finite."""
        expansion = Expansion(value, self.resolve, self._tie)
        form = expansion.form()
        self.budget.spend(0, expansion.work)
        if form is None:
            return UNDEFINED
        atoms = [self(atom) for atom in form.atoms]
        valid: Any = numpy.True_
        for condition in (*(atom.finite for atom in atoms), *map(self.nonzero, form.divisors)):
            valid = valid & condition
        if not numpy.any(valid):
            return UNDEFINED
        try:
            bottom = form.ratio.denominator
        except TooLarge:
            return UNDEFINED
        bound = bound_ratio(form.ratio.numerator, bottom, atoms, self._simplices(form), self.budget)
        return intervals.choose(valid & bound.finite, bound, UNDEFINED)

    def _tie(self, atom: Expr) -> Hashable:
        return self.cells.box.group_of.get(atom.value, atom) if atom.op == "param" else atom

    def _simplices(self, form: Form) -> list[Simplex]:
        members: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for number, atom in enumerate(form.atoms):
            if atom.op == "param" and atom.value in self.cells.box.group_of:
                members[self.cells.box.group_of[atom.value]].append(number)
        simplices = []
        for group, numbers in members.items():
            used, spare = {form.atoms[number].value: self(form.atoms[number]) for number in numbers}, point(1)
            for name in group:
                spare = intervals.sub(spare, point((used.get(name) or self.cells.parameter(name)).low))
            simplices.append(Simplex(tuple(numbers), spare, complete=len(numbers) == len(group)))
        return simplices
