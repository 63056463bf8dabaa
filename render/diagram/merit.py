"""How bad an arrangement of nodes is, for many arrangements at once."""

from itertools import combinations
from typing import Any

import numpy
from numpy.typing import NDArray

from .puzzle import Puzzle
from .scene import A4, LEGIBLE
from .text import SIZE

Array = NDArray[Any]
_CROSSING, _BEND, _DETOUR, _LENGTH = 7.0, 3.0, 7.0, 1.3
_BACKWARDS, _AGAINST, _OUT_OF_LINE, _KINK = 9.0, 2.6, 1.5, 1.5
_LEGEND = 60  # points of the page's height that are kept for it


def _columns(pairs: Any, count: int = 2) -> Array:
    return numpy.array(list(pairs), dtype=int).reshape(-1, count).T


class Merit:
    """Arrangements are arrays of axis, node and candidate. `down` says for each candidate which way it reads."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, count = puzzle, puzzle.count
        self._frames = [numpy.array(frame) for frame in puzzle.frames]
        self._tails, self._heads, onwards = _columns(puzzle.links, 3)
        self._onwards = onwards.astype(bool)[:, None]
        self._to_death = numpy.isin(self._heads, puzzle.last)[:, None]
        self._living = ~self._to_death | numpy.isin(self._tails, puzzle.last)[:, None]
        holds = list(map(set, puzzle.holds))
        apart = (self._tails[:, None] != self._tails) & (self._heads[:, None] != self._heads)
        self._may_cross = numpy.nonzero(numpy.triu(apart))
        # The ends of an arrow are its nodes, or if it has a frame two points of its own, numbered after the nodes.
        self._framed = numpy.flatnonzero(numpy.maximum(self._tails, self._heads) >= count)
        self._points = numpy.stack([self._tails, self._heads])
        self._points[:, self._framed] = count + numpy.arange(2 * len(self._framed)).reshape(2, -1)
        course = [i for i, (_, head, forwards) in enumerate(puzzle.links) if forwards and head not in puzzle.last]
        into, out = ([[i for i in course if puzzle.links[i][end] == n] for n in range(count)] for end in (1, 0))
        self._runs = _columns((a[0], b[0]) for a, b in zip(into, out, strict=True) if len(a) == len(b) == 1)
        self._strangers = _columns(
            (a, b) for a, b in combinations(range(len(holds)), 2) if b >= count and holds[a].isdisjoint(holds[b])
        )
        self._pairs = _columns(combinations(range(count), 2))
        self._akin, self._level, self._ordered = map(_columns, (puzzle.akin, puzzle.level, puzzle.ordered))

    def __call__(self, at: Array, down: Array) -> tuple[Array, Array]:
        """The cost of each candidate, and how many rules it breaks."""
        low = numpy.concatenate([at, *(at[:, frame].min(axis=1, keepdims=True) for frame in self._frames)], axis=1)
        high = numpy.concatenate([at, *(at[:, frame].max(axis=1, keepdims=True) for frame in self._frames)], axis=1)
        cost = self._arrows(at, low, high, down) + self._page(at, down)
        cost += 0.7 * (high - low + 1)[:, self._puzzle.count :].prod(axis=0).sum(axis=0)
        cost += _OUT_OF_LINE * (at[:, self._akin[0]] != at[:, self._akin[1]]).all(axis=0).sum(axis=0)
        cell = at[0] * 128 + at[1]
        broken = (cell[self._pairs[0]] == cell[self._pairs[1]]).sum(axis=0)
        a, b = self._strangers
        broken += ((low[:, a] <= high[:, b]) & (low[:, b] <= high[:, a])).all(axis=0).sum(axis=0)
        along, across = numpy.where(down, at[::-1], at)
        cost += 0.15 * (across.max(axis=0) - across[list(self._puzzle.last)]).sum(axis=0)
        broken += abs(along[self._level[0]] - along[self._level[1]]).sum(axis=0)
        broken += numpy.maximum(across[self._ordered[0]] - across[self._ordered[1]] + 1, 0).sum(axis=0)
        return cost, broken

    def _arrows(self, at: Array, low: Array, high: Array, down: Array) -> Array:
        tails, heads = self._tails, self._heads
        start = numpy.minimum(numpy.maximum(low[:, heads], low[:, tails]), high[:, tails])
        end = numpy.minimum(numpy.maximum(start, low[:, heads]), high[:, heads])
        step = end - start
        along, across = numpy.where(down, step[::-1], step)
        bent = (step != 0).all(axis=0)
        cost = _LENGTH * abs(step).sum(axis=0) + _BEND * bent
        cost += _DETOUR * self._blocked(at, start, end) * numpy.where(bent, 0.6, 1)
        cost *= numpy.where(self._to_death, 0.55, 1)  # they run together
        cost += self._onwards * (
            (_BACKWARDS - 1.5 * along) * (along < 0) + (_AGAINST + 2.0 * down) * (across < 0) * self._living
        )
        # A small model's course should run from left to right, as a line of text does.
        cost += (self._onwards & ~self._to_death) * (step[0] <= 0) * (0.5 + 14 / self._puzzle.count)

        kinks = (numpy.sign(step[:, self._runs[0]]) != numpy.sign(step[:, self._runs[1]])).any(axis=0)
        total: Array = cost.sum(axis=0) + _CROSSING * self._crossings(at, start, end) + _KINK * kinks.sum(axis=0)
        return total

    def _blocked(self, at: Array, start: Array, end: Array) -> Array:
        """Whether nodes stand on both of an arrow's ways round a corner. Each row and column is a set of bits."""
        count, size = at.shape[2], int(at.max()) + 1
        bits = numpy.left_shift(1, numpy.arange(size), dtype=numpy.int16 if size < 15 else numpy.int64)
        firsts, lines = numpy.arange(count) * size, numpy.zeros((2, count * size), dtype=bits.dtype)
        for axis in (0, 1):
            numpy.bitwise_or.at(lines[axis], (at[1 - axis] + firsts).ravel(), bits.take(at[axis]).ravel())
        begin, finish = bits.take(start), bits.take(end)
        between = (numpy.maximum(begin, finish) - 1) & -(2 * numpy.minimum(begin, finish))
        corner = finish * (start != end).all(axis=0)
        ways = [
            lines[a].take(start[1 - a] + firsts) & (between[a] | corner[a])
            | lines[1 - a].take(end[a] + firsts) & between[1 - a]
            for a in (0, 1)
        ]
        blocked: Array = (ways[0] != 0) & (ways[1] != 0)
        return blocked

    def _crossings(self, at: Array, start: Array, end: Array) -> Array:
        """Of straight lines. Bytes are quick, and hold twice the area of any triangle on a grid that fits a page."""
        points = numpy.concatenate([at, start[:, self._framed], end[:, self._framed]], axis=1).astype(numpy.int8)
        (x, y), (dx, dy) = start.astype(numpy.int8)[:, :, None], (end - start).astype(numpy.int8)[:, :, None]
        sides = dx * points[1] - dy * points[0] - (dx * y - dy * x)
        left, right = (numpy.packbits(side, axis=2) for side in (sides > 0, sides < 0))
        begins, ends = self._points
        straddles: Array = left[:, begins] & right[:, ends] | right[:, begins] & left[:, ends]
        a, b = self._may_cross
        both: Array = straddles[a, b] & straddles[b, a]
        crossed = numpy.unpackbits(both, axis=1, count=at.shape[2])
        count: Array = crossed.sum(axis=0, dtype=numpy.uint16)
        return count

    def _page(self, at: Array, down: Array) -> Array:
        """Small is good, upright on A4 at full size is better, and the first state belongs at the beginning."""
        least = at.min(axis=1)
        columns, rows = at.max(axis=1) - least + 1
        width, height = columns * self._puzzle.pitch[0], rows * self._puzzle.pitch[1] + _LEGEND
        upright, turned = (numpy.maximum(width / across, height / tall) for across, tall in (A4, A4[::-1]))
        most, weight = SIZE / LEGIBLE, 4 + self._puzzle.count
        cost = 0.25 * columns * rows + 0.04 * weight * numpy.maximum(height / width - 1, 0)
        cost += weight * (0.8 * (upright > most) + 12 * numpy.maximum(numpy.minimum(upright, turned) - most, 0))
        along, across = numpy.where(down, (at[:, self._puzzle.first] - least)[::-1], at[:, self._puzzle.first] - least)
        total: Array = cost + (3 + 0.5 * weight) * along + (0.8 + 0.04 * weight) * across + 1.0 * down
        return total
