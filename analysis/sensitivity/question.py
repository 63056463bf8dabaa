"""What a deterministic analysis asks of the model, and the answers at given parameter values."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy

from ...compiler.breaches import Mask
from ...compiler.case import Case
from ...compiler.checks import checked
from ...compiler.engine import evaluate
from ...compiler.interpret import Floats, Interpreter
from ...compiler.kernel.workers import Resources
from ...dsl.diagnostics import Diagnostic, ModelError, UsageError, suggest
from ..comparison import Perspective
from .decisions import best, difference, net_benefits
from .inputs import Inputs

INCREMENTAL = "incremental_"


@dataclass(frozen=True)
class Measure:
    """A number that is followed: an outcome, net benefit or the ICER. `name` is what the user calls it."""

    name: str
    kind: Literal["outcome", "net_benefit", "icer"]
    incremental: bool
    outcome: str = ""


@dataclass
class Readings:
    """Results at some points. `outcomes` have a row for each strategy, and are NaN at invalid points."""

    view: Perspective
    outcomes: dict[str, Floats]
    wtp: Floats | None
    invalid: Mask
    faults: list[Diagnostic] = field(default_factory=list)

    @cached_property
    def scores(self) -> Floats | None:
        """What the best strategy has most of: net benefit, or with no cost the effect. None with no wtp."""
        effects = self.outcomes[self.view.effect]
        if self.view.cost is None:
            return effects
        return None if self.wtp is None else net_benefits(self.wtp, effects, self.outcomes[self.view.cost])

    def of(self, measure: Measure, base: int) -> Floats:
        """For each strategy, against the strategy `base`. An ICER is NaN where the effects are equal."""
        if measure.kind == "icer":
            gain = self.extra(self.view.effect, base)
            return self.extra(self.view.cost or "", base) / numpy.where(gain == 0, numpy.nan, gain)
        values = self.outcomes[measure.outcome] if measure.outcome else self.scores
        assert values is not None, "a measure is checked when it is chosen"
        return difference(values, values[base]) if measure.incremental else values

    def extra(self, outcome: str, base: int) -> Floats:
        return difference(self.outcomes[outcome], self.outcomes[outcome][base])

    def scale(self, measure: Measure, base: int) -> Floats:
        """The size of the totals behind the measure, and so of its rounding error."""
        view = self.view

        def size(outcome: str | None) -> Floats:
            own: Floats = abs(self.outcomes[outcome or ""])
            return numpy.maximum(own, own[base]) if measure.incremental else own

        if measure.kind == "outcome":
            return size(measure.outcome)
        if measure.kind == "net_benefit":
            assert self.wtp is not None
            return size(view.cost) + self.wtp * size(view.effect)
        icers, gains = abs(self.of(measure, base)), abs(self.extra(view.effect, base))
        return numpy.asarray((size(view.cost) + icers * size(view.effect)) / numpy.where(gains > 0, gains, numpy.nan))


class Question:
    """A case, a population, a measure, and the strategy and comparator that it is taken for.

    The strategy is by default the best at base values other than the comparator. Unless `fixed_wtp` is set, a
    willingness to pay that the model works out from parameters moves with them.
    """

    def __init__(
        self,
        case: Case,
        view: Perspective,
        resources: Resources,
        subgroup: str | None,
        strategy: str | None,
        measure: str | None,
        *,
        fixed_wtp: bool,
    ) -> None:
        self.case, self.graph, self.inputs, self.resources = case, case.graph, Inputs(case), resources
        self.view, self.subgroup, self.names, self._fixed_wtp = view, subgroup, list(case.graph.strategies), fixed_wtp
        self.at_base = self.read({})
        self.strategy = strategy or self._best_other_than(self.view.comparator)
        if self.strategy == self.view.comparator:
            self.view = replace(self.view, comparator=self._best_other_than(self.strategy))
        self.own, self.base = self.names.index(self.strategy), self.names.index(self.view.comparator)
        self.measure = self._measure(self._usual_measure() if measure is None else measure)
        self.maps_best = self.decides and measure is None  # on a two-way grid, in place of the measure

    @property
    def decides(self) -> bool:
        """Whether there is a choice, and a rule to make it by."""
        return len(self.names) > 1 and self.at_base.scores is not None

    def _best_other_than(self, name: str) -> str:
        scores = self.at_base.outcomes[self.view.effect] if self.at_base.scores is None else self.at_base.scores
        others = [i for i, other in enumerate(self.names) if other != name]
        return self.names[others[best(scores[others])[0]]] if others else name

    def _usual_measure(self) -> str:
        view, alone = self.view, len(self.names) == 1
        if view.cost and view.wtp is not None:
            return "net_benefit" if alone else "incremental_net_benefit"
        if view.cost and self.at_base.extra(view.effect, self.base)[self.own, 0]:
            return "icer"
        return ("" if alone else INCREMENTAL) + (view.cost or view.effect)

    def _measure(self, name: str) -> Measure:
        known = {
            "icer": Measure("icer", "icer", True),
            "net_benefit": Measure("net_benefit", "net_benefit", False),
            "incremental_net_benefit": Measure("incremental_net_benefit", "net_benefit", True),
            **{INCREMENTAL + x: Measure(INCREMENTAL + x, "outcome", True, x) for x in self.graph.outcomes},
            **{x: Measure(x, "outcome", False, x) for x in self.graph.outcomes},
        }
        found = known.get(name) or known.get(name.replace("-", "_").lower())
        if found is None:
            raise UsageError(f"there is no measure `{name}`; {suggest(name, known)}")
        if found.incremental and len(self.names) == 1:
            raise UsageError(f"`{name}` compares two strategies, and the model has one; choose an outcome")
        if found.kind != "outcome" and self.view.cost is None:
            raise UsageError(f"`{name}` needs a cost, and the model has no outcome of that kind")
        if found.kind == "net_benefit" and self.view.wtp is None:
            raise UsageError(f"`{name}` needs a willingness to pay; give `wtp`")
        return found

    def read(self, points: Mapping[str, Floats]) -> Readings:
        """Points that share a horizon are one call of the kernel."""
        slow = [name for name in points if name in self.case.horizon_parameters]
        if not slow:
            return self._read(self.case, points)
        horizons, which = numpy.unique([points[name] for name in slow], axis=1, return_inverse=True)
        which = which.ravel()
        outcomes = {name: numpy.full((len(self.names), len(which)), numpy.nan) for name in self.graph.outcomes}
        wtp = None if self.view.wtp is None else numpy.full(len(which), numpy.nan)
        found = Readings(self.view, outcomes, wtp, numpy.ones(len(which), dtype=bool))
        for k, values in enumerate(horizons.T.tolist()):
            chosen = which == k
            try:
                case = checked(self.case.with_values(dict(zip(slow, values, strict=True))))
                part = self._read(case, {name: x[chosen] for name, x in points.items() if name not in slow})
            except ModelError as error:
                found.faults += error.diagnostics
                continue
            for name, results in part.outcomes.items():
                outcomes[name][:, chosen] = results
            if wtp is not None:
                wtp[chosen] = part.wtp
            found.invalid[chosen] = part.invalid
            found.faults += part.faults
        return found

    def _read(self, case: Case, points: Mapping[str, Floats]) -> Readings:
        totals = evaluate(case, points, keep_invalid=True, resources=self.resources)
        wtp = None if self.view.wtp is None else numpy.full(len(totals.invalid), self.view.wtp)
        if wtp is not None and not self._fixed_wtp and self.graph.wtp:
            wtp[:] = Interpreter(points)(case.lowering(free=frozenset(points)).number(self.graph.wtp)).ravel()
        outcomes = {name: totals.of(name, self.subgroup).T for name in self.graph.outcomes}
        return Readings(self.view, outcomes, wtp, totals.invalid, totals.faults)
