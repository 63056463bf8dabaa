"""Lowered expressions as spreadsheet formulas that mean the same, kept short by giving long parts a cell."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from ...compiler.expr import ONE, THIS_CYCLE, TIME, ZERO, Expr, walk
from ...compiler.graph import Formula as Written
from ...compiler.logic import is_boolean
from ...compiler.lower import Lowering
from ...compiler.unparse import unparse
from ...dsl.diagnostics import UsageError
from .cells import NOTHING, UNIT, Block, Call, Formula, Ref, call, moved, single, unless_zero
from .lookups import Lookups
from .pages import Entry, Page, Pages, by_clock, by_cycle, whole
from .spelling import spell

DEFINITIONS = "Definitions"
LONGEST = 100  # characters, beyond which a part of a formula gets a cell of its own
_INFINITY = 1e100  # spreadsheets have none, and this leaves room to multiply
_TESTS = ("<", "<=", "=", "AND", "OR", "NOT")
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "neg": "neg", "lt": "<", "le": "<=", "eq": "="}
_FUNCTIONS = {op: op.upper() for op in ("exp", "sqrt", "abs", "sin", "cos", "min", "max")} | {"normal_cdf": "NORMSDIST"}


@dataclass
class Shared:
    """What all traces read. `careful` lets division by zero and overflow pass, as they do in Sojourn."""

    inputs: dict[str, Ref]
    lookups: Lookups
    definitions: Page
    careful: bool
    constants: dict[object, Ref] = field(default_factory=dict)
    named: dict[str, list[tuple[Block, str]]] = field(default_factory=dict)  # each value, and who first needs it


def can_fail(value: Expr) -> bool:
    return any(
        part.op in ("pick", "log", "pow", "sqrt", "fail") or (part.op in ("div", "mod") and part.args[1].op != "num")
        for part in walk([value])
    )


class Translator:
    """For one variant. `cycle` and `clock` are the cells that hold those."""

    def __init__(self, shared: Shared, lowering: Lowering, pages: Pages, cycle: Formula, clock: Formula) -> None:
        self.shared, self.lowering, self.pages, self.clock = shared, lowering, pages, clock
        self._done: dict[Expr, Formula] = {THIS_CYCLE: cycle}
        self._kept: dict[Formula, Ref] = {}
        graph = lowering.graph
        self._who = " ".join(filter(None, [lowering.strategy * (len(graph.strategies) > 1), lowering.subgroup]))

    def __call__(self, value: Expr) -> Formula:
        """As a number."""
        return _number(self.test(value))

    def test(self, value: Expr) -> Formula:
        """As a number, or as true or false."""
        if value not in self._done:
            made, name = self._expand(value), self.lowering.names.get(value)
            self._done[value] = self._define(name, value, _number(made)) if name else made
        return self._done[value]

    def know(self, value: Expr, cells: Ref) -> None:
        self._done[value] = cells

    def written(self, formula: Written | None) -> str:
        if formula is None:
            return "rest"
        return "" if formula.expr.op == "num" else unparse(formula.expr, self.lowering.graph)

    def _define(self, name: str, value: Expr, formula: Formula) -> Ref:
        graph, label, note = self.lowering.graph, "", ""
        if name in graph.parameters or name in graph.definitions:
            label, note = graph.named(name).label, self.written(self.lowering.formula_of(name))
        if value.varies & TIME:
            return self.pages.keep(formula, DEFINITIONS, name, note, boundaries=True)
        if value not in self.shared.constants:
            block = single(formula)
            self.shared.definitions.add("Named in the model", Entry(label or name, block, note))
            self.shared.named.setdefault(name, []).append((block, self._who))
            self.shared.constants[value] = Ref(block)
        return self.shared.constants[value]

    def _aside(self, formula: Formula) -> Ref:
        """A cell for a part of a longer formula."""
        if by_cycle(formula) or by_clock(formula):
            if formula not in self._kept:
                heading = f"Working {len(self._kept) + 1}"
                self._kept[formula] = self.pages.keep(_number(formula), DEFINITIONS, heading, boundaries=True)
            return self._kept[formula]
        if formula not in self.shared.constants:
            block = single(_number(formula))
            self.shared.definitions.add("Parts of longer formulas", Entry("Working", block))
            self.shared.named.setdefault("working", []).append((block, ""))
            self.shared.constants[formula] = Ref(block)
        return self.shared.constants[formula]

    def _call(self, name: str, *given: Formula) -> Formula:
        args = list(given)
        while _length(Call(name, tuple(args))) > LONGEST:
            longest = max((arg for arg in args if isinstance(arg, Call)), key=_length, default=None)
            if longest is None:
                break
            args = [self._aside(arg) if arg == longest else arg for arg in args]
        return Call(name, tuple(args))

    def _repeatable(self, value: Expr) -> Formula:
        formula = self(value)
        return self._aside(formula) if isinstance(formula, Call) and _length(formula) > LONGEST // 4 else formula

    def _expand(self, value: Expr) -> Formula:
        op, args = value.op, value.args
        match op:
            case "num":
                return max(min(value.value, _INFINITY), -_INFINITY)
            case "param":
                return self.shared.inputs[value.value]
            case "clock":
                return self.clock
            case "fail" | "broken":
                return call("NA")
            case "if":
                return self._branch(*args)
            case "lt" | "le" | "eq":
                return self._compare(_SIGNS[op], *args)
            case "pick":
                return self._look_up(value)
            case "compound":
                return self._compound(args[0])
            case "pow":
                return self._power(*args)
            case "floor":
                return self._call("INT", self._rounded(self(args[0])))
            case "ceil":
                return call("neg", self._call("INT", self._rounded(call("neg", self(args[0])))))
            case "mod":
                return self._modulo(*args)
            case "log" if not _is_positive(args[0]):
                x = self._repeatable(args[0])
                return unless_zero(x, call("LN", x), -_INFINITY)
            case "log":
                return self._call("LN", self(args[0]))
            case "exp" if self.shared.careful:
                return self._call("EXP", call("MIN", self(args[0]), Fraction(700)))
            case "div" if self.shared.careful and not _is_positive(args[1]):
                a, b = map(self._repeatable, args)
                return unless_zero(b, call("/", a, b), call("*", a, _INFINITY))
            case "mul" if args[1].op == "num" and 0 < args[1].value < 1 and (1 / args[1].value) in (12, 6, 3):
                return self._call("/", self(args[0]), 1 / args[1].value)
        if op not in _SIGNS and op not in _FUNCTIONS:
            raise UsageError(f"a workbook can't express `{op}`")
        return self._call(_SIGNS.get(op) or _FUNCTIONS[op], *map(self, args))

    def _branch(self, test: Expr, yes: Expr, no: Expr) -> Formula:
        """AND and OR work out all that they are given, so they stand in only where nothing can fail."""
        if yes is ZERO and no is ONE:
            return self._call("NOT", self.test(test))
        name, other = ("AND", yes) if no is ZERO else ("OR", no) if yes is ONE else ("", ONE)
        if other.op != "num" and is_boolean(other) and not can_fail(other):
            tests = [self.test(test), self.test(other)]
            return self._call(name, *(x for t in tests for x in _operands(t, name)))
        return self._call("IF", self.test(test), self(yes), self(no))

    def _compare(self, sign: str, a: Expr, b: Expr) -> Formula:
        """Sojourn forgives rounding in about the twelfth digit, so the difference is rounded there."""
        if _is_whole(a) and _is_whole(b):
            return self._call(sign, self(a), self(b))
        known = [abs(side.value) for side in (a, b) if side.op == "num"]
        digits = 12 - math.ceil(math.log10(min(max(*known, 1), _INFINITY))) if known else 10
        difference = self(a) if b is ZERO else self._call("-", self(a), self(b))
        return call(sign, self._rounded(difference, digits), NOTHING)

    def _rounded(self, formula: Formula, digits: int = 10) -> Formula:
        return self._call("ROUND", formula, Fraction(digits))

    def _modulo(self, a: Expr, b: Expr) -> Formula:
        if _is_whole(a) and _is_whole(b):
            return self._call("MOD", self(a), self(b))
        x, y = map(self._repeatable, (a, b))
        return self._call(
            "IF", call("=", call("MOD", self._rounded(call("/", x, y)), UNIT), NOTHING), NOTHING, call("MOD", x, y)
        )

    def _power(self, base: Expr, exponent: Expr) -> Formula:
        """Excel refuses 0^0, which is 1."""
        if _is_positive(base) or (exponent.op == "num" and exponent.value > 0):
            return self._call("^", self(base), self(exponent))
        power = self._repeatable(exponent)
        if not self.shared.careful:
            return self._call("IF", call("=", power, NOTHING), UNIT, self._call("^", self(base), power))
        x = self._repeatable(base)
        at_zero = unless_zero(power, call("IF", call("<", power, NOTHING), _INFINITY, NOTHING), UNIT)
        return self._call("IF", call("=", x, NOTHING), at_zero, call("^", x, power))

    def _look_up(self, value: Expr) -> Formula:
        lookups, (key, *cells), axis = self.shared.lookups, value.args, value.value
        if not any(cell.varies & TIME for cell in cells):
            position = lookups.position(self._repeatable(key), axis)
            return self._call("INDEX", lookups.column(axis, cells, self), position)
        position = lookups.position(self._repeatable(key), axis, strict=True)
        first = cells[0]
        inner = [x for cell in cells for x in cell.args[1:]]
        regular = all(c.op == "pick" and c.value == first.value and c.args[0] is first.args[0] for c in cells)
        if regular and not any(cell.varies & TIME for cell in inner):
            before = call("*", call("-", self._aside(position), UNIT), Fraction(len(first.args) - 1))
            within = self._aside(lookups.position(self._repeatable(first.args[0]), first.value, strict=True))
            return self._call("INDEX", lookups.column(axis, inner, self), call("+", before, within))
        return self._choose(self._aside(position), [self(cell) for cell in cells])

    def _choose(self, position: Formula, options: list[Formula]) -> Formula:
        if len(options) <= 12:
            return self._call("CHOOSE", position, *options)
        half = Fraction(len(options) // 2)
        low = self._choose(position, options[: int(half)])
        high = self._choose(self._aside(call("-", position, half)), options[int(half) :])
        return self._call("IF", call("<=", position, half), low, high)

    def _compound(self, factor: Expr) -> Ref:
        block = Block(lambda row, position: later if row else UNIT, self.pages.cycles + 1)
        later = call("*", Ref(block, "before"), moved(self(factor), "before"))
        block.formulas = (later,)
        self.pages.trace.add(DEFINITIONS, Entry("Discounting so far", block))
        return whole(block)


def _operands(formula: Formula, name: str) -> tuple[Formula, ...]:
    return formula.args if isinstance(formula, Call) and formula.name == name else (formula,)


def _number(formula: Formula) -> Formula:
    """TRUE is not a number to every function."""
    return call("IF", formula, UNIT, NOTHING) if isinstance(formula, Call) and formula.name in _TESTS else formula


def _length(formula: Formula) -> int:
    return len(spell(formula, lambda ref: ref.block.name or "AB10"))


def _is_whole(value: Expr) -> bool:
    if value.op == "num":
        return isinstance(value.value, Fraction) and value.value.denominator == 1
    exact = value.op in ("add", "sub", "mul", "neg", "mod", "min", "max") and value.depth < 8
    return value.op in ("cycle", "clock", "floor", "ceil") or (exact and all(map(_is_whole, value.args)))


def _is_positive(value: Expr) -> bool:
    """In any sound model: one plus a rate counts."""
    return (value.op == "num" and value.value > 0) or value.op == "exp" or (value.op == "add" and value.args[0] is ONE)
