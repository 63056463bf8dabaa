"""Finding the cycles, clocks and draws at which a variant's conditions fail."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy
from numpy.typing import NDArray

from .conditions import TOLERANCE, AmountCondition, Condition, RowCondition
from .expr import ONE, total
from .interpret import Floats, Interpreter

_GRID_POINTS = 30_000  # worked on at a time, to bound memory

Mask = NDArray[numpy.bool_]


@dataclass(frozen=True)
class Point:
    """Values of the free parameters, and a time."""

    parameters: Mapping[str, float]
    cycle: int = 0
    clock: int = 0

    def interpreter(self) -> Interpreter:
        return Interpreter(self.parameters, self.cycle, self.clock)


@dataclass
class Breach:
    """`draws` marks each draw in which the condition fails. `point` is where it does in the draw `example`."""

    condition: Condition
    draws: Mask
    example: int
    point: Point


def fails(condition: Condition, at: Interpreter) -> Mask:
    """Where on a grid a condition is live and doesn't hold."""
    with numpy.errstate(all="ignore"):
        if isinstance(condition, AmountCondition):
            value = at(condition.value)
            holds = numpy.isfinite(value) & (condition.lowest is None or value >= condition.lowest - TOLERANCE)
        else:
            assert isinstance(condition, RowCondition)
            holds = _row_holds(condition, at)
        if holds.all():
            return ~holds
        # Where `live` itself has no value, the fault is another condition's.
        failing: Mask = ~holds & (abs(at(condition.live)) > 0)
        return failing


def _row_holds(condition: RowCondition, at: Interpreter) -> Mask:
    holds = numpy.ones((1, 1, 1), dtype=bool)
    for exit in condition.split.exits:
        highest = 0 if exit.arrow.to is None else 1
        if exit.p.op != "num" or not 0 <= exit.p.value <= highest:
            holds = holds & (at(exit.p) >= -TOLERANCE) & (at(exit.p) <= highest + TOLERANCE)
    if not condition.split.has_rest and (whole := total(condition.values)) is not ONE:
        exactly_wrong = whole.op == "num" and isinstance(whole.value, Fraction) and _all_exact(condition)
        holds = holds & (abs(at(whole) - 1) <= TOLERANCE) & (not exactly_wrong)
    return holds


def _plainly_holds(condition: Condition) -> bool:
    """Most rows are constants at base values, and need no grid."""
    if not isinstance(condition, RowCondition) or not condition.split.has_rest:
        return False
    return all(e.p.op == "num" and 0 <= float(e.p.value) <= (e.arrow.to is not None) for e in condition.split.exits)


def _all_exact(condition: RowCondition) -> bool:
    return all(value.op == "num" and isinstance(value.value, Fraction) for value in condition.values)


def find_breaches(conditions: Iterable[Condition], cycles: int, draws: Mapping[str, Floats]) -> list[Breach]:
    """`draws` holds the free parameters, as arrays of one length."""
    count = max((len(values) for values in draws.values()), default=1)
    by_positions: dict[int, list[Condition]] = defaultdict(list)
    for condition in conditions:
        if not any(value.broken for value in (condition.live, *condition.values)) and not _plainly_holds(condition):
            by_positions[condition.positions].append(condition)
    found: dict[Condition, Breach] = {}
    for positions, group in by_positions.items():
        cycles_at_once = min(cycles + 1, max(_GRID_POINTS // positions, 1))
        draws_at_once = max(_GRID_POINTS // (positions * cycles_at_once), 1)
        for first in range(0, count, draws_at_once):
            block = {name: values[first : first + draws_at_once] for name, values in draws.items()}
            last = min(first + draws_at_once, count)
            for start in range(0, cycles + 1, cycles_at_once):
                at = Interpreter(block, range(start, min(start + cycles_at_once, cycles + 1)), range(positions))
                for condition in group:
                    failing = fails(condition, at)
                    if not failing.any():
                        continue
                    if condition not in found:
                        draw, cycle, clock = numpy.argwhere(failing.transpose(2, 0, 1))[0].tolist()
                        point = Point({k: float(v[draw]) for k, v in block.items()}, start + cycle, clock)
                        found[condition] = Breach(condition, numpy.zeros(count, dtype=bool), first + draw, point)
                    found[condition].draws[first:last] |= failing.any(axis=(0, 1))
    return list(found.values())
