"""The cost-effectiveness frontier: dominance, extended dominance and ICERs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

Status = Literal["frontier", "dominated", "extended"]
_ROUNDING = 1e-12  # totals this close, relative to the largest, are a tie


@dataclass(frozen=True)
class Standing:
    """`icer` is against `previous`, the next cheaper strategy on the frontier."""

    status: Status
    previous: int | None = None
    icer: float | None = None


def frontier(costs: Sequence[float], effects: Sequence[float]) -> list[Standing]:
    """Strategies on a line between two others stay on the frontier. Of two equal ones, the later is dominated."""
    cost_tie, effect_tie = (_ROUNDING * max(map(abs, values)) for values in (costs, effects))

    def beats(a: int, b: int) -> bool:
        saving, gain = costs[b] - costs[a], effects[a] - effects[b]
        return saving >= -cost_tie and gain >= -effect_tie and (saving > cost_tie or gain > effect_tie or a < b)

    def above_line(a: int, b: int, c: int) -> bool:
        slope = (costs[c] - costs[a]) / (effects[c] - effects[a])
        return costs[b] - costs[a] - slope * (effects[b] - effects[a]) > cost_tie + slope * effect_tie

    everyone = range(len(costs))
    undominated = sorted((b for b in everyone if not any(beats(a, b) for a in everyone)), key=costs.__getitem__)
    hull: list[int] = []
    for candidate in undominated:
        while len(hull) > 1 and above_line(hull[-2], hull[-1], candidate):
            hull.pop()
        hull.append(candidate)
    standings = [Standing("extended" if i in undominated else "dominated") for i in everyone]
    for i in hull[:1]:
        standings[i] = Standing("frontier")
    for a, b in pairwise(hull):
        standings[b] = Standing("frontier", a, (costs[b] - costs[a]) / (effects[b] - effects[a]))
    return standings


def ratio(cost: float, effect: float, scale: float) -> float | None:
    """Extra cost for each unit of extra effect, or None if the effects, whose size is `scale`, are a tie."""
    return cost / effect if abs(effect) > _ROUNDING * abs(scale) else None
