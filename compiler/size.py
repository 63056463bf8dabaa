"""Refusing a model whose cycles, states, clocks and variants multiply to more than a machine can run."""

from ..dsl import effort, limits
from ..dsl.diagnostics import refusal
from .case import Case
from .graph import Graph

_STEPS_FOR_EACH = 10  # state, arrow or outcome, in each variant


def spend_on_variants(graph: Graph) -> None:
    """Charged before any variant is built, so that a hopeless model is refused at once."""
    variants = len(graph.strategies) * max(len(graph.subgroups), 1) * (len(graph.scenarios) + 1)
    parts = len(graph.states) + len(graph.outcomes) + sum(len(row.arrows) for row in graph.rows())
    effort.spend(_STEPS_FOR_EACH * variants * parts)


def check_size(case: Case) -> None:
    """Raises `ModelError`. The cheap count comes first, since the clocks take work to find."""
    graph = case.graph
    width = (len(graph.states) + len(graph.outcomes)) * len(graph.strategies) * len(case.subgroups)
    what = "cycles x (states + outcomes) x strategies x subgroups"
    _refuse_above(graph, max(case.cycles.values()) * width, limits.STATE_CYCLES, what)
    positions = sum(
        analysed.variant.cycles * sum(clock.positions for clock in analysed.clocks.values())
        for analysed in case.analysed()
    )
    what = "cycles x clock positions x strategies x subgroups"
    _refuse_above(graph, positions, limits.POSITION_CYCLES, what)


def _refuse_above(graph: Graph, size: int, limit: int, what: str) -> None:
    if size > limit:
        help = "lengthen the cycle, shorten the horizon, or cap clocks, as in min(state_time, 10)"
        raise refusal("E106", f"{what} come to {size:,}, which is more than {limit:,}", graph.cycles.span, help)
