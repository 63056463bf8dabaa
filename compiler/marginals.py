"""The distribution of one parameter. Only quantiles need scipy."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy
from numpy.typing import ArrayLike

from .interpret import Floats

_RESAMPLED_CELLS = 1_000_000  # at a time, to bound memory
_RESAMPLES = 4_000  # behind the quantiles of a bootstrap


def _special() -> Any:
    import scipy.special

    return scipy.special


class Marginal(ABC):
    @property
    def family(self) -> str:
        return type(self).__name__.lower()

    @property
    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""

    @property
    def mean(self) -> float:
        return self.moments[0]

    @property
    def sd(self) -> float:
        return self.moments[1]

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]: ...

    @abstractmethod
    def _quantile(self, p: Floats) -> Any: ...

    def quantile(self, p: ArrayLike) -> Any:
        """A float for one probability, an array for several."""
        found = numpy.asarray(self._quantile(numpy.asarray(p, dtype=float)), dtype=float)
        return found if found.ndim else float(found)

    def sample(self, stream: "numpy.random.Generator", count: int) -> Floats:
        """The next draws of a stream. Taking them in several calls gives the same values."""
        return numpy.asarray(self._quantile(stream.random(count)))

    def at_scores(self, scores: Floats) -> Floats:
        """The values that rank as standard normal scores do."""
        return numpy.asarray(self._quantile(_special().ndtr(scores).clip(1e-300, 1 - 1e-16)))

    def describe(self) -> str:
        """As an author would write it, by the family's own arguments."""
        shown = (f"{part.name}={getattr(self, part.name):.6g}" for part in fields(self))  # type: ignore[arg-type]
        return f"{self.family}({', '.join(shown)})"


@dataclass(frozen=True)
class Beta(Marginal):
    a: float
    b: float
    support = (0.0, 1.0)

    @property
    def moments(self) -> tuple[float, float]:
        size = self.a + self.b
        return self.a / size, math.sqrt(self.a / size * self.b / size / (size + 1))

    def _quantile(self, p: Floats) -> Any:
        return _special().betaincinv(self.a, self.b, p)

    def sample(self, stream: "numpy.random.Generator", count: int) -> Floats:
        return stream.beta(self.a, self.b, count)


@dataclass(frozen=True)
class Gamma(Marginal):
    shape: float
    scale: float
    support = (0.0, math.inf)

    @property
    def moments(self) -> tuple[float, float]:
        return self.shape * self.scale, math.sqrt(self.shape) * self.scale

    def _quantile(self, p: Floats) -> Any:
        return _special().gammaincinv(self.shape, p) * self.scale

    def sample(self, stream: "numpy.random.Generator", count: int) -> Floats:
        return stream.gamma(self.shape, self.scale, count)


class _FromScores(Marginal):
    def _quantile(self, p: Floats) -> Any:
        return self.at_scores(_special().ndtri(p))

    def sample(self, stream: "numpy.random.Generator", count: int) -> Floats:
        return self.at_scores(stream.standard_normal(count))


@dataclass(frozen=True)
class Normal(_FromScores):
    centre: float
    spread: float
    support = (-math.inf, math.inf)

    @property
    def moments(self) -> tuple[float, float]:
        return self.centre, self.spread

    def at_scores(self, scores: Floats) -> Floats:
        return self.centre + self.spread * scores

    def describe(self) -> str:
        return f"normal(mean={self.centre:.6g}, sd={self.spread:.6g})"


@dataclass(frozen=True)
class Lognormal(_FromScores):
    meanlog: float
    sdlog: float
    support = (0.0, math.inf)

    @property
    def moments(self) -> tuple[float, float]:
        mean = math.exp(self.meanlog + self.sdlog**2 / 2)
        return mean, mean * math.sqrt(math.expm1(self.sdlog**2))

    def at_scores(self, scores: Floats) -> Floats:
        return numpy.exp(self.meanlog + self.sdlog * scores)


@dataclass(frozen=True)
class Uniform(Marginal):
    low: float
    high: float

    @property
    def moments(self) -> tuple[float, float]:
        return (self.low + self.high) / 2, (self.high - self.low) / math.sqrt(12)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _quantile(self, p: Floats) -> Any:
        return self.low + (self.high - self.low) * p


@dataclass(frozen=True)
class Triangular(Marginal):
    low: float
    mode: float
    high: float

    @property
    def moments(self) -> tuple[float, float]:
        left, right = self.mode - self.low, self.high - self.mode
        return (self.low + self.mode + self.high) / 3, math.sqrt((left**2 + left * right + right**2) / 18)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _quantile(self, p: Floats) -> Any:
        width, left, right = self.high - self.low, self.mode - self.low, self.high - self.mode
        rising, falling = self.low + numpy.sqrt(p * width * left), self.high - numpy.sqrt((1 - p) * width * right)
        return numpy.where(p * width < left, rising, falling)


@dataclass(frozen=True)
class Draws(Marginal):
    """Each value of a table's column is as likely as any other. `column` is spelt `table.column`."""

    column: str
    values: tuple[float, ...]

    @cached_property
    def array(self) -> Floats:
        return numpy.array(self.values)

    @property
    def moments(self) -> tuple[float, float]:
        return float(self.array.mean()), float(self.array.std())

    @property
    def support(self) -> tuple[float, float]:
        return min(self.values), max(self.values)

    def _quantile(self, p: Floats) -> Any:
        return numpy.quantile(self.array, p, method="inverted_cdf")

    def describe(self) -> str:
        return f"{len(self.values):,} draws from {self.column}"


class Bootstrap(Draws):
    """The mean of a column whose rows are resampled with replacement."""

    @property
    def moments(self) -> tuple[float, float]:
        return float(self.array.mean()), float(self.array.std()) / math.sqrt(len(self.values))

    def sample(self, stream: "numpy.random.Generator", count: int) -> Floats:
        rows, means = len(self.values), numpy.empty(count)
        step = max(_RESAMPLED_CELLS // rows, 1)
        for first in range(0, count, step):
            chosen = (stream.random((min(step, count - first), rows)) * rows).astype(numpy.intp)
            means[first : first + step] = self.array[chosen].mean(axis=1)
        return means

    @cached_property
    def _resampled(self) -> Floats:
        return self.sample(numpy.random.default_rng(0), _RESAMPLES)

    def _quantile(self, p: Floats) -> Any:
        return numpy.quantile(self._resampled, p)

    def describe(self) -> str:
        return f"bootstrap({self.column}) of {len(self.values):,} rows"
