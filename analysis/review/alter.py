"""Altered copies of a graph."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any, Literal, TypeVar

from ...compiler.expr import Expr, node, num, walk
from ...compiler.graph import Arrow, Formula, Graph, Item, Parameter, Place, Rewards, Row, State

T = TypeVar("T")
P = TypeVar("P", bound=Place)
When = Literal["per_year", "per_cycle", "at_start", "on_entry", "once"]
STATE_REWARDS: tuple[When, ...] = ("per_year", "per_cycle", "at_start", "on_entry")


def rewritten(value: T, rewrite: Callable[[Expr], Expr]) -> T:
    """A graph, or any part of one, with `rewrite` applied to each operation of each formula, operands first."""
    done: dict[Expr, Expr] = {}

    def visit(part: Any) -> Any:
        if isinstance(part, Formula):
            for expr in walk([part.expr], lambda expr: expr not in done):
                if expr not in done:
                    done[expr] = rewrite(node(expr.op, *(done[arg] for arg in expr.args), value=expr.value))
            return replace(part, expr=done[part.expr])
        if isinstance(part, Graph | Item | Row | Arrow):
            return replace(part, **{field.name: visit(getattr(part, field.name)) for field in fields(part)})
        if isinstance(part, dict):
            return {key: visit(item) for key, item in part.items()}
        return tuple(map(visit, part)) if type(part) is tuple else part

    return visit(value)  # type: ignore[no-any-return]


def written_in(value: object) -> list[Expr]:
    """Every operation in the formulas of a graph, or of any part of one."""
    found: list[Expr] = []

    def note(part: Expr) -> Expr:
        found.append(part)
        return part

    rewritten(value, note)
    return found


def with_rows(graph: Graph, alter: Callable[[Row], Row]) -> Graph:
    """The rows of states, events and steps."""

    def places(given: Mapping[str, P]) -> dict[str, P]:
        return {name: replace(place, row=alter(place.row)) if place.row else place for name, place in given.items()}

    steps = {name: replace(s, rows={k: alter(row) for k, row in s.rows.items()}) for name, s in graph.steps.items()}
    return replace(graph, states=places(graph.states), events=places(graph.events), steps=steps)


def with_rewards(graph: Graph, alter: Callable[[Rewards, When, State | None], Rewards]) -> Graph:
    """`alter` is given each group of rewards, its kind, and the state that it belongs to, if any."""

    def row(given: Row) -> Row:
        return replace(given, arrows=tuple(replace(a, once=alter(a.once, "once", None)) for a in given.arrows))

    def state(given: State) -> State:
        altered: dict[str, Any] = {kind: alter(getattr(given, kind), kind, given) for kind in STATE_REWARDS}
        return replace(given, **altered)

    events = {
        name: replace(item, on_entry=alter(item.on_entry, "on_entry", None)) for name, item in graph.events.items()
    }
    return with_rows(replace(graph, states={n: state(s) for n, s in graph.states.items()}, events=events), row)


def with_dial(graph: Graph, name: str) -> tuple[Graph, Callable[[Formula], Formula]]:
    """A graph with a new parameter of 1, and what multiplies a formula by it. The kernel can't fold that away."""
    span = graph.cycles.span
    dial = Parameter(name=name, label=name, span=span, formula=Formula(num(1), span), base=1.0)

    def turned(formula: Formula) -> Formula:
        return replace(formula, expr=node("mul", node("ref", value=name), formula.expr))

    return replace(graph, parameters={**graph.parameters, name: dial}), turned
