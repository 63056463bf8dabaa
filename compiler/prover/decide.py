"""Deciding whether a condition holds over the box: the cheapest means first, and each question once."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy

from ..breaches import Point, fails
from ..conditions import TOLERANCE, AmountCondition, Condition, RowCondition
from ..expr import CLOCK, CYCLE, DRAW, TIME, Expr, parameters_in, total
from . import budget
from .box import Box
from .budget import Budget
from .cases import Goal
from .cells import Cells, Times, all_times
from .enclosure import Enclosure
from .subdivision import PROVED, UNDECIDED, Decision, branch_and_bound, worst

_KEPT_TIMES = 1_000_000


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
                goals = (goal for limit in limits for goal in _sides(*limit, condition.live))
                found = worst(self._goal(goal, cycles, condition.positions) for goal in goals)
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
            self._goals[key] = self._attempt(goal, cycles, positions)
        return self._goals[key]

    def _attempt(self, goal: Goal, cycles: int, positions: int) -> Decision:
        def unmet() -> Iterator[Cells]:
            blocks = self._when_live(goal.live, goal.value.varies, cycles, positions)
            return (bounds.cells for bounds in blocks if not goal.met(bounds).all())

        if next(unmet(), None) is None:
            return PROVED
        factors = _by_factors(goal)
        if factors and all(self._goal(factor, cycles, positions) is PROVED for factor in factors):
            return PROVED
        allowed = min(budget.FOR_ONE_VALUE, self._left)
        effort = Budget(allowed)
        decision = worst(branch_and_bound(goal, cells, effort) for cells in unmet())
        self._left -= allowed - max(effort.left, 0)
        return decision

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


def _sides(value: Expr, low: float, high: float, live: Expr) -> list[Goal]:
    """A goal for each limit, since different means may prove them."""
    if value.op == "num" and low <= value.value <= high and math.isfinite(value.value):
        return []
    lower = Goal(value, low, math.inf, live)
    return [lower] if high == math.inf else [lower, Goal(value, -math.inf, high, live)]


def _by_factors(goal: Goal) -> list[Goal]:
    """A product of probabilities is one, and each factor has fewer parameters and times to cover."""
    margin = min(-goal.low, goal.high - 1) / 3
    if goal.value.op != "mul" or not 1e-14 < margin < TOLERANCE:
        return []
    return [
        side
        for factor in goal.value.args
        for side in (Goal(factor, -margin, math.inf, goal.live), Goal(factor, -math.inf, 1 + margin, goal.live))
    ]
