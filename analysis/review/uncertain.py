"""The audit's tests of a model's ranges and distributions."""

import math
from collections.abc import Iterator

import numpy

from ...compiler import engine
from ...compiler.case import Case
from ...compiler.expr import parameters_in
from ...compiler.kernel.workers import Resources
from ...dsl.diagnostics import ModelError, listed
from ..sensitivity.inputs import Inputs, Lever
from ..sensitivity.psa import reason, simulate
from .bench import Bench, Verdict, judge

_POINTS = 5  # along each range, so that a result which turns back is seen
_TOGETHER = 128  # parameters in one kernel
_SHARE, _SPREADS = 0.05, 0.5  # a mean is far from the base case if it is beyond both


def _idle(case: Case, levers: list[Lever], *, off_base: bool = False) -> list[Lever]:
    """Those that move nothing. With `off_base` the others are moved a little first, in case one is a factor of 0."""
    names = {lever.name for lever in levers}
    inputs, graph = Inputs(case), case.graph
    moving = case.horizon_parameters & names
    if graph.wtp:
        moving |= set(parameters_in([case.lowering(free=frozenset(names)).lower(graph.wtp)]))
    tried = [lever for lever in levers if lever.name not in moving | inputs.replaced.keys()]
    others = [x for x in (_levers(inputs) if off_base else ()) if x.name not in case.horizon_parameters]
    for batch in (tried[i : i + _TOGETHER] for i in range(0, len(tried), _TOGETHER)):
        count = 1 + _POINTS * len(batch)
        draws = {x.name: numpy.full(count, x.base or 0.1 * off_base * (x.high or x.low)) for x in (*others, *batch)}
        for i, lever in enumerate(batch):
            draws[lever.name][1 + _POINTS * i :][:_POINTS] = numpy.linspace(lever.low, lever.high, _POINTS)
        totals = engine.evaluate(case, draws, keep_invalid=True)
        if totals.invalid[0] and not off_base:
            raise ModelError(totals.faults)
        if not totals.invalid[0]:
            results = numpy.concatenate([x.reshape(-1, count) for x in (*totals.amounts.values(), totals.weights)])
            # A value that breaks a row has reached the model too.
            still = (abs(results[:, 1:] - results[:, :1]) <= 1e-14 * abs(results[:, :1])).all(axis=0)
            moving |= {
                lever.name for lever, same in zip(batch, still.reshape(-1, _POINTS), strict=True) if not same.all()
            }
    return [lever for lever in levers if lever.name not in moving]


def _levers(inputs: Inputs) -> list[Lever]:
    uncertain = [name for name, item in inputs.graph.parameters.items() if item.range or item.marginal]
    levers = [inputs.lever(name) for name in uncertain if name not in inputs.replaced]
    return [lever for lever in levers if lever.low < lever.high]


def uncertain_parameters_matter(bench: Bench) -> Verdict:
    graph, case = bench.graph, bench.case
    # A table may have more rows than the model reads, so each of its columns counts as one parameter.
    columns = {
        name: f"{table.name}.{table.data.columns[column]}"
        for table in graph.tables.values()
        for (_, column), name in table.uncertain.items()
    }
    levers = [x for x in _levers(Inputs(case)) if x.name in columns or not graph.parameters[x.name].implied]
    if not levers:
        return "not_applicable", "No parameter that can vary has a `range` or a `dist`."

    def unmoved(idle: list[Lever]) -> list[Lever]:
        moved = {columns.get(lever.name, lever.name) for lever in set(levers) - set(idle)}
        return [lever for lever in idle if columns.get(lever.name, lever.name) not in moved]

    idle = here = unmoved(_idle(case, levers))
    for scenario in dict.fromkeys([case.scenario, None, *graph.scenarios]):
        if idle:
            idle = unmoved(_idle(Case(graph, scenario), idle, off_base=True))
    if idle:
        names = list(dict.fromkeys(columns.get(lever.name, lever.name) for lever in idle))
        return "failed", f"No outcome changes over the range of {listed(names)}, in any strategy, subgroup or scenario."
    elsewhere = f" {listed(x.name for x in here)}: only in another scenario, or once other inputs move." * bool(here)
    return "passed", f"Each of the {len({columns.get(x.name, x.name) for x in levers}):,} changes a result.{elsewhere}"


def psa_mean_is_near_base_case(bench: Bench) -> Verdict:
    graph, inputs = bench.graph, Inputs(bench.case)
    if not inputs.drawn:
        return "not_applicable", "No parameter that can vary has a `dist`."
    try:
        simulation = simulate(inputs, bench.draws, bench.seed, True, Resources(workers=1))
    except ModelError as error:
        return "failed", f"Too few draws are valid: {reason(error.diagnostics[0])}."
    gaps = [0.0]

    def faults() -> Iterator[str]:
        for arm in bench.arms:
            for name in filter(None, (graph.cost, graph.effect)):
                values, base = simulation.of(name, arm.variant.subgroup)[arm.index], arm.total(bench.base, name)
                gap = abs(values.mean() - base)
                gaps.append(gap / abs(base) if base else math.inf if gap else 0.0)
                if not gap <= max(_SHARE * abs(base), _SPREADS * values.std(), 1e-12):
                    yield (
                        f"Under {arm}, `{name}` has a mean of {values.mean():,.6g} and a base case of {base:,.6g}. "
                        "Look for a distribution that is not centred on its `value`."
                    )

    status, detail = judge(faults(), "")
    nearness = f"{max(gaps):.1%}" if max(gaps) < math.inf else "5% or half a standard deviation"
    detail = detail or f"The means of cost and effect are within {nearness} of the base case."
    dropped = f"; {simulation.dropped:,} broke a row and were left out" * bool(simulation.dropped)
    return status, f"{detail} ({bench.draws:,} draws, seed {bench.seed}{dropped})"
