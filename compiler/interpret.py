"""Working out lowered expressions directly, for checks and messages. Results come from the kernel."""

from collections.abc import Mapping
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from ..dsl import effort
from . import primitives
from .expr import OPERATIONS, Expr, Fault, outside, spell, walk

Floats = NDArray[numpy.float64]


class Interpreter:
    """Values on a grid whose axes are cycle, clock and draw. What fails is NaN."""

    def __init__(self, parameters: Mapping[str, Any], cycle: ArrayLike = 0, clock: ArrayLike = 0) -> None:
        self.parameters = parameters
        self._cycle = numpy.asarray(cycle, dtype=float).reshape(-1, 1, 1)
        self._clock = numpy.asarray(clock, dtype=float).reshape(1, -1, 1)
        effort.hold(self._cycle, self._cycle.size)
        self._known: dict[Expr, Floats] = {}

    def __call__(self, value: Expr) -> Floats:
        """An array of three axes, of length 1 where the value doesn't vary."""
        if value not in self._known:
            with numpy.errstate(all="ignore"):
                for part in walk([value], lambda part: part not in self._known):
                    if part not in self._known:
                        self._known[part] = numpy.array(self._work_out(part), dtype=float, ndmin=3, copy=None)
                        effort.hold(self._known[part], self._known[part].size)
        return self._known[value]

    def number(self, value: Expr) -> float:
        """The value at the grid's first point."""
        return float(self(value).flat[0])

    def _work_out(self, part: Expr) -> Any:
        args = [self._known[arg] for arg in part.args]
        match part.op:
            case "num":
                return float(part.value)
            case "param":
                return self.parameters[part.value]
            case "cycle":
                return self._cycle
            case "clock":
                return self._clock
            case "pick":
                fixed = not any(cell.varies for cell in part.args[1:])
                cells = numpy.array([cell.item() for cell in args[1:]]) if fixed else args[1:]
                return primitives.look_up(args[0], part.value.starts, part.value.ends, cells)
            case "compound":
                cycles = self._cycle.ravel().astype(int)
                every_cycle = Interpreter(self.parameters, numpy.arange(cycles.max() + 1))
                return primitives.product_before(every_cycle(part.args[0]))[cycles]
        return OPERATIONS[part.op](*args) if args else numpy.nan

    def blame(self, value: Expr) -> Fault:
        """Why a value is not finite at the grid's first point."""
        while value.op != "fail":
            operands = list(value.args)
            if value.op == "if" and not numpy.isnan(test := self.number(operands[0])):
                value = operands[1 if test else 2]
            elif value.op == "pick" and not numpy.isnan(key := self.number(operands[0])):
                piece = int(primitives.locate(key, value.value.starts, value.value.ends))
                if piece < 0:
                    return outside(value.value, key)
                value = operands[piece + 1]
            elif culprits := [arg for arg in operands if not numpy.isfinite(self.number(arg))]:
                value = next((arg for arg in culprits if numpy.isnan(self.number(arg))), culprits[0])
            else:
                shown = spell(value.op, [self.number(arg) for arg in operands]) if operands else "this"
                return Fault("E204", f"{shown} has no finite value", "look for a division by zero, or guard it with if")
        fault: Fault = value.value
        return fault
