"""Probabilities at one moment, at base values."""

import math
from dataclasses import dataclass
from functools import cached_property

from ...compiler.build.figures import View
from ...compiler.conditions import Analysed
from ...compiler.expr import ZERO, Expr
from ...compiler.graph import BACK, STAY
from ...compiler.interpret import Interpreter
from ...dsl.diagnostics import UsageError
from .moves import Move


@dataclass
class Moment:
    """One cycle of one variant whose parameters are all at base."""

    analysed: Analysed
    cycle: int

    def __post_init__(self) -> None:
        self._at: dict[int, Interpreter] = {}

    @classmethod
    def asked(cls, analysed: Analysed, view: View) -> "Moment":
        """The cycle that the view names, or the one in which its age is reached."""
        variant, first = analysed.variant, cls(analysed, 0)
        last, length = max(variant.cycles - 1, 0), float(variant.graph.cycle_length)
        if view.age is not None and first.age is not None:
            cycle = math.floor((view.age - first.age) / length + 1e-9)
            if not 0 <= cycle <= last:
                ages = f"from {first.age:g} up to {first.age + (last + 1) * length:g}"
                raise UsageError(f"no cycle covers age {view.age:g}; give an age {ages}")
            return cls(analysed, cycle)
        if (view.cycle or 0) > last:
            raise UsageError(f"there is no cycle {view.cycle}; give one from 0 to {last}")
        return cls(analysed, view.cycle or 0)

    @cached_property
    def age(self) -> float | None:
        variant = self.analysed.variant
        if variant.graph.start_age is None:
            return None
        return self.value(variant.lowering.number(variant.graph.start_age)) + float(
            self.cycle * variant.graph.cycle_length
        )

    def __str__(self) -> str:
        return f"cycle {self.cycle}" + (f" (age {self.age:.4g})" if self.age is not None else "")

    def value(self, expr: Expr, clock: int = 0) -> float:
        if clock not in self._at:
            self._at[clock] = Interpreter({}, self.cycle, clock)
        return self._at[clock].number(expr)

    def probability(self, move: Move, clock: int, events: bool) -> float:
        """That someone who begins the cycle in a state makes this move first. Out of an event, given arrival."""
        variant = self.analysed.variant
        if move.origin in variant.events:
            exits = variant.events[move.origin].exits
            return sum(self.value(e.p, clock) for e in exits if e.arrow.to == (BACK if move.back else move.to))
        remaining, moved = 1.0, 0.0
        for stage, effects in self.analysed.flows.stages:
            if move.origin in effects and self.value(stage.when, clock):
                ends, exits = effects[move.origin].to, stage.splits[move.origin].exits
                ways = [e.p for e in exits if e.arrow.to == move.to] if events else [ends.get(move.to, ZERO)]
                moved += remaining * sum(self.value(p, clock) for p in ways)
                remaining *= self.value(ends.get(STAY, ZERO), clock)
        return remaining if move.to == STAY else moved
