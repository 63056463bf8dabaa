"""The base case."""

from collections.abc import Sequence
from dataclasses import replace

from ....analysis.comparison import Line
from ....compiler.graph import Graph
from ...comparison import comparison_sheets, heading, population
from ...sheets import Sheet, Value
from ..context import Context
from ..document import Block, Figure, Paragraph, Section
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
    words = [f"These are totals at base values, for {'the whole cohort' if graph.cohort else 'one person'}."]
    words += [_GLOSSARY] * bool(several and view.cost)
    if several and view.cost and view.wtp is not None:
        words.append("Net benefit is the effect, valued at the willingness to pay, less the cost.")
    blocks: list[Block] = [Paragraph(" ".join(words))]
    if graph.wtp and graph.wtp.expr.op != "num":
        blocks.append(Paragraph(["The model’s willingness to pay is ", context.stated(graph.wtp), "."]))
    groups = partition(lines, lambda line: line.subgroup)
    names = [population(graph, group[0].subgroup) for group in groups]
    if several:
        made = [comparison_sheets(graph, view, group, increments=True) for group in groups]
        for sheets in zip(*made, strict=True):
            blocks += stacked(sheets[0].title.removesuffix(f": {names[0]}"), list(zip(names, sheets, strict=True)))
    else:
        blocks += from_sheet(_totals(graph, lines, list(graph.outcomes), "Totals"))
    if discounted := [name for name in graph.outcomes if any(x.undiscounted[name] != x.outcomes[name] for x in lines)]:
        plain = [replace(line, outcomes=line.undiscounted) for line in lines]
        title = "Totals without discounting"
        if several:
            parts = partition(plain, lambda line: line.subgroup)
            blocks += stacked(
                title, [(n, _totals(graph, p, discounted, "")) for n, p in zip(names, parts, strict=True)]
            )
        else:
            blocks += from_sheet(_totals(graph, plain, discounted, title))
    return Section(
        "Results", "section:results", [*blocks, *figures(graph, evidence.plots), *unplotted(graph, evidence)]
    )


def _totals(graph: Graph, lines: Sequence[Line], outcomes: Sequence[str], title: str) -> Sheet:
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
