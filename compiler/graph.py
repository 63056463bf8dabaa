"""The model's graph: the one intermediate form behind the checker, kernel, figures, workbook and diff.

Families are expanded and names resolved, but expressions stay as written. Treat it as immutable, and
alter a copy with `dataclasses.replace`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Literal

from ..dsl import syntax
from ..dsl.schema.document import Document
from ..dsl.schema.settings import Correction, Kind, OneOffsAt
from ..dsl.source import Source, Span
from .expr import Expr
from .marginals import Marginal
from .tables import Table, key_text

STAY, BACK = "stay", "back"
LIFE_YEARS = "life_years"


@dataclass(frozen=True)
class Formula:
    """An expression and where it was written."""

    expr: Expr
    span: Span


Rewards = Mapping[str, Formula]


@dataclass(frozen=True, kw_only=True)
class Item:
    """Anything named. `name` is unique in its kind, such as `preclinical[I]`; `label` is never empty."""

    name: str
    label: str
    span: Span
    description: str = ""
    source: str = ""
    allow: Mapping[str, str] = field(default_factory=dict)
    family: str = ""
    members: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Definition(Item):
    formula: Formula
    unit: str = ""


@dataclass(frozen=True)
class Dist:
    """A distribution as written, with its arguments resolved."""

    name: str
    args: tuple[Formula, ...]
    keywords: Mapping[str, Formula]
    span: Span


@dataclass(frozen=True, kw_only=True)
class Parameter(Definition):
    """`base` is None for a list, or a value worked out from other parameters: those can't be drawn.

    `ends` and `dist` are as written; `range` and `marginal` are what they come to. `implied` marks one that is not
    under [parameters]: an uncertain cell of a table, or the rest of a Dirichlet group.
    """

    base: float | None = None
    range: tuple[float, float] | None = None
    dist: Dist | None = None
    ends: tuple[Formula, ...] = ()
    marginal: Marginal | None = None
    implied: bool = False


@dataclass(frozen=True, kw_only=True)
class Joint(Item):
    """Parameters that are drawn together. `written` holds the counts or the matrix as written."""

    kind: Literal["dirichlet", "correlated", "regression", "draws", "column"]
    parameters: tuple[str, ...]
    written: tuple[tuple[Formula, ...], ...] = ()
    counts: tuple[float, ...] = ()  # of a Dirichlet group
    matrix: tuple[tuple[float, ...], ...] = ()  # correlations, or a regression's covariances
    factored: bool = False  # whether `written` is a Cholesky factor
    correlation: float = 0.0  # between any two cells of a table's column
    table: str = ""  # that holds the draws, the matrix or the column
    columns: tuple[int, ...] = ()  # of the draws
    shuffle: bool = True


@dataclass(frozen=True)
class Arrow:
    """`to` is a state, an event, `STAY`, `BACK`, or None for next() of a last member. `p` is None for the rest."""

    to: str | None
    p: Formula | None
    span: Span
    once: Rewards = field(default_factory=dict)
    label: str = ""
    source: str = ""


@dataclass(frozen=True)
class Row:
    """The arrows out of `origin`, in its own `to` or in a step. `shared` marks a `from.alive` row."""

    origin: str
    arrows: tuple[Arrow, ...]
    span: Span
    step: str | None = None
    shared: bool = False


@dataclass(frozen=True, kw_only=True)
class Place(Item):
    """A state or an event."""

    row: Row | None = None
    on_entry: Rewards = field(default_factory=dict)
    group: str = ""


@dataclass(frozen=True)
class Switch:
    """A destination as written. Each of its `indices` is a member as text, or a formula."""

    family: str
    indices: tuple[Expr, ...]


@dataclass(frozen=True, kw_only=True)
class Event(Place):
    """One with a `switch` is not under [events]: it stands for a destination whose index is worked out."""

    switch: Switch | None = None


@dataclass(frozen=True, kw_only=True)
class State(Place):
    dead: bool = False
    absorbing: bool = False
    inflow: Formula | None = None
    per_year: Rewards = field(default_factory=dict)
    per_cycle: Rewards = field(default_factory=dict)
    at_start: Rewards = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Step(Item):
    when: Formula | None
    rows: Mapping[str, Row]


@dataclass(frozen=True, kw_only=True)
class Outcome(Item):
    """`weights`, if set, replaces `correction`. An outcome with `parts` is their total and has no timing."""

    kind: Kind
    unit: str = ""
    discount: Formula | None = None
    correction: Correction = "half-cycle"
    weights: Formula | None = None
    one_offs_at: OneOffsAt = "start"
    parts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Option(Item):
    """A strategy, a subgroup or a scenario: what it sets, by expanded name."""

    set: Mapping[str, Formula] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Graph:
    """Mappings are in file order. `start` and `pooling` are rows of shares: of places, and of subgroups."""

    title: str
    cycles: Formula
    cycle_length: Fraction
    start_age: Formula | None
    cohort: Formula | None
    sets: Mapping[str, tuple[str, ...]]
    parameters: Mapping[str, Parameter]
    definitions: Mapping[str, Definition]
    tables: Mapping[str, Table]
    states: Mapping[str, State]
    events: Mapping[str, Event]
    steps: Mapping[str, Step]
    start: Row
    outcomes: Mapping[str, Outcome]
    strategies: Mapping[str, Option]
    subgroups: Mapping[str, Option]
    subgroup_members: Mapping[str, Mapping[str, str]]  # for `[subgroups."cohort[band]"]`, each one's `band`
    pooling: Row | None
    scenarios: Mapping[str, Option]
    cost: str | None
    effect: str
    wtp: Formula | None
    comparator: str
    document: Document
    source: Source
    folder: Path
    joints: Mapping[str, Joint] = field(default_factory=dict)

    def place(self, name: str) -> Place:
        return self.states.get(name) or self.events[name]

    def rows(self) -> Iterator[Row]:
        """The rows of steps, states and events, in that order."""
        for step in self.steps.values():
            yield from step.rows.values()
        for place in (*self.states.values(), *self.events.values()):
            if place.row:
                yield place.row

    def rewards(self) -> Iterator[tuple[Place | Row, Rewards]]:
        """Every table of rewards, with the place or the row that holds it."""
        yield from ((row, arrow.once) for row in self.rows() for arrow in row.arrows)
        yield from ((event, event.on_entry) for event in self.events.values())
        for state in self.states.values():
            yield from ((state, given) for given in (state.per_year, state.per_cycle, state.on_entry, state.at_start))

    def named(self, name: str) -> Definition:
        return self.parameters.get(name) or self.definitions[name]

    def names_in(self, part: Expr) -> list[str]:
        """The parameter or definition that a part of a formula is, or those that it may choose from a family."""
        if part.op != "index":
            return [part.value] if part.op == "ref" else []
        keys = [key_text(key) for key in part.args]
        members = self.families.get(part.value, [])
        return [item.name for item in members if all(k in (None, m) for k, m in zip(keys, item.members, strict=False))]

    @cached_property
    def families(self) -> Mapping[str, list[Definition]]:
        """Of parameters and definitions."""
        families: dict[str, list[Definition]] = {}
        for item in (*self.parameters.values(), *self.definitions.values()):
            families.setdefault(item.family, []).append(item)
        return families

    @property
    def own_events(self) -> dict[str, Event]:
        """Those that the author wrote."""
        return {name: event for name, event in self.events.items() if not event.switch}

    def parts_of(self, outcome: str) -> list[str]:
        """The outcomes with rewards of their own that make up this one."""
        return [leaf for part in self.outcomes[outcome].parts for leaf in self.parts_of(part)] or [outcome]

    @property
    def drawable(self) -> frozenset[str]:
        """The parameters that can be given other values, draw by draw."""
        return frozenset(name for name, parameter in self.parameters.items() if parameter.base is not None)


def destinations(places: Mapping[str, Place]) -> dict[str, dict[str, Arrow]]:
    """For each place that has a row, its arrows by where they lead."""
    return {name: {a.to: a for a in place.row.arrows if a.to} for name, place in places.items() if place.row}


def member_name(family: str, members: tuple[str, ...]) -> str:
    return f"{family}[{', '.join(members)}]" if members else family


def is_rest(written: syntax.Node) -> bool:
    return isinstance(written, syntax.Name) and written.name == "rest"
