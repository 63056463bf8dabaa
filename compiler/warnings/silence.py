"""Silencing a warning, with a reason."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...dsl.diagnostics import Diagnostic, Findings
from ...dsl.located import span_of
from ...dsl.schema.base import Named
from ...dsl.schema.document import Document
from ...dsl.source import Span
from ..graph import Graph, Item, Row
from .document import parts_of
from .survey import Concern, Topic


@dataclass(frozen=True)
class Silenced:
    warning: Diagnostic
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {**self.warning.to_dict(), "reason": self.reason}


def sort_out(graph: Graph, concerns: Iterable[Concern]) -> tuple[list[Diagnostic], list[Silenced]]:
    """The warnings that stand and those that an `allow` silences, each once and in the order of the file."""
    by_key = _allowed_by_key(graph.document)
    standing, silenced = Findings(), {}
    for found in concerns:
        warning = found.warning
        allows = [
            *(allow for topic in found.about for allow in _allows(graph, topic, by_key)),
            graph.document.model.allow,
        ]
        reason = next((str(reason) for allow in allows for code, reason in allow.items() if code == warning.code), None)
        if reason:
            silenced[warning.code, warning.span, warning.message] = Silenced(warning, reason)
        else:
            standing.extend([warning])
    return standing.diagnostics, sorted(silenced.values(), key=lambda found: found.warning.span.start)


def _allowed_by_key(document: Document) -> dict[Span, Mapping[Any, str]]:
    if "allow" not in document.span.source.text:
        return {}
    tables = (part for part in parts_of(document) if isinstance(part, dict))
    return {span_of(key): entry.allow for part in tables for key, entry in part.items() if isinstance(entry, Named)}


def _allows(graph: Graph, topic: Topic, by_key: Mapping[Span, Mapping[Any, str]]) -> Iterator[Mapping[Any, str]]:
    if isinstance(topic, Item):
        yield topic.allow
    elif isinstance(topic, Row):
        yield from (by_key.get(arrow.span, {}) for arrow in topic.arrows)
        owners: list[Item | None] = [graph.steps.get(topic.step or "")]
        if topic is graph.start or topic is graph.pooling:
            holders = graph.subgroups if topic is graph.pooling else {**graph.states, **graph.events}
            owners += [holders.get(arrow.to or "") for arrow in topic.arrows]
        else:
            owners.append(graph.place(topic.origin))
        yield from (owner.allow for owner in owners if owner)
    else:
        yield by_key.get(topic if isinstance(topic, Span) else topic.span, {})
