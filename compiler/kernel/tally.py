"""Running sums, at run time. They need numpy alone."""

from typing import Any

import numpy

BOUNDARY, WITHIN = 1, 2  # the first slot of each kind


class Tally:
    """The sum over time of people times a weight. Where the weight is zero, nothing is counted.

    With `slots`, each term keeps a row of its own, in the order of time: 0 is before the first
    cycle, 1 + 2t is boundary t, and 2 + 2t is within cycle t.
    """

    def __init__(self, weights: Any, first_slot: int, slots: tuple[int, int] | None) -> None:
        self.weights = weights.tolist() if numpy.ndim(weights) else None
        self.weight, self.first_slot, self.by_slot = weights, first_slot, slots is not None
        # The sum is kept in units of the latest weight, so that adding to it needs no temporary array.
        self.sum: Any = 0.0 if slots is None else numpy.zeros(slots)
        self.unit = 1.0

    def add(self, t: int, people: Any) -> None:
        weight = self.weights[t] if self.weights else self.weight
        if weight == 0:
            return
        if self.by_slot:
            self.sum[self.first_slot + 2 * t] = weight * people
        elif not 1e-100 < abs(weight) < 1e100:
            self.sum += weight / self.unit * people
        else:
            if weight != self.unit:
                self.sum *= self.unit / weight
            self.sum += people
            self.unit = weight

    @property
    def total(self) -> Any:
        return self.sum * self.unit


def lowest(so_far: Any, values: Any) -> Any:
    """The least of each draw's values. NaN wins."""
    return numpy.minimum(so_far, values.min(axis=0) if numpy.ndim(values) == 2 else values)


def record(rows: Any, *people: Any) -> None:
    for row, share in zip(rows, people, strict=True):
        row[:] = share
