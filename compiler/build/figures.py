"""Checking the names that `[figures]` use."""

from ..graph import Graph
from .resolve import Resolver


def check_figures(graph: Graph, resolver: Resolver) -> None:
    pass
