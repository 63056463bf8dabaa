"""What the page shows when a node of the figure is chosen: its arrows, its rewards and the inputs behind them."""

from collections.abc import Sequence

from ....compiler.graph import Place
from ..context import Context
from ..document import Block, Column, Heading, Link, Paragraph, Row, Table, Text, joined, note
from ..wording import series
from . import rewards, transitions
from .inputs import about


def chosen(context: Context, names: Sequence[str], drawn: frozenset[str]) -> list[Block]:
    graph = context.graph
    places = [graph.place(name) for name in names if name in graph.states or name in graph.events]
    passed = _with_hidden_events(context, places, drawn)
    order = {name: i for i, name in enumerate(graph.steps)}
    rows = [row for place in passed if place.name not in context.switches for row in rewards.rows_from(context, place)]
    rows.sort(key=lambda row: order.get(row.step or "", len(order)))
    blocks: list[Block] = [Heading(series(list(dict.fromkeys(place.label for place in places))))]
    blocks += [Paragraph(words) for words in dict.fromkeys(place.description for place in places) if words]
    if origins := [o for name in names for o in context.origins.get(name, ()) if o not in names]:
        blocks.append(Paragraph(["People arrive from ", context.among(list(dict.fromkeys(origins))), "."], "note"))
    if rows:
        blocks.append(Table("Arrows", transitions.COLUMNS, transitions.row_lines(context, rows, name_steps=True)))
    elif not any(name in context.switches for name in names):
        blocks.append(Paragraph("No arrow leads out of it."))
    if lines := rewards.reward_lines(context, passed):
        blocks.append(Table("Rewards", rewards.COLUMNS, lines))
    return blocks + _inputs(context, passed)


def _with_hidden_events(context: Context, places: Sequence[Place], drawn: frozenset[str]) -> list[Place]:
    """The figure's arrows pass through events that it doesn't draw."""
    events, found = context.graph.events, {place.name: place for place in places}
    waiting = list(places)
    while waiting:
        for row in rewards.rows_from(context, waiting.pop(0)):
            for to in (arrow.to for arrow in row.arrows):
                if to and to in events and (to not in drawn or to in context.switches) and to not in found:
                    waiting.append(found.setdefault(to, events[to]))
    return list(found.values())


def _inputs(context: Context, places: Sequence[Place]) -> list[Block]:
    graph, uses = context.graph, context.uses
    names, tables = uses.behind(formula for place in places for formula in uses.formulas_of(place.name))
    rows = []
    for name in sorted(names, key=lambda name: name not in graph.parameters):
        item = graph.named(name)
        base = context.base([context.values_of(name)])
        derived = name in graph.definitions or graph.parameters[name].base is None
        meaning: Text = joined(
            [about(item), context.math(context.folded(item.formula, item.members)) if derived else ""], ": "
        )
        rows.append(Row([context.name(name), meaning, [base, note(item.unit)], item.source]))
    for table in map(graph.tables.__getitem__, tables):
        rows.append(Row([Link(f"table:{table.name}", table.name), table.label, "a table", table.entry.source]))
    columns = [Column("Input"), Column("Meaning"), Column("Base value"), Column("Source")]
    return [Table("Inputs", columns, rows).without_empty_columns()] if rows else []
