"""A warning about headers that later ones replace altogether."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...dsl.diagnostics import Findings
from ...dsl.schema.base import Named
from ...dsl.source import Span
from ..build.merge import Merged, merge, merge_inputs
from .survey import Concern, Survey, concern

_HELP = "a later header replaces the keys that it repeats; put the general one first, or remove this one"


def replaced_headers(survey: Survey) -> Iterator[Concern]:
    graph = survey.graph
    document, sets = graph.document, replace(survey.sets, findings=Findings(), spent=0)
    kinds: list[Mapping[Any, Any]] = [document.states, document.events, document.steps]
    kinds += [document.strategies, document.subgroups, document.scenarios]
    for entries in kinds:
        yield from _replaced(entries, merge(entries, sets))
    for entries in (document.parameters, document.define):
        yield from _replaced(entries, merge_inputs(entries, sets))
    standing = {row.span for step in graph.steps.values() for row in step.rows.values()}
    for header, step in document.steps.items():
        if any(key.span in standing for key in step.origins):
            for key in step.origins:
                if key.span not in standing:
                    message = f"later rows of step `{header}` replace `from.{key}` for every state"
                    yield concern("W317", message, key.span, "put the general row first, or remove it", header.span)


def _replaced(entries: Mapping[Any, Any], merged: Mapping[str, Merged[Any]]) -> Iterator[Concern]:
    spans: dict[int, Span] = {id(entry): key.span for key, entry in entries.items()}
    deciding, overruled = set(), {}
    for member in merged.values():
        for entry, _ in member.headers:
            keys = _keys(entry) if len(member.headers) > 1 else []
            if not keys or any(member.last(key)[0] is entry for key in keys):
                deciding.add(id(entry))
            else:
                overruled[id(entry)] = (entry, member.last(keys[0])[0])
    for entry, later in (pair for number, pair in overruled.items() if number not in deciding):
        span, note = spans.get(id(entry), entry.span), f"line {later.span.line} is one of them"
        yield concern("W317", "later headers replace all that this one says", span, _HELP, span, notes=[note])


def _keys(entry: Named) -> list[str]:
    known = (field.alias or name for name, field in type(entry).model_fields.items())
    return [key for key in known if key != "allow" and entry.has(key)]
