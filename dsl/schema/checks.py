"""Published figures that the model should give."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, WithJsonSchema

from ..located import Array, Section, Text, span_of
from ..source import Span
from .base import Entry, Named, Prose, Value, Whole, Word, WordOrNumber, short_for

BLANK = "-"  # a cell that the paper leaves empty


class Cell(Entry):
    """One published figure, with a tolerance or a reason of its own."""

    value: Value
    """The figure as published."""
    tolerance: WordOrNumber | None = None
    """Replaces the check's tolerance or reason."""
    reason: Prose | None = None
    """Why this figure is known not to follow from the paper's inputs."""


@dataclass(frozen=True)
class Cells:
    """One figure for each measure. None stands for a blank, or for a cell that has been reported as wrong."""

    cells: list[Cell | None]
    span: Span


@dataclass(frozen=True)
class Keyed:
    entries: dict[Text, "Keyed | Cells"]
    span: Span


def _published(value: object, info: ValidationInfo) -> Keyed | Cells:
    if isinstance(value, Section) and "value" not in value:
        return Keyed({key: _published(inner, info) for key, inner in value.items()}, value.span)
    return Cells([_cell(item, info) for item in (value if isinstance(value, Array) else [value])], span_of(value))


def _cell(value: object, info: ValidationInfo) -> Cell | None:
    return None if value == BLANK else Cell.read(short_for("value")(value), info)


def _as_list(value: object) -> object:
    return value if isinstance(value, Array) else [value]


def _by_label(value: object) -> object:
    """A measure with no label of its own goes by its text."""
    if isinstance(value, Section):
        return value
    items: list[Any] = value if isinstance(value, Array) else [value]
    if not all(isinstance(item, Text) for item in items) or len(set(items)) < len(items):
        raise ValueError('an expression in quotes, a list of different ones, or { "Label" = "expression" }')
    return {item: item for item in items}


class Check(Named):
    """A published figure, or a table of them."""

    measure: Annotated[
        dict[Word, Value], BeforeValidator(_by_label, json_schema_input_type=Word | list[Word] | dict[Word, Word])
    ]
    """What the figure is, such as "cost" or "increment(qaly)". Several make the columns of a table."""
    published: Annotated[
        Keyed | Cells, PlainValidator(_published), WithJsonSchema({"type": ["number", "string", "array", "object"]})
    ]
    """The figure, a list with one for each measure, or a table of either under the keys that `by` names."""
    by: Annotated[list[Word], BeforeValidator(_as_list, json_schema_input_type=Word | list[Word])] = []  # noqa: RUF012
    """What the keys of `published` are, outermost first: strategy, subgroup, scenario, window, a clock, or a set."""
    tolerance: (
        Annotated[
            list[WordOrNumber], BeforeValidator(_as_list, json_schema_input_type=WordOrNumber | list[WordOrNumber])
        ]
        | None
    ) = None
    """A number, a share of the published figure such as "5%", or "rounding". One for all measures, or one each."""
    reason: Prose | None = None
    """In place of a tolerance: why the figures are known not to follow from the paper's inputs."""
    strategy: Word | None = None
    """The strategy."""
    subgroup: Word | None = None
    """The subgroup. The default is the whole population."""
    scenario: Word | None = None
    """The scenario. The default is the base case."""
    set: dict[Word, Value] = Field(default_factory=dict)
    """Parameters or definitions to replace, for this check only."""
    window: Value | None = None
    """Counts outcomes only between these years since the start: [from, to]."""
    time: Value | None = None
    """Years since the start, for occupancy, survival, a probability or an expression."""
    cycle: Value | None = None
    """The same as `time`, in cycles."""
    state_time: Value | None = None
    """Years since entering the state, for a probability or an expression."""
    state_cycle: Value | None = None
    """The same as `state_time`, in cycles."""
    draws: Annotated[Whole, Field(ge=2, le=1_000_000)] = 10_000
    """The number of draws behind mean(), sd() and percentile()."""
    seed: Annotated[Whole, Field(ge=0)] = 1
    """The seed of those draws."""
