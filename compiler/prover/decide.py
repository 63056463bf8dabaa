"""Deciding whether a condition holds over the box: the cheapest means first, and each question once."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy

from ..breaches import Point, fails
from ..conditions import TOLERANCE, AmountCondition, Condition, RowCondition
from ..expr import CLOCK, CYCLE, DRAW, TIME, Expr, parameters_in, total
from . import budget
from .box import Box
from .budget import Budget, Exhausted
from .cases import Goal, alike_in_time, met_by_cases
from .cells import Cells, Times, all_times
from .enclosure import Enclosure
from .sharp import Facts
from .witness import Search

Verdict = Literal["proved", "refuted", "undecided"]
RANK: dict[Verdict, int] = {"proved": 0, "undecided": 1, "refuted": 2}
_BATCH = 1_024
_FEW = 32  # fewer cells than this cost as much as this many, so they are cut further before the next attempt
_KEPT_TIMES = 1_000_000


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    witness: Point | None = None


PROVED, UNDECIDED = Decision("proved"), Decision("undecided")


def worst(decisions: Iterable[Decision]) -> Decision:
    """Stops at the first refutation."""
    found = PROVED
    for decision in decisions:
        if decision.witness:
            return decision
        found = found if decision is PROVED else decision
    return found


class Prover:
    """Expressions are interned, so the variants of a model share most of its answers."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._left: float = budget.FOR_ONE_MODEL
        self._conditions: dict[object, Decision] = {}
        self._goals: dict[tuple[Goal, int, int], Decision] = {}
        self._nonzero: dict[tuple[Expr, Expr, int, int], bool] = {}
        self._grids: dict[tuple[int, int], list[Times]] = {}
        self._live: dict[tuple[Expr, int, int, int], list[Enclosure]] = {}

    def decide(self, condition: Condition, cycles: int) -> Decision:
        """A refutation's witness has been worked out afresh, by the code that checks a run."""
        limits = _limits(condition)
        key = (*limits, condition.live, condition.positions, cycles)
        if key not in self._conditions:
            with numpy.errstate(all="ignore"):
                found = worst(self._goal(goal, cycles, condition.positions) for goal in _goals(condition, limits))
            self._conditions[key] = self._confirmed(condition, found.witness) if found.witness else found
        return self._conditions[key]

    def may_be_nonzero(self, value: Expr, live: Expr, cycles: int, positions: int) -> bool:
        """False only if the value is zero over the whole box, wherever `live` is not."""
        if value.op == "num" and not value.value:
            return False
        key = (value, live, cycles, positions)
        if key not in self._nonzero:
            with numpy.errstate(all="ignore"):
                blocks = self._when_live(live, value.varies, cycles, positions)
                self._nonzero[key] = any(not bounds(value).is_zero for bounds in blocks)
        return self._nonzero[key]

    def _confirmed(self, condition: Condition, witness: Point) -> Decision:
        names = self.box.with_groups(parameters_in([condition.live, *condition.values]))
        others = [name for name in names if name not in witness.parameters]
        values, inside = self.box.moved_inside(others, numpy.array([[self.box.base[n]] for n in others]).reshape(-1, 1))
        parameters = {**witness.parameters, **dict(zip(others, values[:, 0].tolist(), strict=True))}
        point = Point(parameters, witness.cycle, witness.clock)
        return Decision("refuted", point) if inside.all() and fails(condition, point.interpreter()).any() else UNDECIDED

    def _goal(self, goal: Goal, cycles: int, positions: int) -> Decision:
        key = (goal, cycles, positions)
        if key not in self._goals:
            allowed = min(budget.FOR_ONE_VALUE, self._left)
            effort = Budget(allowed)
            blocks = self._when_live(goal.live, goal.value.varies, cycles, positions)
            unmet = (bounds.cells for bounds in blocks if not goal.met(bounds).all())
            self._goals[key] = worst(_prove(goal, cells, effort) for cells in unmet)
            self._left -= allowed - max(effort.left, 0)
        return self._goals[key]

    def _when_live(self, live: Expr, varies: int, cycles: int, positions: int) -> Iterable[Enclosure]:
        """Bounds over the times at which `live` may hold, less those that a value which `varies` can't tell apart."""
        varies = (varies | (live.varies if live.varies & DRAW else 0)) & TIME
        key = (live, varies, cycles, positions)
        if key not in self._live:
            if (cycles + 1) * positions > _KEPT_TIMES:
                return self._live_blocks(live, varies, all_times(cycles, positions))
            if (cycles, positions) not in self._grids:
                self._grids[cycles, positions] = list(all_times(cycles, positions))
            self._live[key] = list(self._live_blocks(live, varies, self._grids[cycles, positions]))
        return self._live[key]

    def _live_blocks(self, live: Expr, varies: int, blocks: Iterable[Times]) -> Iterator[Enclosure]:
        for times in blocks:
            if live.varies & DRAW:
                idle = numpy.broadcast_to(Enclosure(Cells.each_time(self.box, times))(live).is_zero, len(times))
            else:
                idle = ~(abs(times.values(live)) > 0)
            times = times.only(~idle)
            if len(times) and varies != TIME:
                distinct = times.cycles * bool(varies & CYCLE) + times.clocks * bool(varies & CLOCK)
                times = times.only(numpy.unique(distinct, return_index=True)[1])
            if len(times):
                yield Enclosure(Cells.whole(self.box, times))


