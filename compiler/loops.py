"""Finding what leads back to itself: among sets, definitions, totals or events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import networkx


@dataclass(frozen=True)
class Loop:
    """`members` can all reach each other. `path` is one way round, which ends where it begins."""

    members: set[str]
    path: list[str]

    def __str__(self) -> str:
        return " -> ".join(self.path)


def loops_in(leads: Mapping[str, Iterable[str]]) -> list[Loop]:
    """Names that are not keys of `leads` are passed over."""
    graph, order, loops = _graph(leads), {name: i for i, name in enumerate(leads)}, []
    for knot in networkx.strongly_connected_components(graph):
        first = min(knot, key=order.__getitem__)
        if len(knot) > 1 or graph.has_edge(first, first):
            path = [edge[0] for edge in networkx.find_cycle(graph.subgraph(knot), first)]
            loops.append(Loop(knot, [*path, path[0]]))
    return loops


def in_order(leads: Mapping[str, Iterable[str]]) -> list[str]:
    """Each name before those that it leads to. There must be no loop."""
    return list(networkx.topological_sort(_graph(leads)))


def _graph(leads: Mapping[str, Iterable[str]]) -> "networkx.DiGraph[str]":
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(leads)
    graph.add_edges_from((name, to) for name, targets in leads.items() for to in targets if to in leads)
    return graph
