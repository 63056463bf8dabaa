"""The states, events and sets."""

from collections.abc import Iterable

from ....compiler.expr import text
from ....compiler.graph import Place, State
from ....dsl.diagnostics import counted
from ..context import Context, worded
from ..declined import drawn
from ..document import Block, Column, Link, Paragraph, Picture, Row, Section, Styled, Table, Text, joined, note
from ..evidence import Declined
from ..families import Entry, bundle, gather, prose
from ..wording import members_text


def structure(context: Context, diagrams: Iterable[tuple[str, Picture | Declined]]) -> Section:
    graph = context.graph
    words = f"The model has {counted(len(graph.states), 'state')}"
    if context.has_cycles:
        words += ". Between cycles each person is in exactly one of them."
        if context.events:
            words += f" Within a cycle people may pass through {counted(len(context.events), 'event')}, taking no time."
    else:
        words += f", which people reach through {counted(len(context.events), 'event')}" * bool(context.events)
        words += ". It is a decision tree: no time passes."
    blocks: list[Block] = [Paragraph(words), _places(context, "State", graph.states.values())]
    if context.events:
        blocks.append(_places(context, "Event", context.events.values()))
    if graph.sets:
        rows = [Row([Styled("emphasis", n), members_text(members)], [f"set:{n}"]) for n, members in graph.sets.items()]
        rule = "A set’s name in italics stands for each member in turn; next( ) and previous( ) are its neighbours."
        blocks.append(Table("Sets", [Column("Set"), Column("Members, in order", 4)], rows, [rule]))
    blocks += [block for caption, picture in diagrams for block in drawn(caption, picture)]
    return Section("States and events" if context.events else "States", "section:structure", blocks)


def _places(context: Context, kind: str, places: Iterable[Place]) -> Table:
    clocked = {name for a in context.case.analysed() for name, clock in a.clocks.items() if clock.positions > 1}
    entries = []
    for place in places:
        texts = (place.label * (place.label != place.name), place.description, place.group, place.source)
        parts = [prose(words, place) for words in texts]
        traits = _traits(place, clocked)
        shape = (place.family or place.name, traits, *(part.args[::2] for part in parts))
        entries.append(Entry(place, shape, bundle(*parts, text(traits)), place))
    rows = []
    for group in gather(entries, context.graph):
        label, description, cluster, source = map(worded, group.content.args[:4])
        keys = [f"place:{name}" for item in group.items for name in (item.name, item.family) if name]
        name: Text = [context.places(group), note(context.scope(group))]
        about = joined([label, note(description) if label else description], "")
        rows.append(Row([name, about, cluster, group.content.args[4].value, source], keys))
    columns = [Column(kind, 3), Column("Meaning", 3.5), Column("Group", 2), Column("Kind", 1.4), Column("Source", 2)]
    notes: list[Text] = []
    if kind == "State" and clocked:
        clock = Link("variable:state_cycle", "clock")
        notes.append(["A tunnel keeps a ", clock, " of the time since each person entered it."])
    return Table(f"{kind}s", columns, rows, notes).without_empty_columns()


def _traits(place: Place, clocked: set[str]) -> str:
    if not isinstance(place, State):
        return ""
    traits = {"death": place.dead, "absorbing": place.absorbing, "tunnel": place.name in clocked}
    return ", ".join(trait for trait, holds in traits.items() if holds)
