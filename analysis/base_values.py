"""What each probability, reward and definition comes to at base values, at the times when it counts."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy

from ..compiler.case import Case
from ..compiler.conditions import AmountCondition, RowCondition
from ..compiler.expr import CLOCK, CYCLE, ONE, THIS_CLOCK, THIS_CYCLE, Expr, apply
from ..compiler.graph import Formula, Row
from ..compiler.interpret import Floats, Interpreter
from ..compiler.logic import any_of, both
from ..dsl import limits

_GRID = 1_000_000  # points worked out at a time
_KEPT = 10_000  # points of a grid on which subexpressions are remembered

Variant = tuple[str | None, str]  # subgroup, strategy


@dataclass(frozen=True)
class Course:
    """A value over time. `clocks` names what it changes with; with just one, `points` holds (reading, value)."""

    low: float
    high: float
    clocks: tuple[str, ...] = ()
    points: tuple[tuple[int, float], ...] = ()


Values = dict[Variant, Course | Expr]  # an `Expr` is a text or a list


class BaseValues:
    """A variant in which nobody can reach a row or a reward has no value for it."""

    def __init__(self, case: Case) -> None:
        self._variants = {(a.variant.subgroup, a.variant.strategy): a.variant for a in case.analysed()}
        self._course, self._shared = cache(self._follow), cache(_grid)
        self._conditions: dict[tuple[Variant, int], list[RowCondition | AmountCondition]] = defaultdict(list)
        for key, analysed in zip(self._variants, case.analysed(), strict=True):
            for condition in analysed.conditions:
                if isinstance(condition, RowCondition):
                    self._conditions[key, id(condition.split.row)].append(condition)
                elif isinstance(condition, AmountCondition):
                    self._conditions[key, id(condition.formula)].append(condition)

    def of_arrow(self, row: Row, arrow: int) -> Values:
        found = {key: self._counted(key, row, arrow) for key in self._variants}
        return {key: course for key, course in found.items() if course}

    def of_amount(self, formula: Formula) -> Values:
        """A reward, an inflow or a step's `when`."""
        found = {key: self._counted(key, formula, 0) for key in self._variants}
        for key, variant in self._variants.items():
            if (value := variant.lowering.lower(formula)).op == "num":
                found[key] = Course(float(value.value), float(value.value))
        return {key: course for key, course in found.items() if course}

    def of_formula(self, formula: Formula) -> Values:
        """In every cycle of the run in which it has a value."""
        found: Values = {}
        for key, variant in self._variants.items():
            value, cycles = variant.lowering.lower(formula), max(variant.cycles, 1)
            if value.op in ("text", "list"):
                found[key] = value
                continue
            live = both(apply("lt", THIS_CYCLE, cycles), apply("le", THIS_CLOCK, THIS_CYCLE))
            positions = min(cycles, limits.CLOCK_POSITIONS) if value.varies & CLOCK else 1
            if course := self._course(value, live, cycles, positions):
                found[key] = course
        return found

    def _counted(self, key: Variant, subject: Row | Formula, entry: int) -> Course | None:
        conditions = self._conditions.get((key, id(subject)))
        if not conditions:
            return None
        first, *others = conditions
        live = any_of(both(c.live, apply("lt", THIS_CLOCK, c.positions)) for c in conditions) if others else first.live
        positions = max(condition.positions for condition in conditions)
        return self._course(first.values[entry], live, self._variants[key].cycles, positions)

    def _follow(self, value: Expr, live: Expr, cycles: int, positions: int) -> Course | None:
        if value.op == "num" and value is not ONE:
            return self._course(ONE, live, cycles, positions) and Course(float(value.value), float(value.value))
        # The least and the greatest value at each reading of each clock.
        ends = [numpy.full((2, length), numpy.nan) for length in (cycles + 1, positions)]
        for start in range(0, cycles + 1, size := max(_GRID // positions, 1)):
            stop = min(start + size, cycles + 1)
            at = (self._shared if (cycles + 1) * positions <= _KEPT else _grid)(start, stop, positions)
            grid = numpy.where((abs(at(live)) > 0) & numpy.isfinite(at(value)), at(value), numpy.nan)
            grid = numpy.broadcast_to(grid[..., 0], (stop - start, positions))
            for side, extreme in enumerate((numpy.fmin, numpy.fmax)):
                ends[0][side, start:stop] = extreme.reduce(grid, axis=1)
                ends[1][side] = extreme(ends[1][side], extreme.reduce(grid, axis=0))
        return _summed_up(value, ends)


def _grid(start: int, stop: int, positions: int) -> Interpreter:
    return Interpreter({}, numpy.arange(start, stop), numpy.arange(positions))


def _summed_up(value: Expr, ends: list[Floats]) -> Course | None:
    low, high = float(numpy.fmin.reduce(ends[0][0])), float(numpy.fmax.reduce(ends[0][1]))
    if math.isnan(low):
        return None
    if math.isclose(low, high, rel_tol=1e-12):
        return Course(low, low)
    for (least, greatest), name, bit in zip(ends, ("cycle", "state_cycle"), (CYCLE, CLOCK), strict=True):
        if value.varies & bit and numpy.array_equal(least, greatest, equal_nan=True):
            points = tuple((i, x) for i, x in enumerate(least.tolist()) if not math.isnan(x))
            return Course(low, high, (name,), points)
    return Course(low, high, ("cycle", "state_cycle"))
