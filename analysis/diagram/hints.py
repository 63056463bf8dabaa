"""A view's layout hints in terms of a chart's nodes. A hint may name things that the chart leaves out."""

from collections.abc import Iterable, Sequence

from ...compiler.build.figures import View, places_named
from ...compiler.graph import Graph
from .chart import Hints, Node


def hints_of(view: View, graph: Graph, nodes: Sequence[Node]) -> Hints:
    def named(words: Iterable[str]) -> tuple[int, ...]:
        names = [name for word in words for name in places_named(graph, word)]
        return tuple(dict.fromkeys(i for name in names for i, node in enumerate(nodes) if name in node.places))

    # What is left out keeps its cell empty, so that columns stay in line.
    cells: dict[int, tuple[int, int]] = {}
    for y, row in enumerate(view.grid):
        x = 0
        for name in (name for word in row for name in places_named(graph, word) or [""]):
            found = [i for i in named([name]) if i not in cells]
            cells.update((i, (x + step, y)) for step, i in enumerate(found))
            x += len(found) or 1
    return Hints(
        layout=view.layout,
        direction=view.direction,
        same_rank=tuple(filter(None, map(named, view.same_rank))),
        order=named(view.order),
        cells=tuple(cells.items()),
    )
