"""A chart: everything that a diagram says, before it is laid out on a page."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ...compiler.expr import Expr
from ...dsl.schema.figures import Direction, Layout

Mark = Literal["added", "removed", "changed"]
Kind = Literal["state", "dead", "event", "anyone", "decision"]
Written = tuple[str, str, str | None]  # an arrow of the graph: origin, `to`, step


@dataclass(frozen=True)
class Marks:
    """What to highlight, by the graph's own names, and what the legend calls each mark."""

    places: Mapping[str, Mark] = field(default_factory=dict)
    arrows: Mapping[Written, Mark] = field(default_factory=dict)
    meanings: Mapping[Mark, str] = field(
        default_factory=lambda: {"added": "Added", "removed": "Removed", "changed": "Changed"}
    )


@dataclass(frozen=True, kw_only=True)
class Node:
    """`places` are the states or events that it stands for. Nodes of one `family` line up, by their `members`."""

    key: str
    label: str
    kind: Kind
    places: tuple[str, ...] = ()
    note: str = ""
    sign: str = ""
    group: str = ""
    family: str = ""
    members: tuple[str, ...] = ()
    start: bool = False
    tunnel: bool = False
    folded: bool = False
    mark: Mark | None = None


@dataclass(frozen=True)
class Caption:
    """Words or an expression for an arrow. `whose` tells apart those of an arrow that stands for several.

    A `partial` one holds for only the members of a folded node that `whose` names.
    """

    says: str | Expr
    whose: str = ""
    partial: bool = False


@dataclass(frozen=True, kw_only=True)
class Link:
    """An arrow between nodes or frames. `pairs` are the moves that it stands for, as (origin, destination)."""

    tail: str
    head: str
    pairs: tuple[tuple[str, str], ...] = ()
    death: bool = False
    captions: tuple[Caption, ...] = ()
    flow: float | None = None
    mark: Mark | None = None


@dataclass(frozen=True)
class Frame:
    """A group, or a family whose members share arrows. An arrow of the frame is an arrow of each node in it."""

    key: str
    label: str
    nodes: tuple[str, ...]
    group: bool


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Where the author wants nodes, by their numbers in the chart. A cell is a column and a row."""

    layout: Layout | None = None
    direction: Direction | None = None
    same_rank: tuple[tuple[int, ...], ...] = ()
    order: tuple[int, ...] = ()
    cells: tuple[tuple[int, tuple[int, int]], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: str
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    frames: tuple[Frame, ...] = ()
    notes: tuple[str, ...] = ()
    meanings: tuple[tuple[Mark, str], ...] = ()
    hints: Hints = field(default_factory=Hints)
    tree: bool = False


def joint_mark(marks: Iterable[Mark | None]) -> Mark | None:
    """The mark of something that stands for several things."""
    distinct = set(marks)
    return "changed" if len(distinct) > 1 else next(iter(distinct), None)
