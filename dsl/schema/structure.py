"""Sets, states, events, steps and the arrows between them."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from ..located import Array, Section, Text
from .base import Flag, Named, Prose, Value, Word, WordOrNumber, short_for

Rewards = dict[Word, Value]


class Labelled(Text):
    """A member of a set that labels call something else."""

    label: str


def _labelled(value: object) -> object:
    """`{ low_risk = "low-risk adenoma" }` lists the member `low_risk`."""
    if not isinstance(value, Section):
        return value
    members = Array()
    for key, label in value.items():
        if not isinstance(label, Text) or not label.strip():
            raise ValueError('a list of members, or a label in quotes for each: { low = "low risk" }')
        members.append(Labelled.at(key, key.span))
        members[-1].label = str(label)
    return members


SetMembers = Annotated[
    list[WordOrNumber], BeforeValidator(_labelled, json_schema_input_type=list[WordOrNumber] | dict[Word, Word])
]


class Arrow(Named):
    """An arrow with more to say than its probability."""

    p: Value
    """The probability, or "rest"."""
    once: Rewards = Field(default_factory=dict)
    """Rewards for each person who takes this arrow."""


Row = dict[Word, Annotated[Arrow, BeforeValidator(short_for("p"), json_schema_input_type=Value | Arrow)]]


class Place(Named):
    start: Value | None = None
    """The share of the cohort that begins here. One may be "rest"."""
    to: Row | None = None
    """Destination = probability. The row sums to one, and one entry may be "rest"."""
    on_entry: Rewards = Field(default_factory=dict)
    """Rewards for each arrival by an arrow."""
    group: Prose = ""
    """The cluster that figures draw this in."""


class State(Place):
    """Where people are between cycles."""

    dead: Flag = False
    """Marks death."""
    absorbing: Flag = False
    """Says that a living state is meant to have no way out."""
    inflow: Value | None = None
    """People added at the start of each cycle, as a share of the cohort."""
    per_year: Rewards = Field(default_factory=dict)
    """Rewards for each year spent here."""
    per_cycle: Rewards = Field(default_factory=dict)
    """Rewards for each cycle spent here."""
    at_start: Rewards = Field(default_factory=dict)
    """Rewards, undiscounted, for those who start here."""


class Event(Place):
    """Something passed through within a cycle, such as a test. `back` returns people to the state they left."""


class Step(Named):
    """A process laid over the states at the start of each cycle, such as background death."""

    when: Value | None = None
    """Limits the step to the cycles in which this is true."""
    origins: dict[Word, Row] = Field(alias="from")
    """A row for each state that the step acts on. `alive` stands for every state that is not dead."""
