"""Expressions: an immutable graph in which equal subexpressions are one object.

The model's graph holds expressions as written, with these operations:

    num, text     a constant in `value`; numbers are exact fractions where they can be
    ref           the parameter or definition named in `value`, such as `p_symptom[I]`
    var           cycle, time, age, cycle_length, state_cycle, state_time, strategy or subgroup
    index         a member of the family in `value`, chosen by `args`, which differ by variant
    lookup        `value` is (table, column number), `args` are the keys
    column        a whole column, as the argument of a function
    call          `value` is (function, names of the trailing named arguments)
    list, in, if, add, sub, mul, div, pow, neg, lt, le, gt, ge, eq, ne, and, or, not
    fail          an error, with the `Fault` in `value`, that counts only if it is reached
    broken        something that has been reported already

Lowering (`lower.py`) leaves only num, fail and broken, and:

    param         a parameter that is left free, named in `value`
    cycle, clock  the cycle, and the cycles since entering the state
    pick          `args[0]` located on the `Axis` in `value` chooses among `args[1:]`
    compound      the product of `args[0]` over the cycles before this one
    and the operations in `OPERATIONS`
"""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy

from ..dsl import effort
from . import primitives

# What a lowered expression varies with, as bits.
DRAW, CYCLE, CLOCK, PEOPLE = 1, 2, 4, 8
TIME = CYCLE | CLOCK
_VARIES = {"param": DRAW, "cycle": CYCLE, "clock": CLOCK, "compound": CYCLE, "people": PEOPLE | DRAW | CYCLE}
_VARIES["periods"] = CYCLE  # in the kernel: which period each cycle belongs to

OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": numpy.add,
    "sub": numpy.subtract,
    "mul": numpy.multiply,
    "div": numpy.divide,
    "neg": numpy.negative,
    "pow": primitives.power,
    "exp": numpy.exp,
    "log": numpy.log,
    "sqrt": numpy.sqrt,
    "abs": numpy.abs,
    "sin": numpy.sin,
    "cos": numpy.cos,
    "min": numpy.minimum,
    "max": numpy.maximum,
    "floor": primitives.round_down,
    "ceil": primitives.round_up,
    "mod": primitives.modulo,
    "normal_cdf": primitives.normal_cdf,
    "lt": primitives.less,
    "le": primitives.at_most,
    "eq": primitives.equal,
    "if": primitives.choose,
}
_EXACT: dict[str, Callable[..., Any]] = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b if b else None,
    "pow": lambda a, b: a**b if b.denominator == 1 and abs(b) <= 64 and (a or b >= 0) else None,
    "neg": lambda a: -a,
    "abs": abs,
    "min": min,
    "max": max,
}
_EXACT_BITS = 1000  # beyond this, a fraction is slow and may not fit a float

Operand: TypeAlias = "Expr | Fraction | float"


@dataclass(frozen=True)
class Fault:
    code: str
    message: str
    help: str = ""


@dataclass(frozen=True)
class Axis:
    """The pieces of one numeric key of a table: each from its start up to its end, or one point."""

    table: str
    key: str
    starts: tuple[float, ...]
    ends: tuple[float, ...]


class Expr:
    """Make one with `node`, which keeps it as given, or `apply` and the operators, which fold constants."""

    __slots__ = ("__weakref__", "args", "broken", "depth", "op", "value", "varies")
    op: str
    args: tuple["Expr", ...]
    value: Any
    varies: int
    depth: int
    broken: bool

    def __repr__(self) -> str:
        if not self.args:
            return self.op if self.value is None else str(self.value)
        shown = ", ".join(map(repr, self.args[:4])) if self.depth < 12 else "..."
        return f"{self.op}({shown})"

    def __add__(self, other: Operand) -> "Expr":
        return apply("add", self, other)

    def __radd__(self, other: Operand) -> "Expr":
        return apply("add", other, self)

    def __sub__(self, other: Operand) -> "Expr":
        return apply("sub", self, other)

    def __rsub__(self, other: Operand) -> "Expr":
        return apply("sub", other, self)

    def __mul__(self, other: Operand) -> "Expr":
        return apply("mul", self, other)

    def __rmul__(self, other: Operand) -> "Expr":
        return apply("mul", other, self)

    def __truediv__(self, other: Operand) -> "Expr":
        return apply("div", self, other)

    def __rtruediv__(self, other: Operand) -> "Expr":
        return apply("div", other, self)

    def __pow__(self, other: Operand) -> "Expr":
        return apply("pow", self, other)

    def __neg__(self) -> "Expr":
        return apply("neg", self)


