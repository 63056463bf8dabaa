"""What a kernel gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy

from ..dsl.diagnostics import Diagnostic, UsageError, chosen, listed
from .breaches import Mask
from .graph import Graph
from .interpret import Floats


@dataclass
class Totals:
    """Results for each draw. Each accessor pools the subgroups by their weights unless it is given one.

    `invalid` marks draws that break a row; their results are NaN, and `faults` says what they break.
    """

    graph: Graph
    amounts: Mapping[tuple[str, bool], Floats]  # by (outcome, discounted): subgroup, strategy, [slot,] draw
    weights: Floats  # subgroup, draw
    invalid: Mask
    faults: list[Diagnostic] = field(default_factory=list)
    traces: Floats | None = None  # subgroup, strategy, boundary, state, draw

    @property
    def populations(self) -> list[str | None]:
        """What results exist for: None, the whole population, if there is one, and then each subgroup."""
        whole: list[str | None] = [None] if self.graph.pooling or not self.graph.subgroups else []
        return [*whole, *self.graph.subgroups]

    def of(self, outcome: str, subgroup: str | None = None, *, discounted: bool = True) -> Floats:
        """Shape (draws, strategies)."""
        amounts = self._amounts(outcome, subgroup, discounted)
        return amounts if self.traces is None else amounts.sum(axis=2)

    def by_slot(self, outcome: str, subgroup: str | None = None, *, discounted: bool = True) -> Floats:
        """Shape (draws, strategies, slots), from a run with detail.

        Slot 0 is before the first cycle, 1 + 2t holds the rewards at boundary t, and 2 + 2t the one-offs of cycle t.
        """
        assert self.traces is not None, "the run kept no detail"
        return self._amounts(outcome, subgroup, discounted)

    def trace(self, subgroup: str | None = None) -> Floats:
        """People, of shape (draws, strategies, boundaries, states). NaN beyond a subgroup's own horizon."""
        assert self.traces is not None, "the run kept no detail"
        return self._pool(self.traces, subgroup)

    def _amounts(self, outcome: str, subgroup: str | None, discounted: bool) -> Floats:
        if parts := self.graph.outcomes[chosen(outcome, self.graph.outcomes, "outcome")].parts:
            first, *others = (self._amounts(part, subgroup, discounted) for part in parts)
            return sum(others, first)
        return self._pool(self.amounts[outcome, discounted], subgroup)

    def _pool(self, values: Floats, subgroup: str | None) -> Floats:
        names = list(self.graph.subgroups)
        if subgroup is None and names and not self.graph.pooling:
            raise UsageError(f"the subgroups have no weights to pool them by; choose one of {listed(names)}")
        if subgroup is None and names:
            pooled = sum((weight * group for weight, group in zip(self.weights, values, strict=True)), numpy.zeros(()))
        else:
            pooled = values[0 if subgroup is None else names.index(chosen(subgroup, names, "subgroup"))]
        return numpy.moveaxis(pooled, -1, 0)
