"""Warnings about life tables that are read for the wrong period or age."""

import re
from collections.abc import Iterator

from ..expr import Expr, walk
from .survey import Concern, Survey, concern

_RISK = re.compile(r"(?<![a-z])(n?)qx(?![a-z])", re.IGNORECASE)
_ABRIDGED_YEARS = 5
_AGE = re.compile(r"(?<![a-z])age(?![a-z])", re.IGNORECASE)


def risks_of_another_period(survey: Survey) -> Iterator[Concern]:
    """By the actuaries' names, qx is the risk over a year and nqx that over a band of ages."""
    graph, seen = survey.graph, set()
    for row in graph.rows():
        waiting = [(arrow.p.expr, arrow.p.span) for arrow in row.arrows if arrow.p]
        while waiting:
            part, span = waiting.pop()
            if part in seen:
                continue
            seen.add(part)
            waiting += [(arg, span) for arg in _same_period(part)]
            waiting += [(x.expr, x.span) for name in survey.graph.names_in(part) for _, x in survey.settings[name]]
            if part.op == "lookup":
                table = graph.tables[part.value[0]]
                column = table.data.columns[part.value[1]]
                named = _RISK.search(column)
                years = named and (_ABRIDGED_YEARS if named[1] else 1)
                if years and graph.cycles.expr.value != 0 and abs(graph.cycle_length - years) > 0.01:
                    period = "a year" if years == 1 else "a band of ages"
                    message = f"`{table.name}.{column}` is a risk over {period}, but is used as one cycle's"
                    note = f"a cycle is {graph.document.model.cycle_length or '1 year'}"
                    help = f"write rescale_prob({table.name}.{column}(...), {years})"
                    yield concern("W319", message, span, help, row, table, notes=[note])


def _same_period(part: Expr) -> tuple[Expr, ...]:
    """The operands whose period of time the result keeps."""
    if part.op == "call":
        return part.args if part.value[0] in ("apply_hr", "apply_or", "min", "max") else ()
    if part.op == "mul" and any(x.op == "var" and x.value == "cycle_length" for x in walk(part.args)):
        return ()
    return part.args[1:] if part.op == "if" else part.args if part.op in ("add", "sub", "mul") else ()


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
