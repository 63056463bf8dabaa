"""What the audit's tests share: the model's own results, ways to run it altered, and verdicts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy

from ...compiler import engine
from ...compiler.case import Case
from ...compiler.expr import Expr
from ...compiler.graph import Graph
from ...compiler.interpret import Floats, Interpreter
from ...compiler.totals import Totals
from ...compiler.variant import Variant

Status = Literal["passed", "failed", "not_applicable"]
Verdict = tuple[Status, str]
_ROUNDING = 1e-9
TREE: Verdict = "not_applicable", "A decision tree takes no time."


@dataclass(frozen=True)
class Arm:
    """One strategy in one subgroup."""

    variant: Variant
    index: int

    def __str__(self) -> str:
        variant = self.variant
        return f"`{variant.strategy}`" + (f" in `{variant.subgroup}`" if variant.subgroup else "")

    def total(self, totals: Totals, outcome: str, draw: int = 0, *, discounted: bool = True) -> float:
        return float(totals.of(outcome, self.variant.subgroup, discounted=discounted)[draw, self.index])

    def trace(self, totals: Totals) -> Floats:
        """By boundary and state."""
        return totals.trace(self.variant.subgroup)[0, self.index, : self.variant.cycles + 1]

    def series(self, value: Expr) -> Floats:
        """By boundary, worked out apart from the kernel."""
        boundaries = numpy.arange(self.variant.cycles + 1)
        return numpy.broadcast_to(Interpreter({}, boundaries)(value).ravel(), boundaries.shape)

    @property
    def people(self) -> Floats:
        """How many there should be at each boundary: the cohort, and all who have joined."""
        joining = numpy.zeros(self.variant.cycles + 1)
        for inflow in self.variant.inflow.values():
            joining[:-1] += self.series(inflow)[:-1]
        return numpy.asarray(self.series(self.variant.cohort) * (1 + joining.cumsum()), dtype=float)


class Bench:
    def __init__(self, case: Case, draws: int, seed: int) -> None:
        self.case, self.graph, self.draws, self.seed = case, case.graph, draws, seed
        strategies = list(self.graph.strategies)
        self.arms = [Arm(each.variant, strategies.index(each.variant.strategy)) for each in case.analysed()]
        self.is_tree = not any(case.cycles.values())
        self.dead = numpy.array([state.dead for state in self.graph.states.values()], dtype=bool)

    @cached_property
    def base(self) -> Totals:
        return engine.evaluate(self.case, undiscounted=True)

    @cached_property
    def detail(self) -> Totals:
        return engine.evaluate(self.case, detail=True)

    def altered(self, graph: Graph) -> Case:
        return Case(graph, self.case.scenario, self.case.overrides)

    def run(self, graph: Graph, draws: Any = None, **options: Any) -> Totals:
        return engine.evaluate(self.altered(graph), draws, **options)

    def leaves(self, kind: str | None = None) -> list[str]:
        """The outcomes that have rewards of their own."""
        return [name for name, item in self.graph.outcomes.items() if not item.parts and kind in (None, item.kind)]


def differ(found: Any, expected: Any, scale: float = 0.0) -> Any:
    """By more than rounding. Something that is not a number differs from everything."""
    return ~(numpy.abs(found - expected) <= _ROUNDING * numpy.maximum(numpy.abs(expected), max(scale, 1e-3)))


def judge(faults: Iterator[str], otherwise: str) -> Verdict:
    """Failed, with the first fault and how many more there are; or else passed."""
    first = next(faults, None)
    if first is None:
        return "passed", otherwise
    more = sum(1 for _ in faults)
    return "failed", first + f" There {'is' if more == 1 else 'are'} {more:,} more like this." * bool(more)
