"""Warnings about life tables that are read at the wrong age, or twice."""

import re
from collections.abc import Iterator

from ..expr import walk
from ..graph import STAY
from .survey import Concern, Survey, concern

_AGE = re.compile(r"(?<![a-z])age(?![a-z])", re.IGNORECASE)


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


def risks_taken_twice(survey: Survey) -> Iterator[Concern]:
    """A state's own arrow repeats that of a step which applies in every cycle."""
    graph = survey.graph
    for step in (step for step in graph.steps.values() if not step.when):
        for name, row in step.rows.items():
            if not (own := graph.states[name].row):
                continue
            risks = {(x.to, x.p.expr): x for x in row.arrows if x.p and x.p.expr.op != "num" and x.to != STAY}
            for arrow in own.arrows:
                if arrow.p and (same := risks.get((arrow.to, arrow.p.expr))):
                    message = f"people in `{name}` face this risk of `{arrow.to}` twice in each cycle"
                    note = f"step `{step.name}` applies it too, on line {same.span.line}"
                    yield concern("W328", message, arrow.span, "keep one of the two", own, row, notes=[note])
