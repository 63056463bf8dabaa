"""Exact algebra on lowered expressions, with sympy."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .expr import CLOCK, CYCLE, DRAW, ONE, ZERO, Expr, substitute, total, walk

_RATIONAL = ("add", "sub", "mul", "div", "neg")
_MOST_TERMS = 2_000  # expansion is exponential in the worst case
_MOST_CASES = 5


def sums_to_one(entries: Sequence[Expr]) -> bool:
    """Whether the entries add up to one whatever the parameters and the time. False may mean "not shown"."""
    return is_zero(total(entries) - 1)


def is_zero(value: Expr, cases: int = _MOST_CASES) -> bool:
    """Whether an expression is identically zero wherever it has a value. False may mean "not shown"."""
    if not value.varies:
        return value is ZERO
    parts = list(walk([value], _is_rational))
    if _expands_to_zero(parts):
        return True
    test = next((part.args[0] for part in parts if part.op == "if"), None)
    if test is None or not cases:
        return False
    return all(is_zero(_assuming(value, parts, test, branch), cases - 1) for branch in (1, 2))


def _is_rational(part: Expr) -> bool:
    if part.op == "pow":
        return part.args[1].op == "num" and part.args[1].value in (2, 3, -1)
    return part.op in _RATIONAL


def _assuming(value: Expr, parts: list[Expr], test: Expr, branch: int) -> Expr:
    taken = {part: part.args[branch] for part in parts if part.op == "if" and part.args[0] is test}
    if test.op in ("lt", "le", "eq"):
        taken[test] = ONE if branch == 1 else ZERO
    return substitute(value, taken, DRAW | CYCLE | CLOCK)


def _expands_to_zero(parts: list[Expr]) -> bool:
    """Anything but + - * / and small powers counts as an unknown of its own."""
    import sympy

    size: dict[Expr, int] = {}
    made: dict[Expr, Any] = {}
    for part in parts:
        if not _is_rational(part):
            exact = part.op == "num" and isinstance(part.value, Fraction)
            made[part], size[part] = sympy.Rational(part.value) if exact else sympy.Symbol(f"x{len(made)}"), 1
            continue
        a, b = made[part.args[0]], made[part.args[-1]]
        m, n = size[part.args[0]], size[part.args[-1]]
        size[part] = {"add": m + n, "sub": m + n, "neg": m, "pow": m**3}.get(part.op, m * n)
        if size[part] > _MOST_TERMS:
            return False
        match part.op:
            case "add" | "sub":
                made[part] = a + b if part.op == "add" else a - b
            case "mul" | "div":
                made[part] = a * b if part.op == "mul" else a / b
            case _:
                made[part] = -a if part.op == "neg" else a**b
    whole = made[parts[-1]]
    divisors = {part.args[1] for part in parts if part.op == "div" and part.args[1].op != "num"}
    if whole != 0 and 0 < len(divisors) <= 4:
        whole = sympy.numer(sympy.together(whole))
    return bool(whole == 0 or sympy.expand(whole) == 0)
