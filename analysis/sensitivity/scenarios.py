"""The base case beside each scenario."""

from dataclasses import dataclass

import numpy

from ...compiler.case import Case
from ..comparison import Line, Perspective, base_case
from .decisions import best, net_benefits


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
        found.append(Block(case.scenario, label, subgroup, view.wtp, _best(own, view), own))
    return found


def _best(lines: list[Line], view: Perspective) -> str | None:
    if len(lines) == 1:
        return None
    scores = numpy.array([[line.outcomes[view.effect]] for line in lines])
    if view.cost:
        if view.wtp is None:
            return None
        scores = net_benefits(view.wtp, scores, numpy.array([[line.outcomes[view.cost]] for line in lines]))
    return lines[int(best(scores)[0])].strategy
