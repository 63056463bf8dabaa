"""The tables of `psa` and `voi`."""

from collections.abc import Sequence
from dataclasses import fields, replace

from ...analysis.comparison import Line, Perspective
from ...analysis.sensitivity.curves import Curves
from ...analysis.sensitivity.psa import Simulation
from ...analysis.sensitivity.summaries import Estimate, Summary
from ...analysis.sensitivity.voi import Worth
from ...compiler.graph import Graph
from ...dsl.diagnostics import listed
from ..comparison import comparison_records, comparison_sheets, heading
from ..noise import benefit_scale, settled_line
from ..rounding import share, short, show_column
from ..sheets import Sheet, Shown, Value
from . import words
from .noise import settled_estimate

_SHARES = {"p_best": "Best", "p_most_effective": "Most effective", "p_cheapest": "Cheapest", "p_dearest": "Dearest"}
_ESTIMATE = [part.name for part in fields(Estimate)]


def run_notes(simulation: Simulation) -> list[str]:
    """What was left out, and what limits the draws."""
    graph = simulation.inputs.graph
    notes = [f"Dropped: {fault.message} (line {fault.line})." for fault in simulation.totals.faults]
    if notes:
        notes.append("Dropping draws changes the distributions, so it may bias these results.")
    drawn = set(simulation.inputs.drawn)
    for table in dict.fromkeys(j.table for j in graph.joints.values() if j.kind == "draws" and drawn & {*j.parameters}):
        if (rows := len(graph.tables[table].data.rows)) < simulation.draws:
            notes.append(
                f"The {rows:,} rows of table `{table}` are reused; the Monte Carlo error leaves out their own."
            )
    if bypassed := simulation.inputs.bypassed(simulation.inputs.drawn):
        notes.append(f"Draws are not used where a strategy or subgroup sets the parameter: {listed(bypassed)}.")
    return notes + words.held(simulation.inputs.held) + words.range_only(simulation.inputs)


def psa_sheets(graph: Graph, view: Perspective, lines: Sequence[Line], summaries: Sequence[Summary]) -> list[Sheet]:
    """For one population."""
    subgroup, several = summaries[0].subgroup, len(summaries) > 1
    lines = [settled_line(line, view.cost) for line in lines]
    labels = [*map(heading, graph.outcomes.values()), words.in_money("Net benefit", graph, view)]
    totals, extra = {}, {}
    for line, s in zip(lines, summaries, strict=True):
        scales = [*line.outcomes.values(), benefit_scale(line, view.cost) if view.cost else 0.0]
        totals[s.strategy] = _settled([*s.outcomes.values(), s.net_benefit], scales)
        if s.strategy != view.comparator:
            extra[s.strategy] = _settled([*s.increments.values(), s.incremental_net_benefit], scales)
    sheets = [_estimates("Means and 95% intervals", graph, labels, totals)]
    if several:
        others = [s for s in summaries if s.strategy != view.comparator]
        against = f"against {graph.strategies[view.comparator].label}"
        sheets.append(_estimates(f"Increments {against}", graph, labels, extra))
        sheets += [_ratios(f"Cost per effect {against}", lines, others)] if view.cost else []
        sheets.append(_shares(graph, view, summaries))
    named = [replace(sheet, title=words.of_population(sheet.title, graph, subgroup)) for sheet in sheets]
    return (comparison_sheets(graph, view, lines)[:1] if several and view.cost else []) + named


def _settled(estimates: Sequence[Estimate | None], scales: Sequence[float]) -> list[Estimate | None]:
    return [estimate and settled_estimate(estimate, scale) for estimate, scale in zip(estimates, scales, strict=True)]


def _estimates(title: str, graph: Graph, labels: list[str], found: dict[str, list[Estimate | None]]) -> Sheet:
    rows: list[list[Value]] = []
    for label, column in zip(labels, zip(*found.values(), strict=True), strict=True):
        if None in column:
            continue
        # Each outcome has decimals of its own.
        numbers = show_column([x for estimate in column for x in (estimate.mean, estimate.low, estimate.high)])
        for i, (strategy, estimate) in enumerate(zip(found, column, strict=True)):
            cells = map(Shown, [*numbers[3 * i : 3 * i + 3], short(estimate.mc_error, 2)])
            rows.append(["" if i else label, graph.strategies[strategy].label, *cells])
    return Sheet(title, ["Outcome", "Strategy", "Mean", "2.5%", "97.5%", "Monte Carlo error"], rows)


