"""The tables of `tornado`, `threshold`, `sweep` and `scenarios`."""

from collections.abc import Iterable, Mapping, Sequence

import numpy

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.inputs import Lever
from ...analysis.sensitivity.psa import reason
from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.scenarios import Block
from ...analysis.sensitivity.sweep import Grid
from ...analysis.sensitivity.threshold import Search
from ...analysis.sensitivity.tornado import Bar, number
from ...analysis.sensitivity.tracks import Gap
from ...compiler.graph import Graph
from ...dsl.diagnostics import listed
from ..comparison import STATUS, comparison_records, heading
from ..noise import settled_line
from ..rounding import Total, short
from ..sheets import Sheet, Value
from . import words
from .noise import settled_bars, settled_point, settled_results

_MOST_SHOWN = 25  # values along each side of a two-way table
_STATUS = STATUS | {"frontier": ""}


def _found(value: float, searched: Bar | Lever, digits: int = 6) -> str:
    return short(settled_point(value, searched.low, searched.high), digits)


def _gap_notes(name: str, searched: Bar | Lever, gaps: Sequence[Gap]) -> list[str]:
    spans = [f"from {_found(gap.low, searched)} to {_found(gap.high, searched)}: {gap.reason}" for gap in gaps]
    return [f"The model is invalid for `{name}` {span}." for span in spans]


def _bypassed_note(question: Question, moved: Iterable[str]) -> list[str]:
    names = question.inputs.bypassed(moved)
    return [f"Not moved where a strategy or subgroup sets the parameter: {listed(names)}."] if names else []


def tornado_sheets(
    question: Question, base: float | None, bars: Sequence[Bar], left_out: Mapping[str, str]
) -> list[Sheet]:
    labels = {name: strategy.label for name, strategy in question.graph.strategies.items()}
    rows: list[list[Value]] = []
    bars = settled_bars(question, bars)
    notes = [] if base is None else [f"At base values it is {short(base, 6)}."]
    for bar in bars:
        invalid = [any(gap.low <= end <= gap.high for gap in bar.invalid) for end in (bar.low, bar.high)]
        ends = ["invalid" if wrong else x for wrong, x in zip(invalid, (bar.at_low, bar.at_high), strict=True)]
        changed = bar.flips or len({bar.best_at_low, bar.best_at_high} - {None}) > 1
        swing = "unbounded" if bar.unbounded else bar.swing
        rows.append([bar.label, f"{short(bar.low)} to {short(bar.high)}", *ends, swing, "changes" if changed else ""])
        notes += _gap_notes(bar.parameter, bar, bar.invalid)
    if any(bar.unbounded for bar in bars):
        notes.append("Where the extra effect passes zero the ICER is unbounded: use incremental_net_benefit.")
    if question.measure.kind == "icer" and any((x or 0) < 0 for bar in bars for x in (bar.at_low, bar.at_high)):
        notes.append("A negative ICER means that one of the two dominates, and its size says nothing.")
    flips = [
        (bar.label, _found(x.value, bar), labels[x.below], labels[x.above], "all" if x.overall else "the two")
        for bar in bars
        for x in bar.flips
    ]
    changes = any(row[-1] for row in rows)
    if question.decides and not changes:
        everyone = {bar.parameter for bar in bars} >= set(question.inputs.uncertain)
        notes.append(f"{'No parameter' if everyone else 'None of these'} changes the decision within its range.")
    notes += _bypassed_note(question, [bar.parameter for bar in bars])
    headers = ["Parameter", "Range", "At low", "At high", "Swing", *["Decision"] * changes]
    sheets = [
        Sheet(measure_title(question), headers, [row[: len(headers)] for row in rows], notes + words.held(left_out))
    ]
    if flips:
        sheets.append(
            Sheet("Where the decision changes", ["Parameter", "At", "Best below", "Best above", "Among"], flips)
        )
    return sheets


