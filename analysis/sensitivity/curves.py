"""Acceptability and the value of perfect information, over willingness to pay."""

import math
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import UsageError
from ..comparison import Perspective
from ..frontier import frontier
from .decisions import best, net_benefits, shortfalls, wins
from .psa import Simulation

_STEPS = 100
_BLOCK = 8_192  # draws at a time, so that they stay in the cache


@dataclass(frozen=True)
class Curves:
    """At each willingness to pay: each strategy's share of the draws, and the one with the best mean net benefit.

    `switches` are the values at which that one changes: the ICERs of the means.
    """

    subgroup: str | None
    wtp: list[float]
    acceptability: dict[str, list[float]]
    frontier: list[str]
    evpi: list[float]
    switches: list[float]


def costs_and_effects(simulation: Simulation, view: Perspective, subgroup: str | None) -> tuple[Floats, Floats]:
    if view.cost is None:
        raise UsageError("this needs a cost, and the model has no outcome of that kind; name one with `cost`")
    return simulation.of(view.cost, subgroup), simulation.of(view.effect, subgroup)


def checked_reach(max_wtp: float | None) -> float | None:
    if max_wtp is not None and not (math.isfinite(max_wtp) and max_wtp > 0):
        raise UsageError("the highest willingness to pay must be a number above 0")
    return max_wtp


def curves(simulation: Simulation, view: Perspective, subgroup: str | None, highest: float | None) -> Curves:
    """In even steps up to `highest`: by default twice the wtp, or with none about twice the last ICER."""
    costs, effects = costs_and_effects(simulation, view, subgroup)
    icers = [x.icer for x in frontier(costs.mean(axis=1).tolist(), effects.mean(axis=1).tolist()) if x.icer]
    highest = highest or 2 * (view.wtp or float(f"{max(icers, default=50_000):.1g}"))
    switches = sorted({icer for icer in icers if icer <= highest})
    grid = numpy.unique([*(highest * numpy.arange(_STEPS + 1) / _STEPS), *switches, min(view.wtp or 0, highest)])
    names = list(simulation.totals.graph.strategies)
    chosen = best(net_benefits(grid, effects.mean(axis=1)[:, None], costs.mean(axis=1)[:, None]))
    won, lost = numpy.zeros((len(grid), len(names))), numpy.zeros(len(grid))
    for first in range(0, simulation.kept, _BLOCK):
        cost, effect = costs[:, first : first + _BLOCK].copy(), effects[:, first : first + _BLOCK].copy()
        most_cost, most_effect = abs(cost).max(), abs(effect).max()
        for k, wtp in enumerate(grid):
            behind = shortfalls(wtp, effect, cost, max(wtp * most_effect, most_cost))
            won[k] += wins(-behind)
            lost[k] += behind[chosen[k]].sum()
    shares = dict(zip(names, (won.T / simulation.kept).tolist(), strict=True))
    return Curves(
        subgroup, grid.tolist(), shares, [names[i] for i in chosen], (lost / simulation.kept).tolist(), switches
    )
