"""What a model's horizon and cycles leave open: who is still alive, and how much the correction matters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

from ...compiler import engine
from ...compiler.checks import checked
from ...dsl.diagnostics import ModelError
from ...dsl.schema.settings import Correction
from ..frontier import ratio
from ..sensitivity.decisions import ROUNDING, difference
from .bench import Bench

AS_WRITTEN = "as written"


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
            noise = 0.0  # of an ICER: that of its totals, over the extra effect
            for correction, totals in runs.items():
                costs, effects = (totals.of(name, subgroup)[0] for name in (graph.cost, graph.effect))
                extra, gain = float(difference(costs[i], costs[base])), float(effects[i] - effects[base])
                icers[correction] = icer = ratio(extra, gain, effects[i])
                if icer is not None:
                    noise = max(noise, ROUNDING * float(abs(costs[i]) + abs(icer * effects[i])) / abs(gain))
            yield Corrected(names[i], subgroup, icers, _largest_change(icers, noise))


def _largest_change(icers: dict[str, float | None], noise: float) -> float | None:
    if not (own := icers[AS_WRITTEN]):
        return None
    furthest = max(abs(icer - own) for icer in icers.values() if icer is not None)
    return furthest / abs(own) if furthest > noise else 0.0