def tornado_records(question: Question, base: float | None, bars: Sequence[Bar]) -> Sheet:
    plain = "parameter label base low high at_low at_high lowest highest swing best_at_low best_at_high".split()  # noqa: SIM905
    asked = (base, question.measure.name, question.strategy, question.view.comparator)
    rows = [
        (
            *(getattr(bar, name) for name in plain),
            bar.flips[0].value if bar.flips else None,
            len(bar.flips),
            int(bar.unbounded),
            "; ".join(gap.reason for gap in bar.invalid),
            *asked,
        )
        for bar in bars
    ]
    more = ["first_flip", "flips", "unbounded", "invalid", "at_base", "measure", "strategy", "comparator"]
    return Sheet("", [*plain, *more], rows)


def threshold_title(question: Question, search: Search) -> str:
    labels = [question.graph.strategies[name].label for name in search.among]
    if search.target is not None:
        of = f" of {words.subject(question)}" if words.subject(question) else ""
        return f"{words.measure_heading(question)}{of}: where it passes {short(search.target, 10)}"
    return "Where the best strategy changes" if len(labels) > 2 else f"Where {labels[0]} and {labels[1]} break even"


def threshold_finding(question: Question, search: Search) -> str:
    span = f"from {short(search.lever.low, 6)} to {short(search.lever.high, 6)}"
    if search.crossings:
        return f"Searched {span}; the base value is {short(search.lever.base, 6)}."
    where = "wherever the model is valid" if search.invalid else "throughout"
    if search.throughout is None:
        return f"There is no crossing {span}" + " at which the model is valid" * bool(search.invalid) + "."
    if search.target is not None:
        return f"There is no crossing {span}: it is {search.throughout} the target {where}."
    return f"There is no crossing {span}: {question.graph.strategies[search.throughout].label} is best {where}."


def threshold_sheet(question: Question, search: Search) -> Sheet:
    graph, chosen = question.graph, search.target is None

    def side(answer: str) -> str:
        return graph.strategies[answer].label if chosen else f"{answer} the target"

    rows = [(_found(x.value, search.lever, 7), side(x.below), side(x.above)) for x in search.crossings]
    headers = ["Threshold", *(["Best below", "Best above"] if chosen else ["Below it", "Above it"])]
    title = f"{words.parameter_heading(graph.parameters[search.lever.name])}\n{threshold_title(question, search)}"
    notes = [threshold_finding(question, search), *_gap_notes(search.lever.name, search.lever, search.invalid)]
    notes += _bypassed_note(question, [search.lever.name])
    return Sheet(title, headers, rows or [("none", "", "")], notes)


def sweep_title(question: Question) -> str:
    against = f" against {question.graph.strategies[question.view.comparator].label}"
    return words.measure_heading(question) + against * question.measure.incremental


def _invalid_note(grid: Grid) -> list[str]:
    if not (count := int(grid.readings.invalid.sum())):
        return []
    why = reason(grid.readings.faults[0])
    return [f"The model is invalid at {count:,} of {len(grid.best):,} points; at one, {why}."]


