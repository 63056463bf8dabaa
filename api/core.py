"""A loaded model, and what every analysis of it builds on."""

import numbers
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, Self

from .analysis.comparison import base_case, perspective
from .analysis.windows import Window
from .compiler import engine
from .compiler.build.inputs import build_settings
from .compiler.build.resolve import Resolver
from .compiler.case import Case
from .compiler.checks import checked
from .compiler.driver import Compiled
from .compiler.graph import Formula, Graph
from .compiler.interpret import Floats
from .compiler.kernel.workers import Resources
from .dsl.diagnostics import Findings, UsageError, chosen
from .dsl.expressions import parse_detached
from .dsl.located import Text
from .dsl.source import detached
from .files import PathLike, write_whole
from .run import Run

Settings = Mapping[str, Any]


class Core:
    """A model that is valid at base values, under one scenario and one set of overrides."""

    def __init__(self, compiled: Compiled, case: Case | None = None) -> None:
        self.compiled = compiled
        self.case = case or compiled.cases[None]

    def __repr__(self) -> str:
        return f"<sojourn.Model {self.title!r}: {len(self.graph.states)} states, {len(self.strategies)} strategies>"

    @property
    def graph(self) -> Graph:
        return self.compiled.graph

    @property
    def title(self) -> str:
        return self.graph.title

    @property
    def strategies(self) -> list[str]:
        return list(self.graph.strategies)

    @property
    def subgroups(self) -> list[str]:
        return list(self.graph.subgroups)

    @property
    def scenarios(self) -> list[str]:
        return list(self.graph.scenarios)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters that `evaluate` can vary, with the values that the file gives them."""
        return {name: item.base for name, item in self.graph.parameters.items() if item.base is not None}

    def using(self, scenario: str | None = None, set: Settings | None = None) -> Self:
        """The model under a scenario, with `set` = {name: number, list or expression} laid over everything."""
        if scenario is None and not set:
            return self
        known_scenario(self.graph, scenario)
        scenario = scenario or self.case.scenario
        if not set and not self.case.overrides:
            return type(self)(self.compiled, self.compiled.cases[scenario])
        overrides = self.case.overrides | overrides_of(set, self.compiled.resolver)
        return type(self)(self.compiled, checked(Case(self.graph, scenario, overrides)))

    def run(
        self,
        scenario: str | None = None,
        set: Settings | None = None,
        *,
        wtp: float | None = None,
        cost: str | None = None,
        effect: str | None = None,
        comparator: str | None = None,
        window: Window | None = None,
    ) -> Run:
        """The base case. `window` is (from, to) in years since the start; the others replace `[analysis]`."""
        case = self.using(scenario, set).case
        view = perspective(case, cost=cost, effect=effect, comparator=comparator, wtp=wtp)
        named = comparator is not None or self.graph.document.analysis.comparator is not None
        return Run(
            case, view, base_case(case, view, window), window, show_increments=named and len(self.strategies) > 1
        )

    def evaluate(
        self,
        draws: Mapping[str, Any] | None = None,
        *,
        workers: int | None = None,
        executor: Executor | None = None,
        scheduler: str | None = None,
        subgroup: str | None = None,
        outcomes: Iterable[str] | None = None,
        scenario: str | None = None,
        set: Settings | None = None,
    ) -> dict[str, Floats]:
        """Discounted totals by outcome, each of shape (draws, strategies), for arrays of one length.

        Other parameters stay at base, and a strategy's own `set` still wins. Raises `ModelError` if a draw
        makes a row invalid. With `workers` None, a long job uses all cores.
        """
        names = list(self.graph.outcomes if outcomes is None else outcomes)
        given = {} if draws is None else dict(draws.items())
        resources = Resources(workers, executor, scheduler)
        totals = engine.evaluate(self.using(scenario, set).case, given, outcomes=names, resources=resources)
        return {name: totals.of(name, subgroup) for name in names}

    def compile(self, path: PathLike | None = None) -> str:
        """The kernel as a readable module that needs numpy alone, written to `path` if one is given."""
        from .compiler.standalone import kernel_source

        source = kernel_source(self.case)
        if path is not None:
            write_whole(path, source)
        return source


def known_scenario(graph: Graph, scenario: str | None) -> None:
    if scenario is not None:
        chosen(scenario, graph.scenarios, "scenario")


def overrides_of(set: Settings | None, resolver: Resolver) -> dict[str, Formula]:
    findings = Findings()
    written = {
        Text.at(name, detached(name, "--set")): parse_detached(_spelt(value), "--set", findings)
        for name, value in (set or {}).items()
    }
    overrides = build_settings(written, {}, resolver.reporting_to(findings))
    if findings.errors:
        raise UsageError("\n".join(f"in `set`, {e.message}" + f"; {e.help}" * bool(e.help) for e in findings.errors))
    return overrides


def _spelt(value: object) -> str:
    """A Python value as an expression."""
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, Iterable):
        return f"[{', '.join(map(_spelt, value))}]"
    raise UsageError(f"`set` takes numbers, lists and expressions, not {value!r}")
