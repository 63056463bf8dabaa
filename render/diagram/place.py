"""Giving each node a cell of a grid, by simulated annealing from a fixed seed."""

from functools import lru_cache

import numpy

from .merit import Array, Merit
from .puzzle import Cell, Puzzle
from .seeds import seeds

_CHAINS, _TRIES = 6, 24  # searches side by side, and the moves that each weighs at a step
_HOT, _WARM, _COLD = 7.0, 4.0, 0.8
_MOST_STEPS, _POLISHED = 330, 3
_SEEDED = 14  # blocks from which a search begins with seeds


@lru_cache(maxsize=32)
def arrangements(puzzle: Puzzle) -> tuple[tuple[tuple[Cell, ...], float], ...]:
    """The arrangements found that break no rule, with their costs, best first."""
    found: dict[tuple[Cell, ...], float] = {}
    for cells, cost in _Search(puzzle).run():
        found.setdefault(tuple(zip(*map(_closed_up, cells), strict=True)), cost)
    return tuple(found.items())


def _closed_up(positions: Array) -> list[int]:
    closed: list[int] = numpy.unique(positions, return_inverse=True)[1].tolist()
    return closed


class _Search:
    """A candidate is the origin of each block, and whether the block is turned. Candidates are the last axis."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, self._merit = puzzle, Merit(puzzle)
        self._random = numpy.random.RandomState(0)  # its stream is the same in every version of numpy
        self._count = len(puzzle.blocks)
        self._block = numpy.zeros(puzzle.count, dtype=int)
        self._offsets = numpy.zeros((2, puzzle.count, 1), dtype=numpy.int16)
        for i, block in enumerate(puzzle.blocks):
            self._block[list(block.nodes)] = i
            self._offsets[:, list(block.nodes), 0] = numpy.array(block.offsets).T
        self._flips = self._offsets[::-1] - self._offsets
        self._last = numpy.isin(numpy.arange(puzzle.count), puzzle.last)
        self._turns = numpy.array([block.turns for block in puzzle.blocks])
        holds = puzzle.holds
        pairs = [(a, b) for tail, head, _ in puzzle.links for a in holds[tail][:2] for b in holds[head][:2]]
        pairs += [(frame[i - 1], node) for frame in puzzle.frames for i, node in enumerate(frame)]
        pairs += [*puzzle.level, *puzzle.ordered, *((i, i) for i in range(puzzle.count))]
        self._near = numpy.array([*pairs, *(pair[::-1] for pair in pairs)]).T
        # What moves with a node: its block, or the blocks of a frame that it is in.
        self._company = numpy.stack([self._block[:, None] == numpy.arange(self._count)] * 2)
        for frame in sorted(puzzle.frames, key=len):
            self._company[1, list(frame)] = numpy.isin(numpy.arange(self._count), self._block[list(frame)])

    def run(self) -> list[tuple[Array, float]]:
        directions = self._puzzle.directions
        down = numpy.array([directions[i % len(directions)] == "down" for i in range(_CHAINS)])
        side = int(self._puzzle.count**0.5) + 2
        origins = self._random.randint(0, side, (2, self._count, _CHAINS)).astype(numpy.int16)
        turned, hottest = self._turns[:, None] & (numpy.arange(_CHAINS) >= 4), _HOT
        if self._count >= _SEEDED:
            origins, turned, hottest = self._seeded(down), numpy.zeros_like(turned), _WARM
        best = numpy.full(_CHAINS, numpy.inf)
        kept: dict[int, tuple[Array, Array, bool]] = {}
        steps = min(20 + 10 * self._count + 2 * len(self._puzzle.links), _MOST_STEPS)
        each_down, firsts = down.repeat(_TRIES), numpy.arange(_CHAINS) * _TRIES
        for step in range(steps):
            heat = hottest * (_COLD / hottest) ** (step / steps)
            origins, turned = self._moved(origins.repeat(_TRIES, axis=2), turned.repeat(_TRIES, axis=1), each_down)
            cost, broken = self._merit(self._cells(origins, turned, each_down), each_down)
            valid = numpy.where(broken == 0, cost, numpy.inf).reshape(_CHAINS, _TRIES)
            for chain in numpy.flatnonzero(valid.min(axis=1) < best).tolist():
                best[chain], i = valid[chain].min(), firsts[chain] + valid[chain].argmin()
                kept[chain] = origins[..., i, None], turned[:, i, None], down[chain]
            cost = cost + broken * (6 + 60 * (step / steps) ** 2)
            noisy = cost - heat * self._random.gumbel(size=len(cost)) / 2
            chosen = firsts + noisy.reshape(_CHAINS, _TRIES).argmin(axis=1)
            if step and step % (steps // 6) == 0 and step > steps // 3:  # the worst search takes up the best one's work
                worst, leader = cost[chosen].argmax(), cost[chosen].argmin()
                chosen[worst], down[worst] = chosen[leader], down[leader]
                each_down = down.repeat(_TRIES)
            origins, turned = origins[..., chosen], turned[:, chosen]
        leaders = sorted(kept, key=lambda chain: (best[chain], chain))[:_POLISHED]
        return sorted((self._polished(*kept[chain]) for chain in leaders), key=lambda found: found[1])

    def _polished(self, origins: Array, turned: Array, down: bool) -> tuple[Array, float]:
        """Try each block in every cell, changing places with what is there, until no such move helps."""
        cost, idle, block = numpy.inf, 0, 0
        while idle < self._count:
            low, high = origins.min(axis=1) - 1, origins.max(axis=1) + 1
            targets = numpy.indices(tuple((high - low + 1).ravel()), dtype=numpy.int16).reshape(2, -1) + low
            tried = numpy.where((origins == targets[:, None]).all(axis=0), origins[:, block, None], origins)
            tried[:, block] = targets
            ways = numpy.full(targets.shape[1], down)
            at = self._cells(tried, turned, ways)
            costs, broken = self._merit(at, ways)
            i = numpy.where(broken == 0, costs, numpy.inf).argmin()
            idle, block = idle + 1, (block + 1) % self._count
            if costs[i] < cost - 1e-6:
                cost, idle, origins, cells = float(costs[i]), 0, tried[..., i, None], at[..., i]
        return cells, cost

    def _seeded(self, down: Array) -> Array:
        """For each chain, the best seed for its direction that no other has taken."""
        at = numpy.stack(list(seeds(self._puzzle, self._random)), axis=2)
        origins = at[:, [block.nodes[0] for block in self._puzzle.blocks]]
        turned, ranked = numpy.zeros(origins.shape[1:], dtype=bool), {}
        for way in set(down.tolist()):
            ways = numpy.full(at.shape[2], way)
            cost, broken = self._merit(self._cells(origins, turned, ways), ways)
            ranked[way] = iter(numpy.argsort(cost + 6 * broken, kind="stable"))
        return origins[..., [next(ranked[way]) for way in down.tolist()]]

    def _cells(self, origins: Array, turned: Array, down: Array) -> Array:
        """Deaths are put in a line of their own, beyond everything else."""
        flipped = numpy.where(self._last[:, None], ~down, turned[self._block])
        at: Array = origins.take(self._block, axis=1) + (self._offsets + flipped * self._flips)
        if self._last.any():
            beyond = at[:, ~self._last].max(axis=1, keepdims=True) + 1
            at[:, self._last] = numpy.where(numpy.stack([~down, down])[:, None], beyond, at[:, self._last])
        return numpy.ascontiguousarray(at - at.min(axis=1, keepdims=True))

    def _moved(self, origins: Array, turned: Array, down: Array) -> tuple[Array, Array]:
        """One random move for each candidate. The first of each chain stays as it is."""
        random, size = self._random, origins.shape[2]
        each, at = numpy.arange(size), self._cells(origins, turned, down)
        kind = numpy.where(each % _TRIES == 0, -1, random.random_sample(size))
        node, neighbour = self._near[:, random.randint(0, self._near.shape[1], size)]
        block = self._block[node]
        jitter = random.randint(-1, 2, (2, size))
        jitter *= 1 + (random.random_sample((2, size)) < 0.2)
        here = at[:, node, each]
        jump = (at[:, neighbour, each] + jitter - here).astype(numpy.int16)

        # Most moves take a node, or its whole frame, to beside a neighbour. Often what stood there takes its place.
        whole = numpy.where(random.random_sample(size) < 0.25, 1, 0)
        moving = self._company[whole, node].T
        there = (at == (here + jump)[:, None]).all(axis=0)
        swapping = self._company[whole, there.argmax(axis=0)].T & there.any(axis=0) & ~moving & (kind < 0.6)
        shift = jump[:, None] * (moving.astype(numpy.int16) - swapping) * ((kind >= 0) & (kind < 0.72))

        # Others push everything beyond a line, or along a line, by one cell, or turn a family.
        axis, sign = random.randint(0, 2, size), random.randint(0, 2, size) * 2 - 1
        push = (numpy.stack([axis == 0, axis == 1]) * sign).astype(numpy.int16)
        side = numpy.where(random.random_sample(size) < 0.5, sign, -sign)
        beyond = (origins[axis, :, each].T - origins[axis, block, each]) * side >= 0
        in_line = origins[1 - axis, block, each] == origins[1 - axis, :, each].T
        pushed = beyond & (kind >= 0.72) & (kind < 0.93) & (in_line | (kind < 0.82))
        shift += push[:, None] * pushed
        turning = (kind >= 0.93) & (moving & self._turns[:, None])
        shift += (jump * (kind >= 0.96))[:, None] * moving
        moved = origins + shift
        return moved - moved.min(axis=1, keepdims=True), turned ^ turning
