"""Graphviz itself, as pygraphviz carries it."""

import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pygraphviz

_LOCK = threading.Lock()  # Graphviz keeps its state in globals


@contextmanager
def _graph(source: str) -> Iterator[Any]:
    """The font library in pygraphviz's wheel complains of newer systems' settings, straight to standard error."""
    with _LOCK, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield pygraphviz.AGraph(string=source)
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def rendered(source: str, format: str, dpi: float = 72) -> bytes:
    """A picture of DOT in which everything has its position already."""
    with _graph(source) as graph:
        graph.graph_attr["dpi"] = dpi
        return bytes(graph.draw(format=format, prog="nop2"))


def laid_out(source: str) -> dict[str, dict[str, str]]:
    """The attributes that `dot` gives to each node and cluster, by name, and to each edge, by id."""
    with _graph(source) as graph:
        laid = json.loads(graph.draw(format="json0", prog="dot"))
    return {item["name"]: item for item in laid["objects"]} | {item["id"]: item for item in laid.get("edges", ())}
