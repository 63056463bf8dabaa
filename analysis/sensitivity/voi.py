"""The expected value of perfect information, on all parameters (EVPI) and on some (EVPPI)."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import UsageError
from ..comparison import Perspective
from .curves import costs_and_effects
from .decisions import best, difference, net_benefits
from .inputs import Inputs
from .psa import Simulation
from .regression import conditional_means


@dataclass(frozen=True)
class Worth:
    """What it is worth to learn the true values of `parameters`, with the Monte Carlo standard error."""

    name: str
    label: str
    parameters: list[str]
    value: float
    mc_error: float


def subjects(
    inputs: Inputs, parameters: Iterable[str] | None, groups: Mapping[str, Iterable[str]] | None
) -> list[tuple[str, str, list[str]]]:
    """The name, label and members of each thing to value. By default, each parameter and each joint group."""
    graph, drawn = inputs.graph, set(inputs.drawn)

    def members(written: Iterable[str]) -> list[str]:
        names = []
        for word in [written] if isinstance(written, str) else written:
            named = inputs.expand([word])
            if drawn.isdisjoint(named):
                why = f"is held fixed: {inputs.held[named[0]]}" if named[0] in inputs.held else "has no distribution"
                remedy = "; give it a `dist`" * (named[0] in inputs.range_only)
                raise UsageError(f"`{word}` {why}, so there is nothing to learn about it{remedy}")
            names += [name for name in named if name in drawn]
        return list(dict.fromkeys(names))

    if parameters is None and groups is None:
        singles = [name for name in inputs.drawn if not graph.parameters[name].implied]
        groups = {name: [x for x in joint.parameters if x in drawn] for name, joint in graph.joints.items()}
        groups = {name: names for name, names in groups.items() if names}
    else:
        singles = members(parameters or ())
    found = [(name, graph.parameters[name].label, [name]) for name in singles]
    for name, written in (groups or {}).items():
        if not (names := members(written)):
            raise UsageError(f"the group `{name}` has no parameters")
        found.append((name, graph.joints[name].label if name in graph.joints else name, names))
    return found


def value_of_information(
    simulation: Simulation,
    view: Perspective,
    subgroup: str | None,
    wanted: list[tuple[str, str, list[str]]],
    scale: float,
    progress: Callable[[int, int], None] | None,
) -> tuple[Worth, list[Worth]]:
    """The EVPI, and the EVPPI of each subject with the greatest first, at the perspective's wtp."""
    costs, effects = costs_and_effects(simulation, view, subgroup)
    assert view.wtp is not None
    benefits = net_benefits(view.wtp, effects, costs)
    today = best(net_benefits(view.wtp, effects.mean(axis=1)[:, None], costs.mean(axis=1)[:, None]))[0]
    gains = difference(benefits, benefits[today])
    # A strategy that never beats today's choice is not chosen whatever is learnt, and fitting it only adds error.
    gains = numpy.vstack([numpy.zeros(simulation.kept), gains[gains.max(axis=1) > 0]])

    def worth(name: str, label: str, names: list[str], expected: Floats) -> Worth:
        realised = numpy.take_along_axis(gains, expected.argmax(axis=0)[None], axis=0)
        error = float(realised.std(ddof=1)) / math.sqrt(simulation.kept)
        return Worth(name, label, names, scale * float(expected.max(axis=0).mean()), scale * error)

    partial = []
    for done, (name, label, names) in enumerate(wanted, 1):
        expected = numpy.zeros_like(gains)
        if len(gains) > 1:
            expected[1:] = conditional_means(list(simulation.parameters(names).values()), gains[1:])
        partial.append(worth(name, label, names, expected))
        if progress:
            progress(done, len(wanted))
    label = "All drawn parameters" if simulation.inputs.fixed else "All parameters"
    return worth("all", label, simulation.inputs.drawn, gains), sorted(partial, key=lambda x: -x.value)
