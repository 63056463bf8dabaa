"""Results on a grid of one or two parameters."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import ModelError, UsageError
from .decisions import best
from .inputs import finite, whole
from .question import Question, Readings

MOST_POINTS = 1_000_000


@dataclass
class Grid:
    """`points` has the parameters' values at each point, with the last parameter changing fastest."""

    axes: dict[str, Floats]
    points: dict[str, Floats]
    readings: Readings
    results: Floats  # the measure, by strategy and point
    best: list[str | None]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))


def points_along(parameters: int, asked: int | None) -> int:
    return (11 if parameters == 1 else 21) if asked is None else whole(asked, "points", 2, MOST_POINTS)


def sweep(question: Question, asked: Mapping[str, Iterable[float] | None], points: int | None) -> Grid:
    """A parameter with no values of its own takes `points` even steps over its range."""
    inputs, count, axes = question.inputs, points_along(len(asked), points), {}
    for written, values in asked.items():
        if values is None:
            lever = inputs.lever(written)
            values = even(lever.low, lever.high, count)
        axes[inputs.one(written)] = numpy.unique(finite(values, f"the values of `{written}`"))
    if len(asked) not in (1, 2) or len(axes) < len(asked):
        raise UsageError("a sweep takes one parameter, or two different ones")
    for name, steps in axes.items():
        if len(steps) < 2:
            raise UsageError(f"`{name}` needs two different values or more; to try one, use `set`")
    if math.prod(map(len, axes.values())) > MOST_POINTS:
        raise UsageError(f"the grid has more than {MOST_POINTS:,} points; ask for fewer")
    grid = {name: x.ravel() for name, x in zip(axes, numpy.meshgrid(*axes.values(), indexing="ij"), strict=True)}
    readings = question.read(inputs.with_shares(grid))
    if readings.invalid.all():
        raise ModelError(readings.faults[:5])
    chosen: list[str | None] = [None] * len(readings.invalid)
    if question.decides and readings.scores is not None:
        pairs = zip(best(readings.scores).tolist(), readings.invalid.tolist(), strict=True)
        chosen = [None if invalid else question.names[i] for i, invalid in pairs]
    return Grid(axes, grid, readings, readings.of(question.measure, question.base), chosen)


def even(low: float, high: float, count: int) -> list[float]:
    """Even steps between the ends as decimals, so that 0.3 is not 0.30000000000000004, nor 0 5.55e-17."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return [low, high]  # to be refused with other values that aren't finite
    (a, b), (c, d) = (Fraction(str(end)).as_integer_ratio() for end in (low, high))
    steps = max(count - 1, 1)
    return [float(f"{(a * d * (steps - k) + c * b * k) / (b * d * steps):.14g}") for k in range(count)]
