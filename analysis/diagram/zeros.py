"""When a probability is zero whatever the uncertain parameters are."""

import math
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from ...compiler.algebra import is_zero
from ...compiler.case import Case
from ...compiler.distributions import marginal
from ...compiler.expr import DRAW, Expr
from ...compiler.graph import Graph
from ...compiler.interpret import Interpreter

Times = NDArray[numpy.bool_]  # by cycle and clock
_ROUNDING = 1e-14


def uncertain(case: Case) -> frozenset[str]:
    """The parameters that have a range or a distribution, and are not fixed by the scenario."""
    graph = case.graph
    varied = {name for name in graph.drawable if graph.parameters[name].range or marginal(graph, name)}
    return frozenset(varied) - case.pinned - case.horizon_parameters


class _Certain(Interpreter):
    """Values that hold for every draw. NaN stands for one that depends on the draw."""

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
                return numpy.where(abs(value) < _ROUNDING * abs(a), 0.0, value)
        return numpy.where(a == b, a, value)


class Zeros:
    """For a grid of cycles and clocks. Where it can't be shown that a value is zero, it counts as possible."""

    def __init__(self, graph: Graph, cycles: ArrayLike, clocks: ArrayLike) -> None:
        self._certain = _Certain(dict.fromkeys(graph.parameters, math.nan), cycles, clocks)
        self._found: dict[Expr, Times] = {}
        bases = {name: item.base for name, item in graph.parameters.items() if item.base is not None}
        nudged = {
            name: numpy.array([base, base * 0.99 + 1e-3 / (i + 2)]) for i, (name, base) in enumerate(bases.items())
        }
        self._sampled = Interpreter(nudged, cycles, clocks)

    def possible(self, value: Expr) -> Times:
        if value not in self._found:
            possible = self._certain(value)[..., 0] != 0
            # Algebra is slow, so it is kept for sums that look as though they cancel.
            if value.varies & DRAW and value.op == "sub" and possible.any():
                cancels = (abs(self._sampled(value)) < _ROUNDING).all() and is_zero(value)
                possible &= not cancels
            self._found[value] = possible
        return self._found[value]

    def perhaps_false(self, test: Expr) -> Times:
        value = self._certain(test)[..., 0]
        return (value == 0) | numpy.isnan(value)
