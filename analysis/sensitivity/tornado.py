"""One-way analysis: how far each parameter moves the measure, and where it changes the decision."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import UsageError
from .decisions import Ints, best
from .inputs import Lever
from .question import Question, Readings
from .tracks import INVALID, Gap, Track, follow, moved_by

_STEPS = 32  # along each range, so that a result which turns back is seen
_TOGETHER = 128  # parameters in one kernel


@dataclass(frozen=True)
class Flip:
    """At `value` the choice goes from the strategy `below` to `above`. `result` is the measure there.

    `pair` marks the choice between the strategy and the comparator, `overall` that among all strategies.
    """

    value: float
    below: str
    above: str
    result: float | None
    pair: bool
    overall: bool


@dataclass(frozen=True)
class Bar:
    """`at_low` and `at_high` are None where the model is invalid. `lowest` and `highest` are over the valid values.

    `unbounded` marks an ICER whose extra effect passes zero: it then has no lowest, highest or swing.
    """

    parameter: str
    label: str
    base: float
    low: float
    high: float
    at_low: float | None
    at_high: float | None
    lowest: float | None
    highest: float | None
    swing: float | None
    unbounded: bool
    best_at_low: str | None
    best_at_high: str | None
    flips: list[Flip]
    invalid: list[Gap]
    rises: bool  # whether the last valid result is at least the first
    reach: dict[str, list[float]]  # the least and greatest result `below` the base value, and `above` it


def number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def tornado(question: Question, names: Iterable[str] | None) -> tuple[list[Bar], dict[str, str]]:
    """The bars, widest first, and the parameters that are left out, each with the reason."""
    inputs, left_out = question.inputs, {}
    if names is None:
        left_out = {name: inputs.replaced[name] for name in inputs.uncertain if name in inputs.replaced}
        names = [name for name in inputs.uncertain if name not in left_out]
    levers = [inputs.lever(name) for name in inputs.expand(names)]
    if not levers:
        why = (
            "every parameter that has a `range` or `dist` is replaced"
            if left_out
            else "no parameter has a `range` or `dist`"
        )
        raise UsageError(f"there is nothing to vary: {why}")
    slow = [[lever] for lever in levers if lever.name in question.case.horizon_parameters]
    quick = [lever for lever in levers if [lever] not in slow]
    bars = []
    for batch in (*slow, *(quick[i : i + _TOGETHER] for i in range(0, len(quick), _TOGETHER))):
        tracks = follow(question, batch, lambda readings: _judge(question, readings), _STEPS, search=False)
        bars += [_bar(question, track, batch) for track in tracks]
    return sorted(bars, key=lambda bar: -math.inf if bar.unbounded else -(bar.swing or 0.0)), left_out


def _judge(question: Question, readings: Readings) -> tuple[Ints, Floats]:
    """Twice the best strategy's place, plus one if the strategy beats the comparator."""
    scores, nothing = readings.scores, numpy.zeros(len(readings.invalid))
    if scores is None or not question.decides:
        return nothing.astype(numpy.intp), nothing
    pair = sorted((question.own, question.base))
    return 2 * best(scores) + (best(scores[pair]) == pair.index(question.own)), nothing


def _flips(question: Question, track: Track) -> list[Flip]:
    names, pair, flips = question.names, (question.view.comparator, question.strategy), []
    for change in track.changes() if track.lever.name not in question.case.horizon_parameters else ():
        overall = names[change.below // 2], names[change.above // 2]
        paired = pair[change.below % 2], pair[change.above % 2]
        for below, above in dict.fromkeys([paired, overall]):
            if below != above:
                sides = below, above
                flips.append(Flip(change.value, *sides, number(change.result), sides == paired, sides == overall))
    return flips


def _bar(question: Question, track: Track, batch: list[Lever]) -> Bar:
    lever, results, answers = track.lever, track.results, track.answers
    known, gains = numpy.isfinite(results), track.gains[answers != INVALID]
    unbounded = bool(question.measure.kind == "icer" and len(gains) and gains.min() <= 0 <= gains.max() and gains.any())
    extremes = [float(results[known].min()), float(results[known].max())] if known.any() and not unbounded else None
    sides = {"below": known & (track.values <= lever.base), "above": known & (track.values >= lever.base)}
    ends = [question.names[x // 2] if question.decides and x != INVALID else None for x in answers[[0, -1]]]
    return Bar(
        parameter=lever.name,
        label=question.graph.parameters[lever.name].label,
        base=lever.base,
        low=lever.low,
        high=lever.high,
        at_low=number(results[0]),
        at_high=number(results[-1]),
        lowest=extremes[0] if extremes else None,
        highest=extremes[1] if extremes else None,
        swing=extremes[1] - extremes[0] if extremes else None,
        unbounded=unbounded,
        best_at_low=ends[0],
        best_at_high=ends[1],
        flips=_flips(question, track),
        invalid=track.gaps(question, moved_by(question, batch)) if INVALID in answers else [],
        rises=bool(known.any() and results[known][-1] >= results[known][0]),
        reach={
            side: [float(results[chosen].min()), float(results[chosen].max())]
            for side, chosen in sides.items()
            if extremes and chosen.any()
        },
    )
