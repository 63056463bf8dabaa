"""The order of a cycle, and every row of probabilities."""

from collections.abc import Iterable, Sequence

from ....analysis.base_values import Course
from ....compiler import graph as model
from ....compiler.expr import Expr, node
from ....compiler.graph import BACK, STAY, Arrow, Step
from ..context import Context, worded
from ..document import (
    Block,
    Column,
    Heading,
    Link,
    Listing,
    Paragraph,
    Row,
    Section,
    Styled,
    Table,
    Text,
    joined,
    lines,
    note,
    strong,
)
from ..families import BEYOND, Entry, Group, bundle, gather, partition, prose
from ..wording import readings

_INFLOW = ", in time to be counted at the cycle’s start. As a share of the cohort they are "
_REST = node("rest")
COLUMNS = [Column("To", 2.4), Column("Probability", 4.1), Column("Base value", 3.5)]


def transitions(context: Context) -> Section:
    graph = context.graph
    own = [state.row for state in graph.states.values() if state.row]
    blocks: list[Block] = [Paragraph(_conventions(context)), Heading("At the start"), _start(context)]
    if context.has_cycles:
        blocks += [Heading("The order of events in a cycle", "order"), *_order(context, bool(own))]
    for step in graph.steps.values():
        blocks.append(Heading(f"Step: {step.label}", f"step:{step.name}"))
        about = joined([step.description, step.source and f"Source: {step.source}"], " ")
        blocks += [Paragraph(about)] * bool(about)
        if step.when:
            blocks.append(Paragraph(["It runs where ", context.math(step.when), " is true:"]))
            blocks.append(_schedule(context, step))
        blocks.append(Table(f"Transitions in the step “{step.label}”", COLUMNS, row_lines(context, step.rows.values())))
    if own:
        blocks.append(Heading("Transitions between states", "step:"))
        blocks.append(Table("Each state’s own transitions", COLUMNS, row_lines(context, own)))
    if context.events:
        rows = row_lines(context, [event.row for event in context.events.values() if event.row])
        blocks += [Heading("Transitions out of events", "events"), Table("Where each event leads", COLUMNS, rows)]
    return Section("Transitions", "section:transitions", blocks)


def _conventions(context: Context) -> Text:
    words: list[Text] = ["The probabilities out of each state or event add up to one, and nothing is rescaled. "]
    words += [Styled("emphasis", "The rest"), " is one minus the others. A test counts as 1 if true and 0 if false. "]
    if any(arrow.to == BACK for row in context.rows for arrow in row.arrows):
        words += ["From an event, ", Styled("emphasis", "back"), " returns people to the state that they left, "]
        words.append("with their clock running on; naming a state enters it afresh. ")
    if context.switches:
        words.append("Where an index of a destination is a formula, people go to the member that it gives. ")
    return [*words, "Base values are for the cycles and strategies in which the arrow can be reached."]


def _start(context: Context) -> Table:
    row, rows = context.graph.start, []
    entries = [
        Entry(context.graph.place(arrow.to), arrow.span, context.folded(arrow.p) if arrow.p else _REST, i)
        for i, arrow in enumerate(row.arrows)
        if arrow.to
    ]
    for group in gather(entries, context.graph):
        values = [context.shares(row, entry.about) for entry in group.entries]
        where: Text = [context.places(group), note(context.scope(group))]
        rows.append(Row([where, _probability(context, group.content), context.base(values, group)], ["row:start"]))
    columns = [Column("Where", 3), Column("Share", 3.5), COLUMNS[2]]
    passed = context.has_cycles and any(arrow.to in context.events for arrow in row.arrows)
    notes = ["Those who start in an event pass through it once, before the first cycle."] * passed
    return Table("Where the cohort starts", columns, rows, notes)


