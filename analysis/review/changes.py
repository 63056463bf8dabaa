"""What a difference between two models is, and the amendments that turn one into the other."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from ...compiler.case import Case
from ...compiler.expr import ZERO, Expr
from ...compiler.graph import Formula, Graph
from ...compiler.unparse import unparse
from ...dsl.source import Span
from .sameness import Sameness

Kind = Literal[
    "setting", "value", "expression", "uncertainty", "table", "state", "event", "step", "arrow", "reward",
    "outcome", "strategy", "subgroup", "scenario", "wording", "other",
]  # fmt: skip
How = Literal["added", "removed", "changed"]
Edit = Callable[[Case], Case]
V = TypeVar("V")


@dataclass(frozen=True)
class Change:
    """`line` is in the new model's file, or in the old one's for what is removed.

    `amendment` is the number of the amendment that it belongs to. It is None for what can't move a result alone.
    """

    kind: Kind
    subject: str
    how: How
    old: str | None
    new: str | None
    file: str
    line: int
    amendment: int | None = None


@dataclass
class Amendment:
    """Changes that are made together: the arrows of a row, the members of a family, the cells of a table."""

    number: int
    title: str
    edits: list[Edit] = field(default_factory=list)

    def applied(self, case: Case) -> Case:
        for edit in self.edits:
            case = edit(case)
        return case


class Ledger:
    """Gathers the differences between two cases whose tables have their columns in one order."""

    def __init__(self, old: Case, new: Case) -> None:
        self.cases, self.old, self.new = (old, new), old.graph, new.graph
        self.sameness = Sameness(old, new)
        self.changes: list[Change] = []
        self.amendments: dict[Hashable, Amendment] = {}
        self.inputs: set[str] = set()  # values and tables that have changed
        self.places: dict[str, How] = {}
        self.arrows: dict[tuple[str, str, str | None], How] = {}

    def amend(self, title: str, edit: Edit) -> int:
        """Edits under one title are one amendment."""
        amendment = self.amendments.setdefault(title, Amendment(len(self.amendments) + 1, title))
        amendment.edits.append(edit)
        return amendment.number

    def note(
        self, kind: Kind, subject: str, old: str | None, new: str | None, span: Span, amendment: int | None = None
    ) -> How:
        how: How = "added" if old is None else "removed" if new is None else "changed"
        self.changes.append(Change(kind, subject, how, old, new, span.source.name, span.line, amendment))
        return how

    def differ(self, old: Formula | None, new: Formula | None, absent: Expr | None = ZERO) -> bool:
        """`absent` is what a missing formula means."""
        a, b = (formula.expr if formula else absent for formula in (old, new))
        return a is not b if a is None or b is None else not self.sameness.same(a, b)

    def formula(self, kind: Kind, subject: str, old: Formula | None, new: Formula | None, amendment: int | None) -> How:
        texts = (unparse(x.expr, graph) if x else None for x, graph in ((old, self.old), (new, self.new)))
        written = new or old
        assert written
        return self.note(kind, subject, next(texts), next(texts), written.span, amendment)


def union(*mappings: Mapping[V, Any]) -> list[V]:
    """The keys of them all: the last one's first, in its order."""
    return list(dict.fromkeys(key for mapping in reversed(mappings) for key in mapping))


def put(mapping: Mapping[str, V], key: str, value: V | None) -> dict[str, V]:
    """A copy with `key` set, or removed if `value` is None."""
    return {k: v for k, v in {**mapping, key: value}.items() if v is not None}


def on_graph(alter: Callable[[Graph], Graph]) -> Edit:
    return lambda case: Case(alter(case.graph), case.scenario, case.overrides)


def setting(**values: Any) -> Edit:
    return on_graph(lambda graph: replace(graph, **values))


def entry(group: str, name: str, value: object) -> Edit:
    """Sets or removes one of the graph's states, parameters and so on."""
    return lambda case: setting(**{group: put(getattr(case.graph, group), name, value)})(case)


def attribute(group: str, name: str, key: str, value: object, within: str | None = None) -> Edit:
    """Sets a field of one of the graph's items or, given `within`, one entry of that field."""

    def edit(case: Case) -> Case:
        item = getattr(case.graph, group)[name]
        changed = value if within is None else put(getattr(item, key), within, value)
        return entry(group, name, replace(item, **{key: changed}))(case)

    return edit
