"""What each strategy, subgroup and scenario sets."""

from collections.abc import Mapping

from ....compiler.expr import node
from ....compiler.graph import Formula, Option
from ..context import Context
from ..document import Block, Column, Paragraph, Row, Section, Styled, Table, Text, code, lines, note
from ..wording import series


def options(context: Context) -> Section:
    graph = context.graph
    kinds = {"Strategy": graph.strategies, "Subgroup": graph.subgroups, "Scenario": graph.scenarios}
    if not graph.document.strategies:
        del kinds["Strategy"]
    if not any(kinds.values()):
        return Section("Strategies", "section:options", [Paragraph("The model has no strategies to compare.")])
    plurals = {"Strategy": "strategies", "Subgroup": "subgroups", "Scenario": "scenarios"}
    rule = "Each replaces the parameters and definitions that it lists, and leaves all else as it is. "
    if graph.subgroups or graph.scenarios:
        rule += "Where two set one name, a subgroup beats a strategy and a scenario beats both. "
    everything = [option for listed in kinds.values() for option in listed.values()]
    if any(name in context.uses.names_in([value]) for option in everything for name, value in option.set.items()):
        rule += "A name on both sides stands, on the right, for the value that it would have had."
    blocks: list[Block] = [Paragraph(rule)]
    blocks += [_table(context, kind, plurals[kind], listed) for kind, listed in kinds.items() if listed]
    title = series([plurals[kind] for kind, listed in kinds.items() if listed]).capitalize()
    return Section(title, "section:options", blocks)


def assignments(context: Context, settings: Mapping[str, Formula]) -> list[Text]:
    return [context.equation(node("ref", value=name), formula) for name, formula in settings.items()]


def _table(context: Context, kind: str, plural: str, listed: Mapping[str, Option]) -> Table:
    graph, rows = context.graph, []
    pooling = graph.pooling if kind == "Subgroup" else None
    weights: dict[str | None, Text] = {}
    for i, arrow in enumerate(pooling.arrows if pooling else ()):
        assert pooling
        written = context.math(arrow.p) if arrow.p else Styled("emphasis", "the rest")
        plain = arrow.p and arrow.p.expr.op == "num"
        weights[arrow.to] = written if plain else [context.base([context.shares(pooling, i)]), note(written)]
    for option in listed.values():
        members = graph.subgroup_members.get(option.name, {}) if kind == "Subgroup" else {}
        sets: list[Text] = [[Styled("emphasis", name), f" = {member}"] for name, member in members.items()]
        sets += assignments(context, option.set)
        name: Text = [
            option.label,
            note(lines([code(option.name) if option.label != option.name else "", option.description])),
        ]
        keys = [f"{kind.lower()}:{option.name}", f"variable:{kind.lower()}", f"set:{kind.lower()}"]
        rows.append(Row([name, weights.get(option.name, ""), lines(sets) or "nothing", option.source], keys))
    columns = [Column(kind, 3), Column("Weight", 1.5), Column("Sets", 4.5), Column("Source", 2)]
    notes = []
    if kind == "Subgroup":
        notes.append("Results are pooled by these weights." if pooling else "With no weights, results are not pooled.")
    return Table(plural.capitalize(), columns, rows, notes).without_empty_columns()
