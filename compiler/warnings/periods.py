"""Warnings about a number that holds for one length of time, and is used for another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..expr import Expr, walk
from ..functions import named_arguments
from ..graph import Definition, Graph, Row
from ..unparse import unparse
from .survey import Concern, Survey, Topic, concern

_QX = re.compile(r"(?<![a-z])(n?)qx(?![a-z])")
_ABRIDGED_YEARS = 5
_RISK = re.compile(r"\b(p|prob|probability|risk|chance|mortality|incidence)\b")
_NO_RISK = re.compile(r"\b(relative|ratio|rr|hr|reduction|increase|change|multiplier|factor)\b")
_PERIOD = re.compile(
    r"\b(?:(annual|yearly|per (?:year|annum))|(monthly|per month)|(\d{1,3})[ -](year|month))\b(?![ -]old)"
)
_SHORT_UNIT = re.compile(r"(?<![a-z])(month|week|day)")
_IN_A_YEAR = {"months": "12", "weeks": "52", "days": "365"}


@dataclass(frozen=True)
class Risk:
    """What is written for a risk, and the time that its name says it is for. `years` is an expression."""

    text: str
    period: str
    years: str
    length: float
    topic: Topic


def _words(item: Definition) -> str:
    return f"{item.name}; {item.label}; {item.unit}".lower().replace("_", " ")


def risks_of_another_period(survey: Survey) -> Iterator[Concern]:
    graph, seen = survey.graph, set()
    for row in graph.rows() if graph.cycles.expr.value != 0 else ():
        waiting = [(arrow.p.expr, arrow.p.span) for arrow in row.arrows if arrow.p]
        recurs = _is_for_each_cycle(graph, row)
        while waiting:
            part, span = waiting.pop()
            if (part, recurs) in seen:
                continue
            seen.add((part, recurs))
            names = graph.names_in(part)
            waiting += [(arg, span) for arg in _same_period(part)]
            waiting += [(x.expr, x.span) for name in names for _, x in survey.settings[name]]
            risks = [_of_column(graph, part), *(_of_input(survey.named[name]) for name in names if recurs)]
            for risk in (x for x in risks if x and abs(graph.cycle_length / x.length - 1) > 0.02):
                message = (
                    f"`{risk.text.removesuffix('(...)')}` is a risk over {risk.period}, but is used as one cycle's"
                )
                note = f"a cycle is {graph.document.model.cycle_length or '1 year'}"
                help = f"write rescale_prob({risk.text}, {risk.years})"
                yield concern("W319", message, span, help, row, risk.topic, notes=[note])
                break


def _is_for_each_cycle(graph: Graph, row: Row) -> bool:
    """An event or a round of screening may well share people out by what is to come in five years."""
    return row.origin in graph.states and not (row.step and graph.steps[row.step].when)


def _of_column(graph: Graph, part: Expr) -> Risk | None:
    """By the actuaries' names, qx is the risk over a year and nqx that over a band of ages."""
    if part.op != "lookup":
        return None
    table = graph.tables[part.value[0]]
    column = table.data.columns[part.value[1]]
    if not (named := _QX.search(column.lower())):
        return None
    period, years = ("a band of ages", _ABRIDGED_YEARS) if named[1] else ("a year", 1)
    return Risk(f"{table.name}.{column}(...)", period, str(years), years, table)


def _of_input(item: Definition) -> Risk | None:
    """By its name, label or unit. One that is worked out from others may already be rescaled."""
    words = _words(item)
    said = _PERIOD.search(words)
    if not said or not _RISK.search(words) or _NO_RISK.search(words) or item.formula.expr.op not in ("num", "lookup"):
        return None
    count, unit = int(said[3] or 1), said[4] or ("year" if said[1] else "month")
    period = f"a {unit}" if count == 1 else f"{count} {unit}s"
    years, length = (str(count), count) if unit == "year" else (f"{count} / 12", count / 12)
    return Risk(item.name, period, years, length, item) if count else None


def _same_period(part: Expr) -> tuple[Expr, ...]:
    """The operands whose period of time the result keeps."""
    if part.op == "call":
        return part.args if part.value[0] in ("apply_hr", "apply_or", "min", "max") else ()
    if part.op == "mul" and any(x.op == "var" and x.value == "cycle_length" for x in walk(part.args)):
        return ()
    return part.args[1:] if part.op == "if" else part.args if part.op in ("add", "sub", "mul") else ()


def looks_like_months(graph: Graph, written: Expr, years: Expr) -> bool:
    """A time that is called months, or is one such as 24 or 36, which is seldom meant as years."""
    if years.op != "num":
        return False
    item = graph.named(written.value) if written.op == "ref" else None
    called = item is not None and "month" in f"{item.name} {item.unit}".lower()
    return called or (years.value >= 12 and years.value % 6 == 0)


def risks_rescaled_from_months(survey: Survey) -> Iterator[Concern]:
    graph = survey.graph
    for topic, formula in survey.every_formula:
        for call in (x for x in walk([formula.expr]) if x.op == "call" and x.value[0] == "rescale_prob"):
            for written in (x for name, x in named_arguments(call).items() if name != "p"):
                years = graph.named(written.value).formula.expr if written.op == "ref" else written
                if looks_like_months(graph, written, years):
                    message = f"`{unparse(call, graph)}` takes a period of {float(years.value):.6g} years"
                    help = "the period is in years; if this is in months, divide it by 12"
                    yield concern("W325", message, formula.span, help, topic)
                    break


def durations_taken_as_years(survey: Survey) -> Iterator[Concern]:
    """A utility times a number of months, with nothing in the formula that could make years of them."""
    graph = survey.graph
    for topic, rewards in graph.rewards():
        for formula in (x for outcome, x in rewards.items() if graph.outcomes[outcome].kind == "utility"):
            parts = list(walk([formula.expr]))
            items = [survey.named[name] for part in parts for name in graph.names_in(part)]
            timed = [item for item in items if _SHORT_UNIT.search(_words(item))]
            units = {item.unit.strip().lower().removesuffix("s") + "s" for item in timed}
            plain = all(x.op in ("ref", "index", "text", "neg", "mul", "sub") or x.value in (0, 1) for x in parts)
            given = all(item.formula.expr.op in ("num", "neg") for item in items)
            if plain and given and len(units) == 1 and (unit := units.pop()) in _IN_A_YEAR:
                message = f"`{timed[0].name}` is in {unit}, but a utility counts by the year"
                help = f"divide it by {_IN_A_YEAR[unit]}"
                yield concern("W325", message, formula.span, help, topic, timed[0])
