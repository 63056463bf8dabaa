"""A whole model file."""

from pydantic import Field

from .base import Entry, Whole, Word
from .checks import Check
from .figures import Figure
from .inputs import Definitions, Parameters
from .settings import Analysis, Option, Outcome, Settings, Subgroup
from .structure import Event, SetMembers, State, Step
from .tables import Table
from .uncertainty import Joint

FORMAT = 1


class Document(Entry):
    """A Sojourn model."""

    format: Whole
    """The version of the language that the file is written in: 1."""
    model: Settings
    outcomes: dict[Word, Outcome] = Field(default_factory=dict)
    """What is added up: costs, utilities and counts."""
    analysis: Analysis = Field(default_factory=Analysis.empty)
    sets: dict[Word, SetMembers] = Field(default_factory=dict)
    """The members that families run over: a list, or { member = "its label" }."""
    parameters: Parameters = Field(default_factory=dict)
    """The inputs."""
    joint: dict[Word, Joint] = Field(default_factory=dict)
    """Groups of parameters that are drawn together."""
    tables: dict[Word, Table] = Field(default_factory=dict)
    """Tables to look values up in."""
    define: Definitions = Field(default_factory=dict)
    """Named expressions, in any order."""
    states: dict[Word, State] = Field(default_factory=dict)
    """Where people are between cycles."""
    events: dict[Word, Event] = Field(default_factory=dict)
    """What people pass through within a cycle."""
    steps: dict[Word, Step] = Field(default_factory=dict)
    """Processes that run in this order at the start of each cycle."""
    strategies: dict[Word, Option] = Field(default_factory=dict)
    """The alternatives to compare."""
    subgroups: dict[Word, Subgroup] = Field(default_factory=dict)
    """Parts of the population."""
    scenarios: dict[Word, Option] = Field(default_factory=dict)
    """Other sets of assumptions."""
    checks: list[Check] = Field(default_factory=list)
    """Published figures that the model should give."""
    figures: dict[Word, Figure] = Field(default_factory=dict)
    """Named figures."""
