"""Rounding error, taken out of results before people read them. JSON and CSV keep it.

A difference is noise if it is tiny beside the totals that it was taken from, whatever its own size.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.comparison import Line, Perspective
from ..analysis.sensitivity.decisions import ROUNDING


def settled(value: float, scale: float) -> float:
    """`scale` is the size of what the value was worked out from."""
    return 0.0 if abs(value) <= ROUNDING * abs(scale) else value


def settled_line(line: Line, cost: str | None) -> Line:
    increments = {name: settled(extra, line.outcomes[name]) for name, extra in line.increments.items()}
    if cost is None:
        return replace(line, increments=increments)
    scale = benefit_scale(line, cost)
    return replace(
        line,
        increments=increments,
        icer_vs_comparator=line.icer_vs_comparator and (line.icer_vs_comparator if increments[cost] else 0.0),
        net_benefit=line.net_benefit and settled(line.net_benefit, line.outcomes[cost]),
        incremental_net_benefit=line.incremental_net_benefit and settled(line.incremental_net_benefit, scale),
    )


def benefit_scale(line: Line, cost: str) -> float:
    """The size of the terms of net benefit, in the strategy and in the comparator."""
    return abs(line.outcomes[cost]) + abs(line.increments[cost]) + abs(line.net_benefit or 0.0)


def leading(lines: Sequence[Line], view: Perspective) -> list[Line]:
    """Those with the highest net benefit, or lacking that the greatest effect, ties included."""
    scores = [line.outcomes[view.effect] if line.net_benefit is None else line.net_benefit for line in lines]
    scales = [benefit_scale(line, view.cost) if view.cost else line.outcomes[view.effect] for line in lines]
    top = max(scores)
    return [line for line, score, scale in zip(lines, scores, scales, strict=True) if not settled(top - score, scale)]
