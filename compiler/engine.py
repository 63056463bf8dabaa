"""Evaluating a case: the one way in which any result is computed. The base case is a batch of one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy

from ..dsl.diagnostics import Diagnostic, ModelError, UsageError, chosen
from ..dsl.source import Span
from .breaches import Mask, find_breaches
from .case import Case
from .explain import explain
from .expr import DRAW
from .interpret import Floats
from .kernel.execute import Job
from .kernel.plan import Output
from .kernel.workers import Resources, run_batches
from .totals import Totals


def evaluate(
    case: Case,
    draws: Mapping[str, Any] | None = None,
    *,
    outcomes: Iterable[str] | None = None,
    undiscounted: bool = False,
    detail: bool = False,
    keep_invalid: bool = False,
    resources: Resources | None = None,
) -> Totals:
    """Totals for arrays of parameter values; other parameters stay at base.

    `undiscounted` adds undiscounted totals, and `detail` the trace and amounts by time. Draws that break a row
    raise `ModelError`, unless `keep_invalid` is set.
    """
    graph = case.graph
    given, count = _arrays(case, draws or {})
    wanted = list(graph.outcomes if outcomes is None else outcomes)
    for name in wanted or [""]:
        chosen(name, graph.outcomes, "outcome")
    parts = dict.fromkeys(part for name in wanted for part in graph.parts_of(name))
    outputs = tuple((part, discounted) for part in parts for discounted in (True, False)[: 1 + undiscounted])
    job = _job(case, frozenset(given), outputs, detail)
    shape = (len(case.subgroups), len(graph.strategies))
    boundaries = max(case.cycles.values()) + 1
    slots = (2 * boundaries,) if detail else ()
    amounts = numpy.empty((len(outputs), *shape, *slots, count))
    weights = numpy.empty((shape[0] if graph.pooling else 0, count))
    traces = numpy.full((*shape, boundaries, len(graph.states), count), numpy.nan) if detail else None
    suspect = numpy.empty(count, dtype=bool)
    for part, batch in run_batches(job, given, count, resources or Resources()):
        amounts[..., part] = batch.totals.reshape(*amounts.shape[:-1], -1)
        weights[:, part], suspect[part] = batch.weights, batch.suspect
        for index, trace in enumerate(batch.traces if traces is not None else ()):
            assert traces is not None
            traces[divmod(index, shape[1])][: len(trace), :, part] = trace
    invalid, faults = _confirm(case, given, suspect, amounts)
    if faults and not keep_invalid:
        raise ModelError(faults)
    for values in (amounts, traces) if faults else ():
        if values is not None:
            values[..., invalid] = numpy.nan
    return Totals(graph, dict(zip(outputs, amounts, strict=True)), weights, invalid, faults, traces)


@lru_cache(maxsize=16)
def _job(case: Case, free: frozenset[str], outputs: tuple[Output, ...], detail: bool) -> Job:
    from .kernel.generate import generate  # it brings in sympy, which checking has no need of

    variants = case.analysed(free)
    kernel = generate(variants, outputs, every_state=detail)
    return Job(kernel.source, min(kernel.block, 256) if detail else kernel.block, len(variants), outputs, detail)


def _arrays(case: Case, draws: Mapping[str, Any]) -> tuple[dict[str, Floats], int]:
    graph, arrays = case.graph, {}
    for name, values in draws.items():
        if name in graph.definitions:
            raise UsageError(f"there is no parameter `{name}`; it is a definition")
        chosen(name, graph.parameters, "parameter")
        if name not in graph.drawable:
            raise UsageError(f"`{name}` is a list or is worked out from other parameters, so it can't be varied")
        if name in case.pinned:
            raise UsageError(f"`{name}` is replaced by the scenario or by `set`, so varying it would do nothing")
        if name in case.horizon_parameters:
            raise UsageError(
                f"`{name}` decides the number of cycles, so it can't vary by draw; use `set` or a scenario"
            )
        try:
            arrays[name] = numpy.ascontiguousarray(values, dtype=float)
        except (TypeError, ValueError):
            raise UsageError(f"the values of `{name}` are not numbers") from None
        if arrays[name].ndim != 1 or not len(arrays[name]) or not numpy.isfinite(arrays[name]).all():
            raise UsageError(f"the values of `{name}` must be a one-dimensional array of finite numbers")
    lengths = {len(values) for values in arrays.values()}
    if len(lengths) > 1:
        raise UsageError(f"the arrays have different lengths: {', '.join(map(str, sorted(lengths)))}")
    return arrays, lengths.pop() if lengths else 1


def _confirm(case: Case, draws: Mapping[str, Floats], suspect: Mask, amounts: Floats) -> tuple[Mask, list[Diagnostic]]:
    """Which suspects really break a condition, and an error for each row or amount that they break."""
    invalid, places = numpy.zeros_like(suspect), numpy.flatnonzero(suspect)
    if not len(places):
        return invalid, []
    suspects = {name: values[places] for name, values in draws.items()}
    found: dict[tuple[Span, str], tuple[Diagnostic, int, Mask]] = {}
    for analysed in case.analysed(frozenset(draws)):
        conditions = [c for c in analysed.conditions if not draws or any(v.varies & DRAW for v in (c.live, *c.values))]
        for breach in find_breaches(conditions, analysed.variant.cycles, suspects):
            invalid[places[breach.draws]] = True
            if breach.condition.subject not in found:
                error = explain(analysed.variant, breach.condition, breach.point)
                found[breach.condition.subject] = error, int(places[breach.example]), breach.draws
            found[breach.condition.subject][2][breach.draws] = True
    faults = [_in_draws(error, example, int(mask.sum()), len(suspect)) for error, example, mask in found.values()]
    overflow = places[~numpy.isfinite(amounts[..., places]).reshape(-1, len(places)).all(axis=0) & ~invalid[places]]
    if len(overflow):
        invalid[overflow] = True
        help = "look for huge rewards, or for a division by zero"
        error = Diagnostic(
            "E204", "a total is not a finite number", case.graph.document.key_span("outcomes"), help=help
        )
        faults.append(_in_draws(error, int(overflow[0]), len(overflow), len(suspect)) if draws else error)
    return invalid, faults


def _in_draws(error: Diagnostic, example: int, failing: int, count: int) -> Diagnostic:
    message = f"{failing:,} of {count:,} draws are invalid: in draw {example + 1:,}, {error.message}"
    return replace(
        error, code="E210", message=message, witness={**(error.witness or {}), "draw": example, "draws": failing}
    )
