"""The tables of `diff`: what changed, the results before and after, and an agency's table of amendments."""

from collections.abc import Iterator, Sequence

from ..analysis.review.changes import Change
from ..analysis.review.diff import Comparison, Effect
from ..analysis.review.terms import Restated, restated
from .comparison import heading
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


def _results(comparison: Comparison, subgroup: str | None) -> Sheet:
    old, new, ledger = comparison.old, comparison.new, comparison.ledger
    versions = [(word, x.results, restated(x, old, new, subgroup)) for word, x in (("old", old), ("new", new))]
    rows: list[Sequence[Value]] = []
    for name, strategy in {**ledger.old.strategies, **ledger.new.strategies}.items():
        for version, lines, figures in versions:
            for line in (x for x in lines if (x.strategy, x.subgroup) == (name, subgroup)):
                totals, standing = [line.outcomes.get(x) for x in ledger.new.outcomes], figures[name].standing
                ranked: list[Value] = [standing.icer, standing.status] if standing else [None, None]
                rows.append((strategy.label, version, *totals, *ranked * bool(new.cost)))
    headers = ["Strategy", "Model", *map(heading, ledger.new.outcomes.values()), *["ICER", "Status"] * bool(new.cost)]
    notes = ["The ICER is against the next cheaper strategy on the frontier.", *_terms(comparison, "cost", "effect")]
    return Sheet(of_population("Results", ledger.new, subgroup), headers, rows, notes * bool(new.cost))


def _terms(comparison: Comparison, *keys: str) -> Iterator[str]:
    """What to know of those that the two models choose differently."""
    graph = comparison.ledger.old
    for key in keys:
        was, now = getattr(comparison.old, key), getattr(comparison.new, key)
        if now is None or was == now:
            continue
        note = f"Every row takes the new model's {key}, `{now}`" + f", in place of `{was}`" * bool(was) + "."
        lacking = now not in (graph.strategies if key == "comparator" else graph.outcomes)
        yield note + f" The old model has no `{now}`, so what needs it is blank until it is added." * lacking


def _amendments(comparison: Comparison, effects: Sequence[Effect], subgroup: str | None) -> Iterator[Sheet]:
    graph, old = comparison.ledger.new, comparison.old
    compared = len(graph.strategies) > 1
    measures = ["extra cost", "extra effect", "ICER"] if compared else ["cost", "effect"]
    kept = slice(0, None) if graph.cost else slice(1, 2)
    headers = ["Amendment", *(f"{how}: {what}" for how in ("Alone", "So far") for what in measures[kept])]
    models = [("The old model", old, old), *((f"{x.number}. {x.title}", x.alone, x.cumulative) for x in effects)]
    found = [(title, [restated(x, old, comparison.new, subgroup) for x in pair]) for title, *pair in models]
    notes = ["The last row, so far, is the new model."]
    notes += _terms(comparison, "cost", "effect", *["comparator"] * compared)
    notes += [f"Amendment {x.number} can't be made alone: the model would be invalid." for x in effects if not x.alone]
    if early := [str(x.number) for x in effects if not x.cumulative]:
        notes.append(f"So far is blank where the model needs a later amendment to be valid: {', '.join(early)}.")

    def figures(own: Restated) -> list[Value]:
        cells: list[Value] = [*own.extra, own.icer] if compared else [*own.totals]
        return cells[kept]

    for name, strategy in graph.strategies.items():
        if compared and name == graph.comparator:
            continue
        rows = [(title, *(cell for x in pair for cell in figures(x.get(name, Restated())))) for title, pair in found]
        against = f" against {graph.strategies[graph.comparator].label}" * compared
        yield Sheet(of_population(f"Amendments: {strategy.label}{against}", graph, subgroup), headers, rows, notes)
