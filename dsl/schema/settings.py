"""The model's frame: its horizon, outcomes, and what is compared."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Entry, Named, Plain, Prose, Value, Word, WordOrNumber
from .reporting import Reporting

Correction = Literal["half-cycle", "start", "end", "simpson"]
OneOffsAt = Literal["start", "middle", "end"]
Kind = Literal["cost", "utility", "count"]


class Timing(Named):
    correction: Annotated[Correction, Plain] | None = None
    """How occupancy at the cycles' boundaries is weighted. The default is half-cycle."""
    weights: Value | None = None
    """Any other weights, as an expression of `cycle`."""
    one_offs_at: Annotated[OneOffsAt, Plain] | None = None
    """The point of the cycle at which one-off rewards are discounted. The default is its start."""


class Settings(Timing, Reporting):
    """What the model is, and how long it runs."""

    title: Prose = ""
    """The model's title."""
    cycles: Value
    """How many cycles to run. 0 makes a plain decision tree."""
    cycle_length: WordOrNumber | None = None
    """Such as "1 year" (the default), "6 months", "2 weeks" or "1 day"."""
    start_age: Value | None = None
    """The cohort's age in years at the start."""
    cohort: Value | None = None
    """The number of people, which scales all totals. The default is 1."""


class Outcome(Timing):
    """Something that is added up over the model's run."""

    kind: Annotated[Kind, Plain] | None = None
    """cost, utility or count."""
    unit: Prose = ""
    """Such as "EUR"."""
    discount: Value | None = None
    """The yearly discount rate, such as "3%". The default is 0."""
    sum: list[Word] | None = None
    """Makes this the total of other outcomes."""


class Analysis(Entry):
    """What the cost-effectiveness table compares."""

    cost: Word | None = None
    """The outcome that is the cost. The default is the first cost."""
    effect: Word | None = None
    """The outcome that is the effect. The default is the first utility."""
    wtp: Value | None = None
    """Willingness to pay for one unit of effect."""
    comparator: Word | None = None
    """The strategy that increments are taken against. The default is the first."""


class Option(Named):
    """A strategy or a scenario."""

    set: dict[Word, Value] = Field(default_factory=dict)
    """Parameters or definitions to replace: { name = value or expression }."""


class Subgroup(Option):
    """A part of the population, within which strategies are compared."""

    weight: Value | None = None
    """Its share of the population, for pooling. One may be "rest"."""
