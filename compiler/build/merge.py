"""Several headers may reach one member: a later header replaces the keys that it repeats."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ...dsl.diagnostics import suggest
from ...dsl.located import Text
from ...dsl.schema.base import Named
from ...dsl.schema.inputs import Definition, Members
from ...dsl.source import Span
from .families import Bindings, Member, Sets, fill, label_of

E = TypeVar("E", bound=Named)


@dataclass
class Merged(Generic[E]):
    """The headers that reach one member, in file order."""

    span: Span
    headers: list[tuple[E, Member]] = field(default_factory=list)

    def last(self, key: str) -> tuple[E, Member]:
        """The header that decides `key`."""
        return next((header for header in reversed(self.headers) if header[0].has(key)), self.headers[-1])

    def bindings(self, key: str) -> Bindings:
        """What set names mean in `key`. `state[I]` still knows the `stage` of an earlier `state[stage]`."""
        inherited = {name: member for _, header in self.headers for name, member in header.bindings.items()}
        return {**inherited, **self.last(key)[1].bindings}

    def text(self, key: str) -> str:
        return fill(getattr(self.last(key)[0], key), self.bindings(key))

    def item(self) -> dict[str, Any]:
        """The fields that every `Item` has."""
        member, label = self.headers[0][1], self.text("label")
        entry, header = self.last("label")
        if label and label == entry.label and header.bindings:
            label = f"{label} ({', '.join(map(label_of, member.members))})"
        return {
            "name": member.name,
            "label": label or member.name,
            "span": self.span,
            "description": self.text("description"),
            "source": self.text("source"),
            "allow": {code: reason for entry, _ in self.headers for code, reason in entry.allow.items()},
            "family": member.family if member.members else "",
            "members": member.members,
        }


def merge(entries: Mapping[Text, E], sets: Sets) -> dict[str, Merged[E]]:
    merged: dict[str, Merged[E]] = {}
    for key, entry in entries.items():
        for member in sets.expand_header(key):
            merged.setdefault(member.name, Merged(key.span)).headers.append((entry, member))
    return merged


def merge_inputs(entries: Mapping[Text, Definition | Members], sets: Sets) -> dict[str, Merged[Definition]]:
    """Parameters or definitions, whose families may have one entry for each member."""
    merged: dict[str, Merged[Definition]] = {}
    for key, entry in entries.items():
        members = sets.expand_header(key)
        own = dict(_by_member(entry, (), key)) if isinstance(entry, Members) else {}
        for member in members:
            written, chosen = own.get(member.members, (key, entry))
            if isinstance(chosen, Definition):
                merged.setdefault(member.name, Merged(written.span)).headers.append((chosen, member))
        wanted = {member.members for member in members}
        for path, (written, _) in own.items():
            if members and path not in wanted:
                help = suggest(", ".join(path), sorted(", ".join(known) for known in wanted))
                sets.findings.add("E113", f"`{', '.join(path)}` is not a member of `{key}`", written.span, help=help)
    return merged


def _by_member(
    entry: Definition | Members, path: tuple[str, ...], key: Text
) -> Iterator[tuple[tuple[str, ...], tuple[Text, Definition]]]:
    if isinstance(entry, Definition):
        yield path, (key, entry)
        return
    for inner_key, inner in entry.entries.items():
        yield from _by_member(inner, (*path, *(word.strip() for word in inner_key.split(","))), inner_key)
