"""Warnings about schedules that never come round, or not when they say."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy

from ..expr import CLOCK, Expr, node, walk
from ..functions import named_arguments
from ..graph import Formula, member_name
from ..interpret import Interpreter
from ..lower import CLOCKS_IN_YEARS
from ..tables import key_text
from ..unparse import unparse
from ..variant import Variant
from .periods import looks_like_months
from .survey import Concern, Survey, Topic, concern

_NOTICEABLE = 1 / 12  # years; no birthday falls at the start of a weekly cycle, and that is of no account


def _is_schedule(part: Expr) -> bool:
    if part.op == "in":
        return part.args[0].op == "var" and part.args[0].value in (*CLOCKS_IN_YEARS, "cycle", "state_cycle")
    return part.op == "call" and part.value[0] == "every"


def schedule_warnings(survey: Survey) -> Iterator[Concern]:
    graph, case = survey.graph, survey.cases[0]
    written: dict[Expr, list[tuple[Topic, Formula]]] = defaultdict(list)
    for topic, formula in survey.every_formula:
        for part in filter(_is_schedule, walk([formula.expr])):
            written[part].append((topic, formula))
    for schedule, places in written.items():
        formula, about = Formula(schedule, places[0][1].span), [topic for topic, _ in places]
        said = set()
        for name, strategy in graph.strategies.items():
            variants = [a.variant for a in case.analysed() if a.variant.strategy == name and a.variant.cycles]
            note = f"under strategy `{name}`" if len(graph.strategies) > 1 else ""
            for variant, code, fault, help in _faults(variants, formula):
                if code not in said and _in_effect(survey, variant, schedule):
                    said.add(code)
                    message = f"`{unparse(schedule, graph)}` {fault}"
                    yield concern(code, message, formula.span, help, *about, strategy, notes=[note])


def _faults(variants: list[Variant], formula: Formula) -> Iterator[tuple[Variant, str, str, str]]:
    # A subgroup that starts too late for a schedule is no fault of the schedule's.
    never = all(_never_fires(variant, formula) for variant in variants)
    for variant in variants:
        if never:
            yield variant, "W313", "is true in no cycle", "compare it with `start_age`, `cycles` and `cycle_length`"
        if early := _early(variant, formula):
            help = "shorten the cycle, or choose times at which a cycle starts"
            yield variant, "W314", f"falls within a cycle: {early[0]:.6g} is taken at {early[1]:.6g}", help
        if years := _in_months(variant, formula):
            help = "the interval is in years; if this is in months, divide it by 12"
            yield variant, "W325", f"comes round every {years:.6g} years", help


@lru_cache(maxsize=256)
def _over_cycles(value: Expr, cycles: int) -> list[float]:
    """A clock runs as it does for someone who has been in the state from the start."""
    times = numpy.arange(cycles)
    at = Interpreter({}, 0, times) if value.varies & CLOCK else Interpreter({}, times)
    values: list[float] = numpy.broadcast_to(at(value).ravel(), cycles).tolist()
    return values


def _lowered(variant: Variant, formula: Formula, part: Expr) -> Expr:
    return variant.lowering.lower(Formula(part, formula.span))


def _never_fires(variant: Variant, formula: Formula) -> bool:
    """An empty list is a way to say never."""
    if formula.expr.op == "in" and not _lowered(variant, formula, formula.expr.args[1]).args:
        return False
    return not any(_over_cycles(variant.lowering.number(formula), variant.cycles))


def _in_months(variant: Variant, formula: Formula) -> float | None:
    if formula.expr.op == "in":
        return None
    written = named_arguments(formula.expr)["years"]
    years = _lowered(variant, formula, written)
    return float(years.value) if looks_like_months(variant.graph, written, years) else None


def _early(variant: Variant, formula: Formula) -> tuple[float, float] | None:
    """The first time that is due well after its cycle starts, and that start."""
    schedule, length = formula.expr, float(variant.graph.cycle_length)
    clock = schedule.args[0] if schedule.op == "in" else node("var", value="age")
    if clock.value not in CLOCKS_IN_YEARS or length <= _NOTICEABLE:
        return None
    starts = _over_cycles(_lowered(variant, formula, clock), variant.cycles)
    fires = _over_cycles(variant.lowering.number(formula), variant.cycles)
    if schedule.op == "in":
        due = [float(item.value) for item in _lowered(variant, formula, schedule.args[1]).args if item.op == "num"]
    else:
        years, first = (_lowered(variant, formula, named_arguments(schedule)[name]) for name in ("years", "from_"))
        if years.op != "num" or first.op != "num" or years.value <= 0:
            return None
        rounds = numpy.ceil((numpy.array(starts) - float(first.value)) / float(years.value) - 1e-9).clip(0)
        due = (float(first.value) + float(years.value) * rounds).tolist()
    times = numpy.array(due)
    for start, fired in zip(starts, fires, strict=True):
        if fired == 1 and len(late := times[(times >= start + _NOTICEABLE) & (times < start + length - 1e-9)]):
            return float(late.min()), start
    return None


def _in_effect(survey: Survey, variant: Variant, schedule: Expr) -> bool:
    """Whether the variant comes to a schedule, and has not replaced it or ruled out its branch."""
    waiting, seen = [formula for _, formula in survey.formulas], set()
    while waiting:
        formula = waiting.pop()
        part = formula.expr
        if part is schedule:
            return True
        if part in seen:
            continue
        seen.add(part)
        args = part.args
        if part.op in ("if", "and", "or") and (test := _lowered(variant, formula, args[0])).op == "num":
            taken = (
                args[1 if test.value else 2 :][:1]
                if part.op == "if"
                else args[1:] * (bool(test.value) == (part.op == "and"))
            )
            args = (args[0], *taken)
        waiting += [Formula(arg, formula.span) for arg in args]
        names = survey.graph.names_in(part)
        if part.op == "index" and all(keys := [key_text(_lowered(variant, formula, key)) or "" for key in args]):
            names = [name for name in names if name == member_name(part.value, tuple(keys))]
        waiting += map(variant.lowering.formula_of, names)
    return False
