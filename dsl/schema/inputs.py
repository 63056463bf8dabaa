"""Parameters and definitions."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo

from .. import syntax
from ..located import Section, Text, span_of
from .base import Named, Prose, Value, Word, short_for


class Definition(Named):
    """A named expression."""

    value: Value
    """The number or expression."""
    unit: Prose = ""
    """Such as "EUR", or "rate" for a yearly rate."""


class Parameter(Definition):
    """An input. `value` is its base case."""

    range: list[Value] | None = Field(default=None, min_length=2, max_length=2)
    """The lowest and highest plausible values: [low, high]."""
    dist: Value | None = None
    """Its distribution, such as "beta(a=20, b=80)" or "gamma(sd=150)"."""


@dataclass(frozen=True)
class Members:
    """A family written with one entry for each member, such as `I = 0.065`."""

    entries: dict[Text, "Definition | Members"]


def _entry(kind: type[Definition], value: object, indices: int, info: ValidationInfo) -> Definition | Members:
    if indices and isinstance(value, Section) and "value" not in value:
        # Keys such as `label` and `dist` beside the members hold for all of them.
        shared = {key: item for key, item in value.items() if key in kind.model_fields}
        members = {key: item for key, item in value.items() if key not in shared}
        if members:
            return Members(
                {
                    key: _entry(kind, _with(shared, item), max(indices - key.count(",") - 1, 0), info)
                    for key, item in members.items()
                }
            )
    section = short_for("value")(value)
    entry = kind.read(section, info)
    if entry is None:
        entry = kind.model_construct(value=syntax.Broken(section.span))
        entry._written = section
    return entry


def _with(shared: dict[Text, Any], member: object) -> Section:
    merged = Section(shared | short_for("value")(member))
    merged.span = span_of(member)
    return merged


def _entries(kind: type[Definition]) -> PlainValidator:
    def read(value: object, info: ValidationInfo) -> dict[Text, Definition | Members]:
        if not isinstance(value, Section):
            raise ValueError("a table of names, as in { name = 0.25 }")
        return {key: _entry(kind, item, key.count(",") + 1 if "[" in key else 0, info) for key, item in value.items()}

    one: Any = Value | kind
    return PlainValidator(read, json_schema_input_type=dict[Word, one | dict[Word, one | dict[Word, Any]]])


Parameters = Annotated[dict[Text, Definition | Members], _entries(Parameter)]
Definitions = Annotated[dict[Text, Definition | Members], _entries(Definition)]
