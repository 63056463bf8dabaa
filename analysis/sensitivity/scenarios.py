"""The base case beside each scenario."""

from dataclasses import dataclass

import numpy

from ...compiler.case import Case
from ..comparison import Line, Perspective, base_case
from .decisions import best


@dataclass(frozen=True)
class Block:
    """One population under one scenario. `scenario` is None for the base case."""

    scenario: str | None
    label: str
    subgroup: str | None
    wtp: float | None
    best: str | None
    results: list[Line]


def blocks(case: Case, view: Perspective) -> list[Block]:
    lines, found = base_case(case, view), []
    label = case.graph.scenarios[case.scenario].label if case.scenario else "Base case"
    for subgroup in dict.fromkeys(line.subgroup for line in lines):
        own = [line for line in lines if line.subgroup == subgroup]
        scores = [line.net_benefit if view.cost else line.outcomes[view.effect] for line in own]
        chosen = own[best(numpy.array(scores)[:, None])[0]].strategy if len(own) > 1 and None not in scores else None
        found.append(Block(case.scenario, label, subgroup, view.wtp, chosen, own))
    return found
