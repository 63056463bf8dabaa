"""Where a measure is taken: for which strategy, subgroup and scenario, and at or over which time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...dsl.diagnostics import Findings, ModelError, refusal, suggest
from ...dsl.source import Span
from ..expr import Expr, walk
from ..graph import Formula, Graph
from ..lower import Lowering
from .values import constant

Change = tuple[str, Any]  # a field of `Standpoint`, and its new value

CHOICES = {"strategy": "strategies", "subgroup": "subgroups", "scenario": "scenarios"}
CLOCKS = {"time": "cycle", "cycle": "cycle", "state_time": "state_cycle", "state_cycle": "state_cycle"}
SETTINGS = (*CHOICES, "window", *CLOCKS)
_NONE = {"subgroup": "all", "scenario": "base"}  # the whole population, and the base case


@dataclass(frozen=True)
class Standpoint:
    """`window` is in years, and the clocks in cycles. None is the whole population, the base case, or not said."""

    strategy: str | None = None
    subgroup: str | None = None
    scenario: str | None = None
    window: tuple[float, float] | None = None
    cycle: int | None = None
    state_cycle: int | None = None
    discounted: bool = True

    def moved(self, *changes: Change) -> "Standpoint":
        return replace(self, **dict(changes))


@dataclass
class Reader:
    """Reads settings against a graph. Its methods raise `ModelError`."""

    graph: Graph

    @cached_property
    def _lowering(self) -> Lowering:
        return Lowering(self.graph)

    def number(self, value: Expr, span: Span) -> float:
        """A number that is written out, or read from a table. It must not move with the model."""
        if any(part.op in ("ref", "index", "var", "outcome", "occupancy", "at") for part in walk([value])):
            raise refusal("E141", "this must be a plain number", span, "write it out, without the model's names")
        findings = Findings()
        found = constant(self._lowering, Formula(value, span), "this", findings)
        if found is None:
            raise ModelError(findings.errors)
        return found

    def change(self, key: str, given: Any, span: Span) -> Change:
        """`given` is a name, a pair of years or a number, as `key` needs."""
        if key in CHOICES:
            known = getattr(self.graph, CHOICES[key])
            if given not in known and given != _NONE.get(key):
                help = suggest(given, known) or "the model has none"
                raise refusal("E110", f"there is no {key} `{given}`", span, help)
            return key, str(given) if given in known else None
        if key == "window":
            first, last = (self._cycles(years, span, in_years=True) for years in given)
            if first >= last:
                raise refusal("E143", "a window must end after it begins", span, "write [from, to], in years")
            return key, given
        return CLOCKS[key], self._cycles(given, span, in_years=key.endswith("time"))

    def _cycles(self, amount: float, span: Span, *, in_years: bool) -> int:
        length = float(self.graph.cycle_length) if in_years else 1.0
        cycles = amount / length
        if not 0 <= cycles < 1e9 or abs(cycles - round(cycles)) > 1e-6:
            unit = "year" if in_years else "cycle"
            help = f"choose a multiple of {length:.10g}, from 0 on"
            raise refusal("E143", f"{unit} {amount:.10g} is not where a cycle begins or ends", span, help)
        return round(cycles)
