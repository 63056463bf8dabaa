"""Where each subexpression is computed: once for the module, once for a block of draws, or in the loop."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import groupby, islice
from typing import Any

import numpy

from ..expr import CLOCK, CYCLE, DRAW, ONE, PEOPLE, Axis, Expr, walk
from ..interpret import Interpreter
from ..logic import factors, product
from .names import Names, comment
from .printer import code, number, operation, printed

_DEEPEST = 6  # operations nested on one line
_MODULE, _BLOCK, _LOOP = range(3)


def level_of(value: Expr) -> int:
    if value.varies & CYCLE and value.varies != CYCLE:
        return _LOOP
    return _BLOCK if value.varies & DRAW else _MODULE


class Schedule:
    """Turns expressions into source, and collects the statements that must come first.

    `module` and `block` are those outside the loop; `lines` is wherever the loop is being written.
    """

    def __init__(self, names: Names, known_as: Mapping[Expr, str], cycles: int) -> None:
        self.names, self.known_as, self.cycles = names, known_as, cycles
        self.module: list[str] = []
        self.block: list[str] = []
        self.lines: list[str] = []
        self.parameters: dict[str, str] = {}
        self.shared: set[Expr] = set()  # by cycle and draw, but worked out ahead for all passes
        self.guarded: set[Expr] = set()  # by an earlier pass
        self._uses: Counter[Expr] = Counter()
        self._outside: dict[Expr, str] = {}
        self._inside: dict[Expr, str] = {}
        self._arrays: dict[tuple[float, ...], str] = {}
        self._inlining = False
        self._over_time = Interpreter({}, range(cycles + 1))

    def expect(self, roots: Iterable[Expr]) -> None:
        """Begin a pass that uses `roots`. What is used twice gets a name."""
        listed = list(roots)
        self._uses = Counter(listed)
        self._uses.update(arg for part in walk(listed) for arg in part.args)
        self._inside = {}

    @contextmanager
    def conditional(self) -> Iterator[None]:
        """What is named in a block that may be skipped is unknown after it."""
        before = dict(self._inside)
        yield
        self._inside = before

    def in_loop(self, value: Expr) -> str:
        return printed(self._tree(value, _LOOP, 0))

    def in_block(self, value: Expr) -> str:
        return printed(self._tree(value, _BLOCK, 0))

    def is_named(self, value: Expr) -> bool:
        """Whether the source of a value is a variable that something else may hold too."""
        return (
            not value.args or value.op in ("total", "period", "if") or value in self._inside or value in self._outside
        )

    def _tree(self, value: Expr, level: int, depth: int) -> Any:
        if value.op == "num":
            return code(number(float(value.value)))
        if value.op == "fail":
            return code("numpy.nan")
        if value.op == "people":
            return code(value.value[0])
        own = level_of(value)
        if value in self.shared or (value.op == "compound" and own == _LOOP):
            return code(self._ahead(value) + "[t]")
        known = self._inside if own == _LOOP else self._outside
        if value not in known:
            worth_a_name = self._uses[value] > 1 or depth >= _DEEPEST or value in self.known_as
            if own == level and value.args and (not worth_a_name or (own == _LOOP and self._inlining)):
                return self._operation(value, own, depth)
            known[value] = self._define(value, own)
        return code(known[value] + ("[t]" if level == _LOOP and value.varies == CYCLE else ""))

    def _operation(self, value: Expr, level: int, depth: int) -> Any:
        def operand(arg: Expr) -> Any:
            tree = self._tree(arg, level, depth + 1)
            if arg.varies & CLOCK and value.varies & CYCLE and level_of(arg) != _LOOP and value.op != "weighted":
                return code(printed(tree) + "[: t + 1]")  # later clocks have not been reached
            return tree

        if value.op == "pow" and value.varies == CLOCK | DRAW and not value.args[1].varies & CLOCK:
            parts = factors(value.args[0])
            if all(part.varies != CLOCK | DRAW for part in parts):
                by_clock, by_draw = (product(p for p in parts if (p.varies == CLOCK) == side) for side in (True, False))
                return operation("clock_power", *map(operand, (by_clock, by_draw, value.args[1])))
        if value.op == "period":
            forms = operation("tuple", *map(operand, value.args[1:]))
            forms = operation("numpy.array", forms) if level == _MODULE else forms
            return operation("period", forms, operand(value.args[0]))
        if value.op == "if" and level == _LOOP and not value.varies & CLOCK and self._is_known_ahead(value.args[0]):
            return operation("ternary", *map(operand, value.args))
        if value.op == "pick":
            return self._look_up(value, value.value, operand)
        return operation("product_before" if value.op == "compound" else value.op, *map(operand, value.args))

    def _is_known_ahead(self, test: Expr) -> bool:
        """Whether Python's own `if` will do: the test is the same for all draws, and never NaN."""
        return test.varies == CYCLE and not numpy.isnan(self._over_time(test)).any()

    def _look_up(self, value: Expr, axis: Axis, operand: Any) -> Any:
        key, *cells = value.args
        starts = self._array(axis.starts, f"{axis.table}_{axis.key}_from")
        ends = self._array(axis.ends, f"{axis.table}_{axis.key}_to")
        if all(cell.op == "num" for cell in cells):
            hint = self.known_as.get(value, axis.table) + "_rows"
            values = self._array(tuple(float(cell.value) for cell in cells), hint)
        else:
            values = operation("tuple", *map(operand, cells))
        return operation("look_up", operand(key), starts, ends, values)

    def _array(self, values: tuple[float, ...], hint: str) -> Any:
        if values not in self._arrays:
            self._arrays[values] = name = self.names.new(hint)
            rows = [", ".join(map(number, values[i : i + 10])) for i in range(0, len(values), 10)]
            self.module += [f"{name} = numpy.array([", *(f"    {row}," for row in rows), "])"]
        return code(self._arrays[values])

    def _define(self, value: Expr, level: int) -> str:
        if value.op == "cycle":
            return "cycle"
        if value.op == "param":
            return self.parameters.setdefault(value.value, self.names.new(value.value))
        if value.op == "clock":
            source, hint = f"numpy.arange({float(value.value)})[:, None]", "state_cycle"
        elif value.op == "periods":
            runs = [(period, len(list(cycles))) for period, cycles in groupby(value.value)]
            spelt = " + ".join(f"[{period}] * {length}" for period, length in runs)
            source, hint = spelt if len(runs) < 8 else repr(list(value.value)), "period"
        else:
            source, hint = printed(self._operation(value, level, 0)), self._hint(value)
        name = self.names.new(hint)
        note = f"  # {comment(hint)}" if value in self.known_as and not name.startswith(hint) else ""
        (self.module, self.block, self.lines)[level].append(f"{name} = {source}{note}")
        return name

    def _ahead(self, value: Expr) -> str:
        if value not in self._outside:
            outer, self._inlining = (self._inside, self._inlining), True
            self._inside = {}
            if value.op == "compound":
                source = f"product_before([{self.in_loop(value.args[0])} for t in range({self.cycles + 1})])"
            else:
                source = f"[{printed(self._operation(value, _LOOP, 0))} for t in range({self.cycles + 1})]"
            self._inside, self._inlining = outer
            self._outside[value] = name = self.names.new(self._hint(value))
            self.block.append(f"{name} = {source}")
        return self._outside[value]

    def _hint(self, value: Expr) -> str:
        """The model's name for a value, or else one that says what it is made from."""
        if value in self.known_as:
            return self.known_as[value]
        opposite = value.args[1] if value.op == "sub" and value.args[0] is ONE else None
        if not value.varies & PEOPLE and (name := self._name_of(opposite or 1 - value)):
            return f"not_{name}"
        parts = islice(walk([value], lambda part: not self._name_of(part)), 40)
        names = [name for part in parts if (name := self._name_of(part))]
        if value.varies & PEOPLE:
            return f"part_of_{names[0]}" if names else "people"
        axes = [word for bit, word in ((CYCLE, "cycle"), (CLOCK, "clock")) if value.varies & bit]
        return "of_" + "_".join(names[:2]) if names else "by_" + "_and_".join(axes)

    def _name_of(self, value: Expr) -> str:
        leaf = value.value if value.op == "param" else value.value[0] if value.op == "people" else ""
        return self.known_as.get(value) or str(leaf)
