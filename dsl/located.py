"""TOML values that remember where they were written."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from .source import NOWHERE, Span


class Text(str):
    """A string or a key. `offsets` maps its characters to the source where escapes shift them."""

    span: Span = NOWHERE
    offsets: list[int] | None = None

    @classmethod
    def at(cls, text: str, span: Span, offsets: list[int] | None = None) -> Self:
        made = cls(text)
        made.span, made.offsets = span, offsets
        return made

    def part(self, start: int, end: int) -> Span:
        """The span of `self[start:end]`."""
        start, end = min(start, len(self)), min(end, len(self))
        if self.offsets is None:
            return Span(self.span.source, self.span.start + start, self.span.start + end)
        last = len(self.offsets) - 1
        return Span(self.span.source, self.offsets[min(start, last)], self.offsets[min(end, last)])


@dataclass(frozen=True)
class Scalar:
    """A number, a boolean or a date."""

    value: Decimal | int | bool | object
    span: Span


class Section(dict[Text, Any]):
    span: Span = NOWHERE


class Array(list[Any]):
    span: Span = NOWHERE


def span_of(value: object, otherwise: Span = NOWHERE) -> Span:
    return value.span if isinstance(value, Text | Scalar | Section | Array) else otherwise
