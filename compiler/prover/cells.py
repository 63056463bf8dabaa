"""The parts into which the prover cuts time and the box."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy
from numpy.typing import NDArray

from ..expr import Expr
from ..interpret import Floats, Interpreter
from .box import Box
from .intervals import Interval, add, meet, point, sub

Indices = NDArray[numpy.intp]
_BLOCK = 100_000  # times worked on at once, to bound memory
_TIME_PARTS = 16


@dataclass(frozen=True, eq=False)
class Times:
    """Some of the points of a grid of cycles and clocks. What depends on time alone is worked out as in a run."""

    grid: Interpreter
    first_cycle: int
    cycles: Indices
    clocks: Indices

    def __len__(self) -> int:
        return len(self.cycles)

    def values(self, value: Expr) -> Floats:
        on_grid = self.grid(value)[:, :, 0]
        rows = self.cycles - self.first_cycle if on_grid.shape[0] > 1 else numpy.zeros_like(self.cycles)
        found: Floats = on_grid[rows, self.clocks if on_grid.shape[1] > 1 else 0]
        return found

    def only(self, chosen: Any) -> Self:
        return replace(self, cycles=self.cycles[chosen], clocks=self.clocks[chosen])

    def in_patches(self) -> Self:
        """In Z-order, in which any stretch of the list is close together in both cycle and clock."""
        bits = range(int(max(self.cycles.max(), self.clocks.max())).bit_length())
        keys = [times >> bit & 1 for bit in bits for times in (self.clocks, self.cycles)]
        return self.only(numpy.lexsort(keys)) if keys else self


def all_times(cycles: int, positions: int) -> Iterator[Times]:
    """Cycles 0..`cycles` at each clock below `positions`, in blocks."""
    step = max(_BLOCK // positions, 1)
    for first in range(0, cycles + 1, step):
        block, clocks = numpy.arange(first, min(first + step, cycles + 1)), numpy.arange(positions)
        yield Times(Interpreter({}, block, clocks), first, block.repeat(positions), numpy.tile(clocks, len(block)))


@dataclass(frozen=True, eq=False)
class Cells:
    """Each cell is the times from `first` up to `last`, and a box. A parameter not in `cut` has its whole range."""

    box: Box
    times: Times
    first: Indices
    last: Indices
    cut: Mapping[str, Interval]

    @classmethod
    def whole(cls, box: Box, times: Times) -> Self:
        return cls(box, times, numpy.array([0]), numpy.array([len(times)]), {})

    @classmethod
    def each_time(cls, box: Box, times: Times) -> Self:
        return cls(box, times, numpy.arange(len(times)), numpy.arange(len(times)) + 1, {})

    def __len__(self) -> int:
        return len(self.first)

    def parameter(self, name: str) -> Interval:
        return self.cut.get(name) or self.box.interval(name)

    def spread(self, values: Floats) -> Interval:
        """The least and greatest in each cell of a value for each time."""
        if len(self) == 1:
            within = values[self.first[0] : self.last[0]]
            return Interval(within.min(), within.max())
        if (self.last - self.first == 1).all():
            return point(values[self.first])
        ends, padded = numpy.column_stack([self.first, self.last]).ravel(), numpy.append(values, 0)
        return Interval(numpy.minimum.reduceat(padded, ends)[::2], numpy.maximum.reduceat(padded, ends)[::2])

    def only(self, chosen: Any) -> Self:
        cut = {name: Interval(part.low[chosen], part.high[chosen]) for name, part in self.cut.items()}
        return replace(self, first=self.first[chosen], last=self.last[chosen], cut=cut)

    def ends(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        """The low and the high ends, by parameter and cell."""
        ends = [[numpy.broadcast_to(end, len(self)) for end in self.parameter(name)] for name in names]
        low, high = numpy.array(ends, dtype=float).reshape(len(names), 2, len(self)).transpose(1, 0, 2)
        return low, high

    def cut_in_time(self) -> Self:
        lengths = self.last - self.first
        borders = self.first[:, None] + lengths[:, None] * numpy.arange(_TIME_PARTS + 1) // _TIME_PARTS
        parent, part = numpy.nonzero(borders[:, 1:] > borders[:, :-1])
        return replace(self.only(parent), first=borders[parent, part], last=borders[parent, part + 1])

    def halved(self, names: Sequence[str], along: Indices) -> Self:
        """Each cell cut in two across the parameter that `along` numbers."""
        low, high = self.ends(names)
        here = numpy.arange(len(names))[:, None] == along
        middle = numpy.clip(low / 2 + high / 2, low, high)
        low, high = (
            numpy.hstack([low, numpy.where(here, middle, low)]),
            numpy.hstack([numpy.where(here, middle, high), high]),
        )
        cut = {name: Interval(low[i], high[i]) for i, name in enumerate(names)}
        return replace(self, first=numpy.tile(self.first, 2), last=numpy.tile(self.last, 2), cut=cut)._summing_to_one()

    def _summing_to_one(self) -> Self:
        """Each member of a group narrowed to what the others leave it, and the cells that this empties dropped."""
        cut, kept = dict(self.cut), numpy.ones(len(self), dtype=bool)
        for group in (group for group in self.box.groups if group[0] in cut):
            lows = highs = point(0)
            for name in group:
                lows, highs = add(lows, point(cut[name].low)), add(highs, point(cut[name].high))
            spare, excess = sub(point(1), lows), sub(highs, point(1))
            for name in group:
                low, high = cut[name]
                cut[name] = meet(cut[name], Interval(sub(point(high), excess).low, add(point(low), spare).high))
                kept &= cut[name].defined
        return replace(self, cut=cut).only(kept)
