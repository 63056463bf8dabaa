"""Truth values and products of lowered expressions."""

from collections.abc import Iterable, Sequence
from functools import reduce

from .expr import DRAW, ONE, ZERO, Expr, apply, total


def is_boolean(value: Expr) -> bool:
    if value.op == "if":
        return is_boolean(value.args[1]) and is_boolean(value.args[2])
    return value.op in ("lt", "le", "eq") or value is ZERO or value is ONE


def truth(value: Expr) -> Expr:
    """1 where `value` is not zero, and 0 where it is."""
    return value if is_boolean(value) else apply("if", value, 1, 0)


def negation(value: Expr) -> Expr:
    return apply("if", value, 0, 1)


def both(a: Expr, b: Expr) -> Expr:
    """`b` can't cause an error where `a` is false."""
    return truth(a) if b is ONE or a is b else apply("if", a, truth(b), 0)


def either(a: Expr, b: Expr) -> Expr:
    return truth(a) if b is ZERO or a is b else apply("if", a, 1, truth(b))


def any_of(tests: Iterable[Expr]) -> Expr:
    return total(dict.fromkeys(tests), either)


def factors(value: Expr) -> list[Expr]:
    """What a product multiplies, from left to right."""
    found: list[Expr] = []
    stack = [value]
    while stack:
        current = stack.pop()
        # A product of products can double in length with each level.
        if current.op == "mul" and len(found) + len(stack) < 64:
            stack += reversed(current.args)
        elif current.op == "div" and current.args[0] is not ONE:
            stack += [1 / current.args[1], current.args[0]]
        else:
            found.append(current)
    return found


def product(values: Iterable[Expr]) -> Expr:
    return reduce(Expr.__mul__, values, ONE)


def factored_total(terms: Sequence[Expr]) -> Expr:
    """A sum with the factors that all its terms have taken outside."""
    if len(terms) < 2 or not all(term.varies for term in terms):
        return total(terms)
    split, shared = [factors(term) for term in terms], []
    for factor in list(split[0]):
        if factor.varies and all(factor in parts for parts in split):
            shared.append(factor)
            for parts in split:
                parts.remove(factor)
    return product(shared) * total(map(product, split)) if shared else total(terms)


def possible(probability: Expr, budget: int = 8) -> Expr:
    """A test of time alone that is false only where `probability` is zero in every draw."""
    if not probability.varies & DRAW:
        return truth(probability)
    if budget and probability.op == "mul":
        return both(*(possible(arg, budget - 1) for arg in probability.args))
    if budget and probability.op == "if" and not probability.args[0].varies & DRAW:
        test, yes, no = probability.args
        return apply("if", test, possible(yes, budget - 1), possible(no, budget - 1))
    return ONE
