"""Splitting an amount by what its factors vary with, so that each is applied where it costs least."""

from ..expr import CLOCK, CYCLE, DRAW, ONE, TIME, ZERO, Expr, apply, node
from ..interpret import Interpreter
from ..logic import factors, product
from .periods import by_period, periods_of

_MOST_TERMS = 6

# (the factor that varies by cycle alone, the factor that must meet people in the loop): the factor by draw
Terms = dict[tuple[Expr, Expr], Expr]


class Splitter:
    """Writes amounts as sums of (by draw) x (by cycle) x (the rest)."""

    def __init__(self) -> None:
        self._known: dict[Expr, Terms] = {}

    def terms(self, value: Expr) -> Terms:
        if value not in self._known:
            split = self._split(value)
            self._known[value] = {(ONE, value): ONE} if split is None or len(split) > _MOST_TERMS else split
        return self._known[value]

    def _split(self, value: Expr) -> Terms | None:
        if not value.varies & TIME:
            return {} if value is ZERO else {(ONE, ONE): value}
        if value.varies == CYCLE:
            return {(value, ONE): ONE}
        if not value.args:
            return None
        a, b = value.args[0], value.args[-1]
        if value.op == "mul":
            return _times(self.terms(a), self.terms(b))
        if value.op == "div" and (not b.varies & TIME or b.varies == CYCLE):
            return _times(self.terms(a), self.terms(1 / b))
        if value.op == "if" and a.varies == CYCLE:
            yes = [((apply("if", a, c, 0), m), d) for (c, m), d in self.terms(value.args[1]).items()]
            return _gather([*yes, *(((apply("if", a, 0, c), m), d) for (c, m), d in self.terms(b).items())])
        if value.op == "neg":
            return {key: -d for key, d in self.terms(a).items()}
        if value.op in ("add", "sub") and value.varies & CYCLE and not (value.op == "sub" and a is ONE):
            sign = 1 if value.op == "add" else -1
            return _gather([*self.terms(a).items(), *((key, sign * d) for key, d in self.terms(b).items())])
        return None


def _times(left: Terms, right: Terms) -> Terms:
    return _gather([((c * k, m * n), d * e) for (c, m), d in left.items() for (k, n), e in right.items()])


def _gather(terms: list[tuple[tuple[Expr, Expr], Expr]]) -> Terms:
    gathered: Terms = {}
    for key, by_draw in terms:
        gathered[key] = gathered.get(key, ZERO) + by_draw
    return gathered


class Factoriser:
    """Orders the factors by which people are multiplied, in a pass of so many cycles."""

    def __init__(self, cycles: int) -> None:
        self._over_time = Interpreter({}, range(cycles + 1))
        self._stepwise: dict[Expr, Expr | None] = {}

    def split(self, value: Expr) -> tuple[list[Expr], Expr]:
        """The factors that don't use the clock, in the order to apply them, and the product of those that do.

        Factors that vary by cycle and draw come first: the arrows of a row tend to share them.
        """
        parts = factors(value)
        mixed = [part for part in parts if part.varies == CYCLE | DRAW]
        ordered = [part for part in mixed if not self._by_period(part)]
        by_cycle = product(part for part in parts if part.varies == CYCLE)
        by_draw = product(part for part in parts if part.varies == DRAW or (part in mixed and part not in ordered))
        fixed = product(part for part in parts if not part.varies)
        if by_draw is ONE:
            ordered.append(by_cycle * fixed)
        elif together := self._by_period(by_cycle * by_draw * fixed):
            ordered.append(together)
        else:
            ordered += [by_cycle, self._by_period(by_draw * fixed) or by_draw * fixed]
        return [part for part in ordered if part is not ONE], product(part for part in parts if part.varies & CLOCK)

    def share(self, people: Expr, value: Expr, *, tunnel: bool) -> Expr:
        """People times a value for each person."""
        plain, by_clock = self.split(value)
        if tunnel:
            people = node("total", people) if by_clock is ONE else node("weighted", people, by_clock)
        return product([people, *plain])

    def _by_period(self, value: Expr) -> Expr | None:
        if not value.varies & CYCLE:
            return None
        if value not in self._stepwise:
            found = periods_of(value, self._over_time, slice(None))
            self._stepwise[value] = by_period(*found) if found else None
        return self._stepwise[value]


def sum_without(value: Expr, part: Expr) -> Expr | None:
    """`value + part`, if the clock cancels out of it."""

    def split(term: Expr) -> tuple[Expr, int] | None:
        if term is part or not term.varies & CLOCK:
            return (ZERO, 1) if term is part else (term, 0)
        if term.op in ("add", "sub") and (left := split(term.args[0])) and (right := split(term.args[1])):
            return apply(term.op, left[0], right[0]), left[1] + (right[1] if term.op == "add" else -right[1])
        return None

    found = split(value)
    return found[0] if found and found[1] == -1 else None