def _order(context: Context, has_own_rows: bool) -> list[Block]:
    graph = context.graph
    stages: list[Text] = [
        ["New people join ", context.place(state), _INFLOW, context.stated(state.inflow), "."]
        for state in graph.states.values()
        if state.inflow
    ]
    for step in graph.steps.values():
        when: Text = [", where ", context.math(step.when), " is true"] if step.when else ""
        link = Link(f"step:{step.name}", step.label)
        stages.append([["The step “", link, "”"] if step.label == step.name else link, when, "."])
    if has_own_rows:
        stages.append(["People follow the ", Link("step:", "transitions of the state"), " that they are in."])
    if not stages:
        return [Paragraph("Nobody moves: everyone stays in the state in which they start.")]
    rule = "Each of these acts on what the one before it left, and leaves alone the states that it doesn’t list."
    if len(stages) == 1:
        rule = "That is all that happens in a cycle. People in a state that is not listed stay in it."
    rule += " Whoever is sent to an event passes through it at once, to the next event or a state." * bool(
        context.events
    )
    return [Listing(stages, numbered=True) if len(stages) > 1 else Paragraph(stages[0]), Paragraph(rule)]


def _schedule(context: Context, step: Step) -> Table:
    assert step.when
    graph, values = context.graph, context.values.of_amount(step.when)

    def cycles(course: object) -> str:
        if not isinstance(course, Course) or course.low == course.high == 0:
            return "never"
        if not course.clocks or course.low > 0:
            return "every cycle"
        if not course.points:
            return "depends on the cycle and on the time in the state"
        return f"{course.clocks[0]} {readings([reading for reading, value in course.points if value])}"

    subgroups, rows = context.case.subgroups, []
    when = {name: {group: cycles(values.get((group, name))) for group in subgroups} for name in graph.strategies}
    for strategies in partition(when, lambda name: tuple(when[name].values())):
        labels = lines(Link(f"strategy:{name}", graph.strategies[name].label) for name in strategies)
        for same in (groups := partition(subgroups, when[strategies[0]].get)):
            names = joined(Link(f"subgroup:{name}", name) for name in same if name) if len(groups) > 1 else ""
            rows.append(Row([labels if len(strategies) < len(when) else "", names, when[strategies[0]][same[0]]]))
    columns = [Column("Strategy"), Column("Subgroups"), Column("Runs in")]
    return Table(f"When the step “{step.label}” runs", columns, rows, dense=True).without_empty_columns()


def row_lines(context: Context, rows: Iterable[model.Row], *, name_steps: bool = False) -> list[Row]:
    """A band for each row, or each family of like rows, and under it a line for each arrow."""
    graph = context.graph
    entries = [
        Entry(origin, (row.step, row.span), bundle(*(_arrow(context, arrow, origin) for arrow in row.arrows)), row)
        for row in rows
        if (origin := graph.place(row.origin))
    ]
    made = []
    for group in gather(entries, graph):
        first = group.entries[0].about
        keys = [f"row:{first.step or ''}:{item.name}" for item in group.items]
        step = f"{graph.steps[first.step].label}: from " if name_steps and first.step else "From "
        made.append(Row([[step, _origin(context, group)]], keys, band=True))
        for i, arrow in enumerate(group.content.args):
            to, p, label, source = arrow.args
            values = [context.shares(entry.about, i) for entry in group.entries]
            about = joined([worded(label), worded(source) and ["Source: ", worded(source)]], ". ")
            made.append(
                Row(
                    [
                        [named_destination(context, to), note(about)],
                        _probability(context, p),
                        context.base(values, group),
                    ]
                )
            )
    return made


def _arrow(context: Context, arrow: Arrow, origin: model.Place) -> Expr:
    p = context.folded(arrow.p, origin.members) if arrow.p else _REST
    return bundle(destination(context, arrow), p, prose(arrow.label, origin), prose(arrow.source, origin))


def destination(context: Context, arrow: Arrow) -> Expr:
    if arrow.to in (STAY, BACK):
        return node("word", value=arrow.to)
    return context.as_place(context.graph.place(arrow.to)) if arrow.to else BEYOND


def named_destination(context: Context, to: Expr) -> Text:
    return context.place(to) if to.op == "place" else Styled("emphasis", to.value or "beyond the last member")


def _origin(context: Context, group: Group[model.Row]) -> Text:
    living = sum(not state.dead for state in context.graph.states.values())
    if group.entries[0].about.shared and len(group.entries) == living > 1 and not group.keys:
        return strong("every living state")
    labels: Sequence[str] = [item.label for item in group.items if item.label.lower() != item.name.lower()]
    about = context.scope(group) or (f"— {labels[0]}" if len(labels) == len(group.items) == 1 else "")
    return joined([strong(context.places(group)), about], " ")


def _probability(context: Context, p: Expr) -> Text:
    return Styled("emphasis", "the rest") if p is _REST else context.math(p)
