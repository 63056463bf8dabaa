"""Outcomes, and which of them the analysis compares."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...dsl import limits
from ...dsl.diagnostics import Findings, listed, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.document import Document
from ...dsl.schema.settings import Outcome as OutcomeEntry
from ...dsl.schema.settings import Timing
from ..expr import ONE
from ..graph import LIFE_YEARS, Event, Formula, Outcome, Row, State, Step
from ..loops import in_order, loops_in
from .merge import merge
from .resolve import Resolver


def build_outcomes(document: Document, resolver: Resolver) -> dict[str, Outcome]:
    findings, sets = resolver.findings, resolver.sets
    shared = _timing(document.model, resolver)
    merged = merge(document.outcomes, sets)
    if len(merged) > limits.OUTCOMES:
        raise refusal("E106", f"the model has more than {limits.OUTCOMES:,} outcomes", document.key_span("outcomes"))
    outcomes = {}
    for name, headers in merged.items():
        entry, header = headers.headers[-1]
        if len(headers.headers) > 1:
            findings.add("E111", f"the outcome `{name}` is declared twice", entry.span, help="keep one")
        parts = []
        for key in entry.sum or ():
            for part in sets.expand(key, header.bindings):
                if part.name in merged or part.name == LIFE_YEARS:
                    parts.append(part.name)
                else:
                    findings.add("E110", f"there is no outcome `{part.name}`", key.span, help=suggest(key, merged))
        if entry.sum is not None and not entry.sum:
            findings.add("E116", "`sum` is empty", entry.value_span("sum"), help="list the outcomes to add up")
        for word in ("discount", "correction", "weights", "one_offs_at"):
            if entry.sum and entry.has(word):
                message = f"`{name}` is a total, so `{word}` would do nothing"
                findings.add("E116", message, entry.key_span(word), help="set it on the parts")
        if entry.kind is None and not entry.sum and name != LIFE_YEARS:
            help = 'add kind = "cost", "utility" or "count"'
            findings.add("E103", f"the outcome `{name}` has no kind", headers.span, help=help)
        outcomes[name] = Outcome(
            **headers.item(),
            **shared | _timing(entry, resolver),
            kind=entry.kind or "count",
            unit=entry.unit,
            discount=resolver.formula(entry.discount, header.bindings) if entry.discount else None,
            parts=tuple(parts),
        )
    if LIFE_YEARS not in outcomes:
        span = document.model.span
        outcomes[LIFE_YEARS] = Outcome(name=LIFE_YEARS, label="Life years", span=span, kind="count", **shared)
    within: dict[str, list[str]] = {}
    for name in _totals_in_order(outcomes, findings):
        entry, first = merged[name].headers[-1][0], outcomes[outcomes[name].parts[0]]
        outcomes[name] = replace(outcomes[name], kind=entry.kind or first.kind, unit=entry.unit or first.unit)
        within[name] = [leaf for part in outcomes[name].parts for leaf in within.get(part, [part])]
        _check_total(entry, [outcomes[leaf] for leaf in within[name]], findings)
        within[name] = list(dict.fromkeys(within[name]))
    return outcomes


def _check_total(entry: OutcomeEntry, parts: list[Outcome], findings: Findings) -> None:
    """`parts` have rewards of their own. A total of unlike things must say what it is itself."""
    span = entry.value_span("sum")
    for name, count in Counter(part.name for part in parts).items():
        if count > 1:
            findings.add("E116", f"this total counts `{name}` {count} times", span, help="list each part once")
    for key, found in (("kind", {p.kind for p in parts}), ("unit", {p.unit for p in parts if p.unit})):
        if len(found) > 1 and not entry.has(key):
            message = f"the parts of this total differ in {key}: {listed(sorted(found))}"
            findings.add("E116", message, span, help=f"add like to like, or give the total its own `{key}`")


def _timing(entry: Timing, resolver: Resolver) -> dict[str, Any]:
    timing: dict[str, Any] = {}
    if entry.correction and entry.weights:
        message = "`weights` and `correction` both set the weights"
        resolver.findings.add("E116", message, entry.key_span("weights"), help="keep one")
    if entry.correction:
        timing |= {"correction": entry.correction, "weights": None}
    if entry.weights:
        timing["weights"] = resolver.formula(entry.weights)
    if entry.one_offs_at:
        timing["one_offs_at"] = entry.one_offs_at
    return timing


def _totals_in_order(outcomes: Mapping[str, Outcome], findings: Findings) -> list[str]:
    """Each after the totals among its parts."""
    totals = {name: outcome.parts for name, outcome in outcomes.items() if outcome.parts}
    loops = loops_in(totals)
    for loop in loops:
        findings.add("E115", f"totals contain each other: {loop}", outcomes[loop.path[0]].span)
    return [] if loops else in_order(totals)[::-1]


def with_life_years(
    states: dict[str, State], events: Mapping[str, Event], steps: Mapping[str, Step], outcome: Outcome
) -> dict[str, State]:
    """Each living state earns a life-year a year, unless the model gives life-years out itself."""
    places = [*states.values(), *events.values()]
    rows: list[Row] = [place.row for place in places if place.row]
    rows += [row for step in steps.values() for row in step.rows.values()]
    rewards = [place.on_entry for place in places] + [arrow.once for row in rows for arrow in row.arrows]
    rewards += [given for state in states.values() for given in (state.per_year, state.per_cycle, state.at_start)]
    if outcome.parts or any(LIFE_YEARS in given for given in rewards):
        return states
    return {
        name: state if state.dead else replace(state, per_year={**state.per_year, LIFE_YEARS: Formula(ONE, state.span)})
        for name, state in states.items()
    }


def chosen_outcome(written: Text | None, kind: str, outcomes: Mapping[str, Outcome], findings: Findings) -> str | None:
    """The outcome that `[analysis]` names, or else the first of its kind."""
    if written is None:
        return next((name for name, outcome in outcomes.items() if outcome.kind == kind), None)
    if written not in outcomes:
        findings.add("E110", f"there is no outcome `{written}`", written.span, help=suggest(written, outcomes))
    return str(written)
