"""Warnings about inputs that don't suit the use that is made of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...dsl.source import Span
from ..expr import ONE, Expr, walk
from ..functions import named_arguments
from ..graph import Definition, Formula, Parameter
from .survey import Concern, Survey, Topic, concern


@dataclass(frozen=True)
class Role:
    name: str
    low: float
    high: float
    suitable: str


PROBABILITY = Role("a probability", 0, 1, "a beta distribution")
RATE = Role("a rate", 0, math.inf, "a gamma distribution")
RATIO = Role("a ratio", 0, math.inf, "a lognormal distribution")
COST = Role("a cost", 0, math.inf, "a gamma distribution")
UTILITY = Role("a utility", -math.inf, 1, "a beta distribution, or a gamma for what is lost from 1")
_BY_ARGUMENT = {"p": PROBABILITY, "rate": RATE, "hr": RATIO, "odds_ratio": RATIO}


@dataclass(frozen=True)
class Use:
    value: Expr
    role: Role
    span: Span
    topic: Topic


def unsuitable_inputs(survey: Survey) -> Iterator[Concern]:
    judged: set[tuple[str, str]] = set()
    seen: set[tuple[Expr, Role]] = set()
    seen_for_rates: set[tuple[Expr, Role]] = set()
    for use in _uses(survey):
        for item in _standing_for(survey, use.value, use.role, seen):
            if isinstance(item, Parameter) and ("support", item.name) not in judged:
                for found in _unsuitable_support(item, use):
                    judged.add(("support", item.name))
                    yield found
        if use.role is PROBABILITY:
            for item in _standing_for(survey, use.value, RATE, seen_for_rates, scaled=True):
                if _is_rate(item) and ("rate", item.name) not in judged:
                    judged.add(("rate", item.name))
                    message = f"`{item.name}` is a rate, but is used as a probability"
                    note = f'line {item.span.line} gives it unit = "rate"'
                    help = f"write rate_to_prob({item.name}), which also allows for the cycle's length"
                    yield concern("W312", message, use.span, help, item, use.topic, notes=[note])


def _is_rate(item: Definition) -> bool:
    return item.unit.strip().casefold() == "rate"


def _unsuitable_support(parameter: Parameter, use: Use) -> Iterator[Concern]:
    role, drawn = use.role, parameter.marginal
    # A negative cost is a saving, which may well lie on either side of zero.
    if not drawn or (role is COST and drawn.mean <= 0):
        return
    low, high = drawn.support
    beyond = [f"below {role.low:g}"] * (low < role.low) + [f"above {role.high:g}"] * (high > role.high)
    if beyond:
        message = f"`{parameter.name}` is used as {role.name}, but its distribution reaches {' and '.join(beyond)}"
        span = parameter.dist.span if parameter.dist else parameter.span
        note = f"it is {drawn.describe()}, and is used on line {use.span.line}"
        yield concern("W310", message, span, f"use {role.suitable}", parameter, notes=[note])


def _uses(survey: Survey) -> Iterator[Use]:
    graph = survey.graph

    def use(formula: Formula, role: Role, topic: Topic) -> Use:
        return Use(formula.expr, role, formula.span, topic)

    for row in survey.rows():
        yield from (use(arrow.p, PROBABILITY, row) for arrow in row.arrows if arrow.p)
    for state in graph.states.values():
        yield from (use(x, UTILITY, state) for o, x in state.per_year.items() if graph.outcomes[o].kind == "utility")
    for _, given in graph.rewards():
        yield from (use(x, COST, x.span) for o, x in given.items() if graph.outcomes[o].kind == "cost")
    for topic, formula in survey.every_formula:
        for call in (part for part in walk([formula.expr]) if part.op == "call"):
            for name, value in named_arguments(call).items():
                if name in _BY_ARGUMENT:
                    yield Use(value, _BY_ARGUMENT[name], formula.span, topic)


def _standing_for(
    survey: Survey, root: Expr, role: Role, seen: set[tuple[Expr, Role]], scaled: bool = False
) -> Iterator[Definition]:
    """The parameters and definitions that have the role which the whole value has, or if `scaled` its unit."""
    waiting = [root]
    while waiting:
        part = waiting.pop()
        if (part, role) in seen:
            continue
        seen.add((part, role))
        for name in survey.graph.names_in(part):
            yield survey.named[name]
            waiting += [formula.expr for _, formula in survey.settings[name]]
        if part.op == "lookup":
            table = survey.graph.tables[part.value[0]]
            yield from (survey.named[name] for (_, column), name in table.uncertain.items() if column == part.value[1])
        waiting += part.args[1:] if part.op == "if" else _in_unit(survey, part) if scaled else _in_role(part, role)


def _is_complement(value: Expr) -> bool:
    return value.op == "sub" and value.args[0] is ONE


def _in_role(part: Expr, role: Role) -> tuple[Expr, ...]:
    if role is PROBABILITY:
        # A factor may be a relative risk, unless the other shows that this is one event after another.
        chained = part.op == "mul" and _is_complement(part.args[0])
        return part.args if chained or _is_complement(part) else ()
    if role is UTILITY:
        return part.args[:1] if part.op == "sub" else ()
    return part.args if part.op in ("add", "mul") else ()


def _in_unit(survey: Survey, part: Expr) -> tuple[Expr, ...]:
    if part.op == "div":  # one rate over others is a share
        return part.args[:1] if part.args[1].op == "num" else ()
    if part.op == "call":
        return part.args if part.value[0] in ("min", "max") else ()
    if part.op == "mul" and any(_converts(survey, arg) for arg in part.args):
        return ()
    return part.args if part.op in ("add", "sub", "mul") else ()


def _converts(survey: Survey, value: Expr, depth: int = 3) -> bool:
    """Whether a factor divides by something that varies, as in `rate * (p_any / total_rate)`."""
    if value.op == "div":
        return value.args[1].op != "num"
    named = (formula.expr for name in survey.graph.names_in(value) for _, formula in survey.settings[name])
    return depth > 0 and any(_converts(survey, meaning, depth - 1) for meaning in named)
