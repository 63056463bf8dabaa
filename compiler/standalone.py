"""The kernel as a module for people to read and run, which needs numpy alone."""

from .case import Case
from .expr import DRAW, TIME, parameters_in, walk
from .kernel.generate import generate


def kernel_source(case: Case) -> str:
    graph = case.graph
    free = graph.drawable - case.pinned - case.horizon_parameters
    certain = {name for name in free if not graph.parameters[name].range and not graph.parameters[name].dist}
    free -= certain & timetable_parameters(case)
    outputs = [(name, True) for name, outcome in graph.outcomes.items() if not outcome.parts]
    return generate(case.analysed(free), outputs, every_state=True, standalone=True).source


def timetable_parameters(case: Case) -> set[str]:
    """The parameters that decide when things happen. Building them in keeps tunnels short and steps skippable."""
    roots = []
    for analysed in case.analysed(case.graph.drawable - case.pinned - case.horizon_parameters):
        variant = analysed.variant
        roots += [stage.when for stage in variant.stages]
        roots += [value for timing in variant.timing.values() for value in (timing.weight, timing.rate)]
        values = [value for condition in analysed.conditions for value in condition.values]
        for part in walk(values, lambda part: bool(part.varies & DRAW)):
            if part.op in ("lt", "le", "eq") and part.varies & TIME:
                roots.append(part)
            elif part.op == "pick" and part.args[0].varies & TIME:
                roots.append(part.args[0])
    return set(parameters_in(roots))
