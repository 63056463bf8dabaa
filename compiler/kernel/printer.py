"""One expression as numpy source, through sympy's printer."""

import math
from functools import cache
from typing import Any

import sympy
from sympy.printing.numpy import NumPyPrinter

from ..expr import OPERATIONS

_INFIX = {"add": (" + ", 1), "sub": (" - ", 1), "mul": (" * ", 2), "div": (" / ", 2)}
_NATIVE = {"exp": sympy.exp, "log": sympy.log, "sin": sympy.sin, "cos": sympy.cos}
_UNARY, _ATOM = 3, 4


class Operation(sympy.Basic):  # type: ignore[misc]
    """An operator or a call, kept just as planned: sympy's own would reorder it and undo the sharing."""

    op: str


class Code(sympy.Atom):  # type: ignore[misc]
    """Source that is ready: a name, a subscript or a number."""

    text: str


class KernelPrinter(NumPyPrinter):  # type: ignore[misc]
    def _print_Code(self, code: Code) -> str:
        return code.text

    def _print_Operation(self, operation: Operation) -> str:
        op, args = operation.op, operation.args
        if op in _INFIX:
            sign, level = _INFIX[op]
            return self._within(args[0], level) + sign + self._within(args[1], level + 1)
        if op == "neg":
            return "-" + self._within(args[0], _ATOM)
        if op == "tuple":
            return f"({', '.join(map(self._print, args))}{',' * (len(args) == 1)})"
        if op == "period":
            return f"{self._print(args[0])}[{self._print(args[1])}]"
        if op == "rows":
            return f"{self._within(args[0], _ATOM)}[: {int(float(self._print(args[1])))}]"
        if op == "ternary":
            return "({1} if {0} else {2})".format(*map(self._print, args))
        if op in ("total", "weighted"):
            return f"{self._print(args[0])}.{op}({', '.join(map(self._print, args[1:]))})"
        function = OPERATIONS.get(op)
        name = op if function is None else function.__name__
        return f"{'numpy.' * (type(function).__name__ == 'ufunc')}{name}({', '.join(map(self._print, args))})"

    def _within(self, operand: Any, level: int) -> str:
        source: str = self._print(operand)
        op = operand.op if isinstance(operand, Operation) else ""
        own = _INFIX[op][1] if op in _INFIX else _UNARY if source.startswith("-") else _ATOM
        return f"({source})" if own < level else source


@cache
def _printer() -> KernelPrinter:
    return KernelPrinter()


def code(text: str) -> Code:
    made = Code()
    made.text = text
    return made


def operation(op: str, *args: Any) -> Any:
    if op in _NATIVE:
        return sympy.Basic.__new__(_NATIVE[op], *args)
    made = Operation(*args)
    made.op = op
    return made


def number(value: float) -> str:
    return (
        repr(value) if math.isfinite(value) else "numpy.nan" if math.isnan(value) else "-" * (value < 0) + "numpy.inf"
    )


def printed(tree: Any) -> str:
    source: str = _printer()._print(tree)
    return source
