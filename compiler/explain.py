"""Putting a failed condition into words."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..dsl.diagnostics import Diagnostic, listed
from ..dsl.source import Span
from .breaches import Point
from .conditions import TOLERANCE, AmountCondition, Condition, RowCondition
from .expr import CLOCK, CYCLE, Expr, Fault, node, num, parameters_in, walk
from .graph import Formula
from .interpret import Interpreter
from .tables import key_text
from .variant import Exit, Split, Variant

_MOST_INPUTS = 6


def explain(variant: Variant, condition: Condition, point: Point) -> Diagnostic:
    """The error for a condition that fails at `point`, with the point as its witness."""
    at = point.interpreter()
    if isinstance(condition, RowCondition):
        error, formulas = _row(variant, condition.split, at)
    else:
        assert isinstance(condition, AmountCondition)
        error, formulas = _amount(condition, at), [condition.formula]
    notes = [_when(variant, condition, point, at), _inputs(variant, formulas, at), *error.notes]
    witness: dict[str, Any] = {
        "parameters": {
            name: point.parameters[name] for name in sorted(parameters_in([*condition.values, condition.live]))
        },
        "cycle": point.cycle,
        "strategy": variant.strategy,
    }
    more = {"state_cycle": point.clock if condition.positions > 1 else None}
    more_names = {"subgroup": variant.subgroup, "scenario": variant.scenario}
    witness |= {key: value for key, value in (more | more_names).items() if value is not None}
    return replace(error, notes=tuple(filter(None, notes)), witness=witness)


def row_name(variant: Variant, split: Split) -> str:
    """What a row's entries are called, as a plural."""
    if split is variant.start:
        return "the start shares"
    if split is variant.pooling:
        return "the subgroups' weights"
    return f"the exits of `{split.row.origin}`" + (f" in step `{split.row.step}`" if split.row.step else "")


def shown(value: float) -> str:
    """Few digits, but never so few that a wrong value looks like 1."""
    return f"{value:.15g}" if f"{value:.6g}" == "1" else f"{value:.6g}"


def _fault(fault: Fault, span: Span, what: str) -> Diagnostic:
    return Diagnostic(fault.code, fault.message, span, f"in {what}", help=fault.help)


def _amount(condition: AmountCondition, at: Interpreter) -> Diagnostic:
    value, span = at.number(condition.value), condition.formula.span
    if not math.isfinite(value):
        return _fault(at.blame(condition.value), span, condition.what)
    help = "it can't be negative" if condition.lowest == 0 else 'write a yearly rate above -100%, such as "3%"'
    return Diagnostic("E116", f"{condition.what} is {shown(value)}", span, help=help)


def _row(variant: Variant, split: Split, at: Interpreter) -> tuple[Diagnostic, list[Formula]]:
    name, row = row_name(variant, split), split.row
    shares = "E205" if split is variant.start else "E209" if split is variant.pooling else ""
    given = [(exit, exit.arrow.p, at.number(exit.p)) for exit in split.exits if exit.arrow.p]
    formulas = [formula for _, formula, _ in given]
    for exit, formula, p in given:
        what = f"the share of `{exit.arrow.to}`" if shares else f"the probability {_arrow(split, exit)}"
        if not math.isfinite(p):
            return _fault(at.blame(exit.p), formula.span, what), [formula]
        if exit.arrow.to is not None and not -TOLERANCE <= p <= 1 + TOLERANCE:
            help = _out_of_range(p, starting=split is variant.start)
            return Diagnostic(shares or "E202", f"{what} is {shown(p)}", formula.span, help=help), [formula]
    whole = math.fsum(p for _, _, p in given)
    rest = next((exit for exit in split.exits if exit.arrow.p is None), None)
    if rest and whole > 1 + TOLERANCE / 2:
        help = "nothing is rescaled; if one exit follows the other, write the second as (1 - first) * second"
        label = f"so `{rest.arrow.to or 'rest'}` would be {shown(1 - whole)}"
        message = f"{name} add up to {shown(whole)}"
        return Diagnostic(shares or "E203", message, row.span, label, help="lower them" if shares else help), formulas
    for exit in split.exits:
        if exit.arrow.to is None and abs(p := at.number(exit.p)) > TOLERANCE:
            message = f"`{row.origin}` leads past the end of its family with probability {shown(p)}"
            help = "make that probability 0 for this member, or give the member a row of its own"
            return Diagnostic("E208", message, exit.arrow.span, help=help), formulas
    if row.origin in variant.events and variant.graph.events[row.origin].switch:
        return _no_such_member(variant, split, at), formulas
    help = 'nothing is implied or rescaled; to give one entry the remainder, write "rest"'
    if not given and split is variant.start:
        return Diagnostic("E205", "nobody starts anywhere", row.span, help="add `start = 1` to a state"), []
    return Diagnostic(shares or "E201", f"{name} add up to {shown(whole)}, not 1", row.span, help=help), formulas


