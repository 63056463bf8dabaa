"""Exact algebra: an expression as a ratio of polynomials in the parts that are not + - * / or small powers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from ..expr import DRAW, Expr

Monomial: TypeAlias = tuple[int, ...]  # the numbers of its atoms, sorted, with repeats
Polynomial: TypeAlias = Mapping[Monomial, Fraction]
_MOST_TERMS = 600
_HIGHEST_DEGREE = 40
_MOST_PARTS = 600
_MOST_STEPS = 60  # of a long division
_ONE: Polynomial = {(): Fraction(1)}


class TooLarge(Exception):
    pass


@dataclass(frozen=True)
class Ratio:
    """The denominator is kept as its factors, so that a common one is not multiplied in again."""

    numerator: Polynomial
    factors: Counter[frozenset[tuple[Monomial, Fraction]]]

    @property
    def denominator(self) -> Polynomial:
        return _times_all(_ONE, self.factors)


@dataclass(frozen=True)
class Form:
    """`ratio` is the expression's value wherever all `atoms` are finite and no divisor is zero."""

    ratio: Ratio
    atoms: list[Expr]
    divisors: list[Expr]


def plus(a: Polynomial, b: Polynomial, scale: int = 1) -> Polynomial:
    total = defaultdict(Fraction, a)
    for monomial, coefficient in b.items():
        total[monomial] += scale * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    degree = max(map(len, a), default=0) + max(map(len, b), default=0)
    if len(a) * len(b) > _MOST_TERMS or degree > _HIGHEST_DEGREE:
        raise TooLarge
    total: dict[Monomial, Fraction] = defaultdict(Fraction)
    for left, x in a.items():
        for right, y in b.items():
            total[tuple(sorted(left + right))] += x * y
    if any(max(abs(c.numerator), c.denominator).bit_length() > 1000 for c in total.values()):
        raise TooLarge
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _times_all(a: Polynomial, factors: Counter[frozenset[tuple[Monomial, Fraction]]]) -> Polynomial:
    for factor in factors.elements():
        a = _times(a, dict(factor))
    return a


def _reduced(numerator: Polynomial, factors: Counter[frozenset[tuple[Monomial, Fraction]]]) -> Ratio:
    for factor in factors:
        if (quotient := _quotient(numerator, dict(factor))) is not None:
            return _reduced(quotient, factors - Counter([factor]))
    return Ratio(numerator, factors)


def _leading(a: Polynomial) -> Monomial:
    return max(a, key=lambda monomial: (len(monomial), monomial[::-1]))


def _quotient(a: Polynomial, b: Polynomial) -> Polynomial | None:
    """`a / b`, if that leaves no remainder."""
    quotient: dict[Monomial, Fraction] = {}
    lead = _leading(b)
    for _ in range(_MOST_STEPS):
        if not a:
            return quotient
        top = _leading(a)
        if Counter(lead) - Counter(top):
            break
        term = tuple(sorted((Counter(top) - Counter(lead)).elements()))
        quotient[term] = a[top] / b[lead]
        a = plus(a, _times({term: quotient[term]}, b), -1)
    return None


def _combine(op: str, a: Ratio, b: Ratio) -> Ratio:
    if op == "mul":
        return _reduced(_times(a.numerator, b.numerator), a.factors + b.factors)
    if op == "div":
        if not b.numerator:
            raise TooLarge
        return _reduced(_times_all(a.numerator, b.factors), a.factors + Counter([frozenset(b.numerator.items())]))
    common = a.factors | b.factors
    left, right = _times_all(a.numerator, common - a.factors), _times_all(b.numerator, common - b.factors)
    return _reduced(plus(left, right, 1 if op == "add" else -1), common)


def is_rational(part: Expr) -> bool:
    if not part.varies & DRAW:
        return False
    if part.op == "pow":
        return part.args[1].op == "num" and part.args[1].value in range(2, 9)
    return part.op in ("add", "sub", "mul", "div", "neg")


class Expansion:
    """`resolve` gives what a part stands for, such as the branch taken. Atoms with one `tie` depend on each other."""

    def __init__(self, root: Expr, resolve: Callable[[Expr], Expr], tie: Callable[[Expr], Hashable]) -> None:
        self._root, self._resolve, self._tie = root, resolve, tie
        self._uses: dict[Expr, Counter[Hashable]] = {}
        self._operands: dict[Expr, list[Expr]] = {}
        self._ratios: dict[Expr, Ratio] = {}
        self._atoms: list[Expr] = []
        self._divisors: list[Expr] = []

    @property
    def work(self) -> float:
        """Roughly, in operations on intervals."""
        return (len(self._uses) + sum(len(ratio.numerator) for ratio in self._ratios.values())) / 4

    def form(self) -> Form | None:
        """None if it is too large, or if no atom recurs, so that plain intervals are already tight."""
        try:
            if max(self._count(self._root).values(), default=0) < 2:
                return None
            self._paths = Counter({self._root: 1})
            for part in reversed(self._operands):
                for operand in self._operands[part]:
                    self._paths[operand] += self._paths[part]
            return Form(self._ratio(self._root), self._atoms, self._divisors)
        except TooLarge:
            return None

    def _count(self, part: Expr, depth: int = 0) -> Counter[Hashable]:
        """How many paths lead from a part to each atom."""
        if part not in self._uses:
            if len(self._uses) + depth > _MOST_PARTS:
                raise TooLarge
            uses: Counter[Hashable] = Counter()
            if is_rational(part):
                operands = [self._resolve(arg) for arg in part.args]
                for operand in operands:
                    uses.update(self._count(operand, depth + 1))
                self._operands[part] = operands
            elif part.op != "num":
                uses[self._tie(part)] = 1
            self._uses[part] = uses
        return self._uses[part]

    def _stands_alone(self, part: Expr) -> bool:
        """Whether nothing outside a part uses its atoms. It is then one atom, whose own bounds lose nothing."""
        uses, everywhere = self._uses[part], self._uses[self._root]
        alone = all(everywhere[atom] == count * self._paths[part] for atom, count in uses.items())
        return part is not self._root and bool(uses) and alone

    def _ratio(self, part: Expr) -> Ratio:
        if part not in self._ratios:
            self._ratios[part] = self._expand(part)
        return self._ratios[part]

    def _expand(self, part: Expr) -> Ratio:
        if part.op == "num" and abs(part.value) != float("inf"):
            return Ratio({(): Fraction(part.value)} if part.value else {}, Counter())
        if part not in self._operands or self._stands_alone(part):
            self._atoms.append(part)
            return Ratio({(len(self._atoms) - 1,): Fraction(1)}, Counter())
        a, b = self._ratio(self._operands[part][0]), self._ratio(self._operands[part][-1])
        if part.op == "neg":
            return Ratio(plus({}, a.numerator, -1), a.factors)
        if part.op == "pow":
            power = a
            for _ in range(int(part.args[1].value) - 1):
                power = _combine("mul", power, a)
            return power
        if part.op == "div":
            self._divisors.append(part.args[1])
        return _combine(part.op, a, b)
