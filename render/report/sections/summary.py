"""The first page: the question, the strategies, the result and the figure, for a reader who is not a modeller."""

from collections.abc import Sequence
from functools import partial

from ....analysis.comparison import Line
from ....dsl.diagnostics import counted
from ...comparison import heading, population
from ...rounding import Total, show_column
from ..context import Context
from ..declined import drawn
from ..document import (
    Block,
    Column,
    Facts,
    Link,
    Listing,
    Paragraph,
    Row,
    Section,
    Table,
    Text,
    joined,
    note,
    strong,
)
from ..evidence import Evidence
from ..families import partition
from ..plain import Plain
from ..wording import amount, series, signed
from .chosen import chosen
from .options import assignments
from .study import said
from .timing import horizon
from .trust import trust


def summary(context: Context, evidence: Evidence) -> Section:
    graph = context.graph
    plain = Plain(graph, evidence.view, context.whom)
    texts = [words for words in (said(graph, "question"), said(graph, "description")) if words]
    blocks: list[Block] = [Paragraph(words, "plain" if i else "lead") for i, words in enumerate(texts)]
    blocks.append(Facts(_facts(context)))
    blocks += _totals(plain, evidence.lines) if len(graph.strategies) == 1 else _comparison(plain, evidence.lines)
    caption, picture = evidence.diagrams[0]
    usual = "The states that people can be in, and how they move between them"
    caption = caption or (usual if context.has_cycles else "The paths that a person can take")
    blocks += [Facts(trust(plain, evidence)), *drawn(caption, picture, partial(chosen, context))]
    return Section("Summary", "section:summary", blocks)


def _facts(context: Context) -> list[tuple[Text, Text]]:
    graph, case = context.graph, context.case
    topics = {"population": "Who", "setting": "Where", "perspective": "Whose costs"}
    facts: list[tuple[Text, Text]] = [(topic, said(graph, key)) for key, topic in topics.items() if said(graph, key)]
    if context.has_cycles:
        facts.append(("For how long", horizon(context)))
    if year := said(graph, "price_year"):
        facts.append(("Prices", ", ".join(filter(None, [said(graph, "currency"), year]))))
    if case.scenario:
        facts.append(("Scenario", strong(Link(f"scenario:{case.scenario}", graph.scenarios[case.scenario].label))))
    if case.overrides:
        facts.append(("Changed for this report", joined(assignments(context, case.overrides), "; ")))
    return facts


def _columns(plain: Plain, lines: Sequence[Line]) -> tuple[list[Column], list[list[str]]]:
    names = list(dict.fromkeys(filter(None, [plain.view.cost, plain.view.effect])))
    columns = [Column(heading(plain.graph.outcomes[name]), 1.3, numeric=True) for name in names]
    shown = [[signed(cell) for cell in show_column([Total(x.outcomes[name]) for x in lines])] for name in names]
    return columns, [list(cells) for cells in zip(*shown, strict=True)]


def _notes(plain: Plain) -> list[Text]:
    graph, view = plain.graph, plain.view
    shown = [graph.outcomes[name] for name in (view.cost, view.effect) if name]
    for outcome in shown:  # the list grows by the parts of totals
        shown += [graph.outcomes[part] for part in outcome.parts]
    words = [f"Totals are {'' if graph.cohort else 'averages '}for {plain.whom}."]
    if any(outcome.discount for outcome in shown):
        words.append("Later years count for less where an outcome is discounted.")
    if plain.is_qaly:
        words.append("A QALY, or quality-adjusted life-year, is a year of life in full health.")
    return [" ".join(words)]


def _totals(plain: Plain, lines: Sequence[Line]) -> list[Block]:
    """With one strategy there is nothing to choose."""
    graph, view, first = plain.graph, plain.view, lines[0]
    columns, cells = _columns(plain, lines)
    labels = [population(graph, line.subgroup) or "Everyone" for line in lines]
    rows = [Row([label, *numbers]) for label, numbers in zip(labels, cells, strict=True)]
    words: list[Text] = ["The model describes one course of care, and compares no strategies."]
    if first.subgroup is None:
        cost = f"costs {plain.money(first.outcomes[view.cost])} and " if view.cost else ""
        words += [
            " It ",
            strong(f"{cost}gives {amount(first.outcomes[view.effect])} {plain.many}"),
            f" for {plain.whom}.",
        ]
    return [Paragraph(words, "lead"), Table("", [Column("Population", 3), *columns], rows, _notes(plain))]


def _comparison(plain: Plain, lines: Sequence[Line]) -> list[Block]:
    graph, view = plain.graph, plain.view
    groups = partition([x for x in lines if x.subgroup is None] or lines, lambda line: line.subgroup)
    ordered = [line for group in groups for line in sorted(group, key=lambda x: x.outcomes[view.cost or view.effect])]
    columns, cells = _columns(plain, ordered)
    best = [line for group in groups for line in plain.best(group)]
    rows = []
    for i, (line, numbers) in enumerate(zip(ordered, cells, strict=True)):
        if line.subgroup and i % len(graph.strategies) == 0:
            rows.append(Row([strong(population(graph, line.subgroup))], band=True))
        label = Link(f"strategy:{line.strategy}", strong(line.label) if line in best else line.label)
        about = note(graph.strategies[line.strategy].description) if i < len(graph.strategies) else ""
        rows.append(Row([[label, about], *numbers, plain.standing(line) if view.cost else ""]))
    table = Table("", [Column("Strategy", 3), *columns, Column("Value for money", 4.6)], rows, _notes(plain))
    blocks: list[Block] = [Paragraph(plain.verdict(groups[0]), "lead")]
    if groups[0][0].subgroup:
        alike = partition(groups, lambda group: repr(plain.verdict(group)))
        verdicts = [
            [series([population(graph, g[0].subgroup) for g in same]), ". ", plain.verdict(same[0])] for same in alike
        ]
        within = f"The strategies are compared within {counted(len(groups), 'subgroup')}, which are not pooled."
        blocks = [Paragraph(within, "lead"), Listing(verdicts)]
    return [*blocks, table.without_empty_columns()]
