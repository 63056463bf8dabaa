"""Sensitivity analysis and value of information."""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict, Unpack, cast

from .analysis.comparison import Perspective, perspective
from .compiler.case import Case
from .compiler.kernel.workers import Resources
from .core import Core, Settings
from .dsl.diagnostics import UsageError, chosen, listed

if TYPE_CHECKING:
    from .analysis.sensitivity.question import Question
    from .deterministic import Scenarios, Sweep, Threshold, Tornado
    from .probabilistic import Psa, Voi


class Terms(TypedDict, total=False):
    """What every analysis takes, as `run` does. `subgroup` limits it to one."""

    set: Settings | None
    wtp: float | None
    cost: str | None
    effect: str | None
    comparator: str | None
    subgroup: str | None


class Options(Terms, total=False):
    """With `workers` None a long job uses all cores. `progress` is told (done, in all)."""

    scenario: str | None
    workers: int | None
    executor: Executor | None
    scheduler: str | None
    progress: Callable[[int, int], None] | None


class Sensitivity(Core):
    def psa(
        self,
        draws: int = 10_000,
        seed: int = 1,
        *,
        drop_invalid: bool = False,
        max_wtp: float | None = None,
        **options: Unpack[Options],
    ) -> "Psa":
        """Probabilistic analysis. Draws that break a row raise `ModelError`, unless `drop_invalid` is set."""
        from .analysis.sensitivity.curves import checked_reach
        from .analysis.sensitivity.inputs import Inputs
        from .analysis.sensitivity.psa import simulate
        from .probabilistic import Psa

        case, subgroup = self._case(options), options.get("subgroup")
        view, max_wtp = _view(case, options), checked_reach(max_wtp)
        simulation = simulate(Inputs(case), draws, seed, drop_invalid, _resources(options))
        return Psa(simulation, view, [subgroup] if subgroup else simulation.totals.populations, max_wtp)

    def voi(
        self,
        draws: int = 10_000,
        seed: int = 1,
        *,
        parameters: Iterable[str] | None = None,
        groups: Mapping[str, Iterable[str]] | None = None,
        population: float | None = None,
        drop_invalid: bool = False,
        max_wtp: float | None = None,
        **options: Unpack[Options],
    ) -> "Voi":
        """The EVPI, and the EVPPI of `parameters` and named `groups`: by default, of each parameter and joint group.

        `population` multiplies every value, for all the people whom the decision affects.
        """
        from .analysis.sensitivity.curves import checked_reach, curves
        from .analysis.sensitivity.inputs import Inputs
        from .analysis.sensitivity.psa import simulate
        from .analysis.sensitivity.voi import subjects, value_of_information
        from .probabilistic import Voi

        case, subgroup = self._case(options, one_population=True), options.get("subgroup")
        view, inputs, max_wtp = _view(case, options), Inputs(case), checked_reach(max_wtp)
        if len(self.strategies) == 1 or view.cost is None:
            raise UsageError("the value of information needs a cost, and two strategies or more to choose between")
        if view.wtp is None and (parameters or groups):
            raise UsageError("the value of information on a parameter needs a willingness to pay; give `wtp`")
        if population is not None and not (math.isfinite(population) and population > 0):
            raise UsageError("the population must be a number above 0")
        wanted, scale = subjects(inputs, parameters, groups), population or 1
        simulation = simulate(inputs, draws, seed, drop_invalid, _resources(options))
        over_wtp = curves(simulation, view, subgroup, max_wtp)
        over_wtp = replace(over_wtp, evpi=[scale * value for value in over_wtp.evpi])
        if view.wtp is None:
            return Voi(simulation, view, over_wtp, None, [], population)
        found = value_of_information(simulation, view, subgroup, wanted, scale, options.get("progress"))
        return Voi(simulation, view, over_wtp, *found, population)

    def tornado(
        self,
        parameters: Iterable[str] | None = None,
        *,
        measure: str | None = None,
        strategy: str | None = None,
        **options: Unpack[Options],
    ) -> "Tornado":
        """Each parameter over its `range`, or else the central 95% of its distribution.

        `measure` is `incremental_net_benefit`, `net_benefit`, `icer`, an outcome, or `incremental_` and an outcome.
        """
        from .analysis.sensitivity.tornado import tornado
        from .deterministic import Tornado

        question = self._question(measure, strategy, options)
        return Tornado(question, *tornado(question, parameters))

    def threshold(
        self,
        parameter: str,
        range: Iterable[float] | None = None,
        *,
        measure: str | None = None,
        target: float | None = None,
        strategy: str | None = None,
        **options: Unpack[Options],
    ) -> "Threshold":
        """Every value in `range` = (low, high) at which the best strategy changes.

        With `strategy` or `comparator`, the choice is between those two. With `measure`, it finds where that
        passes `target`: by default 0 for an increment, and the willingness to pay for the ICER.
        """
        from .analysis.sensitivity.threshold import target_of, threshold
        from .deterministic import Threshold

        question = self._question(measure, strategy, options)
        if measure is None and target is not None:
            raise UsageError("a `target` needs a `measure` that is to reach it, such as `icer` or an outcome")
        if measure is not None:
            target, among = target_of(question, target), [question.strategy]
        elif strategy or options.get("comparator"):
            among = [question.strategy, question.view.comparator]
        else:
            among = self.strategies
        return Threshold(question, threshold(question, question.inputs.lever(parameter, range), among, target))

    def sweep(
        self,
        parameters: str | Iterable[str] | Mapping[str, Iterable[float] | None],
        *,
        points: int | None = None,
        measure: str | None = None,
        strategy: str | None = None,
        **options: Unpack[Options],
    ) -> "Sweep":
        """A grid of one or two parameters: by name, in `points` steps over their ranges, or as {name: values}."""
        from .analysis.sensitivity.sweep import sweep
        from .deterministic import Sweep

        names = [parameters] if isinstance(parameters, str) else list(parameters)
        if len(set(names)) < len(names):
            raise UsageError("a sweep takes one parameter, or two different ones")
        question = self._question(measure, strategy, options)
        asked = parameters if isinstance(parameters, Mapping) else dict.fromkeys(names)
        return Sweep(question, sweep(question, asked, points))

    def compare_scenarios(self, scenarios: Iterable[str] | None = None, **terms: Unpack[Terms]) -> "Scenarios":
        """The base case beside the scenarios named, or all of them."""
        from .analysis.sensitivity.scenarios import blocks
        from .deterministic import Scenarios

        _refuse_unknown(terms, Terms.__annotations__)
        overrides, subgroup = self._case(cast(Options, terms)).overrides, terms.get("subgroup")
        base = type(self)(self.compiled, Case(self.graph, None, overrides)) if overrides else type(self)(self.compiled)
        names = self.scenarios if scenarios is None else [scenarios] if isinstance(scenarios, str) else scenarios
        cases = [base.case, *(base.using(name).case for name in dict.fromkeys(names))]
        found = [x for case in cases for x in blocks(case, _view(case, terms)) if subgroup in (None, x.subgroup)]
        return Scenarios(base.case, _view(base.case, terms), found)

    def _case(self, options: Options, *, one_population: bool = False) -> Case:
        _refuse_unknown(options, Options.__annotations__)
        if (subgroup := options.get("subgroup")) is not None:
            chosen(subgroup, self.subgroups, "subgroup")
        elif one_population and self.subgroups and not self.graph.pooling:
            raise UsageError(f"there are no weights to pool by; as `subgroup`, choose one of {listed(self.subgroups)}")
        return self.using(options.get("scenario"), options.get("set")).case

    def _question(self, measure: str | None, strategy: str | None, options: Options) -> "Question":
        from .analysis.sensitivity.question import Question

        case = self._case(options, one_population=True)
        if strategy is not None and chosen(strategy, self.strategies, "strategy") == options.get("comparator"):
            raise UsageError("the strategy and the comparator must differ")
        view, fixed = _view(case, options), options.get("wtp") is not None
        return Question(case, view, _resources(options), options.get("subgroup"), strategy, measure, fixed_wtp=fixed)


def _refuse_unknown(given: Iterable[str], known: Iterable[str]) -> None:
    for name in set(given).difference(known):
        raise TypeError(f"unexpected keyword argument {name!r}")


def _view(case: Case, terms: Terms) -> Perspective:
    cost, effect, comparator = terms.get("cost"), terms.get("effect"), terms.get("comparator")
    return perspective(case, cost=cost, effect=effect, comparator=comparator, wtp=terms.get("wtp"))


def _resources(options: Options) -> Resources:
    return Resources(options.get("workers"), options.get("executor"), options.get("scheduler"), options.get("progress"))
