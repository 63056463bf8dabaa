"""A case: the graph under one scenario and one set of overrides, with a variant for each subgroup and strategy."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from ..dsl import limits
from ..dsl.diagnostics import Findings, refusal
from .build.values import constant
from .conditions import Analysed
from .expr import num, parameters_in
from .graph import Formula, Graph
from .lower import Lowering
from .variant import Variant

_KEPT = 4  # sets of free parameters whose variants are remembered


class Case:
    """`checked` is false where the variants are worked out by something that won't test their conditions."""

    def __init__(
        self,
        graph: Graph,
        scenario: str | None = None,
        overrides: Mapping[str, Formula] | None = None,
        *,
        checked: bool = True,
    ):
        self.graph, self.scenario, self.overrides = graph, scenario, dict(overrides or {})
        self._checked = checked
        self.subgroups: list[str | None] = [*graph.subgroups] or [None]
        self._analysed: dict[frozenset[str], list[Analysed]] = {}

    def lowering(
        self, strategy: str | None = None, subgroup: str | None = None, free: frozenset[str] = frozenset()
    ) -> Lowering:
        return Lowering(self.graph, strategy, subgroup, self.scenario, self.overrides, free)

    def with_values(self, values: Mapping[str, float]) -> "Case":
        """As if the file gave its parameters these values. Unlike overrides, they leave every `set` in force."""
        parameters = dict(self.graph.parameters)
        for name, value in values.items():
            formula = replace(parameters[name].formula, expr=num(value))
            parameters[name] = replace(parameters[name], formula=formula, base=value)
        return Case(replace(self.graph, parameters=parameters), self.scenario, self.overrides)

    def analysed(self, free: frozenset[str] = frozenset()) -> list[Analysed]:
        """By subgroup, and within each by strategy. Parameters outside `free` are folded to their base values."""
        if free not in self._analysed:
            for stale in [key for key in self._analysed if key][: 1 - _KEPT]:
                del self._analysed[stale]
            self._analysed[free] = [
                Analysed(Variant(self.lowering(strategy, subgroup, free), self.cycles[subgroup]), checked=self._checked)
                for subgroup in self.subgroups
                for strategy in self.graph.strategies
            ]
        return self._analysed[free]

    @cached_property
    def cycles(self) -> dict[str | None, int]:
        """The horizon of each subgroup. Raises `ModelError` if it is not a whole number."""
        return {subgroup: self._horizon(subgroup) for subgroup in self.subgroups}

    @cached_property
    def pinned(self) -> frozenset[str]:
        """The parameters that the scenario or an override replaces outright, so that they can't be drawn."""
        names = self.graph.drawable & {
            *self.overrides,
            *(self.graph.scenarios[self.scenario].set if self.scenario else ()),
        }
        return frozenset(n for n in names if n not in parameters_in([self.lowering(free=frozenset({n})).named(n)]))

    @cached_property
    def horizon_parameters(self) -> frozenset[str]:
        """The parameters that `cycles` depends on."""
        lowerings = [self.lowering(None, subgroup, self.graph.drawable) for subgroup in self.subgroups]
        return frozenset(parameters_in(lowering.lower(self.graph.cycles) for lowering in lowerings))

    def _horizon(self, subgroup: str | None) -> int:
        findings, written = Findings(), self.graph.cycles
        values = {
            constant(self.lowering(name, subgroup), written, "`cycles`", findings) for name in self.graph.strategies
        }
        findings.raise_errors()
        if len(values) > 1:
            raise refusal(
                "E116", "strategies run for different numbers of cycles", written.span, "give them one horizon"
            )
        value = values.pop() or 0.0
        if value < 0 or abs(value - round(value)) > 1e-9:
            raise refusal("E116", f"`cycles` is {value:.10g}", written.span, "write a whole number, 0 or more")
        if value > limits.CYCLES:
            raise refusal("E106", f"the model runs for more than {limits.CYCLES:,} cycles", written.span)
        return round(value)
