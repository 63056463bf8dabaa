"""The problem of giving each node a cell, stripped of everything that doesn't bear on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import networkx

from ...analysis.diagram.chart import Chart, Node

Cell = tuple[int, int]  # column, row
_LONGEST_LINE = 12


@dataclass(frozen=True)
class Block:
    """Nodes that move together, at these offsets. One that `turns` may also stand transposed."""

    nodes: tuple[int, ...]
    offsets: tuple[Cell, ...]
    turns: bool


@dataclass(frozen=True)
class Puzzle:
    """Nodes are numbered from 0 and frames after them. A link is (tail, head, whether it leads onwards)."""

    count: int
    blocks: tuple[Block, ...]
    frames: tuple[tuple[int, ...], ...]
    links: tuple[tuple[int, int, bool], ...]
    last: tuple[int, ...]  # the deaths, which stand at the far end
    first: int
    akin: tuple[tuple[int, int], ...]  # the same member of two families
    level: tuple[tuple[int, int], ...]
    ordered: tuple[tuple[int, int], ...]
    directions: tuple[str, ...]
    pitch: Cell  # the width and height of a cell with its gap, roughly, in points

    @property
    def holds(self) -> list[tuple[int, ...]]:
        """The nodes behind each end that a link can have."""
        return [*((i,) for i in range(self.count)), *self.frames]


def ends_of(chart: Chart) -> dict[str, tuple[int, ...]]:
    """The nodes behind each end that an arrow can have, nodes first and then frames."""
    number = {node.key: i for i, node in enumerate(chart.nodes)}
    return {key: (i,) for key, i in number.items()} | {f.key: tuple(number[k] for k in f.nodes) for f in chart.frames}


def progress(chart: Chart) -> list[tuple[int, int]]:
    """For each node, its place in the course of the disease: arrows to a lesser one lead back."""
    ends = ends_of(chart)
    leads: networkx.DiGraph[int] = networkx.DiGraph()
    leads.add_nodes_from(range(len(chart.nodes)))
    leads.add_edges_from((a, b) for link in chart.links for a in ends[link.tail] for b in ends[link.head])
    knots = networkx.condensation(leads)
    places = {}
    for rank, knot in enumerate(networkx.topological_sort(knots)):
        members = knots.nodes[knot]["members"]
        entry = min(members, key=lambda i: (not chart.nodes[i].start, set(leads.pred[i]) <= members, i))
        depths = networkx.single_source_shortest_path_length(leads.subgraph(members), entry)
        places.update({i: (rank, depths[i]) for i in members})
    return [places[i] for i in range(len(chart.nodes))]


def puzzle_of(chart: Chart, pitch: Cell, *, loose: bool = False) -> Puzzle:
    """With `loose`, families that hints name don't have to stand in a line."""
    nodes, ends, along = chart.nodes, ends_of(chart), progress(chart)
    number = {key: i for i, key in enumerate(ends)}
    ranks, order, fixed = chart.hints.same_rank, chart.hints.order, dict(chart.hints.cells)
    hinted = {*order, *(i for rank in ranks for i in rank)} if loose else set()
    blocks = [Block(tuple(fixed), tuple(fixed.values()), False)] if fixed else []
    links = [
        (number[link.tail], number[link.head], min(along[i] for i in ends[link.tail]) <= along[ends[link.head][0]])
        for link in chart.links
        if link.tail != link.head
    ]
    last = {i for i, node in enumerate(nodes) if node.kind == "dead" and i not in fixed}
    for i, node in enumerate(nodes):
        if node.kind == "anyone" and all(head in last for tail, head, _ in links if tail == i):
            last.add(i)
    # A stub keeps to its death, unless that stands in a family or a group.
    stubs = [
        (a, b)
        for a, b, _ in links
        if a in last and nodes[a].kind == "anyone" and not (nodes[b].family or nodes[b].group)
    ]
    blocks += [Block(pair, ((0, 0), (1, 0)), False) for pair in stubs]
    placed = {i for block in blocks for i in block.nodes}
    blocks += _blocks(nodes, [i for i in range(len(nodes)) if i not in placed], hinted)
    akin = [
        (i, j)
        for (i, a), (j, b) in combinations(enumerate(nodes), 2)
        if a.members and a.members == b.members and not {i, j} & last and "[" not in a.family + b.family
    ]
    direction = chart.hints.direction or ("right" if ranks or order else None)
    return Puzzle(
        count=len(nodes),
        blocks=tuple(blocks),
        frames=tuple(ends[frame.key] for frame in chart.frames),
        links=tuple(links),
        last=tuple(sorted(last)) if len(last) < len(nodes) else (),
        first=next((i for i, node in enumerate(nodes) if node.start), 0),
        akin=tuple(akin),
        level=tuple(pair for rank in ranks for pair in pairwise(rank)),
        ordered=tuple(pairwise(order)),
        directions=(direction,) if direction else ("right", "down"),
        pitch=pitch,
    )


def _blocks(nodes: Sequence[Node], free: list[int], alone: set[int]) -> Iterator[Block]:
    kin: dict[tuple[str, str, bool] | int, list[int]] = {}
    for i in free:
        node = nodes[i]
        kin.setdefault(
            (node.family, node.group, node.kind == "dead") if node.family and i not in alone else i, []
        ).append(i)
    for members in kin.values():
        if nodes[members[0]].kind == "dead":
            offsets = [(i, 0) for i in range(len(members))]
        else:
            offsets = _offsets([nodes[i].members for i in members])
        yield Block(tuple(members), tuple(offsets), len(members) > 1)


def _offsets(members: list[tuple[str, ...]]) -> list[Cell]:
    """A table for a family with several indices, and otherwise a line, which winds if it is long."""
    columns = list(dict.fromkeys(member[-1:] for member in members))
    rows = list(dict.fromkeys(member[:-1] for member in members))
    if len(rows) > 1 and max(len(rows), len(columns)) <= _LONGEST_LINE:
        return [(columns.index(member[-1:]), rows.index(member[:-1])) for member in members]
    width = len(members) if len(members) <= _LONGEST_LINE else 6
    return [(width - 1 - x if y % 2 else x, y) for y, x in (divmod(i, width) for i in range(len(members)))]