_interned: WeakValueDictionary[Hashable, Expr] = WeakValueDictionary()


def node(op: str, *args: Expr, value: Any = None) -> Expr:
    effort.spend(1 + len(args) // 4)
    key = (op, args, (value.numerator, value.denominator) if type(value) is Fraction else value)
    made = _interned.get(key)
    if made is None:
        made = Expr()
        made.op, made.args, made.value = op, args, value
        made.varies, made.depth, made.broken = _VARIES.get(op, 0), 0, op == "broken"
        for arg in args:
            made.varies |= arg.varies
            made.broken |= arg.broken
            made.depth = max(made.depth, arg.depth + 1)
        if op == "weighted":  # a sum over a tunnel's clock, in the kernel
            made.varies &= ~CLOCK
        made = _interned.setdefault(key, made)
    return made


@lru_cache(maxsize=4096, typed=True)
def num(value: Fraction | float) -> Expr:
    if type(value) is not Fraction:
        real = float(value)
        value = Fraction(int(real)) if abs(real) < 1e15 and real.is_integer() else real
    return node("num", value=value)


def text(value: str) -> Expr:
    return node("text", value=str(value))


def fail(code: str, message: str, help: str = "") -> Expr:
    return node("fail", value=Fault(code, message, help))


ZERO, ONE = num(0), num(1)
BROKEN, THIS_CYCLE, THIS_CLOCK = node("broken"), node("cycle"), node("clock")


def apply(op: str, *operands: Operand) -> Expr:
    """A lowered operation, with constants folded. A fault among the operands is the result."""
    effort.spend(1)
    return _apply(op, *[arg if isinstance(arg, Expr) else num(arg) for arg in operands])


@lru_cache(maxsize=50_000)  # variants mostly repeat each other's arithmetic
def _apply(op: str, *args: Expr) -> Expr:
    for arg in args[:1] if op == "if" else args:
        if arg.op in ("fail", "broken"):
            return arg
        if arg.op in ("text", "list", "column"):
            return misuse(arg)
    if op == "if":
        test, yes, no = args
        if test.op == "num":
            return yes if test.value else no
        return numeric(yes) if yes is no else node(op, test, numeric(yes), numeric(no))
    if all(arg.op == "num" for arg in args):
        return _fold(op, args)
    return _simplify(op, args) or node(op, *args)


def misuse(value: Expr) -> Expr:
    if value.op == "text":
        return fail("E114", f"the text '{value.value}' is used as a number", "compare it with ==, or use it as a key")
    if value.op == "column":
        return fail("E114", "a table's column is used as a number", "look a value up, as in life.qx(age)")
    help = "test it with `x in list`; to give each member of a set its value, write { I = 0.7, II = 0.9 }"
    return fail("E114", "a list is used as a number", help)


def numeric(value: Expr) -> Expr:
    return misuse(value) if value.op in ("text", "list", "column") else value


def _fold(op: str, args: tuple[Expr, ...]) -> Expr:
    effort.spend(2)
    values = [arg.value for arg in args]
    if op in _EXACT and all(type(value) is Fraction for value in values):
        exact = _EXACT[op](*values)
        if exact is not None and max(exact.numerator.bit_length(), exact.denominator.bit_length()) < _EXACT_BITS:
            return num(exact)
    with numpy.errstate(all="ignore"):
        result = float(OPERATIONS[op](*map(numpy.float64, values)))
    if math.isnan(result):
        return fail("E204", f"{spell(op, [float(value) for value in values])} has no value")
    return num(result)


def spell(op: str, values: list[float]) -> str:
    """An operation on numbers as the author would write it."""
    sign = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^"}.get(op)
    shown = [f"{value:.6g}" for value in values]
    return f" {sign} ".join(shown) if sign else f"{op}({', '.join(shown)})"


def _simplify(op: str, args: tuple[Expr, ...]) -> Expr | None:
    a, b = args[0], args[-1]
    if op == "add" and ZERO in args:
        return b if a is ZERO else a
    if op == "mul":
        return ZERO if ZERO in args else b if a is ONE else a if b is ONE else None
    if op == "sub":
        if a is b:
            return ZERO
        return a if b is ZERO else -b if a is ZERO else b.args[1] if b.op == "sub" and b.args[0] is a else None
    if op in ("div", "pow") and b is ONE:
        return a
    return a.args[0] if op == "neg" and a.op == "neg" else None


def pick(key: Expr, axis: Axis, cells: Iterable[Expr]) -> Expr:
    key = numeric(key)
    if key.op in ("fail", "broken"):
        return key
    if key.op != "num":
        return node("pick", key, *map(numeric, cells), value=axis)
    piece = int(primitives.locate(float(key.value), axis.starts, axis.ends))
    return node("fail", value=outside(axis, float(key.value))) if piece < 0 else list(cells)[piece]


def outside(axis: Axis, key: float) -> Fault:
    if not axis.key:  # a family, not a table
        return Fault("E113", f"`{axis.table}` has no member {key:.10g}", "give it one, or guard the index with if(...)")
    low, high = axis.starts[0], axis.ends[-1]
    reach = "and above" if high == math.inf else f"to {high:g}" if high == axis.starts[-1] else f"up to {high:g}"
    gap = "falls between its rows" if low < key < high else f"is outside its rows, which run from {low:g} {reach}"
    advice = 'add rows, or set outside = "nearest" on the table'
    if key in (0, 1) and key < low and re.search(r"(?<![a-z])age", axis.key.lower()):
        advice = "read it at `age`, not at `cycle` or `time`, or else add rows"
    return Fault("E123", f"table `{axis.table}` has no row for {axis.key} = {key:.10g}", f"the key {gap}; {advice}")


def rebuild(old: Expr, args: Iterable[Expr]) -> Expr:
    """A lowered operation with other operands, folded again."""
    first, *others = args
    if old.op == "pick":
        return pick(first, old.value, others)
    return apply(old.op, first, *others) if old.op in OPERATIONS else node(old.op, first, *others, value=old.value)


def total(terms: Iterable[Expr], add: Callable[[Expr, Expr], Expr] = Expr.__add__) -> Expr:
    """A sum, nested in halves when it is long so that its depth stays small."""
    listed = list(terms)
    if len(listed) > 8:
        return add(total(listed[: len(listed) // 2], add), total(listed[len(listed) // 2 :], add))
    result = listed[0] if listed else ZERO
    for term in listed[1:]:
        result = add(result, term)
    return result


def written_total(terms: Iterable[Expr]) -> Expr:
    """A sum in the graph, where nothing is folded."""
    return total(terms, lambda a, b: node("add", a, b))


def walk(roots: Iterable[Expr], enter: Callable[[Expr], bool] = lambda _: True) -> Iterator[Expr]:
    """Each distinct subexpression once, operands first. Operands of what fails `enter` are skipped."""
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        current, ready = stack.pop()
        if ready:
            yield current
        elif current not in seen:
            seen.add(current)
            stack.append((current, True))
            if current.args and enter(current):
                stack.extend((arg, False) for arg in reversed(current.args) if arg not in seen)


def substitute(root: Expr, replaced: dict[Expr, Expr], varies: int) -> Expr:
    """A lowered expression with leaves replaced. `varies` says what they vary with; `replaced` is extended."""

    def affected(part: Expr) -> bool:
        return bool(part.varies & varies) and part not in replaced

    for part in walk([root], affected):
        if part.args and affected(part):
            replaced[part] = rebuild(part, (replaced.get(arg, arg) for arg in part.args))
    return replaced.get(root, root)


def parameters_in(roots: Iterable[Expr]) -> list[str]:
    """The free parameters that lowered expressions use."""
    return [part.value for part in walk(roots, lambda part: bool(part.varies & DRAW)) if part.op == "param"]
