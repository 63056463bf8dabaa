"""Differences that change no meaning: labels, sources, descriptions and units."""

from collections.abc import Iterator

from ...compiler.graph import Graph
from ...dsl.source import Span
from .changes import Ledger
from .sameness import named_in

_ITEMS = ("states", "events", "steps", "outcomes", "strategies", "subgroups", "scenarios", "joints")


def wording(ledger: Ledger) -> None:
    """Of what both models have."""
    old, new = ledger.old, ledger.new
    if old.title != new.title:
        ledger.note("wording", "title", old.title or None, new.title or None, new.document.model.span)
    before, after = ({(kind, name): (item, span) for kind, name, item, span in _described(x)} for x in (old, new))
    for (kind, name), (item, span) in after.items():
        for key in ("label", "source", "description", "unit") if (kind, name) in before else ():
            if (was := getattr(before[kind, name][0], key, "")) != (now := getattr(item, key, "")):
                ledger.note("wording", f"{key} of {name}", str(was or "") or None, str(now or "") or None, span)


def _described(graph: Graph) -> Iterator[tuple[str, str, object, Span]]:
    """The kind, name and place of all that has words. A table's uncertain cells only repeat the table's."""
    yield "model", "the model", graph.document.model, graph.document.model.span
    cells = {name for table in graph.tables.values() for name in table.uncertain.values()}
    yield from (("value", name, item, item.span) for name, item in named_in(graph).items() if name not in cells)
    for kind in _ITEMS:
        for name, item in getattr(graph, kind).items():
            if kind != "joints" or item.kind != "column":
                yield kind, name, item, item.span
    yield from (("table", f"table {name}", table.entry, table.span) for name, table in graph.tables.items())
    for row in graph.rows():
        origin, step = "alive" if row.shared else row.origin, f" in {row.step}" * bool(row.step)
        yield from (("arrow", f"{origin} → {a.to}{step}", a, a.span) for a in row.arrows if a.to)