def _no_such_member(variant: Variant, split: Split, at: Interpreter) -> Diagnostic:
    """Each arrow of a switch compares the same indices with its own members."""
    tests = [_conjuncts(exit.arrow.p.expr) for exit in split.exits if exit.arrow.p]
    found = []
    for same_index in zip(*tests, strict=True):
        value = variant.lowering.lower(Formula(same_index[0].args[0], split.row.span))
        members = dict.fromkeys(key_text(test.args[1]) or "" for test in same_index)
        found.append((key_text(value) or key_text(num(at.number(value))), members))
    given, members = next((pair for pair in found if pair[0] not in pair[1]), found[-1])
    message = f"an index of `{split.row.span.text}` comes to {given}, and there is no such state or event"
    return Diagnostic("E113", message, split.row.span, help=f"make it one of {listed(members)}, or add to the set")


def _conjuncts(test: Expr) -> list[Expr]:
    return [*_conjuncts(test.args[0]), test.args[1]] if test.op == "and" else [test]


def _out_of_range(p: float, *, starting: bool) -> str:
    if p > 1 and starting:
        return f"`start` is a share of the cohort; for {shown(p)} people, write cohort = {shown(p)} under [model]"
    advice = ["a probability lies between 0 and 1"]
    advice += [f'for {shown(p)} per cent, write "{shown(p)}%"'] * (2 <= p <= 100)
    advice += ["if this is a rate, use rate_to_prob(...)"] * (p > 1)
    return "; ".join(advice)


def _arrow(split: Split, exit: Exit) -> str:
    to = {"stay": "of staying in", "back": "of going back from"}.get(exit.arrow.to or "")
    origin = f"`{split.row.origin}`"
    where = f"{to} {origin}" if to else f"from {origin} to `{exit.arrow.to or exit.arrow.span.text}`"
    return where + (f" in step `{split.row.step}`" if split.row.step else "")


def _when(variant: Variant, condition: Condition, point: Point, at: Interpreter) -> str:
    graph, parts = variant.graph, []
    if any(value.varies & CYCLE for value in condition.values):
        age = graph.start_age and variant.lowering.number(Formula(node("var", value="age"), graph.start_age.span))
        years = f" (age {at.number(age):.6g})" if age and _known(age, point) else ""
        parts.append(f"in cycle {point.cycle}{years}")
    if any(value.varies & CLOCK for value in condition.values):
        parts.append(f"at state_cycle {point.clock}")
    return ", ".join(filter(None, [*parts, variant.setting]))


def _known(value: Expr, point: Point) -> bool:
    return all(name in point.parameters for name in parameters_in([value]))


def _inputs(variant: Variant, formulas: Iterable[Formula], at: Interpreter) -> str:
    names = [part.value for part in walk(formula.expr for formula in formulas) if part.op == "ref"]
    inputs = []
    for name in names[:_MOST_INPUTS]:
        value = variant.lowering.named(name)
        numeric = value.op not in ("list", "text", "column") and _known(value, Point(at.parameters))
        if numeric and math.isfinite(number := at.number(value)):
            span = variant.lowering.formula_of(name).span
            place = f"line {span.line}" if span.source is variant.graph.source else span.source.name
            inputs.append(f"{name} = {shown(number)} ({place})")
    if len(inputs) > 1:
        inputs[-2:] = [f"{inputs[-2]} and {inputs[-1]}"]
    return f"with {', '.join(inputs)}" if inputs else ""
