"""Looking for values at which a goal fails. Finding none shows nothing."""

from collections.abc import Mapping

import numpy

from ..breaches import Point
from ..expr import parameters_in, walk
from ..interpret import Floats, Interpreter
from .box import Box
from .cases import Goal
from .cells import Cells, Indices, Times
from .intervals import point

_SCATTERED = 200
_DIGITS = range(3, 18)
_MOST_VALUES = 400_000


class _AtPoints(Interpreter):
    """Each draw at a time of its own."""

    def __init__(self, parameters: Mapping[str, Floats], cycles: Indices, clocks: Indices) -> None:
        super().__init__(parameters)
        self._cycle, self._clock = (times.astype(float).reshape(1, 1, -1) for times in (cycles, clocks))


class Search:
    """Points are arrays by parameter, in the order of `names`, and then by point."""

    def __init__(self, goal: Goal, box: Box) -> None:
        self.goal, self.box = goal, box
        self.names = box.with_groups(parameters_in([goal.value, goal.live]))
        self.size = sum(1 for _ in walk([goal.value, goal.live]))
        self.found: Point | None = None

    def scatter(self, cells: Cells) -> None:
        """Try corners and inner points of one cell, at any of its times. They are the same in every run."""
        random, (low, high) = numpy.random.default_rng(0), cells.ends(self.names)
        shares = random.random((len(self.names), _SCATTERED))
        shares[:, ::2] = shares[:, ::2].round()
        self._try(low * (1 - shares) + high * shares, cells.times, random.integers(len(cells.times), size=_SCATTERED))

    def probe(self, cells: Cells) -> Floats:
        """Try each cell's middle, faces and likeliest corners. Gives how far each parameter moves the value there."""
        low, high = cells.ends(self.names)
        middle, count = low / 2 + high / 2, len(self.names)
        self._try(_roundest(low, high), cells.times, cells.first)
        if not count or count * count * len(cells) > _MOST_VALUES:
            for ends in (low, high):
                self._try(ends, cells.times, cells.first)
            return numpy.ones_like(low)
        own = numpy.eye(count, dtype=bool)[:, :, None]
        faces = [numpy.where(own, ends[:, None], middle[:, None]).reshape(count, -1) for ends in (low, high)]
        for times in (cells.first, cells.last - 1)[: 1 + (cells.last - cells.first > 1).any()]:
            down, up = (self._try(face, cells.times, numpy.tile(times, count)).reshape(count, -1) for face in faces)
            centre = self._try(middle, cells.times, times)
            for corner in (numpy.where(down <= up, low, high), numpy.where(down <= up, high, low)):
                self._try(corner, cells.times, times)
        moves: Floats = numpy.nan_to_num(abs(down - centre) + abs(up - centre), nan=1, posinf=1)
        return moves

    def _try(self, points: Floats, times: Times, chosen: Indices) -> Floats:
        """The goal's values. The first point at which it fails is kept."""
        points, values, failing = self._evaluate(points, times.cycles[chosen], times.clocks[chosen])
        if self.found is None and len(failing):
            self.found = self._tidied(points[:, failing[:1]], times, int(chosen[failing[0]]))
        return values

    def _tidied(self, failing: Floats, times: Times, at: int) -> Point:
        """The same fault in as few digits as will do, and at its earliest."""
        rounded = numpy.array([[float(f"{x:.{digits}g}") for digits in _DIGITS] for x in failing[:, 0]])
        same = times.only([at] * len(_DIGITS))
        short, _, still = self._evaluate(rounded.reshape(-1, len(_DIGITS)), same.cycles, same.clocks)
        best = short[:, still[:1]] if len(still) else failing
        when = [at, *self._evaluate(best, times.cycles, times.clocks)[2].tolist()]
        cycle, clock = min(zip(times.cycles[when].tolist(), times.clocks[when].tolist(), strict=True))
        return Point(dict(zip(self.names, best[:, 0].tolist(), strict=True)), cycle, clock)

    def _evaluate(self, points: Floats, cycles: Indices, clocks: Indices) -> tuple[Floats, Floats, Indices]:
        """The points moved into the box, the values there, and which of them fail."""
        points, inside = self.box.moved_inside(self.names, points)
        at = _AtPoints(dict(zip(self.names, points, strict=True)), cycles, clocks)
        values, live = (numpy.broadcast_to(at(x).ravel(), len(cycles)) for x in (self.goal.value, self.goal.live))
        holds = self.goal.allows(point(values))
        return points, values, numpy.flatnonzero(inside & ~holds & (abs(live) > 0))


def _roundest(low: Floats, high: Floats) -> Floats:
    """A short decimal in each cell, since a fault at one exact value is likely to be at such a number."""
    scale = 10.0 ** numpy.floor(-numpy.log10(numpy.maximum(high - low, 1e-200)))
    nearest: Floats = numpy.clip(numpy.round((low / 2 + high / 2) * scale) / scale, low, high)
    return nearest
