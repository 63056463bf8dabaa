"""Whether two expressions, each of its own model, mean the same."""

from collections.abc import Iterable

from ...compiler.algebra import is_zero
from ...compiler.case import Case
from ...compiler.expr import OPERATIONS, THIS_CLOCK, THIS_CYCLE, Expr, apply, node, num
from ...compiler.functions import FUNCTIONS, Frame
from ...compiler.graph import Definition, Graph, Parameter
from ...compiler.logic import both, either, negation

_ARITHMETIC = ("add", "sub", "mul", "div", "neg")
_ANY_ORDER = ("min", "max", "eq", "list", "and", "or")
_WORDS = ("text", "column")  # which functions take as they are


def named_in(graph: Graph) -> dict[str, Definition]:
    return {**graph.parameters, **graph.definitions}


class Sameness:
    """A name stands for itself, so that a changed value is one change, and not one for each use of it.

    A name is written out only where that hides nothing: it is set by no option, is not uncertain, and either has
    the same formula in both models or is in one of them only.
    """

    def __init__(self, old: Case, new: Case) -> None:
        self._named = named_in(old.graph), named_in(new.graph)
        self._opaque = {name for case in (old, new) for name in _varying(case)}
        same_length = old.graph.cycle_length == new.graph.cycle_length
        self._length = num(old.graph.cycle_length) if same_length else _unknown("cycle_length")

    def same(self, old: Expr, new: Expr) -> bool:
        """False may mean "not shown"."""
        if old is new:
            return True
        for write_out in (False, True):
            terms = _Terms(self._length)
            a, b = (terms.of(x, self._written_out(side) if write_out else {}) for side, x in enumerate((old, new)))
            if _equal(a, b):
                return True
        return False

    def _written_out(self, side: int) -> dict[str, Expr]:
        own, other = self._named[side], self._named[1 - side]
        return {
            name: item.formula.expr
            for name, item in own.items()
            if name not in self._opaque
            and (name not in other or (other[name].formula.expr is item.formula.expr and not _is_input(item)))
        }


def _is_input(item: Definition) -> bool:
    """Two inputs may have one value today, and still be different things."""
    return item.formula.expr.op == "num" or (isinstance(item, Parameter) and item.base is not None)


def _varying(case: Case) -> Iterable[str]:
    graph = case.graph
    yield from case.overrides
    for option in (*graph.strategies.values(), *graph.subgroups.values(), *graph.scenarios.values()):
        yield from option.set
    yield from (name for name, item in graph.parameters.items() if item.range or item.marginal)


def _unknown(name: object) -> Expr:
    return node("param", value=name)


def _equal(a: Expr, b: Expr) -> bool:
    return not {a.op, b.op} & {"fail", "broken"} and (a is b or is_zero(a - b))


class _Terms:
    """Expressions as arithmetic on unknowns. Applications of one function to equal arguments are one unknown."""

    def __init__(self, length: Expr) -> None:
        self._length = length
        self._seen: dict[object, list[tuple[list[Expr], Expr]]] = {}
        self._settled: dict[Expr, Expr] = {}

    def of(self, written: Expr, names: dict[str, Expr]) -> Expr:
        done: dict[Expr, Expr] = {}

        def lower(part: Expr) -> Expr:
            if part not in done:
                if part.op == "ref" and part.value in names:
                    done[part] = lower(names[part.value])
                else:
                    done[part] = self._lower(part, [lower(arg) for arg in part.args])
            return done[part]

        return self._settle(_as_number(lower(written)))

    def _lower(self, written: Expr, args: list[Expr]) -> Expr:
        op, value, numbers = written.op, written.value, [_as_number(arg) for arg in args]
        if op in ("num", *_WORDS):
            return written
        if op == "var":
            clocks = {"cycle": THIS_CYCLE, "state_cycle": THIS_CLOCK, "cycle_length": self._length}
            clocks |= {"time": THIS_CYCLE * self._length, "state_time": THIS_CLOCK * self._length}
            return clocks.get(value) or _unknown(("var", value))
        if op == "call":
            name, keywords = value
            plain = len(args) - len(keywords)
            frame = Frame(self._length, _unknown(("var", "age")), lambda c, key: self._opaque("lookup", c.value, [key]))
            made = FUNCTIONS[name](frame, *args[:plain], **dict(zip(keywords, args[plain:], strict=True)))
        elif op in ("gt", "ge"):
            made = apply("lt" if op == "gt" else "le", *reversed(numbers))
        elif op in ("ne", "not"):
            made = negation(apply("eq", *numbers) if op == "ne" else numbers[0])
        elif op in ("and", "or") and any(arg.op == "num" for arg in args):
            made = (both if op == "and" else either)(*numbers)
        else:
            made = apply(op, *numbers) if op in OPERATIONS else node("fail")
        return self._opaque(op, value, numbers) if made.op == "fail" else made

    def _settle(self, value: Expr) -> Expr:
        """With each application of a function replaced by its unknown."""
        if value not in self._settled:
            args = [self._settle(arg) for arg in value.args]
            if not args:
                settled = value
            elif value.op in (*_ARITHMETIC, "if") or (
                value.op == "pow" and args[1].op == "num" and args[1].value in (2, 3, -1)
            ):
                settled = apply(value.op, *args)
            else:
                settled = self._opaque(value.op, value.value, args)
            self._settled[value] = settled
        return self._settled[value]

    def _opaque(self, op: str, value: object, given: list[Expr]) -> Expr:
        args, seen = [self._settle(arg) for arg in given], self._seen.setdefault((op, value, len(given)), [])
        for others, unknown in seen:
            if _matched(args, others) if op in _ANY_ORDER else all(map(_equal, args, others)):
                return unknown
        seen.append((args, _unknown((op, value, len(given), len(seen)))))
        return seen[-1][1]


def _as_number(value: Expr) -> Expr:
    return _unknown((value.op, value.value)) if value.op in _WORDS else value


def _matched(these: list[Expr], those: list[Expr]) -> bool:
    left = list(those)
    for value in these:
        match = next((other for other in left if _equal(value, other)), None)
        if match is None:
            return False
        left.remove(match)
    return True
