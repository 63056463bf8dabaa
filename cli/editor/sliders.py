"""Trying other values of the parameters, without changing the text."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy

from ...analysis.sensitivity.inputs import Inputs
from ...compiler.case import Case
from ...compiler.checks import checked
from ...compiler.distributions import parameter_range
from ...model import Model


def sliders(case: Case) -> list[dict[str, Any]]:
    """One for each parameter that has a range, and that the scenario doesn't replace."""
    offered, replaced = [], Inputs(case).replaced
    for name, parameter in case.graph.parameters.items():
        ends = parameter_range(case.graph, name)
        if ends and ends[0] < ends[1] and parameter.base is not None and name not in replaced:
            step = 10.0 ** math.floor(math.log10(ends[1] - ends[0]) - 1.5)
            offered.append(
                {
                    "name": name,
                    "label": parameter.label,
                    "value": parameter.base,
                    "low": min(ends[0], parameter.base),
                    "high": max(ends[1], parameter.base),
                    "step": max(step, 1) if name in case.horizon_parameters else step,
                }
            )
    return offered


def with_values(model: Model, values: Mapping[str, float]) -> Model:
    """A value whose parameter has left the text is passed over."""
    moved = {name: numpy.asarray(value) for name, value in values.items() if name in model.graph.drawable}
    if not moved:
        return model
    case = checked(
        model.case.with_values({name: float(x) for name, x in Inputs(model.case).with_shares(moved).items()})
    )
    return Model(replace(model.compiled, graph=case.graph, cases={case.scenario: case}), case)
