"""The values of one parameter at which the decision changes, or a measure passes a target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import ModelError, UsageError
from .decisions import Ints, best, difference, net_benefits
from .inputs import Lever, finite
from .question import Question, Readings
from .tracks import INVALID, Gap, Track, follow, moved_by

_STEPS = 2_000
_SIDES = ("under", "over")


@dataclass(frozen=True)
class Crossing:
    """`below` and `above` are the strategies chosen on either side of `value`; for a target, `under` or `over`."""

    value: float
    below: str
    above: str


@dataclass(frozen=True)
class Search:
    """`throughout` is the answer at every valid value, if there is only one."""

    lever: Lever
    among: list[str]
    target: float | None
    crossings: list[Crossing]
    throughout: str | None
    invalid: list[Gap]


def target_of(question: Question, given: float | None) -> float:
    measure = question.measure
    usual = question.view.wtp if measure.kind == "icer" else 0.0 if measure.incremental else None
    target = usual if given is None else float(finite([given], "a target and a range")[0])
    if target is None:
        raise UsageError(f"give the `target` that `{measure.name}` is to reach")
    return target


def threshold(question: Question, lever: Lever, among: list[str], target: float | None) -> Search:
    """With a `target`, where the measure passes it. Otherwise where the best of `among` changes."""
    if lever.name in question.case.horizon_parameters:
        raise UsageError(f"`{lever.name}` decides the number of cycles, which is whole; use `sweep` on chosen values")
    if target is None and not question.decides:
        lack = "the model has one strategy" if len(question.names) == 1 else "there is no `wtp`"
        raise UsageError(f"{lack}, so there is no decision to change; give a `measure` and a `target` for it")
    rows = sorted(map(question.names.index, among))
    answers = _SIDES if target is not None else [question.names[i] for i in rows]

    def judge(readings: Readings) -> tuple[Ints, Floats]:
        return _choice(readings, rows) if target is None else _side(question, readings, target)

    (track,) = follow(question, [lever], judge, _STEPS, search=True)
    if (track.answers == INVALID).all():
        raise ModelError(question.read(question.inputs.with_shares({lever.name: track.values})).faults)
    crossings, icer = [], target is not None and question.measure.kind == "icer"
    for change in track.changes():
        below, above = answers[change.below], answers[change.above]
        # The test is of net benefit at the target, whose sign is the ICER's only where the effect is greater.
        worse = track.gains[numpy.searchsorted(track.values, change.value)] < 0
        if icer and worse:
            below, above = above, below
        crossings.append(Crossing(change.value, below, above))
    gaps = track.gaps(question, moved_by(question, [lever]))
    return Search(lever, among, target, crossings, None if crossings else _only(track, answers, icer), gaps)


def _only(track: Track, answers: Sequence[str], icer: bool) -> str | None:
    width = track.lever.high - track.lever.low
    inside = (abs(track.values - track.lever.low) > 1e-7 * width) & (
        abs(track.values - track.lever.high) > 1e-7 * width
    )
    chosen = (track.answers != INVALID) & (inside | (width == 0))
    seen = track.answers[chosen]
    if icer:
        # An ICER's side is judged by net benefit, whose sign is the other way where effect is lost.
        seen = (seen ^ (track.gains[chosen] < 0))[numpy.isfinite(track.results[chosen])]
    return answers[seen[0]] if len(seen) and (seen == seen[0]).all() else None


def _choice(readings: Readings, rows: list[int]) -> tuple[Ints, Floats]:
    assert readings.scores is not None
    scores = readings.scores[rows]
    behind = difference(numpy.broadcast_to(scores.max(axis=0), scores.shape), scores)
    # Strategies that tie with the best, as a copy of it does, say nothing of how near a change is.
    return best(scores), numpy.where(behind > 0, behind, numpy.inf).min(axis=0)


def _side(question: Question, readings: Readings, target: float) -> tuple[Ints, Floats]:
    view, base = question.view, question.base
    if question.measure.kind == "icer":  # without the division, so that a pole is no crossing
        benefits = net_benefits(target, readings.outcomes[view.effect], readings.outcomes[view.cost or ""])
        gap = benefits[base] - benefits
    else:
        gap = difference(
            readings.of(question.measure, base), numpy.array(target), readings.scale(question.measure, base)
        )
    return (gap[question.own] > 0).astype(numpy.intp), abs(gap[question.own])
