"""When a probability is zero whatever the uncertain parameters are."""

import math
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from ...compiler.algebra import is_zero
from ...compiler.case import Case
from ...compiler.distributions import marginal
from ...compiler.expr import DRAW, TIME, Expr, num, substitute, walk
from ...compiler.graph import Graph
from ...compiler.interpret import Floats, Interpreter

Times = NDArray[numpy.bool_]  # by cycle and clock
_ROUNDING, _MOST_CASES = 1e-14, 8
_CELLS = 200_000  # cycles times clocks that are looked at in one go


def chunks(cycles: int, positions: int) -> list[range]:
    size = max(_CELLS // positions, 1)
    return [range(first, min(first + size, cycles)) for first in range(0, cycles, size)]


def uncertain(case: Case) -> frozenset[str]:
    """The parameters that have a range or a distribution, and are not fixed by the scenario."""
    graph = case.graph
    varied = {name for name in graph.drawable if graph.parameters[name].range or marginal(graph, name)}
    return frozenset(varied) - case.pinned - case.horizon_parameters


class Zeros(Interpreter):
    """Values that hold for every draw, on a grid of cycles and clocks. NaN stands for one that depends on the draw."""

    def __init__(self, graph: Graph, cycles: ArrayLike, clocks: ArrayLike) -> None:
        super().__init__(dict.fromkeys(graph.parameters, math.nan), cycles, clocks)
        bases = {name: item.base for name, item in graph.parameters.items() if item.base is not None}
        two_draws = {name: [base, base * 0.99 + 1e-3 / (i + 2)] for i, (name, base) in enumerate(bases.items())}
        self._sampled = Interpreter(two_draws, cycles, clocks)

    def possible(self, value: Expr) -> Times:
        """False only where the value has been shown to be zero."""
        possible: Times = self(value)[..., 0] != 0
        return possible

    def perhaps_false(self, test: Expr) -> Times:
        return ~self.possible(test) | numpy.isnan(self(test)[..., 0])

    def _work_out(self, part: Expr) -> Any:
        value = super()._work_out(part)
        if part.op not in ("mul", "div", "pow", "sub", "if"):
            return value
        a, b = self(part.args[-2]), self(part.args[-1])
        match part.op:
            case "mul":
                return numpy.where((a == 0) | (b == 0), 0.0, value)
            case "div":
                return numpy.where(a == 0, 0.0, value)
            case "pow":
                return numpy.where((a == 1) | (b == 0), 1.0, value)
            case "sub":  # the rest of a row that is full already
                return numpy.where((abs(value) < _ROUNDING * abs(a)) | self._cancels(part, value), 0.0, value)
        return numpy.where(a == b, a, value)

    def _cancels(self, difference: Expr, value: Floats) -> Times:
        """Where the draws cancel out. Algebra is slow, so it is only asked about times at which two draws do."""
        proved = numpy.zeros(value.shape, dtype=bool)
        if not difference.varies & DRAW:
            return proved
        suspect = numpy.isnan(value) & (abs(self._sampled(difference)) < _ROUNDING).all(axis=2, keepdims=True)
        for _ in range(_MOST_CASES):
            if not suspect.any():
                break
            # One case: the times at which the tests and tables of time are as they are at the first suspect.
            first, alike, fixed = numpy.flatnonzero(suspect)[0], suspect, {}
            for part in walk([difference], lambda part: bool(part.varies & DRAW)):
                if part.varies and not part.varies & DRAW:
                    values = numpy.broadcast_to(self(part), value.shape)
                    if values.flat[first] in (0, 1):
                        fixed[part], alike = num(float(values.flat[first])), alike & (values == values.flat[first])
            if is_zero(substitute(difference, fixed, TIME)):
                proved |= alike
            suspect = suspect & ~alike
        return proved
