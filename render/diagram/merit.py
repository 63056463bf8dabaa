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
_BACKWARDS, _AGAINST, _OUT_OF_LINE = 9.0, 2.6, 1.5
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
        holds = [{i} for i in range(count)] + [set(frame) for frame in puzzle.frames]
        ends = [holds[tail] | holds[head] for tail, head, _ in puzzle.links]
        self._in_the_way = numpy.array([[i not in end for i in range(count)] for end in ends], dtype=bool)
        self._in_the_way = self._in_the_way.reshape(-1, count, 1)
        apart = (self._tails[:, None] != self._tails) & (self._heads[:, None] != self._heads)
        self._may_cross = numpy.triu(apart)[..., None]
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
        cost = _LENGTH * abs(step).sum(axis=0) * numpy.where(self._to_death, 0.5, 1) + _BEND * bent
        cost += self._onwards * (_BACKWARDS * (along < 0) + _AGAINST * (across < 0) * self._living)
        # A small model's course should run from left to right, as a line of text does.
        cost += (self._onwards & ~self._to_death) * (step[0] <= 0) * (0.5 + 14 / self._puzzle.count)

        # An arrow has two ways round a corner, and must wind between the nodes if both are blocked.
        x, y = at[0][None], at[1][None]
        (left, top), (right, bottom) = numpy.minimum(start, end)[:, :, None], numpy.maximum(start, end)[:, :, None]
        inside = (left <= x) & (x <= right) & (top <= y) & (y <= bottom) & self._in_the_way
        one = (inside & ((y == start[1][:, None]) | (x == end[0][:, None]))).any(axis=1)
        other = (inside & ((x == start[0][:, None]) | (y == end[1][:, None]))).any(axis=1)
        cost += _DETOUR * (one & other) * numpy.where(bent, 0.6, 1)

        offset = (step[0] * start[1] - step[1] * start[0])[:, None]
        dx, dy = step[:, :, None]
        sides = [dx * point[1][None] - dy * point[0][None] - offset for point in (start, end)]
        straddles = ((sides[0] > 0) & (sides[1] < 0)) | ((sides[0] < 0) & (sides[1] > 0))
        crossings = (straddles & straddles.transpose(1, 0, 2) & self._may_cross).view(numpy.uint8)
        total: Array = cost.sum(axis=0) + _CROSSING * crossings.sum(axis=0, dtype=numpy.uint8).sum(axis=0)
        return total

    def _page(self, at: Array, down: Array) -> Array:
        """Small is good, upright on A4 at full size is better, and the first state belongs at the beginning."""
        least = at.min(axis=1)
        columns, rows = at.max(axis=1) - least + 1
        width, height = columns * self._puzzle.pitch[0], rows * self._puzzle.pitch[1] + _LEGEND
        upright, turned = (numpy.maximum(width / across, height / tall) for across, tall in (A4, A4[::-1]))
        most, weight = SIZE / LEGIBLE, 4 + self._puzzle.count
        cost = 0.25 * columns * rows + 0.04 * weight * numpy.maximum(height / width - 1, 0)
        cost += weight * (0.4 * (upright > most) + 12 * numpy.maximum(numpy.minimum(upright, turned) - most, 0))
        along, across = numpy.where(down, (at[:, self._puzzle.first] - least)[::-1], at[:, self._puzzle.first] - least)
        total: Array = cost + 5.0 * along + 0.4 * across + 1.0 * down
        return total
