"""Which parameters an analysis varies, and how far."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy

from ...compiler.build.uncertainty import settle_uncertainty
from ...compiler.build.values import names_used
from ...compiler.case import Case
from ...compiler.distributions import central
from ...compiler.graph import Graph
from ...compiler.interpret import Floats
from ...dsl.diagnostics import Findings, UsageError, chosen

REPLACED = "replaced by the scenario or by `set`"


@dataclass(frozen=True)
class Lever:
    """A parameter, and the range over which it is moved."""

    name: str
    base: float
    low: float
    high: float


class Inputs:
    """The uncertain parameters of a case. In `graph`, ranges and distributions follow the case's settings."""

    def __init__(self, case: Case) -> None:
        self.case, self.graph = case, _settled(case)

    @cached_property
    def replaced(self) -> dict[str, str]:
        """The parameters that can't vary in this case, each with the reason."""
        reasons = {name: REPLACED for name in self.graph.parameters if name in self.case.pinned}
        for joint in self.graph.joints.values():
            if joint.kind == "dirichlet" and not self.case.pinned.isdisjoint(joint.parameters):
                reasons = (
                    dict.fromkeys(joint.parameters, "in a Dirichlet group with a share that is replaced") | reasons
                )
        return reasons

    @cached_property
    def held(self) -> dict[str, str]:
        """The uncertain parameters that this case can't draw, each with the reason."""
        reasons = dict.fromkeys(self.case.horizon_parameters, "the number of cycles depends on it")
        for joint in self.graph.joints.values():
            if joint.kind == "dirichlet" and not self.case.horizon_parameters.isdisjoint(joint.parameters):
                reasons |= dict.fromkeys(joint.parameters, "the number of cycles depends on its group")
        reasons |= self.replaced
        return {name: reasons[name] for name in self.uncertain if name in reasons}

    @property
    def uncertain(self) -> list[str]:
        return [name for name, item in self.graph.parameters.items() if item.range or item.marginal]

    @property
    def range_only(self) -> list[str]:
        """The parameters that are not drawn only for want of a distribution."""
        return [name for name in self.uncertain if not self.graph.parameters[name].marginal and name not in self.held]

    @property
    def fixed(self) -> list[str]:
        """The uncertain parameters that are not drawn, for whatever reason."""
        return [name for name in self.uncertain if not self.graph.parameters[name].marginal or name in self.held]

    @property
    def why_none_drawn(self) -> str:
        if any(item.marginal for item in self.graph.parameters.values()):
            return "every parameter that has a `dist` is held fixed"
        return "no parameter has a `dist`" + ", and a `range` is not a distribution" * bool(self.range_only)

    @property
    def drawn(self) -> list[str]:
        return [name for name, item in self.graph.parameters.items() if item.marginal and name not in self.held]

    def bypassed(self, varied: Iterable[str]) -> list[str]:
        """Those that some strategy or subgroup replaces outright, so that no other value reaches it."""
        options = (*self.graph.strategies.values(), *self.graph.subgroups.values())
        replaced = {name for x in options for name, formula in x.set.items() if name not in names_used(formula)}
        return [name for name in varied if name in replaced]

    def expand(self, written: Iterable[str]) -> list[str]:
        """Parameters by name, where a family or a joint group stands for its members."""
        graph, names = self.graph, list[str]()
        for word in [written] if isinstance(written, str) else written:
            name = ", ".join(part.strip() for part in str(word).split(","))
            family = [item.name for item in graph.parameters.values() if item.family and item.family == name]
            if name in graph.definitions and not family and name not in graph.joints:
                raise UsageError(f"`{name}` is a definition; vary the parameters that it is worked out from")
            if name not in graph.parameters and (family or name in graph.joints):
                names += family or graph.joints[name].parameters
            else:
                names.append(chosen(name, [*graph.parameters, *graph.joints], "parameter"))
        return list(dict.fromkeys(names))

    def one(self, written: str) -> str:
        """A single parameter that can vary."""
        name, *others = self.expand([written])
        if others:
            raise UsageError(f"`{written}` stands for several parameters; choose one, such as `{name}`")
        if name not in self.graph.drawable:
            raise UsageError(f"`{name}` is a list or is worked out from other parameters, so it can't be varied")
        if name in self.replaced:
            raise UsageError(f"`{name}` can't be varied: it is {self.replaced[name]}")
        return name

    def lever(self, written: str, ends: Iterable[float] | None = None) -> Lever:
        """Over `ends`, else its `range`, else the central 95% of its distribution."""
        item = self.graph.parameters[self.one(written)]
        found = item.range or (item.marginal and central(item.marginal, 0.95))
        if ends is not None:
            given = finite(ends, f"the range of `{item.name}`")
            if len(given) != 2 or given[0] >= given[1]:
                raise UsageError(f"the range of `{item.name}` must be two numbers, the lower first")
            found = float(given[0]), float(given[1])
        if not found:
            raise UsageError(f"`{item.name}` has no `range` or `dist` in the model, so say how far to vary it")
        assert item.base is not None
        return Lever(item.name, item.base, *found)

    def with_shares(self, moved: Mapping[str, Floats]) -> dict[str, Floats]:
        """Where a Dirichlet group's share moves, its other shares make room in proportion."""
        settings = dict(moved)
        for joint in self.graph.joints.values():
            if joint.kind != "dirichlet" or moved.keys().isdisjoint(joint.parameters):
                continue
            left = 1 - sum(moved[name] for name in joint.parameters if name in moved)
            counts = {
                name: count for name, count in zip(joint.parameters, joint.counts, strict=True) if name not in moved
            }
            shares = {name: self.graph.parameters[name].base or 0.0 for name in counts}
            weights = shares if any(shares.values()) else counts
            total = sum(weights.values()) or 1.0
            settings |= {name: numpy.asarray(left * weight / total) for name, weight in weights.items()}
        return settings


def _settled(case: Case) -> Graph:
    settings = {**(case.graph.scenarios[case.scenario].set if case.scenario else {}), **case.overrides}
    if not settings:
        return case.graph
    findings = Findings()
    graph = settle_uncertainty(case.graph, findings, settings)
    findings.raise_errors()
    return graph


def finite(values: Iterable[float], what: str) -> Floats:
    try:
        array = numpy.array([math.nan] if isinstance(values, str) else list(values), dtype=float)
    except (TypeError, ValueError):
        array = numpy.empty(0)
    if array.ndim != 1 or not len(array) or not numpy.isfinite(array).all():
        raise UsageError(f"{what} must be finite numbers")
    return array


def whole(value: object, what: str, least: int, most: int | None = None) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not least <= int(value) <= (most or math.inf)
    ):
        raise UsageError(
            f"`{what}` must be a whole number, " + (f"from {least} to {most:,}" if most else f"{least} or more")
        )
    return int(value)
