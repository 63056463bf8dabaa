"""Moving parameters one at a time, and closing in on each value at which the answer changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from .decisions import Ints, difference
from .inputs import Lever
from .psa import reason
from .question import Question, Readings

INVALID = -1
_PIECES = 32  # into which each round cuts an interval
_ROUNDS = 7
_NEAR_MISSES = 8  # places at which the answer almost changes, that are searched too
_APART = 1e-8  # of the range: changes closer than this to each other, or to an end, are rounding or a tie
_MOST_INTERVALS = 2_000

# For each point, a whole number that names the answer, and how far the answer is from changing.
Judge = Callable[[Readings], tuple[Ints, Floats]]


@dataclass(frozen=True)
class Change:
    """At `value` the answer goes from `below` to `above`. `result` is the measure there."""

    value: float
    below: int
    above: int
    result: float


@dataclass(frozen=True)
class Gap:
    """Values at which the model is invalid."""

    low: float
    high: float
    reason: str


@dataclass
class Track:
    """What is known along one parameter's range. `table` has a column for each value, in order."""

    lever: Lever
    table: Floats

    @property
    def values(self) -> Floats:
        return numpy.asarray(self.table[0])

    @property
    def answers(self) -> Ints:
        return self.table[1].astype(numpy.intp)  # type: ignore[no-any-return]

    @property
    def results(self) -> Floats:
        return numpy.asarray(self.table[3])

    @property
    def gains(self) -> Floats:
        """The strategy's extra effect."""
        return numpy.asarray(self.table[4])

    def changes(self) -> list[Change]:
        """Between valid neighbours, in order."""
        x, answers, lever = self.values, self.answers, self.lever
        near, found = _APART * (lever.high - lever.low), list[Change]()
        for i in numpy.flatnonzero(answers[:-1] != answers[1:]):
            value, below, above = float(f"{(x[i] + x[i + 1]) / 2:.12g}"), int(answers[i]), int(answers[i + 1])
            if INVALID in (below, above) or min(value - lever.low, lever.high - value) < near:
                continue
            if found and value - found[-1].value < near:
                below = found.pop().below
            if below != above:
                found.append(Change(value, below, above, float(self.results[i])))
        return found

    def gaps(self, question: Question, moved: Sequence[str]) -> list[Gap]:
        """`moved` are all the parameters of the batch, whose kernel is compiled already."""
        edges = numpy.flatnonzero(numpy.diff(numpy.r_[False, self.answers == INVALID, False]))
        found = []
        for first, after in edges.reshape(-1, 2).tolist():
            low, high = self.values[[first, after - 1]].tolist()
            worst = low if not first else high if after == len(self.values) else self.values[(first + after - 1) // 2]
            faults = question.read(_points(question, {self.lever.name: numpy.array([worst])}, moved)).faults
            found.append(Gap(low, high, f"at {worst:.6g}, {reason(faults[0])}" if faults else ""))
        return found

    def unsettled(self, search: bool) -> Floats:
        """More values to try: where the answer changes and, with `search`, where it comes closest to changing."""
        x, margin = self.values, self.table[2]
        wanted = self.answers[:-1] != self.answers[1:]
        if search:
            dips = 1 + numpy.flatnonzero((margin[1:-1] < margin[:-2]) & (margin[1:-1] <= margin[2:]))
            dips = dips[numpy.argsort(margin[dips])[:_NEAR_MISSES]]
            wanted[dips - 1] = wanted[dips] = True
        chosen = numpy.flatnonzero(wanted & (numpy.diff(x) > 1e-13 * abs(x).max()))[:_MOST_INTERVALS]
        return numpy.linspace(x[chosen], x[chosen + 1], _PIECES + 1)[1:-1].ravel()


def moved_by(question: Question, levers: Sequence[Lever]) -> list[str]:
    return list(question.inputs.with_shares({lever.name: numpy.zeros(1) for lever in levers}))


def _points(question: Question, values: Mapping[str, Floats], moved: Sequence[str]) -> dict[str, Floats]:
    """Each parameter's values in turn, with the others at base."""
    count, first = sum(map(len, values.values())), 0
    points = {name: numpy.full(count, question.graph.parameters[name].base) for name in moved}
    for name, own in values.items():
        for other, setting in question.inputs.with_shares({name: own}).items():
            points[other][first : first + len(own)] = setting
        first += len(own)
    return points


def follow(question: Question, levers: Sequence[Lever], judge: Judge, steps: int, *, search: bool) -> list[Track]:
    """All levers share each call of the kernel. One that sets the horizon is tried at its ends and base alone."""
    horizon, moved = question.case.horizon_parameters, moved_by(question, levers)
    tracks = {lever.name: Track(lever, numpy.empty((5, 0))) for lever in levers}
    wanted = {}
    for lever in levers:
        even = numpy.linspace(lever.low, lever.high, 2 if lever.name in horizon else steps + 1)
        wanted[lever.name] = numpy.unique([*even, min(max(lever.base, lever.low), lever.high)])
    for round in range(_ROUNDS + 1):
        if not any(map(len, wanted.values())):
            break
        readings = question.read(_points(question, wanted, moved))
        answers, margins = judge(readings)
        effects = readings.outcomes[question.view.effect]
        columns = numpy.array(
            [
                numpy.concatenate(list(wanted.values())),
                numpy.where(readings.invalid, INVALID, answers),
                margins,
                readings.of(question.measure, question.base)[question.own],
                difference(effects[question.own], effects[question.base]),
            ]
        )
        parts = numpy.split(columns, numpy.cumsum([len(values) for values in wanted.values()])[:-1], axis=1)
        for name, part in zip(wanted, parts, strict=True):
            table = numpy.hstack([tracks[name].table, part])
            tracks[name].table = table[:, numpy.argsort(table[0], kind="stable")]
        wanted = {name: x.unsettled(search and round < 3) for name, x in tracks.items() if name not in horizon}
    return list(tracks.values())
