"""Routing arrows along the lines of a lattice, with few bends and fewer crossings.

Arrows from one place may begin together, and arrows to one place may end together. No arrow forks after it has
been joined, so every way that the eye can follow is an arrow of the model.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .merit import Array

Spot = tuple[int, int]  # the numbers of a vertical and a horizontal line
WAYS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_BEND, _CROSSING, _TRESPASS, _SHUT, _REACH = 55.0, 110.0, 0.8, 1e7, 1e5
_SHARED = 0.6  # what a point of length costs on another arrow's way
# What it costs to go from one way into another: at a free spot, and at one that an arrow passes already.
_TURNING, _ACROSS = (
    numpy.array([numpy.roll(costs, way) for way in range(4)])
    for costs in ([0, _BEND, _SHUT, _BEND], [_CROSSING, _SHUT, _SHUT, _SHUT])
)
_TURNS = [[(way, cost) for way, cost in enumerate(row) if cost < _SHUT] for row in _TURNING.tolist()]


class Area(NamedTuple):
    """The lines that run through a node or a frame."""

    columns: range
    rows: range

    @property
    def window(self) -> tuple[slice, slice]:
        return slice(self.columns.start, self.columns.stop), slice(self.rows.start, self.rows.stop)

    def holds(self, other: "Area") -> bool:
        return all(mine.start <= its.start and its.stop <= mine.stop for mine, its in zip(self, other, strict=True))

    def ports(self, xs: Array, ys: Array) -> Iterator[tuple[Spot, int, float]]:
        """Where an arrow can leave, which way, and the cost of its being off the middle of the side."""
        for way, (dx, dy) in enumerate(WAYS):
            side, at = (self.rows, ys) if dx else (self.columns, xs)
            middle, long = (at[side[0]] + at[side[-1]]) / 2, len(side) > 5
            for line in side:
                spot = (self.columns[-(dx > 0)], line) if dx else (line, self.rows[-(dy > 0)])
                off = abs(at[line] - middle)
                yield spot, way, way / 2 + (0.05 * off if long else min(1.1 * off + 5 * (off > 1), _BEND + off / 3))


@dataclass(frozen=True)
class Wire:
    """Wires share a way only with those of their own `kind`. `fork` and `join` are what sharing costs."""

    tail: Area
    head: Area
    kind: Hashable
    fork: float = 0.0
    join: float = 0.0


class Router:
    """`xs` and `ys` say where the lines are. `tolls` is an extra cost for each point of length along each line."""

    def __init__(self, xs: Array, ys: Array, tolls: tuple[Array, Array], nodes: Sequence[Area], frames: Sequence[Area]):
        self._lines, self._shape, self._frames = (xs, ys), (len(xs), len(ys)), frames
        self._steps = numpy.full((*self._shape, 4), _SHUT)
        self._steps[:-1, :, 0] = self._steps[1:, :, 2] = numpy.diff(xs)[:, None] * (1 + tolls[1])
        self._steps[:, :-1, 1] = self._steps[:, 1:, 3] = numpy.diff(ys) * (1 + tolls[0][:, None])
        self._solid = numpy.zeros(self._shape, dtype=bool)
        for node in nodes:
            self._solid[node.window] = True
        self._users: dict[Spot, list[tuple[Wire, int]]] = defaultdict(list)  # with the ways in which they lead from it
        self._visits = numpy.zeros(self._shape, dtype=int)
        self._taken = numpy.zeros((*self._shape, 4), dtype=int)
        self._closed: list[tuple[tuple[int, int, int], Area | None]] = []
        self.paths: dict[Wire, list[Spot]] = {}
        # A state is a spot and the way that one came. It leads to four others, and the last state leads to all.
        self._count = self._steps.size
        spots = numpy.arange(self._count // 4).reshape(self._shape)
        self._next = numpy.stack([numpy.roll(spots, (-dx, -dy), (0, 1)) * 4 + i for i, (dx, dy) in enumerate(WAYS)], -1)
        targets = numpy.concatenate([self._next[:, :, None].repeat(4, axis=2).ravel(), numpy.arange(self._count)])
        starts = numpy.append(numpy.arange(self._count + 1) * 4, len(targets))
        self._graph = csr_array(
            (numpy.ones(len(targets)), targets.astype(numpy.int32), starts.astype(numpy.int32)),
            shape=(self._count + 1,) * 2,
        )

    def close(self, spot: Spot, way: int, but: Area | None = None) -> None:
        """Keep arrows off one step, in both directions, unless they begin or end at `but`."""
        self._closed += [((*spot, way), but), ((*_step(spot, way), (way + 2) % 4), but)]

    def is_free(self, path: list[Spot]) -> bool:
        steps = [(*a, _way(a, b)) for a, b in pairwise(path)]
        blocked = any(self._solid[spot] for spot in path[1:-1])
        return not blocked and not any(self._taken[step] for step in steps)

    def lay(self, wire: Wire, path: list[Spot]) -> None:
        self.paths[wire] = path
        for spot, way in _leads(path):
            self._taken[*spot, way] += 1
            self._users[spot].append((wire, way))
        for spot in path[1:-1]:
            self._visits[spot] += 1

    def lift(self, wire: Wire) -> list[Spot]:
        path = self.paths.pop(wire)
        for spot, way in _leads(path):
            self._taken[*spot, way] -= 1
            self._users[spot].remove((wire, way))
        for spot in path[1:-1]:
            self._visits[spot] -= 1
        return path

    @property
    def tangle(self) -> float:
        """The cost of the bends and crossings of what has been laid."""
        bends = {b for path in self.paths.values() for b in corners(path)[1:-1]}
        return float(_BEND * len(bends) + 2 * _CROSSING * (self._taken > 0).all(axis=2).sum())

    @property
    def ink(self) -> float:
        return float(self._steps[self._taken > 0].sum() / 2)

    def find(self, wire: Wire) -> list[Spot] | None:
        steps = numpy.where(self._taken > 0, _SHUT, self._steps)
        for step, but in self._closed:
            if but not in (wire.tail, wire.head):
                steps[step] = _SHUT
        for frame in self._frames:
            if not frame.holds(wire.tail) and not frame.holds(wire.head):
                steps[frame.window] *= 1 + _TRESPASS
        begins, before = numpy.full(self._count, _SHUT), {}
        for path, cost, ways in self._beginnings(wire):
            for way, extra in ways:
                state, total = self._next[*path[-1], way], cost + extra + steps[*path[-1], way]
                if total < begins[state]:
                    begins[state], before[state] = total, path
        steps[self._solid] = steps[wire.tail.window] = steps[wire.head.window] = _SHUT
        turns = numpy.where(self._visits[..., None, None] > 0, _ACROSS, _TURNING)
        self._graph.data = numpy.concatenate([(turns + steps[:, :, None]).ravel(), begins])
        (costs,), (came,) = dijkstra(self._graph, indices=[self._count], return_predecessors=True, limit=_REACH)
        arrivals = costs[:-1].reshape(*self._shape, 4)
        endings = [
            (arrivals[*path[0], way] + cost + extra, way, path)
            for path, cost, ways in self._endings(wire)
            for way, extra in ways
        ]
        total, way, after = min(endings, key=lambda ending: ending[0])
        if total > _REACH:
            return None
        state, between = (after[0][0] * self._shape[1] + after[0][1]) * 4 + way, []
        while came[state] != self._count:
            state = int(came[state])
            between.append(divmod(state // 4, self._shape[1]))
        return [*before[state], *between[::-1], *after]

    def _beginnings(self, wire: Wire) -> Iterator[tuple[list[Spot], float, list[tuple[int, float]]]]:
        """Paths that a wire may begin with, what each costs, and the ways on from it with their costs."""
        for spot, way, off_centre in wire.tail.ports(*self._lines):
            yield [spot], off_centre, [(way, 0.0)]
        for other, path in self.paths.items():
            if other.tail == wire.tail and other.kind == wire.kind:
                for i, cost in self._shareable(path, wire, 0):
                    came = _way(path[i - 1], path[i])
                    yield path[: i + 1], cost + wire.fork, _TURNS[came]

    def _endings(self, wire: Wire) -> Iterator[tuple[list[Spot], float, list[tuple[int, float]]]]:
        for spot, way, off_centre in wire.head.ports(*self._lines):
            yield [spot], off_centre, [((way + 2) % 4, 0.0)]
        for other, path in self.paths.items():
            if other.head == wire.head and other.kind == wire.kind:
                for i, cost in self._shareable(path[::-1], wire, 1):
                    goes = _way(path[-1 - i], path[-i])
                    yield path[-1 - i :], cost + wire.join, _TURNS[goes]

    def _shareable(self, path: list[Spot], wire: Wire, end: int) -> Iterator[tuple[int, float]]:
        """The spots up to which a path, read from the wire's tail or head, carries only wires with that same end."""
        cost, own = 0.0, (wire.tail, wire.head)[end]
        for i in range(1, len(path) - 1):
            strange = [way for user, way in self._users[path[i]] if (user.tail, user.head)[end] != own]
            if strange and (_way(path[i], path[i - 1]) in strange or _way(path[i], path[i + 1]) in strange):
                return
            cost += _SHARED * self._steps[*path[i - 1], _way(path[i - 1], path[i])]
            if not strange:
                yield i, cost


def corners(path: list[Spot]) -> list[Spot]:
    turns = [b for a, b, c in zip(path, path[1:], path[2:], strict=False) if _way(a, b) != _way(b, c)]
    return [path[0], *turns, path[-1]]


def _leads(path: list[Spot]) -> Iterator[tuple[Spot, int]]:
    """Each step of a path, from both of its ends."""
    for a, b in pairwise(path):
        yield from ((a, _way(a, b)), (b, _way(b, a)))


def _way(a: Spot, b: Spot) -> int:
    return WAYS.index((b[0] - a[0], b[1] - a[1]))


def _step(spot: Spot, way: int) -> Spot:
    return spot[0] + WAYS[way][0], spot[1] + WAYS[way][1]