def _ratios(title: str, lines: Sequence[Line], summaries: Sequence[Summary]) -> Sheet:
    ratios = {line.strategy: line.icer_vs_comparator for line in lines}
    rows = [(s.label, ratios[s.strategy], *(s.icer_interval or (None, None))) for s in summaries]
    notes = ["The ICER is the mean extra cost over the mean extra effect."]
    if any(s.icer_interval is None for s in summaries):
        notes.append("It has no interval where the extra effect is not of one sign in all draws: use net benefit.")
    return Sheet(title, ["Strategy", "ICER", "2.5%", "97.5%"], rows, notes)


def _shares(graph: Graph, view: Perspective, summaries: Sequence[Summary]) -> Sheet:
    shown = {key: label for key, label in _SHARES.items() if getattr(summaries[0], key) is not None}
    rows = [(s.label, *(Shown(share(getattr(s, key))) for key in shown)) for s in summaries]
    notes = [f"The best has the highest net benefit at {words.at_wtp(graph, view)}."] if "p_best" in shown else []
    return Sheet("Share of the draws", ["Strategy", *shown.values()], rows, notes)


def psa_records(simulation: Simulation, lines: Sequence[Line], summaries: Sequence[Summary]) -> Sheet:
    """The columns of `run`, with the means, and then their uncertainty."""
    graph = simulation.totals.graph
    means, parts = comparison_records(graph, lines), _ESTIMATE[1:]
    names = [*graph.outcomes, *(f"incremental_{x}" for x in graph.outcomes), "net_benefit", "incremental_net_benefit"]
    shares = [*_SHARES, "p_beats_comparator"]
    headers = [*means.headers, *(f"{name}_{part}" for name in names for part in parts), "icer_low", "icer_high"]
    rows = []
    for row, s in zip(means.rows, summaries, strict=True):
        estimates = [*s.outcomes.values(), *s.increments.values(), s.net_benefit, s.incremental_net_benefit]
        spread = [getattr(estimate, part, None) for estimate in estimates for part in parts]
        rows.append([*row, *spread, *(s.icer_interval or (None, None)), *(getattr(s, key) for key in shares)])
    return _with_run(Sheet("", [*headers, *shares], rows), simulation)


def _with_run(sheet: Sheet, simulation: Simulation) -> Sheet:
    run = (simulation.draws, simulation.dropped, simulation.seed)
    return Sheet(sheet.title, [*sheet.headers, "draws", "dropped", "seed"], [[*row, *run] for row in sheet.rows])


def curve_records(simulation: Simulation, found: Sequence[Curves]) -> Sheet:
    rows = [
        (curves.subgroup, wtp, strategy, shares[k], int(curves.frontier[k] == strategy), curves.evpi[k])
        for curves in found
        for k, wtp in enumerate(curves.wtp)
        for strategy, shares in curves.acceptability.items()
    ]
    return _with_run(Sheet("", ["subgroup", "wtp", "strategy", "p_best", "on_frontier", "evpi"], rows), simulation)


def worth_basis(graph: Graph, population: float | None) -> str:
    each = "the model's whole cohort" if graph.cohort else "one person"
    return f"Values are for {each}" + (f", times {population:,.10g}" if population else "")


def voi_sheets(graph: Graph, view: Perspective, curves: Curves, worths: Sequence[Worth]) -> list[Sheet]:
    step = curves.wtp[-1] / 10
    shown = [k for k, wtp in enumerate(curves.wtp) if abs(wtp / step - round(wtp / step)) < 1e-9 or wtp == view.wtp]
    rows = [
        (curves.wtp[k], graph.strategies[best].label, 100 * curves.acceptability[best][k], curves.evpi[k])
        for k in shown
        for best in [curves.frontier[k]]
    ]
    headers = [f"Willingness to pay ({words.per_effect(graph, view)})", "Best on average", "Best in (% of draws)"]
    sheets = [Sheet("Expected value of perfect information", [*headers, words.in_money("EVPI", graph, view)], rows)]
    if worths:
        headers = ["Parameter or group", "Name", words.in_money("Value", graph, view), "Monte Carlo error"]
        named = [(x.label, x.name if i else "", x.value, x.mc_error) for i, x in enumerate(worths)]
        notes = [
            "Partial values are estimated by regression, and don't add up. One within two errors of 0 may be noise."
        ]
        sheets.append(Sheet(f"Value of perfect information at {words.at_wtp(graph, view)}", headers, named, notes))
    return sheets


def voi_records(simulation: Simulation, view: Perspective, curves: Curves, worths: Sequence[Worth]) -> Sheet:
    rows: list[Sequence[Value]] = [
        ("evppi" if i else "evpi", x.name, x.label, view.wtp, x.value, x.mc_error) for i, x in enumerate(worths)
    ]
    rows += [("evpi_curve", None, None, wtp, value, None) for wtp, value in zip(curves.wtp, curves.evpi, strict=True)]
    return _with_run(Sheet("", ["quantity", "name", "label", "wtp", "value", "mc_error"], rows), simulation)