def sweep_sheets(question: Question, grid: Grid) -> list[Sheet]:
    graph, invalid, results = question.graph, grid.readings.invalid, settled_results(question, grid)
    titles = [words.parameter_heading(graph.parameters[name]) for name in grid.axes]
    steps = [[short(x, 6) for x in values.tolist()] for values in grid.axes.values()]
    remarks = _invalid_note(grid) + _bypassed_note(question, grid.axes)

    def result(strategy: int, point: int) -> Value:
        return "invalid" if invalid[point] else number(results[strategy, point])

    if len(titles) == 1:
        shown = [i for i in range(len(question.names)) if i != question.base or not question.measure.incremental]
        headers = [*titles, *(graph.strategies[question.names[i]].label for i in shown), *["Best"] * question.decides]
        rows = [
            [step, *(result(i, k) for i in shown), graph.strategies[best].label if best else ""][: len(headers)]
            for k, (step, best) in enumerate(zip(steps[0], grid.best, strict=True))
        ]
        return [Sheet(sweep_title(question), headers, rows, remarks)]
    across, down = (
        numpy.unique(numpy.linspace(0, n - 1, _MOST_SHOWN).round().astype(int)).tolist() for n in grid.shape
    )
    notes = [f"Rows: {titles[1]}. Columns: {titles[0]}.", *remarks]
    if max(grid.shape) > _MOST_SHOWN:
        notes.append("Only some of the grid is shown; CSV and JSON have all of it.")
    places = {name: str(i + 1) for i, name in enumerate(question.names) if name in grid.best}

    def cell(point: int) -> Value:
        return places.get(grid.best[point] or "", "invalid") if question.maps_best else result(question.own, point)

    rows = [[steps[1][j], *(cell(i * grid.shape[1] + j) for i in across)] for j in down]
    key = [f"{place} = {graph.strategies[name].label}" for name, place in places.items()] * question.maps_best
    title = "The best strategy" if question.maps_best else measure_title(question)
    return [Sheet(title, ["", *(steps[0][i] for i in across)], rows, key + notes)]


def measure_title(question: Question) -> str:
    return ": ".join(filter(None, [words.measure_heading(question), words.subject(question)]))


def sweep_records(question: Question, grid: Grid) -> Sheet:
    """A row for each point and strategy."""
    readings, size = grid.readings, len(question.names)
    columns = dict(readings.outcomes)
    if question.view.cost and readings.scores is not None:
        columns.setdefault("net_benefit", readings.scores)
    columns.setdefault(question.measure.name, grid.results)
    cells: list[Sequence[Value]] = [values.repeat(size).tolist() for values in grid.points.values()]
    cells.append(question.names * len(grid.best))
    cells += [list(map(number, values.T.ravel().tolist())) for values in columns.values()]
    cells += [[best for best in grid.best for _ in range(size)], (~readings.invalid).astype(int).repeat(size).tolist()]
    return Sheet("", [*grid.axes, "strategy", *columns, "best", "valid"], list(zip(*cells, strict=True)))


def scenario_sheets(graph: Graph, view: Perspective, blocks: Sequence[Block]) -> list[Sheet]:
    sheets, names = [], [view.cost, view.effect] if view.cost else list(graph.outcomes)
    compared, valued = bool(view.cost) and len(graph.strategies) > 1, bool(view.cost) and view.wtp is not None
    headers = ["Scenario", "Strategy", *(heading(graph.outcomes[name]) for name in names)]
    headers += ["ICER"] * compared + ["Net benefit"] * valued + [""] * (len(graph.strategies) > 1)
    notes = ["ICERs are against the next cheaper strategy on each scenario's frontier."] * compared
    if valued:
        wtps = {block.wtp for block in blocks}
        notes.append(
            f"Net benefit is at {words.at_wtp(graph, view) if len(wtps) == 1 else 'the wtp of each scenario'}."
        )
    for subgroup in dict.fromkeys(block.subgroup for block in blocks):
        rows = [
            [
                "" if i else block.label,
                line.label,
                *(Total(line.outcomes[name]) for name in names),
                *[line.icer] * compared,
                *[line.net_benefit] * valued,
                "best" if line.strategy == block.best else _STATUS[line.status or "frontier"],
            ][: len(headers)]
            for block in blocks
            if block.subgroup == subgroup
            for i, line in enumerate(settled_line(line, view.cost) for line in block.results)
        ]
        sheets.append(Sheet(words.of_population("Scenarios", graph, subgroup), headers, rows, notes))
    return sheets


def scenario_records(graph: Graph, blocks: Sequence[Block]) -> Sheet:
    sheets = [comparison_records(graph, block.results) for block in blocks]
    rows = [(b.scenario, *row, b.wtp, b.best) for b, sheet in zip(blocks, sheets, strict=True) for row in sheet.rows]
    return Sheet("", ["scenario", *sheets[0].headers, "wtp", "best"], rows)
