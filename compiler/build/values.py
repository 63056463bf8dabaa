"""Settling the inputs of a graph that stands: loops among definitions, and base values."""

import math
from dataclasses import replace

from ...dsl.diagnostics import Findings
from ..expr import BROKEN, Expr, numeric, walk
from ..graph import Formula, Graph, Parameter
from ..loops import loops_in
from ..lower import Lowering


def names_used(formula: Formula) -> list[str]:
    """The parameters and definitions that a formula names."""
    return [part.value for part in walk([formula.expr]) if part.op == "ref"]


def break_loops(graph: Graph, findings: Findings) -> Graph:
    """Report definitions that depend on each other in a circle, and mark them as broken."""
    named = {**graph.parameters, **graph.definitions}
    looped = set()
    for loop in loops_in({name: names_used(item.formula) for name, item in named.items()}):
        message = f"definitions depend on each other in a circle: {loop}"
        findings.add("E115", message, named[loop.path[0]].formula.span, help="give one of them a value of its own")
        looped |= loop.members

    def broken(name: str) -> Formula:
        return replace(named[name].formula, expr=BROKEN) if name in looped else named[name].formula

    return replace(
        graph,
        parameters={name: replace(item, formula=broken(name)) for name, item in graph.parameters.items()},
        definitions={name: replace(item, formula=broken(name)) for name, item in graph.definitions.items()},
    )


def constant(lowering: Lowering, formula: Formula, what: str, findings: Findings) -> float | None:
    """The value of a formula that must be one finite number, or None after reporting why it isn't."""
    value = numeric(lowering.lower(formula))
    if value.op == "num" and math.isfinite(value.value):
        return float(value.value)
    if value.op == "fail":
        findings.add(value.value.code, value.value.message, formula.span, help=value.value.help)
    elif value.op == "num":
        findings.add("E204", f"{what} is infinite", formula.span, help="look for a division by zero")
    elif not value.broken:
        findings.add("E114", f"{what} can't change with time", formula.span, help="use numbers and parameters only")
    return None


def settle_parameters(graph: Graph, findings: Findings) -> Graph:
    lowering = Lowering(graph)
    return replace(graph, parameters={name: _settle(x, lowering, findings) for name, x in graph.parameters.items()})


def _settle(parameter: Parameter, lowering: Lowering, findings: Findings) -> Parameter:
    written, name = parameter.formula, parameter.name
    if written.expr.broken:
        return parameter
    if _is_derived(written.expr, lowering.graph) or lowering.lower(written).op in ("list", "text"):
        if parameter.ends or parameter.dist:
            message = f"`{name}` is not a plain number, so it can't have a range or a distribution"
            findings.add("E114", message, written.span, help="give those to the numbers that it is worked out from")
        return replace(parameter, dist=None, ends=())
    base = constant(lowering, written, f"`{name}`", findings)
    return replace(parameter, formula=replace(written, expr=BROKEN)) if base is None else replace(parameter, base=base)


def _is_derived(value: Expr, graph: Graph) -> bool:
    """Whether a value follows other inputs or time, like a definition."""

    def is_uncertain(table: str, column: int) -> bool:
        return (0, column) in graph.tables[table].uncertain

    return any(
        part.op in ("ref", "index")
        or (part.op == "var" and part.value != "cycle_length")
        or (part.op == "call" and part.value[0] == "every")
        or (part.op in ("lookup", "column") and is_uncertain(*part.value))
        for part in walk([value])
    )
