"""What changed between two models, and what each amendment does to the results."""

import math
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any

from ...compiler.case import Case
from ...compiler.checks import checked
from ...compiler.graph import Graph, Place, destinations
from ...compiler.loops import loops_in
from ...dsl.diagnostics import ModelError
from ..comparison import Line, base_case, perspective
from . import diff_inputs, diff_structure, diff_tables, diff_wording
from .alter import STATE_REWARDS
from .changes import Change, Ledger
from .sameness import named_in

_ROUNDING = 1e-10  # by which algebraically equal models may differ
_UNTRACED = "a difference that no listed change accounts for"


@dataclass(frozen=True)
class Outcomes:
    """One version's results, and which outcomes it takes as cost and effect."""

    cost: str | None
    effect: str
    comparator: str
    results: list[Line]


@dataclass(frozen=True)
class Effect:
    """The results with one amendment `alone`, and `cumulative` with it and all before it.

    Either is None where that model is invalid, as when the amendment needs another.
    """

    number: int
    title: str
    alone: Outcomes | None
    cumulative: Outcomes | None


class Comparison:
    def __init__(self, old: Case, new: Case) -> None:
        self.old, self.new = outcomes_of(old), outcomes_of(new)
        self.ledger = ledger = Ledger(*diff_tables.aligned(old, new))
        for find in (
            *(diff_inputs.settings, diff_inputs.outcomes, diff_inputs.values, diff_tables.tables),
            *(diff_structure.places, diff_structure.steps, diff_inputs.options, diff_wording.wording),
        ):
            find(ledger)
        self._start = with_additions(*ledger.cases)
        # The safety net: whatever the amendments leave unexplained is a change too.
        amended = self._start
        for amendment in ledger.amendments.values():
            amended = amendment.applied(amended)
        if not _agree(_tried(amended) if ledger.amendments else self.old, self.new):
            number = ledger.amend(_UNTRACED, lambda _: ledger.cases[1])
            ledger.note("other", _UNTRACED, "other results", "these results", new.graph.document.model.span, number)

    @property
    def changes(self) -> list[Change]:
        return self.ledger.changes

    def effects(self) -> list[Effect]:
        effects, so_far, count = [], self._start, len(self.ledger.amendments)
        for number, amendment in enumerate(self.ledger.amendments.values(), 1):
            so_far = amendment.applied(so_far)
            cumulative = self.new if number == count else _tried(so_far)
            alone = cumulative
            if number > 1:
                alone = None if amendment.title == _UNTRACED else _tried(amendment.applied(self._start))
            effects.append(Effect(number, amendment.title, alone, cumulative))
        return effects


def outcomes_of(case: Case) -> Outcomes:
    view = perspective(case)
    return Outcomes(view.cost, view.effect, view.comparator, base_case(case, view))


def _tried(case: Case) -> Outcomes | None:
    """The results of a model that is partly one and partly the other, or None if its parts don't fit."""
    if not _fits(case):
        return None
    try:
        return outcomes_of(checked(case))
    except ModelError:
        return None


def _fits(case: Case) -> bool:
    """What building a graph makes sure of, and the checks of a case take for granted."""
    graph = case.graph
    shared = {arrow.to for arrow in graph.pooling.arrows} if graph.pooling else set(graph.subgroups)
    rewarded = {name for place in (*graph.states.values(), *graph.events.values()) for name in _earned(place)}
    rewarded |= {name for row in graph.rows() for arrow in row.arrows for name in arrow.once}
    return (
        graph.comparator in graph.strategies
        and all(origin in graph.states for step in graph.steps.values() for origin in step.rows)
        and shared == set(graph.subgroups)
        and not any(graph.outcomes[name].parts for name in rewarded)
        and not loops_in(destinations(graph.events))
        and not loops_in({name: item.parts for name, item in graph.outcomes.items()})
    )


def _earned(place: Place) -> list[str]:
    return [name for kind in STATE_REWARDS for name in getattr(place, kind, ())]


def with_additions(case: Case, other: Case) -> Case:
    """With all that only the other has, of what does nothing until it is used. A name keeps the role it has here."""
    graph, more = case.graph, other.graph
    named, places = named_in(graph), {*graph.states, *graph.events}

    def joined(group: str, taken: Container[str] = ()) -> dict[str, Any]:
        own = getattr(graph, group)
        return {**own, **{name: x for name, x in getattr(more, group).items() if name not in own and name not in taken}}

    steps = dict(graph.steps)
    for name in steps.keys() & more.steps.keys():
        rows = {origin: row for origin, row in more.steps[name].rows.items() if origin not in places and row.shared}
        steps[name] = replace(steps[name], rows={**steps[name].rows, **rows})
    states = {name: x if name in places else replace(x, inflow=None) for name, x in joined("states", places).items()}
    joint: Graph = replace(
        graph,
        parameters=joined("parameters", named),
        definitions=joined("definitions", named),
        tables=joined("tables"),
        states=states,
        events=joined("events", places),
        steps=steps,
        outcomes=joined("outcomes"),
        scenarios=joined("scenarios"),
    )
    return Case(joint, case.scenario, case.overrides)


def _agree(found: Outcomes | None, new: Outcomes) -> bool:
    """Whether every total of the new model is among those found."""
    lines = {(line.strategy, line.subgroup): line for line in (found.results if found else ())}
    for line in new.results:
        other = lines.get((line.strategy, line.subgroup))
        for field in ("outcomes", "undiscounted"):
            for name, value in getattr(line, field).items():
                known = getattr(other, field, {}).get(name, value if other else math.nan)
                if not abs(known - value) <= _ROUNDING * max(abs(value), 1e-6):
                    return False
    return True
