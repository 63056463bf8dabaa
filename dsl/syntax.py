"""The syntax tree of an expression. Every node keeps its span."""

from dataclasses import dataclass
from fractions import Fraction

from .source import Span


@dataclass(frozen=True)
class Node:
    span: Span


@dataclass(frozen=True)
class Number(Node):
    value: Fraction


@dataclass(frozen=True)
class String(Node):
    value: str


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Operation(Node):
    """`op` is add, sub, mul, div, pow, neg, lt, le, gt, ge, eq, ne, in, and, or, or not."""

    op: str
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Index(Node):
    """`p_symptom[stage]`"""

    family: Name
    keys: tuple[Node, ...]


@dataclass(frozen=True)
class Column(Node):
    """`life.qx`, or `row.cost` inside a sum."""

    table: Name
    column: Name


@dataclass(frozen=True)
class Call(Node):
    callee: Name | Column
    args: tuple[Node, ...]
    keywords: tuple[tuple[Name, Node], ...]


@dataclass(frozen=True)
class Items(Node):
    """`[50, 53, 63]`"""

    items: tuple[Node, ...]


@dataclass(frozen=True)
class Sum(Node):
    """`sum(term for variable in over if condition)`"""

    term: Node
    variable: Name
    over: Node
    condition: Node | None


@dataclass(frozen=True)
class Broken(Node):
    """Stands for text that has been reported as wrong, so that the rest can still be checked."""
