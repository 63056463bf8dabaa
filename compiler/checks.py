"""The checks that a case must pass at base values before it may run."""

from dataclasses import replace

from ..dsl.diagnostics import Findings, ModelError
from ..dsl.source import Span
from .breaches import find_breaches
from .build.values import constant
from .case import Case
from .conditions import Analysed, RowCondition
from .explain import explain
from .expr import ONE, ZERO
from .graph import BACK, Formula, Graph, destinations
from .logic import possible
from .loops import loops_in
from .size import check_size


def check_case(case: Case, findings: Findings, reported: set[tuple[Span, str]] | None = None) -> None:
    """`reported` holds the rows and amounts at fault so far, so that each is reported for one variant only."""
    graph, reported = case.graph, set() if reported is None else reported
    if graph.start_age:
        _constants(case, graph.start_age, "`start_age`", findings)
    if graph.wtp and len(_constants(case, graph.wtp, "`wtp`", findings)) > 1:
        help = "one value serves them all; to try another, use a scenario or --wtp"
        findings.add("E116", "`wtp` differs by strategy or subgroup", graph.wtp.span, help=help)
    try:
        check_size(case)
        variants = case.analysed()
    except ModelError as error:
        findings.extend(error.diagnostics)
        return
    for analysed in variants:
        _check_start(analysed, findings)
        conditions = [c for c in (*analysed.conditions, *_plain_rows(analysed)) if c.subject not in reported]
        for breach in find_breaches(conditions, analysed.variant.cycles, {}):
            if breach.condition.subject not in reported:
                reported.add(breach.condition.subject)
                findings.extend([explain(analysed.variant, breach.condition, breach.point)])
    _check_weights(variants, findings)


def checked(case: Case) -> Case:
    """Raises `ModelError` unless the case may run."""
    findings = Findings()
    check_case(case, findings)
    findings.raise_errors()
    return case


def without_event_loops(graph: Graph) -> Graph:
    """The graph without the rows of events in a loop, so that its other rows can still be checked."""
    loops = loops_in(destinations(graph.events))
    looped = {name: replace(graph.events[name], row=None) for loop in loops for name in loop.members}
    return replace(graph, events={**graph.events, **looped})


def _constants(case: Case, formula: Formula, what: str, findings: Findings) -> set[float]:
    """The values that a setting has in the variants. It may not change with time."""
    lowerings = (case.lowering(name, subgroup) for subgroup in case.subgroups for name in case.graph.strategies)
    return {value for lowering in lowerings if (value := constant(lowering, formula, what, findings)) is not None}


def _plain_rows(analysed: Analysed) -> list[RowCondition]:
    """A row of plain numbers is checked even where nobody reaches it."""
    splits = [
        *analysed.variant.events.values(),
        *(s for stage in analysed.variant.stages for s in stage.splits.values()),
    ]
    plain = [s for s in splits if all(exit.arrow.p is None or exit.arrow.p.expr.op == "num" for exit in s.exits)]
    return [RowCondition(ONE, 1, split) for split in plain]


def _check_start(analysed: Analysed, findings: Findings) -> None:
    """Those who start in an event have no state to go back to."""
    variant = analysed.variant
    reached = {exit.arrow.to for exit in variant.start.exits if exit.p is not ZERO}
    for name in analysed.flows.event_order:
        for exit in variant.events[name].exits if name in reached else ():
            if variant.at_start(possible(exit.p)) is not ZERO:
                reached.add(exit.arrow.to)
                if exit.arrow.to == BACK:
                    message = f"people who pass `{name}` before the first cycle have no state to go back to"
                    findings.add("E207", message, exit.arrow.span, help="name the state that they go to")


def _check_weights(variants: list[Analysed], findings: Findings) -> None:
    """Each subgroup works out its own weight, and they must agree on how the population is made up."""
    first = variants[0].variant
    if not first.pooling or any(
        exit.p.op != "num" for a in variants for exit in (a.variant.pooling or first.start).exits
    ):
        return
    for analysed in variants:
        assert analysed.variant.pooling
        for mine, theirs in zip(analysed.variant.pooling.exits, first.pooling.exits, strict=True):
            if mine.p is not theirs.p and mine.arrow.p:
                message = f"the weight of `{mine.arrow.to}` depends on the strategy or the subgroup"
                findings.add("E209", message, mine.arrow.span, help="use parameters that no `set` of theirs replaces")
