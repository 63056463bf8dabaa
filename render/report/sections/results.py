"""The base case."""

from collections.abc import Sequence
from dataclasses import replace

from ....analysis.comparison import Line, Perspective
from ....compiler.graph import Graph
from ...comparison import comparison_sheets, heading, population
from ...sheets import Sheet, Value
from ..context import Context
from ..document import Block, Figure, Paragraph, Section, Table
from ..evidence import Evidence, Plots
from ..families import partition
from ..grids import from_sheet, stacked
from ..wording import series

_CAPTIONS = {
    "plane": "Each strategy’s cost and effect, and the frontier",
    "trace": "Where the cohort is over time",
    "scatter": "The extra cost and effect in each draw",
    "acceptability": "The share of draws in which each strategy is the best value, by willingness to pay",
    "histogram": "The results over the draws",
}
_GLOSSARY = (
    "The ICER is the extra cost of an extra unit of effect. A strategy is dominated if another gives at least as much "
    "for no more, and extendedly dominated if a mix of two others does."
)


def results(context: Context, evidence: Evidence) -> Section:
    graph, view, lines = context.graph, evidence.view, evidence.lines
    several = len(graph.strategies) > 1
    words = [f"These are totals at base values, for {context.whom}."]
    words += [_GLOSSARY] * bool(several and view.cost)
    if several and view.cost and view.wtp is not None:
        words.append("Net benefit is the effect, valued at the willingness to pay, less the cost.")
    blocks: list[Block] = [Paragraph(" ".join(words))]
    if graph.wtp and graph.wtp.expr.op != "num":
        blocks.append(Paragraph(["The model’s willingness to pay is ", context.stated(graph.wtp), "."]))
    names = [population(graph, subgroup) for subgroup in dict.fromkeys(line.subgroup for line in lines)]
    if several:
        # Made together, so that every population has the same tables and columns.
        sheets = comparison_sheets(graph, view, lines, increments=True)
        each = len(sheets) // len(names)
        for i, first in enumerate(sheets[:each]):
            blocks += stacked(first.title.removesuffix(f": {names[0]}"), list(zip(names, sheets[i::each], strict=True)))
    else:
        blocks += from_sheet(totals(graph, lines, list(graph.outcomes), "Totals"))
    if discounted := [name for name in graph.outcomes if any(x.undiscounted[name] != x.outcomes[name] for x in lines)]:
        blocks += _undiscounted(graph, view, lines, discounted)
    blocks += [*figures(graph, evidence.plots), *unplotted(graph, evidence)]
    return Section("Results", "section:results", blocks)


def _undiscounted(graph: Graph, view: Perspective, lines: Sequence[Line], outcomes: Sequence[str]) -> list[Table]:
    """With the strategies in the order of the tables above it."""
    title, parts = "Totals without discounting", []
    if len(graph.strategies) == 1:
        return from_sheet(totals(graph, [replace(x, outcomes=x.undiscounted) for x in lines], outcomes, title))
    for group in partition(lines, lambda line: line.subgroup):
        group.sort(key=lambda line: line.outcomes[view.cost] if view.cost else 0)
        plain = [replace(line, outcomes=line.undiscounted) for line in group]
        parts.append((population(graph, group[0].subgroup), totals(graph, plain, outcomes, "")))
    return stacked(title, parts)


def totals(graph: Graph, lines: Sequence[Line], outcomes: Sequence[str], title: str) -> Sheet:
    alone = len(graph.strategies) == 1
    rows: list[list[Value]] = [
        [population(graph, line.subgroup) or "Everyone" if alone else line.label, *(line.outcomes[x] for x in outcomes)]
        for line in lines
    ]
    return Sheet(title, ["Population" if alone else "Strategy", *(heading(graph.outcomes[x]) for x in outcomes)], rows)


def of_population(caption: str, graph: Graph, subgroup: str | None) -> str:
    return f"{caption}: {name}" if (name := population(graph, subgroup)) else caption


def figures(graph: Graph, plots: Plots) -> list[Block]:
    return [Figure(of_population(_CAPTIONS[kind], graph, group), plot) for (kind, group), plot in plots.items()]


def unplotted(graph: Graph, evidence: Evidence) -> list[Block]:
    """Says so where some unpooled subgroups get no plots."""
    if graph.pooling or len(evidence.plotted) >= len(graph.subgroups):
        return []
    shown = series([population(graph, subgroup) for subgroup in evidence.plotted])
    return [Paragraph(f"Of the {len(graph.subgroups)} subgroups, plots and one-way results are for {shown}.", "note")]
