"""First arrangements for the search. From random ones it mends details, but can't untangle a large model as a whole."""

import math
from collections.abc import Iterator
from itertools import product

import networkx
import numpy

from .merit import Array
from .puzzle import Puzzle


def seeds(puzzle: Puzzle, random: numpy.random.RandomState) -> Iterator[Array]:
    """Cells by axis and node: the course written in lines, and relaxed drawings that are snapped to a grid."""
    holds = puzzle.holds
    near: networkx.Graph[int] = networkx.Graph()
    near.add_nodes_from(i for i in range(puzzle.count) if i not in puzzle.last)
    for tail, head, _ in puzzle.links:
        near.add_edges_from([(a, b) for a, b in product(holds[tail], holds[head]) if a in near and b in near])
    nodes = list(near)
    depths = networkx.single_source_shortest_path_length(near, puzzle.first if puzzle.first in near else nodes[0])
    along = numpy.array([depths.get(i, 0) for i in nodes], dtype=float)
    drawings = [_relaxed(near, along, random) for _ in range(3)]
    for columns in (4, 5, 6, 7, 8):
        row, column = numpy.divmod(numpy.arange(len(nodes)), columns)
        found = [numpy.stack([column, row]), numpy.stack([numpy.where(row % 2, columns - 1 - column, column), row])]
        size = numpy.array([columns, math.ceil(1.7 * len(nodes) / columns)])
        for drawing, angle, side in product(drawings, (0, math.pi / 4, math.pi / 2), (1, -1)):
            found.append(_snapped((drawing if side > 0 else drawing.conj()) * numpy.exp(1j * angle), size))
        for cells in found:
            at = numpy.zeros((2, puzzle.count), dtype=numpy.int16)
            at[:, nodes] = cells
            at[:, list(puzzle.last)] = cells.max(axis=1, keepdims=True) - numpy.arange(len(puzzle.last))
            yield at


def _relaxed(near: "networkx.Graph[int]", along: Array, random: numpy.random.RandomState) -> Array:
    """Points, as complex numbers, as far apart as they are in the graph, with the course along the real axis."""
    apart = networkx.floyd_warshall_numpy(near)
    apart = numpy.where(numpy.isfinite(apart), apart, apart[numpy.isfinite(apart)].max() + 1)
    weights = (apart > 0) / numpy.maximum(apart, 1) ** 2
    at = along + 3j * random.normal(size=len(along)) + 0.1 * random.normal(size=len(along))
    for _ in range(60):
        gaps = at[:, None] - at
        at = (weights * (at + apart * gaps / (abs(gaps) + 1e-9))).sum(axis=1) / (weights.sum(axis=1) + 1e-9)
    at -= at.mean()
    turned: Array = at * numpy.exp(-1j * numpy.angle((at * along).sum()))
    return turned


def _snapped(points: Array, size: Array) -> Array:
    """Each point takes the nearest cell that is free."""
    xy = numpy.stack([points.real, points.imag])
    xy = (xy - xy.min(axis=1, keepdims=True)) / (numpy.ptp(xy, axis=1, keepdims=True) + 1e-9) * (size[:, None] - 1)
    cells = numpy.indices(tuple(size)).reshape(2, -1)
    distances = ((xy[:, :, None] - cells[:, None]) ** 2).sum(axis=0).round(4)
    chosen = []
    for row in distances:
        chosen.append(int(row.argmin()))
        distances[:, chosen[-1]] = numpy.inf
    return cells[:, chosen]
