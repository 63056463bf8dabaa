"""The tables of `diff`: what changed, the results before and after, and an agency's table of amendments."""

from collections.abc import Iterator, Sequence

from ..analysis.comparison import Line
from ..analysis.review.changes import Change
from ..analysis.review.diff import Comparison, Effect, Outcomes
from .comparison import heading
from .noise import settled_line
from .sensitivity.words import of_population
from .sheets import Sheet, Value

_MOST_ALIKE = 12  # changes of one amendment that are shown


def diff_sheets(
    comparison: Comparison, changes: Sequence[Change], wording: Sequence[Change], effects: Sequence[Effect]
) -> list[Sheet]:
    sheets = [_changes(changes)] if changes else [Sheet("", ["No change in meaning"], [("The results are the same.",)])]
    if wording:
        sheets.append(Sheet("Wording", ["What", "Old", "New"], [(x.subject, x.old, x.new) for x in wording]))
    if not changes:
        return sheets
    # Where subgroups are pooled, their own results are left to the JSON.
    populations = list(dict.fromkeys(line.subgroup for line in comparison.new.results))
    for subgroup in [None] if None in populations else populations:
        sheets.append(_results(comparison, subgroup))
        sheets += _amendments(comparison, effects, subgroup) if effects else ()
    return sheets


def _changes(changes: Sequence[Change]) -> Sheet:
    rows: list[Sequence[Value]] = []
    for number in sorted({x.amendment for x in changes}, key=lambda number: (number is None, number)):
        alike = [x for x in changes if x.amendment == number]
        shown = alike if number is None or len(alike) <= _MOST_ALIKE else alike[: _MOST_ALIKE - 2]
        rows += [(str(number or ""), f"{x.kind} {x.how}", x.subject, x.old, x.new) for x in shown]
        if len(shown) < len(alike):
            rows.append((str(number), "", f"and {len(alike) - len(shown):,} more: --format csv lists all", "", ""))
    notes = ["A change with no number moves no base-case result by itself."] * any(not x.amendment for x in changes)
    return Sheet("Changes", ["No.", "Change", "What", "Old", "New"], rows, notes)


def _line(outcomes: Outcomes | None, strategy: str, subgroup: str | None) -> Line | None:
    if outcomes is None:
        return None
    own = (line for line in outcomes.results if (line.strategy, line.subgroup) == (strategy, subgroup))
    return next((settled_line(line, outcomes.cost) for line in own), None)


def _results(comparison: Comparison, subgroup: str | None) -> Sheet:
    old, new, ledger = comparison.old, comparison.new, comparison.ledger
    strategies = {**ledger.old.strategies, **ledger.new.strategies}
    rows: list[Sequence[Value]] = []
    for name, strategy in strategies.items():
        for version, outcomes in (("old", old), ("new", new)):
            if line := _line(outcomes, name, subgroup):
                totals = [line.outcomes.get(outcome) for outcome in ledger.new.outcomes]
                rows.append((strategy.label, version, *totals, *[line.icer, line.status] * bool(new.cost)))
    headers = ["Strategy", "Model", *map(heading, ledger.new.outcomes.values()), *["ICER", "Status"] * bool(new.cost)]
    notes = ["The ICER is against the next cheaper strategy on the frontier."] * bool(new.cost)
    return Sheet(of_population("Results", ledger.new, subgroup), headers, rows, notes)


def _amendments(comparison: Comparison, effects: Sequence[Effect], subgroup: str | None) -> Iterator[Sheet]:
    graph = comparison.ledger.new
    compared = len(graph.strategies) > 1
    measures = ["extra cost", "extra effect", "ICER"] if compared else ["cost", "effect"]
    kept = slice(0, None) if graph.cost else slice(1, 2)
    headers = ["Amendment", *(f"{how}: {what}" for how in ("Alone", "So far") for what in measures[kept])]
    for name, strategy in graph.strategies.items():
        if compared and name == graph.comparator:
            continue

        def figures(outcomes: Outcomes | None, name: str = name) -> list[Value]:
            line = _line(outcomes, name, subgroup)
            if not (outcomes and line):
                return [None for _ in measures[kept]]
            amounts = line.increments if compared else line.outcomes
            found: list[Value] = [amounts.get(outcomes.cost or ""), amounts[outcomes.effect], line.icer_vs_comparator]
            return found[: len(measures)][kept]

        rows = [("The old model", *figures(comparison.old), *figures(comparison.old))]
        rows += [(f"{x.number}. {x.title}", *figures(x.alone), *figures(x.cumulative)) for x in effects]
        notes = ["The last row, so far, is the new model."]
        notes += [
            f"Amendment {x.number} can't be made alone: the model would be invalid." for x in effects if not x.alone
        ]
        against = f" against {graph.strategies[graph.comparator].label}" * compared
        yield Sheet(of_population(f"Amendments: {strategy.label}{against}", graph, subgroup), headers, rows, notes)
