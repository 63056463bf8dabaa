"""Where each parameter, definition, table and function is used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from ..compiler.case import Case
from ..compiler.expr import Expr, walk
from ..compiler.graph import Formula, Graph

Kind = Literal["value", "row", "reward", "step", "outcome", "setting", "strategy", "subgroup", "scenario", "override"]


@dataclass(frozen=True)
class Site:
    """What holds a formula. For a row, `name` is its origin, and `step` the step that it is in."""

    kind: Kind
    name: str
    step: str = ""


class Uses:
    """`named` gives the sites whose formulas name each parameter or definition, and `tables` the same for tables."""

    def __init__(self, case: Case) -> None:
        self._graph = graph = case.graph
        self.formulas: dict[Site, list[Formula]] = defaultdict(list)
        for site, formula in (*_formulas(graph), *((Site("override", n), f) for n, f in case.overrides.items())):
            if formula:
                self.formulas[site].append(formula)
        self.named: dict[str, list[Site]] = defaultdict(list)
        self.columns: dict[str, set[int]] = defaultdict(set)
        self.calls: list[Expr] = []
        for site, formulas in self.formulas.items():
            for name in self.names_in(formulas):
                self.named[name].append(site)
        for part in walk(formula.expr for formulas in self.formulas.values() for formula in formulas):
            if part.op in ("lookup", "column"):
                self.columns[part.value[0]].add(part.value[1])
            elif part.op == "call":
                self.calls.append(part)

    def names_in(self, formulas: Iterable[Formula]) -> list[str]:
        """An index that differs by strategy or time names every member that it could choose."""
        parts = walk(formula.expr for formula in formulas)
        return list(dict.fromkeys(name for part in parts for name in self._graph.names_in(part)))

    def formulas_of(self, place: str) -> list[Formula]:
        """Those of a place's rows and rewards, and of the steps that act on it."""
        steps = [step.name for step in self._graph.steps.values() if place in step.rows]
        sites = [*(Site("row", place, step) for step in (*steps, "")), Site("reward", place)]
        return [f for site in (*sites, *(Site("step", step) for step in steps)) for f in self.formulas.get(site, ())]

    def behind(self, formulas: Iterable[Formula]) -> tuple[list[str], list[str]]:
        """The names and the tables that formulas depend on, through definitions and what strategies set."""
        graph, reached = self._graph, list(formulas)
        options = (*graph.strategies.values(), *graph.subgroups.values())
        names = self.names_in(reached)
        for name in names:  # the list grows as it is read
            own = [graph.named(name).formula, *(option.set[name] for option in options if name in option.set)]
            reached += own
            names += [other for other in self.names_in(own) if other not in names]
        parts = walk(formula.expr for formula in reached)
        return names, list(dict.fromkeys(part.value[0] for part in parts if part.op in ("lookup", "column")))


def _formulas(graph: Graph) -> Iterator[tuple[Site, Formula | None]]:
    for item in (*graph.parameters.values(), *graph.definitions.values()):
        yield Site("value", item.name), item.formula
    for parameter in graph.parameters.values():
        arguments = (*parameter.dist.args, *parameter.dist.keywords.values()) if parameter.dist else ()
        yield from ((Site("value", parameter.name), formula) for formula in (*arguments, *parameter.ends))
    yield from ((Site("setting", "start"), arrow.p) for arrow in graph.start.arrows)
    yield from ((Site("subgroup", a.to or ""), a.p) for a in (graph.pooling.arrows if graph.pooling else ()))
    for row in graph.rows():
        for arrow in row.arrows:
            yield Site("row", row.origin, row.step or ""), arrow.p
            yield from ((Site("reward", row.origin), formula) for formula in arrow.once.values())
    for place in (*graph.states.values(), *graph.events.values()):
        yield from ((Site("reward", place.name), formula) for formula in place.on_entry.values())
    for state in graph.states.values():
        yield Site("setting", "inflow"), state.inflow
        for rewards in (state.per_year, state.per_cycle, state.at_start):
            yield from ((Site("reward", state.name), formula) for formula in rewards.values())
    yield from ((Site("step", step.name), step.when) for step in graph.steps.values())
    for outcome in graph.outcomes.values():
        yield from ((Site("outcome", outcome.name), formula) for formula in (outcome.discount, outcome.weights))
    yield from ((Site("setting", name), getattr(graph, name)) for name in ("cycles", "start_age", "cohort", "wtp"))
    kinds: tuple[Kind, ...] = ("strategy", "subgroup", "scenario")
    for kind, options in zip(kinds, (graph.strategies, graph.subgroups, graph.scenarios), strict=True):
        yield from ((Site(kind, o.name), formula) for o in options.values() for formula in o.set.values())
