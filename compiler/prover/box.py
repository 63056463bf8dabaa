"""The box of parameter ranges."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy

from ..breaches import Mask
from ..interpret import Floats
from .intervals import Interval, around, hull


@dataclass(frozen=True)
class Box:
    """The members of each of `groups` sum to one."""

    ranges: Mapping[str, tuple[float, float]]
    base: Mapping[str, float]
    groups: tuple[tuple[str, ...], ...] = ()

    @cached_property
    def group_of(self) -> dict[str, tuple[str, ...]]:
        return {name: group for group in self.groups for name in group}

    def with_groups(self, names: Iterable[str]) -> list[str]:
        """These parameters, and those that sum to one with them."""
        return sorted({member for name in names for member in self.group_of.get(name, (name,))})

    def interval(self, name: str) -> Interval:
        """It holds the range's ends both as the decimals that were written and as doubles."""
        low, high = self.ranges[name]
        return hull(Interval(low, high), hull(around(Fraction(repr(low))), around(Fraction(repr(high)))))

    def moved_inside(self, names: Sequence[str], points: Floats) -> tuple[Floats, Mask]:
        """Points nearby, by name and point, that lie in the ranges with their groups summing to one, and which do."""
        low, high = numpy.array([self.ranges[name] for name in names]).reshape(-1, 2).T[:, :, None]
        points, inside = numpy.clip(points, low, high), numpy.ones(points.shape[1], dtype=bool)
        for group in (group for group in self.groups if group[0] in names):
            rows = [names.index(name) for name in group]
            missing = 1 - points[rows].sum(axis=0)
            room = numpy.where(missing > 0, high[rows] - points[rows], points[rows] - low[rows])
            moved = points[rows] + missing * (room / numpy.maximum(room.sum(axis=0), 1e-300))
            points[rows] = numpy.where(abs(missing) > 1e-15, numpy.clip(moved, low[rows], high[rows]), points[rows])
            inside &= abs(points[rows].sum(axis=0) - 1) <= 1e-15 * len(group)
        return points, inside
