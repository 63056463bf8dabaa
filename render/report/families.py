"""Showing the members of a family once, under the name of their set, where that says exactly the same of each."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Generic, TypeVar

from ...compiler.expr import Expr, node, num, text, walk
from ...compiler.graph import Graph, Item
from ...compiler.tables import key_text

T = TypeVar("T")
BEYOND = node("beyond")  # where an arrow to next() of a last member leads
_MOST_SHIFT = 24
Members = Mapping[Expr, Sequence[str | None]]  # what each set, or its neighbour, stands for in each entry


@dataclass(frozen=True)
class Entry(Generic[T]):
    """Something said of `item`, as one expression. Entries with the same `kind` may be shown together."""

    item: Item
    kind: Hashable
    content: Expr
    about: T


@dataclass(frozen=True)
class Group(Generic[T]):
    """`content` holds for every entry. If they make up a block of one family, `keys` are its indices."""

    entries: Sequence[Entry[T]]
    content: Expr
    keys: tuple[Expr, ...] | None = None

    @property
    def items(self) -> list[Item]:
        return [entry.item for entry in self.entries]

    @property
    def sets(self) -> dict[str, list[str]]:
        """Each set that the group runs over, with its member in each entry."""
        running = [(i, key) for i, key in enumerate(self.keys or ()) if key.op == "each"]
        return {key.value: [item.members[i] for item in self.items] for i, key in running}


def bundle(*parts: Expr) -> Expr:
    return node("bundle", *parts)


def place_of(item: Item) -> Expr:
    return node("place", *map(text, item.members), value=item.family or item.name)


def prose(words: str, item: Item) -> Expr:
    """A text, cut where it names the item's members: even parts are plain words, odd parts members."""
    members = "|".join(map(re.escape, sorted(item.members, key=len, reverse=True)))
    return bundle(*map(text, re.split(rf"(?<![\w-])({members})(?![\w-])", words) if members else [words]))


def partition(things: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    parts: dict[Hashable, list[T]] = {}
    for thing in things:
        parts.setdefault(key(thing), []).append(thing)
    return list(parts.values())


def gather(entries: Iterable[Entry[T]], graph: Graph) -> list[Group[T]]:
    groups: list[Group[T]] = []
    for alike in partition(entries, lambda entry: entry.kind):
        if group := _as_family(alike, graph):
            groups.append(group)
        else:
            for same in partition(alike, lambda entry: entry.content):
                groups.append(_as_family(same, graph) or Group(same, same[0].content))
    return groups


def _as_family(entries: Sequence[Entry[T]], graph: Graph) -> Group[T] | None:
    items = [entry.item for entry in entries]
    if len(items) < 2 or len({(item.family, len(item.members)) for item in items}) > 1 or not items[0].family:
        return None
    columns = list(zip(*(item.members for item in items), strict=True))
    if not prod(len(set(column)) for column in columns) == len(items) == len({item.name for item in items}):
        return None
    sets = {**graph.sets, "strategy": tuple(graph.strategies), "subgroup": tuple(graph.subgroups)}
    keys: list[Expr] = []
    members: dict[Expr, Sequence[str | None]] = {}
    for column in columns:
        if len(set(column)) == 1:
            keys.append(text(column[0]))
            continue
        holders = [name for name in sets if set(column) <= set(sets[name])]
        name = min(holders, key=lambda name: len(sets[name]), default="member")
        order = [None, *sets.get(name, column), None]
        while (key := node("each", value=name)) in members:
            name += "′"
        keys.append(key)
        members[key] = column
        for direction, step in (("next", 1), ("previous", -1)):
            members[node("each", key, value=direction)] = [order[order.index(member) + step] for member in column]
        members |= _shifted(key, column, sets.get(name, column))
    content = _unify([entry.content for entry in entries], members, graph)
    return Group(entries, content, tuple(keys)) if content else None


def _shifted(key: Expr, column: Sequence[str], whole: Sequence[str]) -> Members:
    """Such as `wait - 2`, in a set of whole numbers."""
    if not all(member.isascii() and member.isdigit() for member in column):
        return {}
    known = {member: member for member in whole}
    return {
        node(op, key, num(step)): [known.get(str(int(member) + sign * step)) for member in column]
        for step in range(1, min(len(whole), _MOST_SHIFT + 1))
        for op, sign in (("add", 1), ("sub", -1))
    }


def _unify(values: Sequence[Expr], members: Members, graph: Graph) -> Expr | None:
    """One expression that becomes each of `values` when its sets are replaced by that entry's members."""
    if len(set(values)) == 1:
        return values[0]
    if missing := [i for i, value in enumerate(values) if value is BEYOND or value.op == "fail"]:
        kept = [i for i in range(len(values)) if i not in missing]
        fewer = {key: [column[i] for i in kept] for key, column in members.items()}
        found = _unify([values[i] for i in kept], fewer, graph) if kept else None
        absent = found and any(part in members and not any(members[part][i] for i in missing) for part in walk([found]))
        return found if absent else None
    words = [key_text(value) for value in values]
    if None not in words:
        return next((key for key, column in members.items() if list(column) == words), None)
    if len({value.value for value in values}) > 1:
        values = [_indexed(value, graph) for value in values]
    if len({(value.op, value.value, len(value.args)) for value in values}) > 1:
        return None
    args = [_unify(column, members, graph) for column in zip(*(value.args for value in values), strict=True)]
    return None if None in args else node(values[0].op, *filter(None, args), value=values[0].value)


def _indexed(value: Expr, graph: Graph) -> Expr:
    """With the member or the column that it names as an operand."""
    if value.op == "lookup":
        table, column = value.value
        return node("cell", *value.args, text(graph.tables[table].data.columns[column]), value=(table, table, ""))
    if value.op == "ref" and (item := graph.named(value.value)).members:
        return node("index", *map(text, item.members), value=item.family)
    return value
