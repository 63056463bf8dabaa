"""What the warnings share: the model's variants, where people can go in each, and its formulas as written."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...dsl.diagnostics import Diagnostic, ModelError
from ...dsl.source import Span
from ..build.families import Sets
from ..case import Case
from ..conditions import Analysed, RowCondition
from ..graph import BACK, STAY, Definition, Formula, Graph, Item, Row
from ..prover.decide import Prover
from ..prover.verdicts import over_the_box
from ..tables import Table

Topic = Item | Table | Row | Span


@dataclass(frozen=True)
class Concern:
    """A warning, and the things whose `allow` can silence it. A span stands for the entry with that key."""

    warning: Diagnostic
    about: tuple[Topic, ...] = ()


def concern(code: str, message: str, span: Span, help: str, *about: Topic, notes: Iterable[str] = ()) -> Concern:
    return Concern(Diagnostic(code, message, span, notes=tuple(filter(None, notes)), help=help), about)


@dataclass(frozen=True)
class Reach:
    """For each place that people may come to in one variant, where its arrows may take them."""

    analysed: Analysed
    leads: Mapping[str, set[str]]

    def states_after(self, state: str) -> set[str]:
        """The other states that one cycle's arrows and events lead to."""
        graph = self.analysed.variant.graph
        found = follow(self.leads[state], {name: self.leads[name] for name in self.leads if name in graph.events})
        return {name for name in found if name in graph.states} - {state}


@dataclass
class Survey:
    """`cases` are those asked about. `every_case` adds the other scenarios, for what is said of a whole model."""

    graph: Graph
    sets: Sets
    cases: Sequence[Case]
    every_case: Sequence[Case]
    prover: Prover

    def variants(self, case: Case) -> list[Analysed]:
        try:
            return over_the_box(case, self.prover.box)
        except ModelError:  # too large with its parameters free
            return case.analysed()

    @cached_property
    def reaches(self) -> list[Reach]:
        return [self.reach(analysed) for case in self.every_case for analysed in self.variants(case)]

    def reach(self, analysed: Analysed) -> Reach:
        variant = analysed.variant
        leads: dict[str, set[str]] = defaultdict(set)
        first = set(variant.inflow)
        for condition in analysed.conditions:
            if isinstance(condition, RowCondition) and condition.split is not variant.pooling:
                targets = first if condition.split is variant.start else leads[condition.split.row.origin]
                for exit in condition.split.exits:
                    to, times = exit.arrow.to, (condition.live, variant.cycles, condition.positions)
                    if to and to not in (STAY, BACK) and self.prover.may_be_nonzero(exit.p, *times):
                        targets.add(to)
        return Reach(analysed, {name: leads[name] for name in follow(first, leads)})

    @cached_property
    def named(self) -> dict[str, Definition]:
        return {**self.graph.parameters, **self.graph.definitions}

    @cached_property
    def settings(self) -> Mapping[str, list[tuple[Item, Formula]]]:
        """For each parameter and definition, every formula that it may stand for, and whose that is."""
        graph = self.graph
        found: dict[str, list[tuple[Item, Formula]]] = {
            name: [(item, item.formula)] for name, item in self.named.items()
        }
        for option in (*graph.strategies.values(), *graph.subgroups.values(), *graph.scenarios.values()):
            for name, formula in option.set.items():
                found[name].append((option, formula))
        for name, formula in self.cases[0].overrides.items():
            found[name].append((self.named[name], formula))
        return found

    @cached_property
    def formulas(self) -> list[tuple[Topic, Formula]]:
        """Those that make up the model itself, each with what it belongs to. Definitions are reached from them."""
        graph = self.graph
        found: list[tuple[Topic, Formula | None]] = []
        found += [(x.span, x) for x in (graph.cycles, graph.start_age, graph.cohort, graph.wtp) if x]
        found += [(o, x) for o in graph.outcomes.values() for x in (o.discount, o.weights)]
        found += [(step, step.when) for step in graph.steps.values()]
        found += [(event, x) for event in graph.events.values() for x in event.on_entry.values()]
        for state in graph.states.values():
            rewards = (state.on_entry, state.per_year, state.per_cycle, state.at_start)
            found += [(state, state.inflow), *((state, x) for given in rewards for x in given.values())]
        found += [(row, x) for row in self.rows() for arrow in row.arrows for x in (arrow.p, *arrow.once.values())]
        return [(topic, formula) for topic, formula in found if formula]

    @cached_property
    def every_formula(self) -> list[tuple[Topic, Formula]]:
        """With those of parameters and definitions, and what replaces them."""
        return [*self.formulas, *(pair for pairs in self.settings.values() for pair in pairs)]

    def rows(self) -> Iterator[Row]:
        yield from self.graph.rows()
        yield from filter(None, (self.graph.start, self.graph.pooling))


def follow(first: Iterable[str], leads: Mapping[str, Iterable[str]]) -> set[str]:
    """These names, and all that they lead to."""
    found, waiting = set(first), list(first)
    while waiting:
        new = set(leads.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found
