"""`[[checks]]`: the published figures that a model should give."""

from dataclasses import dataclass

from ..graph import Graph
from .resolve import Resolver


@dataclass(frozen=True)
class PublishedFigure:
    source: str


def build_published(graph: Graph, resolver: Resolver) -> list[PublishedFigure]:
    return [PublishedFigure(entry.source) for entry in graph.document.checks]
