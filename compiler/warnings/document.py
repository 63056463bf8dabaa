"""Walking a model file as it was written."""

from collections.abc import Iterator
from dataclasses import is_dataclass

from ...dsl.schema.base import Entry
from ...dsl.source import Span


def parts_of(root: object) -> Iterator[object]:
    """Every entry, table of keys, list and node of an expression, from `root` down."""
    waiting = [root]
    while waiting:
        part = waiting.pop()
        yield part
        if isinstance(part, dict):
            waiting += part.values()
        elif isinstance(part, list | tuple):
            waiting += part
        elif isinstance(part, Entry) or (is_dataclass(part) and not isinstance(part, Span)):
            waiting += (value for value in vars(part).values() if value and not isinstance(value, str | Span))
