"""The black-box tests of TECH-VER (Büyükkaramikli et al. 2019), and two measures of what the horizon leaves open."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import get_args

from ...compiler import engine
from ...dsl.diagnostics import ModelError
from ...dsl.schema.settings import Correction
from ..frontier import ratio
from . import identities, uncertain
from .alter import checked
from .bench import Bench, Status, Verdict

TESTS: dict[str, tuple[str, Callable[[Bench], Verdict]]] = {
    "conservation": ("People are conserved", identities.people_are_conserved),
    "dead_stay_dead": ("The dead stay dead", identities.the_dead_stay_dead),
    "utilities_of_one": ("Utilities of 1 give life-years", identities.utilities_of_one_give_life_years),
    "zero_costs": ("Zero costs give zero", identities.zero_costs_give_zero),
    "no_deaths": ("No deaths give the horizon", identities.no_deaths_give_the_horizon),
    "zero_discount": ("A zero rate gives undiscounted totals", identities.zero_discount_gives_undiscounted),
    "parts_add_up": ("Parts add up to totals", identities.parts_add_up),
    "equal_inputs": ("Equal inputs give equal results", identities.equal_inputs_give_equal_results),
    "parameters_matter": ("Every uncertain parameter moves something", uncertain.uncertain_parameters_matter),
    "psa_mean": ("The PSA mean is near the base case", uncertain.psa_mean_is_near_base_case),
}
AS_WRITTEN = "as written"


@dataclass(frozen=True)
class AuditTest:
    """`detail` says what was found, or why the test doesn't apply."""

    name: str
    title: str
    status: Status
    detail: str


@dataclass(frozen=True)
class Survivors:
    """The share of everyone who has entered the model that is alive at its horizon."""

    strategy: str
    subgroup: str | None
    alive: float


@dataclass(frozen=True)
class Corrected:
    """A strategy's ICER against the comparator, by correction: None where the model is invalid or effects tie.

    `largest_change` is the furthest that one lies from the ICER as written, as a share of that.
    """

    strategy: str
    subgroup: str | None
    icers: dict[str, float | None]
    largest_change: float | None


def run_tests(bench: Bench) -> Iterator[AuditTest]:
    for name, (title, test) in TESTS.items():
        try:
            status, detail = test(bench)
        except ModelError as error:
            status, detail = "not_applicable", f"Altered so, the model is invalid: {error.diagnostics[0].message}."
        yield AuditTest(name, title, status, detail)


def survivors(bench: Bench) -> Iterator[Survivors]:
    """Nothing, for a model that takes no time or has no deaths."""
    graph, totals = bench.graph, bench.detail
    if bench.is_tree or not bench.dead.any():
        return
    for strategy in graph.strategies:
        arms = [arm for arm in bench.arms if arm.variant.strategy == strategy]
        alive, everyone = zip(*((a.trace(totals)[-1, ~bench.dead].sum(), a.people[-1]) for a in arms), strict=True)
        if graph.pooling and (whole := totals.weights[:, 0] @ everyone):
            yield Survivors(strategy, None, float(totals.weights[:, 0] @ alive / whole))
        for arm, left, entered in zip(arms, alive, everyone, strict=True):
            if entered:
                yield Survivors(strategy, arm.variant.subgroup, float(left / entered))


def corrections(bench: Bench) -> Iterator[Corrected]:
    """Nothing, for a model that takes no time or has no ICER."""
    graph, names = bench.graph, list(bench.graph.strategies)
    if bench.is_tree or not graph.cost or len(names) == 1:
        return
    runs = {AS_WRITTEN: bench.base}
    for correction in get_args(Correction):
        outcomes = {name: replace(item, correction=correction, weights=None) for name, item in graph.outcomes.items()}
        try:
            case = checked(bench.altered(replace(graph, outcomes=outcomes)))
            runs[correction] = engine.evaluate(case, outcomes=[graph.cost, graph.effect])
        except ModelError:  # a table may end before a boundary that now counts
            continue
    base = names.index(graph.comparator)
    for subgroup in bench.base.populations:
        for i in (i for i in range(len(names)) if i != base):
            icers: dict[str, float | None] = dict.fromkeys((AS_WRITTEN, *get_args(Correction)))
            for correction, totals in runs.items():
                costs, effects = (totals.of(name, subgroup)[0].tolist() for name in (graph.cost, graph.effect))
                icers[correction] = ratio(costs[i] - costs[base], effects[i] - effects[base], effects[i])
            own = icers[AS_WRITTEN]
            furthest = max(abs(icer / own - 1) for icer in icers.values() if icer is not None) if own else None
            yield Corrected(names[i], subgroup, icers, furthest)
