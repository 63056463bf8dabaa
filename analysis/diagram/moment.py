"""Probabilities at one moment, at base values."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from ...compiler.build.figures import View
from ...compiler.conditions import Analysed
from ...compiler.expr import Expr
from ...compiler.graph import BACK, STAY
from ...compiler.interpret import Interpreter
from ...dsl.diagnostics import UsageError
from .moves import Move
from .ways import Branch, branches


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

    def chance(self, branch: Branch, clock: int) -> float:
        p = self.value(branch.p, clock)
        return p and p * self.value(branch.chosen, clock)

    def probability(self, move: Move, clock: int, events: bool) -> float:
        """That someone who begins the cycle in a state makes this move first. Out of an event, given arrival."""
        variant = self.analysed.variant
        if move.origin in variant.events:
            ways = branches(variant, variant.events[move.origin])
            return sum(self.chance(b, clock) for b in ways if b.way.to == (BACK if move.back else move.to))
        return self.leaving(move.origin, (), clock, events).get(move.to, 0.0)

    def leaving(self, origin: str, within: Container[str], clock: int, events: bool) -> dict[str, float]:
        """Where someone who begins the cycle in a state goes first, or `STAY`. To move `within` is not to leave."""
        variant, here = self.analysed.variant, {(origin, clock): 1.0}
        gone: dict[str, float] = defaultdict(float)
        for stage, effects in self.analysed.flows.stages:
            before, here = here, defaultdict(float)
            for (name, at), share in before.items():
                if name not in effects or not self.value(stage.when, at):
                    here[name, at] += share
                    continue
                ends = [(to, self.value(p, at)) for to, p in effects[name].to.items()]
                for to, p in ends:
                    if p and (to == STAY or to in within):
                        here[(name, at) if to == STAY else (to, 0)] += share * p
                if events:
                    ends = [(b.way.to, self.chance(b, at)) for b in branches(variant, stage.splits[name])]
                for to, p in ends:
                    gone[to] += share * p
        return {**gone, STAY: sum(here.values())}
