"""What a chart calls places, arrows, probabilities and populations."""

import math
from collections.abc import Iterable

from ...compiler.build.families import label_of
from ...compiler.case import Case
from ...compiler.expr import Expr, node
from ...compiler.graph import Arrow, Graph, Item
from ...compiler.unparse import unparse


def members_of(item: Item) -> str:
    """What the compiler adds to a label that a whole family shares."""
    return f" ({', '.join(map(label_of, item.members))})" if item.members else ""


def shown(item: Item) -> str:
    """The label, or for want of one the name. What the compiler made from names loses its underscores."""
    members = members_of(item)
    if item.label == item.name:
        return (item.family + members if members else item.name).replace("_", " ").strip() or item.name
    return item.label.removesuffix(members) + members.replace("_", " ") if item.label.endswith(members) else item.label


def told_apart(label: str, group: str, others: Iterable[tuple[str, str]]) -> str:
    """A label, with its group if one of another group has the same."""
    return f"{label} ({group})" if group and any(label == a and group != b for a, b in others) else label


def formula_of(arrow: Arrow, graph: Graph) -> Expr | str:
    """An arrow's probability as written, with tables spelt out so that it can be typeset without the graph."""

    def spelt(part: Expr) -> Expr:
        if part.op in ("index", "column", "fail", "broken"):
            return node("ref", value=unparse(part, graph))
        if part.op == "lookup":
            return node("call", *map(spelt, part.args), value=(unparse(node("column", value=part.value), graph), ()))
        return node(part.op, *map(spelt, part.args), value=part.value)

    return spelt(arrow.p.expr) if arrow.p else "rest"


def probability_text(p: float) -> str:
    """Three significant digits, and more where those would round to 1."""
    if not -1e-12 <= p <= 1 + 1e-12:  # a row needn't make sense at a time when nobody can be in it
        return ""
    if p < 1e-14 or p > 1 - 1e-14:
        return str(round(p))
    if p < 1e-6:
        return f"{p:.2e}"
    places = max(2 - math.floor(math.log10(p)), -math.floor(math.log10(abs(1 - p))))
    return f"{p:.{places}f}".rstrip("0").rstrip(".")


def clock_text(clock: int) -> str:
    return f"after {clock} cycle{'s' * (clock > 1)} in the state" if clock else "in the first cycle in the state"


def population_text(case: Case, strategy: str | None, subgroup: str | None) -> list[str]:
    """Whom a figure is about, wherever the model leaves a choice."""
    graph = case.graph
    parts = [f"Strategy: {shown(graph.strategies[strategy])}."] if strategy and len(graph.strategies) > 1 else []
    parts += [f"Subgroup: {shown(graph.subgroups[subgroup])}."] if subgroup else []
    parts += [f"Scenario: {shown(graph.scenarios[case.scenario])}."] if case.scenario else []
    return parts + [f"With {name} = {formula.span.text}." for name, formula in case.overrides.items()]
