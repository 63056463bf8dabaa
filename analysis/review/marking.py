"""The graph that a diff draws."""

from dataclasses import replace
from typing import TypeVar

import networkx

from ...compiler.case import Case
from ...compiler.expr import ONE
from ...compiler.graph import Formula, Place, Row
from ..diagram.chart import Marks
from .alter import written_in
from .changes import How, Ledger, union
from .diff import with_additions
from .sameness import named_in

P = TypeVar("P", bound=Place)


def marked(ledger: Ledger) -> tuple[Case, Marks]:
    """The new model with what was removed put back, which is for drawing only, and what to mark in it."""
    old, new = ledger.cases
    graph = with_additions(new, old).graph

    def restored(row: Row | None, was: Row | None) -> Row | None:
        if was is None or row is was:
            return row
        gone = [a for a in was.arrows if ledger.arrows.get((was.origin, a.to or "", was.step)) == "removed"]
        back = [replace(arrow, p=arrow.p or Formula(ONE, arrow.span)) for arrow in gone]  # a row has one rest
        return replace(row or was, arrows=(*(row.arrows if row else ()), *back)) if back else row

    def restore(place: P) -> P:
        was = old.graph.states.get(place.name) or old.graph.events.get(place.name)
        return replace(place, row=restored(place.row, was.row if was else None))

    steps = {name: graph.steps.get(name) or old.graph.steps[name] for name in union(old.graph.steps, graph.steps)}
    for name, step in old.graph.steps.items():
        rows = {o: restored(steps[name].rows.get(o), step.rows.get(o)) for o in union(step.rows, steps[name].rows)}
        steps[name] = replace(steps[name], rows={o: row for o, row in rows.items() if row and o in graph.states})
    states = {name: restore(state) for name, state in graph.states.items()}
    events = {name: restore(event) for name, event in graph.events.items()}
    return Case(replace(graph, states=states, events=events, steps=steps), new.scenario, new.overrides), _marks(ledger)


def _marks(ledger: Ledger) -> Marks:
    """What is written differently, and also what reads a value or a table that has changed."""
    graph, named = ledger.new, named_in(ledger.new)

    def reads(item: object) -> set[str]:
        parts = written_in(item)
        names = {name for part in parts for name in graph.names_in(part)}
        return names | {f"table {part.value[0]}" for part in parts if part.op in ("lookup", "column")}

    options = (*graph.strategies.values(), *graph.subgroups.values())
    feeds: networkx.DiGraph[str] = networkx.DiGraph()
    feeds.add_edges_from(("", name) for name in ledger.inputs)
    for name, item in named.items():
        feeds.add_edges_from((read, name) for read in reads((item.formula, *(x.set.get(name) for x in options))))
    changed = networkx.descendants(feeds, "") if ledger.inputs else set()
    places = (*graph.states.values(), *graph.events.values())
    touched = [place.name for place in places if reads(replace(place, row=None)) & changed]
    arrows = [(row.origin, a.to, row.step) for row in graph.rows() for a in row.arrows if a.to and reads(a) & changed]
    mark: How = "changed"
    return Marks(dict.fromkeys(touched, mark) | ledger.places, dict.fromkeys(arrows, mark) | ledger.arrows)
