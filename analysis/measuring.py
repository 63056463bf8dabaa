"""Working out what a check measures. Results come from the kernel, and figures share its runs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy

from ..compiler.build.measures import RESULTS
from ..compiler.build.published import PublishedFigure, check_within_run
from ..compiler.build.standpoints import Standpoint
from ..compiler.case import Case
from ..compiler.checks import checked
from ..compiler.distributions.sampling import Sampler
from ..compiler.engine import evaluate
from ..compiler.expr import CLOCK, CYCLE, Expr, node, walk
from ..compiler.graph import Formula
from ..compiler.interpret import Floats, Interpreter
from ..compiler.lower import Lowering
from ..compiler.totals import Totals
from ..dsl.diagnostics import UsageError, refusal
from .sensitivity.inputs import Inputs
from .windows import within

_CELLS = 100_000_000  # numbers that one run may keep
_GRID = 129  # points in one pass of a threshold's search


class _Batch:
    """Values of parameters, which `make` gives for each case, and the runs made with them."""

    def __init__(self, make: Callable[[Case], Mapping[str, Floats]]) -> None:
        self.draws_for = cache(make)
        self.runs: dict[tuple[Case, bool, bool], Totals] = {}


class NoValueError(Exception):
    """The model has no number to set beside a figure. The message says why."""


class Measurer:
    """`case` gives the scenario of figures that name none, and overrides that are laid over every figure's own."""

    def __init__(self, case: Case, known: Mapping[str | None, Case]) -> None:
        self.case, self.graph = case, case.graph
        self._cases = {(c.scenario, frozenset(c.overrides.items())): c for c in (*known.values(), case)}
        self._lowerings: dict[tuple[object, ...], Lowering] = {}
        self._base = _Batch(lambda _: {})
        self._sample: dict[tuple[int, int], _Batch] = {}

    def measure(self, figure: PublishedFigure) -> float:
        """Raises `NoValueError`, or `ModelError` if the check asks for something impossible."""
        self._figure, self._span = figure, figure.measure.span
        self._known: dict[tuple[Expr, Standpoint, _Batch], Floats] = {}
        where = replace(figure.standpoint, scenario=figure.standpoint.scenario or self.case.scenario)
        try:
            value = float(self._value(figure.measure.expr, where, self._base)[0])
        except UsageError as error:
            raise refusal("E141", str(error), self._span) from None
        if not math.isfinite(value - figure.published):
            raise NoValueError("it is not a finite number, as after a division by zero")
        return value

    def _case(self, where: Standpoint) -> Case:
        overrides = {**self._figure.set, **self.case.overrides}
        key = where.scenario, frozenset(overrides.items())
        if key not in self._cases:
            self._cases[key] = checked(Case(self.graph, where.scenario, overrides))
        return self._cases[key]

    def _value(self, value: Expr, where: Standpoint, batch: _Batch) -> Floats:
        """One number for each draw, or one for all."""
        if (value, where, batch) not in self._known:
            self._known[value, where, batch] = self._work_out(value, where, batch)
        return self._known[value, where, batch]

    def _work_out(self, value: Expr, where: Standpoint, batch: _Batch) -> Floats:
        match value.op:
            case "at":
                return self._value(value.args[0], where.moved(*value.value), batch)
            case "statistic":
                return numpy.array([self._statistic(value, where)])
            case "threshold":
                return numpy.array([self._threshold(value, where)])
            case "outcome" | "occupancy":
                return self._result(value, where, batch)
        return self._arithmetic(value, where, batch)

    def _result(self, value: Expr, where: Standpoint, batch: _Batch) -> Floats:
        case, graph = self._case(where), self.graph
        check_within_run(value, where, case.cycles, graph, self._span)
        totals = self._run(case, batch, value.op == "occupancy" or bool(where.window), not where.discounted)
        if value.op == "occupancy":
            states = [i for i, name in enumerate(graph.states) if name in value.value]
            amounts = totals.trace(where.subgroup)[:, :, where.cycle][..., states].sum(axis=-1)
        elif where.window:
            amounts = within(case, totals, value.value, where.window, where.subgroup, discounted=where.discounted)
        else:
            amounts = totals.of(value.value, where.subgroup, discounted=where.discounted)
        return amounts[:, list(graph.strategies).index(where.strategy) if where.strategy else 0]  # type: ignore[no-any-return]

    def _run(self, case: Case, batch: _Batch, detail: bool, undiscounted: bool) -> Totals:
        if batch is self._base:  # one run with everything costs less than several kernels
            detail = undiscounted = True
        if (case, detail, undiscounted) not in batch.runs:
            graph, draws = self.graph, batch.draws_for(case)
            kept = len(graph.outcomes) * (1 + undiscounted)
            kept = (2 * kept + len(graph.states)) * (max(case.cycles.values()) + 1) if detail else kept
            count = max(map(len, draws.values()), default=1)
            self._check_room(count, kept * len(case.subgroups) * len(graph.strategies))
            batch.runs[case, detail, undiscounted] = evaluate(case, draws, undiscounted=undiscounted, detail=detail)
        return batch.runs[case, detail, undiscounted]

    def _arithmetic(self, value: Expr, where: Standpoint, batch: _Batch) -> Floats:
        """Results become parameters of an ordinary expression, so a measure computes as the model itself does."""
        case, rewritten = self._case(where), {}
        inputs = dict(batch.draws_for(case))
        free = frozenset(inputs)
        for part in walk([value], lambda part: part.op not in RESULTS):
            if part.op in RESULTS:
                name = f"result {len(inputs)}"
                inputs[name], rewritten[part] = self._value(part, where, batch), node("param", value=name)
            else:
                rewritten[part] = node(part.op, *(rewritten[arg] for arg in part.args), value=part.value)
        lowered = self._lowered(Formula(rewritten[value], self._span), case, where, free)
        if lowered.varies & CYCLE and where.cycle is None:
            raise refusal("E142", "this depends on the time, but none is named", self._span, "give `time` or `cycle`")
        if lowered.varies & CLOCK and where.state_cycle is None:
            help = "give `state_time` or `state_cycle`"
            raise refusal("E142", "this depends on the time in the state, but none is named", self._span, help)
        interpreter = Interpreter(inputs, where.cycle or 0, where.state_cycle or 0)
        numbers = interpreter(lowered).ravel()
        if math.isnan(numbers[0]) and (fault := interpreter.blame(lowered)).code != "E204":
            raise refusal(fault.code, fault.message, self._span, fault.help)
        return numbers

    def _lowered(self, formula: Formula, case: Case, where: Standpoint, free: frozenset[str]) -> Expr:
        """A strategy or a subgroup may go unnamed only if it makes no difference."""
        strategies = [where.strategy] if where.strategy else list(self.graph.strategies)
        found: dict[tuple[str, str | None], Expr] = {}
        for variant in product(strategies, [where.subgroup] if where.subgroup else case.subgroups):
            if (key := (case, *variant, free)) not in self._lowerings:
                self._lowerings[key] = case.lowering(*variant, free)
            found[variant] = self._lowerings[key].number(formula)
        (_, subgroup), first = next(iter(found.items()))
        for (_, other), value in found.items():
            if value is not first:
                key_name = "strategy" if other == subgroup else "subgroup"
                help = f"give `{key_name}`, or list it in `by`"
                raise refusal("E142", f"this depends on the {key_name}, but none is named", self._span, help)
        return first

    def _statistic(self, value: Expr, where: Standpoint) -> float:
        (kind, share), key = value.value, (self._figure.draws, self._figure.seed)
        if key not in self._sample:
            self._sample = {key: _Batch(partial(self._draws, *key))}
        drawn = numpy.broadcast_to(self._value(value.args[0], where, self._sample[key]), key[0])
        if not numpy.isfinite(drawn).all():
            raise NoValueError("it is not a finite number in every draw")
        if kind == "percentile":
            return float(numpy.quantile(drawn, share))
        return float(drawn.mean() if kind == "mean" else drawn.std(ddof=1))

    def _draws(self, count: int, seed: int, case: Case) -> Mapping[str, Floats]:
        """Those of a PSA of this case. Each parameter has its own stream, so cases share what they have in common."""
        inputs = Inputs(case)
        self._check_room(count, len(inputs.drawn))
        return Sampler(inputs.graph, inputs.drawn, seed).take(count)

    def _check_room(self, draws: int, each: int) -> None:
        if draws > 1 and draws * each > _CELLS:
            raise refusal("E106", f"{draws:,} draws of this would not fit in memory", self._span, "lower `draws`")

    def _threshold(self, value: Expr, where: Standpoint) -> float:
        name, low, high = value.value
        searched = f"`{name}` from {low:g} to {high:g}"
        gaps: list[float] = []
        for _ in range(5):
            points = numpy.linspace(low, high, _GRID)
            values = numpy.broadcast_to(self._value(value.args[0], where, _Batch(partial(_moved, name, points))), _GRID)
            off = numpy.flatnonzero(values)
            crossings = numpy.flatnonzero(numpy.diff(numpy.sign(values[off])))
            if len(crossings) != 1:
                raise NoValueError(f"the sign changes {len(crossings)} times for {searched}")
            ends = off[crossings[0] : crossings[0] + 2]
            (low, high), gaps = points[ends], [*gaps, abs(values[ends]).sum()]
        if gaps[-1] > 2 * gaps[0]:
            raise NoValueError(f"the sign changes through a division by zero for {searched}")
        return float(low + high) / 2


def _moved(name: str, points: Floats, case: Case) -> Mapping[str, Floats]:
    inputs = Inputs(case)
    return inputs.with_shares({inputs.one(name): points})
