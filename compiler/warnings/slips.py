"""Warnings about a number that means something else than its author thinks: the wrong sign, scale or kind."""

import re
from collections.abc import Iterator

import numpy

from ..expr import Expr, parameters_in, walk
from ..functions import named_arguments
from ..graph import Formula, Graph, Parameter
from ..interpret import Floats, Interpreter
from ..unparse import unparse
from ..variant import Variant
from .survey import Concern, Survey, Topic, concern

_LOSS = re.compile(
    r"^(du|disu)(?![a-z])|dis-?util|decrement|(qalys?|utility)[ _]los[st]|loss[ _]of[ _](qaly|utility|quality)", re.I
)
_NEARLY_ALL = 0.99


def _over_time(survey: Survey, variant: Variant, value: Expr, without: str = "") -> Floats:
    """In each cycle, at base values, for someone who has just entered the state. `without` is set to 0."""
    at = Interpreter({**survey.prover.box.base, without: 0.0}, range(max(variant.cycles, 1)))
    return at(value).ravel()


def _base_variants(survey: Survey) -> list[Variant]:
    return [analysed.variant for analysed in survey.cases[0].analysed()]


def losses_that_add(survey: Survey) -> Iterator[Concern]:
    """A parameter that is called a loss should leave people worse off than they are without it."""
    graph, case = survey.graph, survey.cases[0]
    losses = frozenset(name for name in graph.drawable if _is_loss(graph.parameters[name]))
    for variant in _base_variants(survey) if losses else ():
        lowering = case.lowering(variant.strategy, variant.subgroup, losses)
        for topic, outcome, formula in _utilities(graph):
            value = lowering.number(formula)
            for name in parameters_in([value]):
                gain = _over_time(survey, variant, value) - _over_time(survey, variant, value, without=name)
                if (gain > 1e-12).any() and not (gain < 0).any():
                    loss = graph.parameters[name]
                    note = f"it is {loss.base:.6g}, on line {loss.span.line}"
                    help = "give a loss as a positive number, and subtract it"
                    message = f"`{name}` is called a loss, but here it adds to `{outcome}`"
                    yield concern("W323", message, formula.span, help, topic, loss, notes=[note])


def _is_loss(item: Parameter) -> bool:
    """What is called a decrement, and is 0.9, multiplies a utility."""
    return bool(_LOSS.search(f"{item.name} {item.label}")) and not 0.5 < (item.base or 0) <= 1


def _utilities(graph: Graph) -> Iterator[tuple[Topic, str, Formula]]:
    """An outcome that is itself called a loss is counted upwards."""
    utilities = [outcome for outcome in graph.outcomes.values() if outcome.kind == "utility"]
    wanted = {x.name for x in utilities if not re.search("los[st]|daly", f"{x.name} {x.label}", re.IGNORECASE)}
    for topic, rewards in graph.rewards():
        yield from ((topic, outcome, formula) for outcome, formula in rewards.items() if outcome in wanted)


def rates_out_of_scale(survey: Survey) -> Iterator[Concern]:
    seen = set()
    for topic, formula in survey.every_formula:
        for call in walk([formula.expr]):
            if call.op != "call" or call.value[0] not in ("rate_to_prob", "competing") or call in seen:
                continue
            seen.add(call)
            rate = named_arguments(call)["rate"]
            for variant in _base_variants(survey):
                risks = _over_time(survey, variant, variant.lowering.number(Formula(call, formula.span)))
                if (risks > _NEARLY_ALL).mean() > 0.5:
                    rates = _over_time(survey, variant, variant.lowering.number(Formula(rate, formula.span)))
                    text = unparse(rate, survey.graph)
                    message = f"`{text}` is a yearly rate of {numpy.nanmedian(rates):.6g}, so nearly everyone moves"
                    help = "if it is per 100,000 people, divide it by 100000; if it is right, shorten the cycle"
                    yield concern("W324", message, formula.span, help, topic, notes=[variant.setting])
                    break


def tests_that_are_numbers(survey: Survey) -> Iterator[Concern]:
    for step in survey.graph.steps.values():
        for variant in _base_variants(survey) if step.when else ():
            assert step.when
            values = _over_time(survey, variant, variant.lowering.number(step.when))
            odd = values[numpy.isfinite(values) & (values != 0) & (values != 1)]
            if len(odd) and variant.cycles:
                message = f"`when` comes to {odd[0]:.6g} for step `{step.name}`, and any value but 0 means yes"
                help = "for rounds, write every(years, from=age); a share of people goes in the row"
                strategy = survey.graph.strategies[variant.strategy]
                yield concern("W326", message, step.when.span, help, step, strategy, notes=[variant.setting])
                break
