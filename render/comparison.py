"""The cost-effectiveness table."""

from collections.abc import Sequence
from dataclasses import replace

from ..analysis.comparison import Line, Perspective
from ..compiler.graph import LIFE_YEARS, Graph, Outcome
from .noise import leading, settled_line
from .rounding import Total
from .sheets import Sheet, Value

STATUS = {"frontier": "on the frontier", "dominated": "dominated", "extended": "extendedly dominated"}


def heading(outcome: Outcome) -> str:
    """An outcome's label with its unit."""
    return f"{outcome.label} ({outcome.unit})" if outcome.unit and outcome.unit != outcome.label else outcome.label


def population(graph: Graph, subgroup: str | None) -> str:
    """A population's name, or nothing in a model with no subgroups."""
    return graph.subgroups[subgroup].label if subgroup else "Whole population" if graph.subgroups else ""


def comparison_sheets(
    graph: Graph, view: Perspective, lines: Sequence[Line], *, increments: bool = False
) -> list[Sheet]:
    """For each population: the frontier, the other outcomes and, if asked, increments against the comparator."""
    sheets = []
    for subgroup in dict.fromkeys(line.subgroup for line in lines):
        group = [settled_line(line, view.cost) for line in lines if line.subgroup == subgroup]
        others = [name for name in graph.outcomes if not view.cost or name not in (view.cost, view.effect)]
        if not any(line.outcomes[LIFE_YEARS] for line in lines) and LIFE_YEARS not in graph.document.outcomes:
            others = [name for name in others if name != LIFE_YEARS]  # a plain tree takes no time
        made = []
        if view.cost:
            group.sort(key=lambda line: line.outcomes[view.cost or ""])
            made.append(_frontier(graph, view, view.cost, group))
        if others:
            headers = ["Strategy", *(heading(graph.outcomes[name]) for name in others)]
            rows: list[list[Value]] = [[line.label, *(Total(line.outcomes[name]) for name in others)] for line in group]
            made.append(Sheet("Other outcomes" if view.cost else "Outcomes", headers, rows))
        if increments:
            made.append(_increments(graph, view, group))
        name = population(graph, subgroup)
        sheets += [replace(sheet, title=f"{sheet.title}: {name}") if name else sheet for sheet in made]
    return sheets


def _frontier(graph: Graph, view: Perspective, cost: str, lines: Sequence[Line]) -> Sheet:
    by_name, effect = {line.strategy: line for line in lines}, view.effect
    headers = ["Strategy", heading(graph.outcomes[cost]), heading(graph.outcomes[effect]), "Extra cost", "Extra effect"]
    rows: list[list[Value]] = []
    for line in lines:
        before = by_name.get(line.icer_against or "")
        extra = [line.outcomes[name] - before.outcomes[name] if before else None for name in (cost, effect)]
        benefit = [Total(line.net_benefit or 0.0)] if view.wtp is not None else []
        rows.append(
            [
                line.label,
                Total(line.outcomes[cost]),
                Total(line.outcomes[effect]),
                *extra,
                line.icer,
                *benefit,
                STATUS[line.status or ""],
            ]
        )
    notes = ["Extra cost, extra effect and ICER are against the next cheaper strategy on the frontier."]
    if view.wtp is not None:
        best = "; ".join(line.label for line in leading(lines, view))
        notes.append(f"At a willingness to pay of {view.wtp:,.10g}, the highest net benefit is that of: {best}.")
    headers += ["ICER", *["Net benefit"] * (view.wtp is not None), "Status"]
    if len(lines) == 1:
        return Sheet("Cost and effect", headers[:3], [rows[0][:3]])
    return Sheet("Cost-effectiveness", headers, rows, notes)


def _increments(graph: Graph, view: Perspective, lines: Sequence[Line]) -> Sheet:
    headers = ["Strategy", *map(heading, graph.outcomes.values()), *["Cost per effect"] * bool(view.cost)]
    headers += ["Net benefit"] * (bool(view.cost) and view.wtp is not None)
    rows = [
        (line.label, *line.increments.values(), line.icer_vs_comparator, line.incremental_net_benefit)[: len(headers)]
        for line in lines
        if line.strategy != view.comparator
    ]
    return Sheet(f"Increments against {graph.strategies[view.comparator].label}", headers, rows)


def comparison_records(graph: Graph, lines: Sequence[Line]) -> Sheet:
    """One row a line, under the model's own names, for CSV and data frames."""
    names = list(graph.outcomes)
    fields = ["status", "icer", "icer_against", "icer_vs_comparator", "net_benefit", "incremental_net_benefit"]
    headers = ["strategy", "label", "subgroup", *names, *fields]
    headers += [f"{prefix}_{name}" for prefix in ("incremental", "undiscounted") for name in names]
    rows = [
        (
            *(line.strategy, line.label, line.subgroup),
            *line.outcomes.values(),
            *(getattr(line, field) for field in fields),
            *line.increments.values(),
            *line.undiscounted.values(),
        )
        for line in lines
    ]
    return Sheet("", headers, rows)