def _limits(condition: Condition) -> list[tuple[Expr, float, float]]:
    if isinstance(condition, AmountCondition):
        return [(condition.value, -math.inf if condition.lowest is None else condition.lowest - TOLERANCE, math.inf)]
    assert isinstance(condition, RowCondition)
    limits = [(exit.p, -TOLERANCE, (exit.arrow.to is not None) + TOLERANCE) for exit in condition.split.exits]
    if not condition.split.has_rest:
        # Plain decimals must sum to one exactly.
        slack = 0 if all(isinstance(value.value, Fraction) for value in condition.values) else TOLERANCE
        limits.append((total(condition.values), 1 - slack, 1 + slack))
    return limits


def _goals(condition: Condition, limits: list[tuple[Expr, float, float]]) -> Iterator[Goal]:
    for value, low, high in limits:
        if value.op != "num" or not (low <= value.value <= high and math.isfinite(value.value)):
            yield Goal(value, low, high, condition.live)


def _prove(goal: Goal, whole: Cells, effort: Budget) -> Decision:
    """Branch and bound, widest cells first, so that a hard spot can't hide a plain fault elsewhere."""
    search, verdict = Search(goal, whole.box), PROVED
    search.probe(whole)
    search.scatter(whole)
    waiting = deque((Cells.whole(whole.box, times), 0) for times in alike_in_time(goal, whole.times))
    try:
        while waiting and not search.found:
            cells, level = waiting.popleft()
            effort.spend(len(cells), search.size)
            for test in (lambda cells: goal.met(Enclosure(cells)), lambda c: met_by_cases(goal, c, effort, Facts())):
                cells = cells.only(~test(cells)) if len(cells) else cells
            if not len(cells):
                continue
            parts = _cut(cells, search, level)
            if parts is None:
                verdict = UNDECIDED
                continue
            waiting += [(parts.only(slice(at, at + _BATCH)), level + 1) for at in range(0, len(parts), _BATCH)]
    except Exhausted:
        verdict = UNDECIDED
    return Decision("refuted", search.found) if search.found else verdict


def _cut(cells: Cells, search: Search, level: int) -> Cells | None:
    """Smaller cells that cover these, or None if they are as small as they get."""
    moves = search.probe(cells)
    if (cells.last - cells.first > 1).any():
        return cells.cut_in_time()
    if not search.names:
        return None
    whole = numpy.array([max(high - low, 1e-300) for low, high in map(cells.box.ranges.__getitem__, search.names)])
    while True:
        low, high = cells.ends(search.names)
        widths = numpy.where(high - low > 1e-14 * numpy.maximum(abs(low), abs(high)), (high - low) / whole[:, None], 0)
        if not (widths > 1e-18).any(axis=0).all():
            return None if moves is not None else cells
        # A parameter that cancels out moves nothing and may still spoil the bounds, so width has its turn.
        scores = widths if moves is None or level % 3 == 2 else numpy.where(widths > 0, moves + 1e-300 * widths, -1)
        cells, moves = cells.halved(search.names, scores.argmax(axis=0)), None
        if not 0 < len(cells) < _FEW:
            return cells
