"""Branch and bound: cells that the bounds don't settle are searched for a witness, and then cut smaller."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy

from ..breaches import Point
from ..interpret import Floats
from .budget import Budget, Exhausted
from .cases import Goal, by_time, met_by_cases
from .cells import Cells, Indices
from .enclosure import Enclosure
from .sharp import Facts
from .slopes import bound_by_slopes
from .witness import Search

Verdict = Literal["proved", "refuted", "undecided"]
_BATCH = 1_024
_FEW = 32  # fewer cells than this cost as much as this many, so they are cut further before the next attempt
_MOST_SLOPES = 10_000_000


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    witness: Point | None = None


PROVED, UNDECIDED = Decision("proved"), Decision("undecided")


def worst(decisions: Iterable[Decision]) -> Decision:
    """Stops at the first refutation."""
    found = PROVED
    for decision in decisions:
        if decision.witness:
            return decision
        found = found if decision is PROVED else decision
    return found


def branch_and_bound(goal: Goal, whole: Cells, effort: Budget) -> Decision:
    search = Search(goal, whole.box)
    search.probe(whole)
    search.scatter(whole)
    if search.found:
        return Decision("refuted", search.found)
    try:
        parts = by_time(goal, whole.times.in_patches())
        return worst(
            _subdivide(Search(part, whole.box), Cells.whole(whole.box, times), effort) for part, times in parts
        )
    except Exhausted:
        return UNDECIDED


def _subdivide(search: Search, whole: Cells, effort: Budget) -> Decision:
    """The widest cells go first, so that a hard spot can't hide a plain fault elsewhere."""
    verdict, waiting = PROVED, deque([(whole, 0)])
    while waiting:
        cells, level = waiting.popleft()
        cells = _unsettled(cells, search, effort)
        if not len(cells):
            continue
        moves = search.probe(cells)
        if search.found:
            return Decision("refuted", search.found)
        wide = _widths(cells, search).any(axis=0)
        if (cells.last - cells.first > 1).any() and (level < 2 or level % 2 or not wide.all()):
            parts = cells.cut_in_time()
        elif wide.all():
            # A parameter that cancels out moves nothing and may still spoil the bounds, so width has its turn.
            parts = _cut(cells, search, None if level % 3 == 1 else moves)
        else:
            parts, verdict = cells.only(wide), UNDECIDED
        waiting += [(parts.only(slice(at, at + _BATCH)), level + 1) for at in range(0, len(parts), _BATCH)]
    return verdict


def _unsettled(cells: Cells, search: Search, effort: Budget) -> Cells:
    goal, plain, count = search.goal, Enclosure(cells), len(search.names)
    effort.spend(len(cells), search.size)
    met = goal.met(plain)
    if not met.all() and 0 < count * len(cells) * search.size < _MOST_SLOPES:
        effort.spend(len(cells) * count, 3 * search.size)
        met |= goal.allows(bound_by_slopes(goal.value, search.names, plain))
    cells = cells.only(~met)
    return cells.only(~met_by_cases(goal, cells, effort, Facts())) if len(cells) else cells


def _widths(cells: Cells, search: Search) -> Floats:
    """By parameter and cell, as a share of the whole range; 0 where it is too narrow to halve."""
    low, high = cells.ends(search.names)
    ranges = numpy.array([cells.box.ranges[name] for name in search.names]).reshape(-1, 2)
    shares = (high - low) / numpy.maximum(ranges[:, 1:] - ranges[:, :1], 1e-300)
    return numpy.where((shares > 1e-18) & (high - low > 1e-14 * numpy.maximum(abs(low), abs(high))), shares, 0)


def _cut(cells: Cells, search: Search, moves: Floats | None) -> Cells:
    """Halve each cell across the parameter that moves the value most, or else the widest."""
    while True:
        widths = _widths(cells, search)
        along: Indices = (widths if moves is None else numpy.where(widths > 0, moves + 1e-300 * widths, -1)).argmax(0)
        if moves is not None:
            moves = numpy.tile(numpy.where(numpy.arange(len(moves))[:, None] == along, moves / 2, moves), 2)
        count, cells = len(cells), cells.halved(search.names, along)
        if len(cells) >= _FEW or len(cells) != 2 * count:
            return cells
