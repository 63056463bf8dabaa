"""The lines that arrows may follow: a few through each row and column of nodes, and tracks in the gaps between."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy

from .merit import Array


@dataclass
class Axis:
    """The columns or the rows. `before` and `after` are the room that frames and loops take beside each."""

    sizes: Sequence[float]
    before: Sequence[float]
    after: Sequence[float]
    ports: int
    tracks: int
    spacing: float

    def lines(self, first: int, last: int) -> range:
        """Those from one cell to another."""
        period = self.tracks + self.ports
        return range(first * period + self.tracks, (last + 1) * period)

    def middle(self, cell: int) -> int:
        return self.lines(cell, cell)[self.ports // 2]

    @property
    def tolls(self) -> Array:
        """Arrows keep to the middle of a row or a gap where they can."""
        through = 0.12 * (numpy.arange(self.ports) != self.ports // 2)
        gap = 0.03 + 0.02 * abs(numpy.arange(self.tracks) - (self.tracks - 1) / 2)
        return numpy.concatenate([*[gap, through] * len(self.sizes), gap])

    def positions(self, used: Container[int] | None = None, least_gap: float = 0.0) -> Array:
        """Where each line is. Only the tracks in `used` take up room."""
        found: list[float] = []
        edge, margin = 0.0, 6.5 + self.spacing * 0.9
        for cell in range(len(self.sizes) + 1):
            taken = [used is None or len(found) + track in used for track in range(self.tracks)]
            band = self.spacing * (sum(taken) - 1)
            behind = self.after[cell - 1] if cell else 0.0
            ahead = self.before[cell] if cell < len(self.sizes) else 0.0
            gap = 2 * margin + band if any(taken) else 17.0
            if 0 < cell < len(self.sizes):
                gap = max(gap, least_gap - behind - ahead)
            first = edge + behind + (gap - band) / 2
            found += [first + self.spacing * sum(taken[:track]) for track in range(self.tracks)]
            if cell < len(self.sizes):
                size = self.sizes[cell]
                edge += behind + gap + ahead + size
                reach = [-size / 2 + 9, -7, 0, 7, size / 2 - 9] if self.ports == 5 else [-6.5, 0, 6.5]
                found += [edge - size / 2 + offset for offset in reach]
        return numpy.array(found)
