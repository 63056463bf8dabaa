"""A state with a clock, at run time. It needs numpy alone."""

from typing import Any

import numpy


class Tunnel:
    """People by cycles since entry: a row for each value of the clock, a column for each draw.

    The rows are a window on a longer array, so a tick moves the window and copies nothing.
    The last position holds everyone who has been there longer. A factor that all rows share is
    kept apart in `scale`, so it costs one row's work.
    """

    def __init__(self, positions: int, cycles: int, draws: int, start: Any = None) -> None:
        self.positions = positions
        self.store = numpy.empty((min(cycles, 2 * positions) + 2, draws))
        self.first = len(self.store) - (start is not None)
        self.rows = self.store[self.first :]
        self.rows[:] = 0.0 if start is None else start
        self.scale: Any = None
        self.entered: Any = None  # this cycle's arrivals, whose clock has not begun
        self.row_sum: Any = None  # this and `people` are remembered until they change
        self.people: Any = None

    def total(self) -> Any:
        if self.people is None:
            if self.row_sum is None:
                self.row_sum = numpy.add.reduce(self.rows)
            people = self.row_sum if self.scale is None else self.row_sum * self.scale
            self.people = people if self.entered is None else people + self.entered
        return self.people

    def weighted(self, by_clock: Any) -> Any:
        """The sum over the clock of people times `by_clock`."""
        factors = by_clock[: len(self.rows)]
        if factors.shape[1] > 1:
            people = numpy.einsum("kd,kd->d", self.rows, factors)
        elif len(used := factors.nonzero()[0]) == 1:
            people = self.rows[used[0]] * factors[used[0], 0]
        else:
            reach = used[-1] + 1 if len(used) else 0
            people = numpy.einsum("kd,k->d", self.rows[:reach], factors[:reach, 0])
        if self.scale is not None:
            people *= self.scale
        return people if self.entered is None else people + self.entered * by_clock[0]

    def keep(self, share: Any = None, by_clock: Any = None) -> None:
        """Leave only those who stay."""
        self.people = None
        if share is not None:
            self.scale = numpy.asarray(share) if self.scale is None else self.scale * share
            self.entered = None if self.entered is None else self.entered * share
        if by_clock is not None:
            factors = by_clock[: len(self.rows)]
            if factors.shape[1] == 1 and len(changed := (factors != 1).nonzero()[0]) == 1:
                self.rows[changed[0]] *= factors[changed[0], 0]
            else:
                self.rows *= factors
            self.entered = None if self.entered is None else self.entered * by_clock[0]
            self.row_sum = None

    def enter(self, people: Any) -> None:
        """Add arrivals, in an array that nothing else will change."""
        self.entered = people if self.entered is None else self.entered + people
        self.people = None

    def join(self, people: Any) -> None:
        """Add people who begin this cycle here. Call it before anything else in the cycle."""
        self.rows[0] += people if self.scale is None else people / self.scale
        self.row_sum = self.people = None

    def tick(self) -> None:
        """End the cycle: clocks rise by one, and this cycle's arrivals are at 0."""
        used = len(self.rows)
        self.people = None
        if self.scale is not None and not self.scale.min() > 1e-50:  # too small to divide by
            self.rows *= self.scale
            self.scale = self.row_sum = None
        if used == self.positions:
            used -= 1
            self.rows[used - 1] += self.rows[used]
        if self.first == 0:
            self.first = len(self.store) - used
            self.store[self.first :] = self.rows[:used]
        self.first -= 1
        self.rows = self.store[self.first : self.first + used + 1]
        if self.entered is None:
            self.rows[0] = 0.0
            return
        numpy.divide(self.entered, 1.0 if self.scale is None else self.scale, out=self.rows[0])
        self.row_sum = None if self.row_sum is None else self.row_sum + self.rows[0]
        self.entered = None
