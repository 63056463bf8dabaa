"""Warnings about slips that leave a model valid and its results plausible."""

import re
from collections.abc import Iterator

from ..expr import walk
from .survey import Concern, Survey, concern

_PERCENTAGE = re.compile(r"[\d.]+\s*%")
_AGE = re.compile(r"(?<![a-z])age(?![a-z])", re.IGNORECASE)


def states_without_utility(survey: Survey) -> Iterator[Concern]:
    """Where most living states have none, the outcome is a loss that only some incur."""
    graph = survey.graph
    if not graph.effect or graph.outcomes[graph.effect].kind != "utility":
        return
    parts = set(graph.parts_of(graph.effect))
    reached = {name for reach in survey.reaches if reach.analysed.variant.cycles for name in reach.leads}
    living = [state for state in graph.states.values() if not state.dead and state.name in reached]
    without = [state for state in living if parts.isdisjoint({*state.per_year, *state.per_cycle})]
    for state in without if 2 * len(without) < len(living) else ():
        message = f"people in `{state.name}` are alive but earn no `{graph.effect}`"
        help = "give it a utility under `per_year`, even if that is 0, or mark it with `dead = true`"
        yield concern("W320", message, state.span, help, state)


def ages_read_by_cycle(survey: Survey) -> Iterator[Concern]:
    graph = survey.graph
    if graph.start_age is None or graph.start_age.expr.value == 0:
        return
    seen = set()
    for topic, formula in survey.every_formula:
        for part in walk([formula.expr]):
            if part.op != "lookup" or part in seen:
                continue
            seen.add(part)
            table = graph.tables[part.value[0]]
            for key, given in zip(table.keys, part.args, strict=False):
                if (
                    given.op == "var"
                    and given.value in ("cycle", "time")
                    and _AGE.search(table.data.columns[key.column])
                ):
                    message = f"table `{table.name}` is by age, but is read at `{given.value}`, which starts at 0"
                    yield concern("W321", message, formula.span, f"write `age` for `{given.value}`", topic, table)


def spreads_as_percentages(survey: Survey) -> Iterator[Concern]:
    """A proportion's standard error may well be 2%. That of a cost is a share of the cost."""
    for name, parameter in survey.graph.parameters.items():
        if parameter.dist and parameter.base is not None and abs(parameter.base) > 1:
            for key, formula in parameter.dist.keywords.items():
                written = formula.span.text
                if key in ("sd", "se") and _PERCENTAGE.fullmatch(written):
                    message = f"`{key}={written}` is a plain number, and not {written} of `{name}`"
                    help = f"for a share of the value, write {key}={written} * {name}"
                    yield concern("W322", message, formula.span, help, parameter)
