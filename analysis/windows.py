"""Totals by cycle, and for a window of time."""

import math

import numpy

from ..compiler.case import Case
from ..compiler.interpret import Floats
from ..compiler.totals import Totals
from ..dsl.diagnostics import UsageError

Window = tuple[float, float]  # years since the start


def by_cycle(
    case: Case, totals: Totals, outcome: str, subgroup: str | None = None, *, discounted: bool = True
) -> Floats:
    """Shape (draws, strategies, 1 + cycles): what is earned before the first cycle, then in each. Needs detail.

    A boundary belongs to the cycle that it opens under the "start" correction and to the one that it closes
    under "end". Under any other, the two share it equally.
    """
    if subgroup is None and case.graph.pooling:
        groups = [by_cycle(case, totals, outcome, name, discounted=discounted) for name in case.graph.subgroups]
        return sum((w[:, None, None] * x for w, x in zip(totals.weights, groups, strict=True)), numpy.zeros(()))
    earned = numpy.zeros(())
    for part in case.graph.parts_of(outcome):
        slots, item = totals.by_slot(part, subgroup, discounted=discounted), case.graph.outcomes[part]
        boundaries = slots[..., 1::2]
        closing = numpy.full(
            boundaries.shape[-1], 0.5 if item.weights else {"start": 0, "end": 1}.get(item.correction, 0.5), dtype=float
        )
        closing[0], closing[case.cycles[subgroup]] = 0, 1
        amounts = slots[..., 0::2].copy()
        amounts[..., 1:] += (boundaries * closing)[..., 1:] + (boundaries * (1 - closing))[..., :-1]
        earned = earned + amounts
    return earned


def within(
    case: Case, totals: Totals, outcome: str, window: Window, subgroup: str | None = None, *, discounted: bool = True
) -> Floats:
    """Shape (draws, strategies). A window from 0 includes what is earned before the first cycle."""
    first, last = (boundary_at(case, years) for years in window)
    if first >= last and (first, last) != (0, 0):
        raise UsageError("a window must end after it begins")
    amounts = by_cycle(case, totals, outcome, subgroup, discounted=discounted)
    total: Floats = amounts[..., first + 1 if first else 0 : last + 1].sum(axis=-1)
    return total


def boundary_at(case: Case, years: float) -> int:
    """The boundary that lies so many years after the start."""
    length, horizon = float(case.graph.cycle_length), max(case.cycles.values())
    if not math.isfinite(years) or not 0 <= years / length <= horizon + 1e-6:
        raise UsageError(f"year {years:g} is outside the model's run, from 0 to {horizon * length:g}")
    if abs(years / length - round(years / length)) > 1e-6:
        below = math.floor(years / length) * length
        raise UsageError(f"year {years:g} falls within a cycle; choose {below:.10g} or {below + length:.10g}")
    return round(years / length)
