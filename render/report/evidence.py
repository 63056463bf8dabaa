"""What the analyses found, as the report is handed it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...analysis.comparison import Line, Perspective
from ...analysis.fingerprint import Fingerprint
from ...analysis.sensitivity.psa import Simulation
from ...analysis.sensitivity.question import Question
from ...analysis.sensitivity.scenarios import Block
from ...analysis.sensitivity.summaries import Summary
from ...analysis.sensitivity.tornado import Bar
from ...analysis.verification import Comparison
from ...compiler.appraisal import Appraisal
from .document import Picture

Plots = Mapping[tuple[str, str | None], Picture]  # by kind and population


@dataclass(frozen=True)
class Declined:
    """An analysis that gave no result. It `failed` if that is a fault of the model, and not a want of inputs."""

    reasons: Sequence[str]
    failed: bool = False


@dataclass(frozen=True)
class Probabilistic:
    simulation: Simulation
    summaries: Sequence[Summary]
    plots: Plots


@dataclass(frozen=True)
class OneWay:
    question: Question
    base: float | None
    bars: Sequence[Bar]
    held: Mapping[str, str]
    plot: Picture


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """`diagrams` has the main one first, each with its caption. `plotted` are the populations that get plots."""

    view: Perspective
    lines: Sequence[Line]
    plotted: Sequence[str | None]
    plots: Plots
    diagrams: Sequence[tuple[str, Picture | Declined]]
    appraisal: Appraisal
    scenarios: Sequence[Block] | Declined
    one_way: Sequence[OneWay] | Declined
    probabilistic: Probabilistic | Declined
    published: Sequence[Comparison] | Declined
    fingerprint: Fingerprint
