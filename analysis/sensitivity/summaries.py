"""What the draws of a probabilistic analysis say of each strategy."""

import math
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from ..comparison import Perspective
from .decisions import difference, net_benefits, wins
from .psa import Simulation


@dataclass(frozen=True)
class Estimate:
    """`low` and `high` are the 2.5th and 97.5th percentiles of the draws. `mc_error` is the mean's standard error."""

    mean: float
    sd: float
    low: float
    high: float
    mc_error: float


@dataclass(frozen=True)
class Summary:
    """One strategy in one population. Each `p_` is a share of the draws. What needs a cost or a wtp may be None.

    `increments`, `p_beats_comparator`, `quadrants` and `icer_interval` are against the comparator. There is an
    interval for the ICER only if the extra effect has one sign in every draw.
    """

    strategy: str
    label: str
    subgroup: str | None
    outcomes: dict[str, Estimate]
    increments: dict[str, Estimate]
    net_benefit: Estimate | None
    incremental_net_benefit: Estimate | None
    p_best: float | None
    p_dearest: float | None
    p_cheapest: float | None
    p_most_effective: float
    p_beats_comparator: float | None
    quadrants: dict[str, float] | None
    icer_interval: list[float] | None


def estimate(values: Floats) -> Estimate:
    low, high = numpy.quantile(values, [0.025, 0.975]).tolist()
    sd = float(values.std(ddof=1)) if values.min() < values.max() else 0.0
    return Estimate(float(values.mean()), sd, low, high, sd / math.sqrt(len(values)))


def ellipse(x: Floats, y: Floats) -> Floats:
    """The outline that holds 95% of a normal distribution with the draws' means and covariance."""
    variances, directions = numpy.linalg.eigh(numpy.cov(x, y))
    turn, radii = numpy.linspace(0, 2 * math.pi, 97), numpy.sqrt(-2 * math.log(0.05) * variances.clip(0))
    return numpy.asarray((directions * radii) @ [numpy.cos(turn), numpy.sin(turn)] + [[x.mean()], [y.mean()]])


def summarise(simulation: Simulation, view: Perspective, subgroup: str | None) -> list[Summary]:
    graph, count = simulation.totals.graph, simulation.kept
    base = list(graph.strategies).index(view.comparator)

    def estimates(values: Floats) -> list[tuple[Estimate, Estimate]]:
        return [(estimate(row), estimate(difference(row, values[base]))) for row in values]

    def shares(scores: Floats | None) -> list[float] | list[None]:
        return [None] * len(graph.strategies) if scores is None else (wins(scores) / count).tolist()

    outcomes = {name: estimates(simulation.of(name, subgroup)) for name in graph.outcomes}
    effects, costs = simulation.of(view.effect, subgroup), simulation.of(view.cost, subgroup) if view.cost else None
    benefits = net_benefits(view.wtp, effects, costs) if costs is not None and view.wtp is not None else None
    benefit = None if benefits is None else estimates(benefits)
    best, effective, dearest = shares(benefits), wins(effects) / count, shares(costs)
    cheapest = shares(None if costs is None else -costs)
    summaries = []
    for i, strategy in enumerate(graph.strategies.values()):
        quadrants = interval = beats = None
        if costs is not None and i != base:
            extra, gain = difference(costs[i], costs[base]), difference(effects[i], effects[base])
            quadrants = _quadrants(extra, gain)
            if gain.min() > 0 or gain.max() < 0:
                interval = numpy.quantile(extra / gain, [0.025, 0.975]).tolist()
        if benefits is not None and i != base:
            beats = float(wins(benefits[[i, base]])[0] / count)
        summaries.append(
            Summary(
                strategy=strategy.name,
                label=strategy.label,
                subgroup=subgroup,
                outcomes={name: found[i][0] for name, found in outcomes.items()},
                increments={name: found[i][1] for name, found in outcomes.items()},
                net_benefit=benefit[i][0] if benefit else None,
                incremental_net_benefit=benefit[i][1] if benefit else None,
                p_best=best[i],
                p_dearest=dearest[i],
                p_cheapest=cheapest[i],
                p_most_effective=float(effective[i]),
                p_beats_comparator=beats,
                quadrants=quadrants,
                icer_interval=interval,
            )
        )
    return summaries


def _quadrants(extra: Floats, gain: Floats) -> dict[str, float]:
    """Draws on an axis are in no quadrant."""
    return {
        f"{cost}_{effect}": float(numpy.mean(by_cost & by_effect))
        for cost, by_cost in (("dearer", extra > 0), ("cheaper", extra < 0))
        for effect, by_effect in (("better", gain > 0), ("worse", gain < 0))
    }
