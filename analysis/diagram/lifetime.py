"""Lifetime flows, from a run of the model with a counter on every arrow that is drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...compiler.case import Case
from ...compiler.engine import evaluate
from ...compiler.expr import ONE, node, num
from ...compiler.graph import BACK, Arrow, Event, Formula, Outcome, Row
from .moves import Move

Counted = tuple[Move, range | None]  # a move, made at these clocks or at any


def lifetime_flows(
    case: Case, wanted: Sequence[Counted], events: bool, strategy: str, subgroup: str | None
) -> dict[Counted, float]:
    """Undiscounted moves for each member of the cohort."""
    if not wanted:
        return {}
    graph, counting = case.graph, _Counting(case, wanted, events)
    states = {name: replace(s, row=s.row and counting.row(s.row, name)) for name, s in graph.states.items()}
    steps = {
        name: replace(step, rows={origin: counting.row(row, origin) for origin, row in step.rows.items()})
        for name, step in graph.steps.items()
    }
    start = counting.row(graph.start, "")
    counters = {name: Outcome(name=name, label=name, span=start.span, kind="count") for name in counting.names.values()}
    altered = replace(
        graph,
        states=states,
        steps=steps,
        start=start,
        events=counting.copies,
        outcomes={**graph.outcomes, **counters},
        strategies={strategy: graph.strategies[strategy]},
        cohort=None,
    )
    totals = evaluate(Case(altered, case.scenario, case.overrides), outcomes=counters)
    return {counted: float(totals.of(name, subgroup)[0, 0]) for counted, name in counting.names.items()}


class _Counting:
    """Each state gets its own copy of the events behind it, so that a count knows where people came from."""

    def __init__(self, case: Case, wanted: Sequence[Counted], events: bool) -> None:
        self._graph, self._events = case.graph, events
        self.names = {counted: f"[flow {i}]" for i, counted in enumerate(wanted)}
        self.copies: dict[str, Event] = {}
        self._by_move: dict[Move, list[Counted]] = {}
        for counted in self.names:
            self._by_move.setdefault(counted[0], []).append(counted)

    def row(self, row: Row, state: str, source: str | None = None) -> Row:
        """`source` is where the moves are drawn from, if the row is that of a switch."""
        if source is None:
            source = row.origin if self._events and row is not self._graph.start else state
        return replace(row, arrows=tuple(self._arrow(arrow, source, state) for arrow in row.arrows))

    def _arrow(self, arrow: Arrow, source: str, state: str) -> Arrow:
        to = arrow.to or ""
        move = Move(source, state, back=True) if to == BACK else Move(source, to)
        once = dict(self._counters(move, arrow))
        if to not in self._graph.events:
            return replace(arrow, once=once)
        event = self._graph.events[to]
        behind = source if event.switch else None
        copy = f"{to}[from {state}]" + f"[by {behind}]" * bool(event.switch)
        if copy not in self.copies:
            self.copies[copy] = replace(event, name=copy, row=event.row and self.row(event.row, state, behind))
        return replace(arrow, to=copy, once=once)

    def _counters(self, move: Move, arrow: Arrow) -> Iterator[tuple[str, Formula]]:
        clock = node("var", value="state_cycle")
        for counted in self._by_move.get(move, ()):
            at = counted[1]
            count = node("and", node("ge", clock, num(at.start)), node("lt", clock, num(at.stop))) if at else ONE
            yield self.names[counted], Formula(count, arrow.span)
