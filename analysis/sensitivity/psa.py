"""Probabilistic analysis: drawing the parameters and running the model."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy

from ...compiler.breaches import Mask
from ...compiler.distributions.sampling import Sampler
from ...compiler.engine import evaluate
from ...compiler.interpret import Floats
from ...compiler.kernel.workers import Resources
from ...compiler.totals import Totals
from ...dsl.diagnostics import Diagnostic, ModelError, UsageError
from ..comparison import Line, Perspective, compare
from .inputs import Inputs, whole

_BATCH = 2**18  # draws that are in memory at once
_BATCH_VALUES = 2**24  # and parameter values
_REMEDY = (
    "narrow the distributions, draw exits that compete as a Dirichlet group, "
    "or leave these draws out with --drop-invalid (in Python, drop_invalid=True)"
)


@dataclass
class Simulation:
    """`totals` holds the discounted results of the valid draws. Parameters aren't kept: the seed gives them again."""

    inputs: Inputs
    draws: int
    seed: int
    totals: Totals
    undiscounted: dict[tuple[str, str | None], Floats]  # means, by outcome and population

    @property
    def dropped(self) -> int:
        return int(self.totals.invalid.sum())

    @property
    def kept(self) -> int:
        return self.draws - self.dropped

    def of(self, outcome: str, subgroup: str | None) -> Floats:
        """Shape (strategies, valid draws)."""
        return self.totals.of(outcome, subgroup).T

    def lines(self, view: Perspective) -> list[Line]:
        """The comparison of the means."""

        def means(outcome: str, subgroup: str | None, discounted: bool) -> Floats:
            return self.of(outcome, subgroup).mean(axis=1) if discounted else self.undiscounted[outcome, subgroup]

        return compare(self.totals, view, means)

    def parameters(self, names: list[str]) -> dict[str, Floats]:
        """Their values in the valid draws."""
        drawn = Sampler(self.inputs.graph, names, self.seed).take(self.draws)
        return {name: values[~self.totals.invalid] for name, values in drawn.items()} if self.dropped else drawn

    def batches(self, size: int) -> Iterator[tuple[slice, dict[str, Floats]]]:
        """Every draw of every parameter, valid or not, a few at a time."""
        return _batches(self.inputs, self.draws, self.seed, size)


def _batches(inputs: Inputs, draws: int, seed: int, size: int = 0) -> Iterator[tuple[slice, dict[str, Floats]]]:
    sampler = Sampler(inputs.graph, inputs.drawn, seed)
    size = size or min(_BATCH, max(_BATCH_VALUES // len(inputs.drawn), 1))
    for first in range(0, draws, size):
        yield slice(first, min(first + size, draws)), sampler.take(min(size, draws - first))


def simulate(inputs: Inputs, draws: int, seed: int, drop_invalid: bool, resources: Resources) -> Simulation:
    """Raises `ModelError` if any draw breaks a row, unless `drop_invalid` is set and some are left."""
    draws, seed, case, graph = whole(draws, "draws", 2, 10**9), whole(seed, "seed", 0), inputs.case, inputs.case.graph
    if not inputs.drawn:
        why = inputs.why_none_drawn
        raise UsageError(f'there is nothing to draw: {why}. Give one a distribution, such as dist = "gamma(sd=150)"')
    parts = [name for name, outcome in graph.outcomes.items() if not outcome.parts]
    amounts = numpy.empty((len(parts), len(case.subgroups), len(graph.strategies), draws))
    weights = numpy.empty((len(case.subgroups) if graph.pooling else 0, draws))
    invalid, kept, faults = numpy.zeros(draws, dtype=bool), 0, list[Diagnostic]()
    sums: dict[tuple[str, str | None], Floats] = defaultdict(lambda: numpy.zeros(len(graph.strategies)))
    for part, values in _batches(inputs, draws, seed):
        where = replace(resources, progress=_from(part.start, draws, resources.progress))
        totals = evaluate(case, values, undiscounted=True, keep_invalid=True, resources=where)
        invalid[part] = totals.invalid
        faults = totals.faults if part == slice(0, draws) else []
        valid = ~totals.invalid if totals.faults else slice(None)
        into = slice(kept, kept := kept + int((~totals.invalid).sum()))
        weights[:, into] = totals.weights[:, valid]
        for i, name in enumerate(parts):
            amounts[i, ..., into] = totals.amounts[name, True][..., valid]
        for name in graph.outcomes:
            for subgroup in totals.populations:
                sums[name, subgroup] += totals.of(name, subgroup, discounted=False).T[:, valid].sum(axis=1)
        del totals, values  # or two batches are in memory at once
    if kept < draws and not faults:
        faults = _faults(inputs, invalid, seed, resources)
    if kept < (2 if drop_invalid else draws):
        notes = [f"the seed is {seed}"] + [f"in all, {draws - kept:,} draws are invalid"] * (len(faults) > 1)
        remedy = "too few are left to summarise; correct the distributions" if drop_invalid else _REMEDY
        raise ModelError(replace(fault, notes=(*fault.notes, *notes), help=remedy) for fault in faults)
    results = {(name, True): amounts[i, ..., :kept] for i, name in enumerate(parts)}
    totals = Totals(graph, results, weights[:, :kept], invalid, faults)
    return Simulation(inputs, draws, seed, totals, {key: total / kept for key, total in sums.items()})


def _from(first: int, draws: int, progress: Callable[[int, int], None] | None) -> Callable[[int, int], None] | None:
    return (lambda done, _: progress(first + done, draws)) if progress else None


def reason(fault: Diagnostic) -> str:
    """What an invalid draw breaks, without the engine's count of such draws."""
    return fault.message.split(", ", 1)[1] if fault.code == "E210" else fault.message


def _faults(inputs: Inputs, invalid: Mask, seed: int, resources: Resources) -> list[Diagnostic]:
    """Each row's count over all batches, from running the invalid draws again together."""
    parts = [
        {name: x[invalid[part]] for name, x in values.items()} for part, values in _batches(inputs, len(invalid), seed)
    ]
    again = {name: numpy.concatenate([part.pop(name) for part in parts]) for name in inputs.drawn}
    where, places = replace(resources, progress=None), numpy.flatnonzero(invalid)
    faults = []
    for fault in evaluate(inputs.case, again, keep_invalid=True, resources=where).faults:
        assert fault.witness
        example, count = int(places[fault.witness["draw"]]), fault.witness["draws"]
        message = f"{count:,} of {len(invalid):,} draws are invalid: in draw {example + 1:,}, {reason(fault)}"
        faults.append(replace(fault, message=message, witness=fault.witness | {"draw": example}))
    return faults
