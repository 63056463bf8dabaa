"""Warnings about base values at odds with their uncertainty."""

import re
from collections.abc import Iterator

from ..distributions import joint_of
from .survey import Concern, Survey, concern

_PERCENTAGE = re.compile(r"[\d.]+\s*%")


def odd_base_values(survey: Survey) -> Iterator[Concern]:
    for name, parameter in survey.graph.parameters.items():
        base, drawn, span = parameter.base, parameter.marginal, parameter.formula.span
        if base is None:
            continue
        about = (parameter, *filter(None, [joint_of(survey.graph, name)]))
        if parameter.range and not parameter.range[0] <= base <= parameter.range[1]:
            low, high = parameter.range
            message = f"the value of `{name}`, {base:.10g}, is outside its range of {low:.10g} to {high:.10g}"
            yield concern("W308", message, span, "correct the value or the range", *about)
        if drawn and _is_far(base, drawn.mean, drawn.sd):
            message = f"the value of `{name}`, {base:.6g}, is far from its distribution's mean of {drawn.mean:.6g}"
            note = f"{drawn.describe()} has a standard deviation of {drawn.sd:.3g}"
            help = "look for swapped arguments, such as a rate given as a scale"
            yield concern("W309", message, span, help, *about, notes=[note])


def _is_far(base: float, mean: float, sd: float) -> bool:
    """A median, or a mean that the source has rounded, is not."""
    gap, size = abs(base - mean), max(abs(base), abs(mean))
    return (gap > sd and gap > 0.05 * size) or (gap > 3 * sd and gap > 0.01 * size)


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
