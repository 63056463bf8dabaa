"""The base case over time. Each series has a row for each strategy and a column for each boundary."""

from collections import defaultdict

import numpy

from ..compiler.case import Case
from ..compiler.graph import Graph
from ..compiler.interpret import Floats
from ..compiler.totals import Totals
from .windows import by_cycle

_MOST_LINES = 8


def years(case: Case, subgroup: str | None) -> Floats:
    """The boundaries, as far as the whole of the population is followed."""
    cycles = case.cycles[subgroup] if subgroup else min(case.cycles.values())
    return numpy.linspace(0, float(cycles * case.graph.cycle_length), cycles + 1)


def occupancy(case: Case, totals: Totals, subgroup: str | None) -> list[tuple[str, Floats]]:
    """People in each state, by label. Many states are added up by group or family, and the emptiest as one."""
    people = totals.trace(subgroup)[0][:, : len(years(case, subgroup))]
    series = [(label, people[..., places].sum(axis=-1)) for label, places in _clusters(case.graph)]
    if len(series) <= _MOST_LINES:
        return series
    order = sorted(range(len(series)), key=lambda i: -series[i][1].max())
    others = numpy.sum([series[i][1] for i in order[_MOST_LINES - 1 :]], axis=0)
    return [*(series[i] for i in sorted(order[: _MOST_LINES - 1])), ("All other states", others)]


def _clusters(graph: Graph) -> list[tuple[str, list[int]]]:
    states = list(graph.states.values())
    places: dict[tuple[str, bool], list[int]] = defaultdict(list)
    for i, state in enumerate(states):
        together = len(states) > _MOST_LINES and (state.group or state.family.replace("_", " ").capitalize())
        places[(together, True) if together else (state.name, False)].append(i)
    return [(key if len(found) > 1 else states[found[0]].label, found) for (key, _), found in places.items()]


def survival(case: Case, totals: Totals, subgroup: str | None) -> Floats:
    """The share alive, of all who have entered the model."""
    alive = numpy.array([not state.dead for state in case.graph.states.values()])
    people = totals.trace(subgroup)[0][:, : len(years(case, subgroup))]
    everyone = people.sum(axis=-1)
    return numpy.asarray(people[..., alive].sum(axis=-1) / numpy.where(everyone > 0, everyone, numpy.nan))


def accumulated(case: Case, totals: Totals, outcome: str, subgroup: str | None) -> Floats:
    """The outcome so far, discounted as in the totals."""
    return numpy.asarray(by_cycle(case, totals, outcome, subgroup)[0].cumsum(axis=-1)[:, : len(years(case, subgroup))])
