"""Scenarios, and one-way and probabilistic sensitivity analysis."""

from collections.abc import Sequence
from dataclasses import replace

from ....analysis.sensitivity import scenarios as scenario_analysis
from ....analysis.sensitivity.summaries import Estimate, Summary
from ....dsl.diagnostics import counted
from ...comparison import comparison_sheets, heading, population
from ...rounding import decimals_for, share, show_number
from ...sensitivity import words
from ...sensitivity.deterministic import tornado_sheets
from ...sensitivity.noise import settled_estimate
from ...sensitivity.probabilistic import run_notes
from ..context import Context
from ..declined import declined
from ..document import Block, Column, Figure, Heading, Paragraph, Row, Section, Table, Text, note, quoted, strong
from ..evidence import Declined, Evidence, OneWay, Probabilistic
from ..families import partition
from ..grids import from_sheet, stacked
from ..wording import signed
from .results import figures, of_population, totals, unplotted


def uncertainty(context: Context, evidence: Evidence) -> Section:
    blocks: list[Block] = []
    if context.graph.scenarios:
        blocks += [Heading("Scenarios"), *_scenarios(context, evidence, evidence.scenarios)]
    blocks += [Heading("One parameter at a time", "one-way"), *_one_way(context, evidence.one_way)]
    blocks += [Heading("Parameters drawn together", "probabilistic"), *_probabilistic(context, evidence)]
    analysed = not (isinstance(evidence.one_way, Declined) and isinstance(evidence.probabilistic, Declined))
    return Section("Uncertainty", "section:uncertainty", blocks + unplotted(context.graph, evidence) * analysed)


def _scenarios(
    context: Context, evidence: Evidence, found: Sequence[scenario_analysis.Block] | Declined
) -> list[Block]:
    if isinstance(found, Declined):
        return declined("The scenarios", found)
    graph, view, parts = context.graph, evidence.view, []
    lines = [line for block in found for line in block.results]
    outcomes = [name for name in graph.outcomes if name == view.effect or any(x.outcomes[name] for x in lines)]
    for block in [block for block in found if block.subgroup is None] or found:
        if view.cost:
            sheet = comparison_sheets(graph, replace(view, wtp=block.wtp), block.results)[0]
        else:
            sheet = totals(graph, block.results, outcomes, "")
        label = f"{block.label}: {population(graph, block.subgroup)}" if block.subgroup else block.label
        parts.append((label, sheet))
    return list(stacked("The base case and each scenario", parts))


def _one_way(context: Context, found: Sequence[OneWay] | Declined) -> list[Block]:
    if isinstance(found, Declined):
        return declined("The one-way analysis", found)
    how = (
        "Each parameter is moved over its range, or else the central 95% of its distribution, with the others at base."
    )
    blocks: list[Block] = [Paragraph(how)]
    for each in found:
        question = each.question
        first, *others = tornado_sheets(question, each.base, each.bars, each.held)
        caption = ". ".join([first.title, *filter(None, words.terms(question))])
        blocks.append(Figure(f"The parameters that matter most. {caption}", each.plot))
        blocks += [replace(table, dense=True) for table in from_sheet(replace(first, title=caption))]
        for sheet in others:
            blocks += from_sheet(replace(sheet, title=of_population(sheet.title, context.graph, question.subgroup)))
    return blocks


def _probabilistic(context: Context, evidence: Evidence) -> list[Block]:
    found = evidence.probabilistic
    if isinstance(found, Declined):
        remedy = "Where draws are invalid, `--drop-invalid` gives the results of the others, which may be biased."
        return [*declined("The probabilistic analysis", found), *[Paragraph(quoted(remedy))] * found.failed]
    run = found.simulation
    how = f"The model was run on {counted(run.draws, 'draw')} of {counted(len(run.inputs.drawn), 'parameter')}"
    blocks: list[Block] = [Paragraph(f"{how}, with the seed {run.seed}.")]
    if run.dropped:
        blocks.append(Paragraph(strong(f"{run.dropped:,} of them made the model invalid, and were left out.")))
    grave = words.range_only(run.inputs)
    blocks += [Paragraph(strong(quoted(remark))) for remark in grave]
    blocks += [Paragraph(quoted(remark), "note") for remark in run_notes(run) if remark not in grave]
    return [*blocks, _estimates(context, evidence, found), *figures(context.graph, found.plots)]


def _estimates(context: Context, evidence: Evidence, found: Probabilistic) -> Table:
    graph, view, summaries = context.graph, evidence.view, found.summaries
    several, against = len(graph.strategies) > 1, graph.strategies[view.comparator].label

    def compared(estimate: Estimate | None, summary: Summary, *terms: Estimate | None) -> Estimate | None:
        """Without the rounding error of the totals, `terms`, that it was taken from."""
        if estimate is None or summary.strategy == view.comparator:
            return None
        return settled_estimate(estimate, sum(abs(term.mean) for term in terms if term))

    names = list(dict.fromkeys(filter(None, [view.cost, view.effect])))
    estimates: list[tuple[str, Sequence[Estimate | None]]] = [
        (heading(graph.outcomes[name]), [s.outcomes[name] for s in summaries]) for name in names
    ]
    for name in names:
        extra = [compared(s.increments[name], s, s.outcomes[name]) for s in summaries]
        estimates.append((f"Extra {'cost' if name == view.cost else 'effect'}", extra))
    gains = [compared(s.incremental_net_benefit, s, s.net_benefit, s.outcomes[names[0]]) for s in summaries]
    estimates.append(("Extra net benefit", gains))
    cells = [_column(column) for _, column in estimates]
    rows = []
    for group in partition(range(len(summaries)), lambda i: summaries[i].subgroup):
        name = population(graph, summaries[group[0]].subgroup)
        rows += [Row([strong(name)], band=True)] * bool(name and several)
        for i in group:
            best = summaries[i].p_best
            label = summaries[i].label if several else name or "Everyone"
            rows.append(
                Row([label, *(column[i] for column in cells), share(best) if several and best is not None else ""])
            )
    headers = [Column("Strategy" if several else "Population", 1.3)]
    headers += [Column(header, _share(column), True) for header, column in estimates]
    notes = [f"Extra amounts are against {against}."] * several
    if several and summaries[0].p_best is not None:
        notes = [f"{notes[0]} Net benefit and best value are at {words.at_wtp(graph, view)}."]
    caption = "Means over the draws, with the range of the central 95% of them"
    return Table(caption, [*headers, Column("Best value in", 0.7, True)], rows, notes).without_empty_columns()


def _places(estimates: Sequence[Estimate | None]) -> int:
    return max(decimals_for(x for e in estimates if e for x in (e.low, e.high)) - 1, 0)


def _share(estimates: Sequence[Estimate | None]) -> float:
    """Of the table's width, by the longest interval."""
    places = _places(estimates)
    lengths = (len(show_number(e.low, places) + show_number(e.high, places)) for e in estimates if e)
    return (max(max(lengths, default=0), 10) + 6) / 16


def _column(estimates: Sequence[Estimate | None]) -> list[Text]:
    places = _places(estimates)

    def shown(value: float) -> str:
        return signed(show_number(value, places))

    return [[shown(e.mean), note(f"{shown(e.low)} to\u00a0{shown(e.high)}")] if e else "" for e in estimates]
