"""What states, events and arrows earn and cost."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ....compiler import graph as model
from ....compiler.expr import Expr, node, text
from ....compiler.graph import LIFE_YEARS, Formula, Place, Rewards, State
from ..context import Context
from ..document import Block, Column, Heading, Link, Paragraph, Row, Section, Table, Text, joined, strong
from ..families import Entry, bundle, gather, partition
from .timing import timing
from .transitions import destination, named_destination

COLUMNS = [Column("Outcome", 1.5), Column("Counted", 1.7), Column("Amount", 4.1), Column("Base value", 2.7)]
_WHEN = {
    "per_year": "each year there",
    "per_cycle": "each cycle there",
    "on_entry": "on each arrival",
    "at_start": "for starting there",
    "once": "on the arrow to ",
}
_NOWHERE = node("nowhere")


@dataclass(frozen=True)
class _Reward:
    when: str
    outcome: str
    formula: Formula
    to: Expr = _NOWHERE
    step: str | None = None


def rewards(context: Context) -> Section:
    graph = context.graph
    rows = reward_lines(context, [*graph.states.values(), *graph.events.values()])
    implied = any(_is_implied(state, o, f) for state in graph.states.values() for o, f in state.per_year.items())
    rule = "Anything that is not listed is zero." + " Each living state also earns one life-year a year." * implied
    blocks: list[Block] = [Heading("Rewards", "rewards")]
    if rows:
        blocks += [Paragraph("A reward is a cost, a utility or a count that a person adds to an outcome. " + rule)]
        blocks += [Table("Rewards, for each person", COLUMNS, rows)]
    else:
        blocks.append(Paragraph("The model gives out no rewards of its own. " + rule))
    return Section("Rewards and timing", "section:rewards", [*blocks, *timing(context)])


def reward_lines(context: Context, places: Iterable[Place]) -> list[Row]:
    """A band for each place or family of places, and under it a line for each reward."""
    graph = context.graph
    entries = [
        Entry(
            place,
            (reward.formula.span, reward.when, reward.outcome, reward.step, nth),
            bundle(context.folded(reward.formula, place.members), reward.to, text(reward.outcome)),
            reward,
        )
        for place in places
        for alike in partition(_rewards_of(context, place), lambda reward: (reward.formula.span, reward.outcome))
        for nth, reward in enumerate(alike)
    ]
    made = []
    for groups in partition(gather(entries, graph), lambda group: tuple(item.name for item in group.items)):
        keys = [f"reward:{item.name}" for item in groups[0].items]
        made.append(Row([joined([strong(context.places(groups[0])), context.scope(groups[0])], " ")], keys, band=True))
        for group in groups:
            first, (amount, to, _) = group.entries[0].about, group.content.args
            when: list[Text] = [_WHEN[first.when], named_destination(context, to) if first.when == "once" else ""]
            when += [", in ", Link(f"step:{first.step}", graph.steps[first.step].label)] if first.step else []
            outcome = Link(f"outcome:{first.outcome}", graph.outcomes[first.outcome].label)
            values = [context.values.of_amount(entry.about.formula) for entry in group.entries]
            made.append(Row([outcome, when, context.math(amount), context.base(values, group)]))
    return made


def _rewards_of(context: Context, place: Place) -> Iterator[_Reward]:
    for when in ("per_year", "per_cycle", "at_start", "on_entry"):
        given: Rewards = getattr(place, when, {})
        yield from (_Reward(when, o, f) for o, f in given.items() if not _is_implied(place, o, f))
    for row in rows_from(context, place):
        for arrow in row.arrows:
            yield from (_Reward("once", o, f, destination(context, arrow), row.step) for o, f in arrow.once.items())


def rows_from(context: Context, place: Place) -> list[model.Row]:
    """In the order in which they act."""
    rows = [step.rows.get(place.name) for step in context.graph.steps.values()]
    return [row for row in (*rows, place.row) if row]


def _is_implied(place: Place, outcome: str, formula: Formula) -> bool:
    """Whether this is the life-year that a living state earns without being told to."""
    return outcome == LIFE_YEARS and isinstance(place, State) and formula.span == place.span
