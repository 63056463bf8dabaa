"""What tables and plots call things."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ...analysis.comparison import Perspective
from ...compiler.case import Case
from ...compiler.graph import Definition, Graph
from ...dsl.diagnostics import listed
from ..comparison import heading, population
from ..sheets import Sheet

if TYPE_CHECKING:
    from ...analysis.sensitivity.inputs import Inputs
    from ...analysis.sensitivity.psa import Simulation
    from ...analysis.sensitivity.question import Question

_MOST_NAMED = 40


def settings(case: Case) -> list[str]:
    scenario = [f"Scenario: {case.graph.scenarios[case.scenario].label}"] if case.scenario else []
    return scenario + [f"With {name} = {formula.span.text}" for name, formula in case.overrides.items()]


def headed(case: Case, sheets: list[Sheet], *more: str) -> list[Sheet]:
    """With what was run above the first."""
    first, *others = sheets
    lines = [case.graph.title, *settings(case), *more, first.title]
    return [replace(first, title="\n".join(filter(None, lines))), *others]


def of_population(title: str, graph: Graph, subgroup: str | None) -> str:
    return f"{title}: {population(graph, subgroup)}" if graph.subgroups else title


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def parameter_heading(parameter: Definition) -> str:
    return with_unit(parameter.label, "" if parameter.unit == parameter.label else parameter.unit)


def money(graph: Graph, view: Perspective) -> str:
    return graph.outcomes[view.cost].unit if view.cost else ""


def in_money(label: str, graph: Graph, view: Perspective) -> str:
    return with_unit(label, money(graph, view))


def per_effect(graph: Graph, view: Perspective) -> str:
    """Such as `EUR per QALY`."""
    effect = graph.outcomes[view.effect]
    name = effect.unit or effect.label
    countable = re.fullmatch(r"(.*(?:aly|year|month|day))s?", name.replace("_", " "), re.IGNORECASE)
    one = (
        re.sub("(?i)^[qd]aly$", lambda x: x[0].upper(), _within(countable[1]))
        if countable
        else f"unit of {_within(name)}"
    )
    return f"{money(graph, view) or 'cost'} per {one}"


def at_wtp(graph: Graph, view: Perspective) -> str:
    return f"a willingness to pay of {view.wtp:,.10g} {per_effect(graph, view).removeprefix('cost ')}"


def _within(label: str) -> str:
    """As part of a phrase. A label that starts with an abbreviation keeps its capital."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def incremental(label: str) -> str:
    return f"Incremental {_within(label)}"


def measure_heading(question: "Question") -> str:
    graph, view, measure = question.graph, question.view, question.measure
    if measure.kind == "icer":
        return f"ICER ({per_effect(graph, view)})"
    label = heading(graph.outcomes[measure.outcome]) if measure.outcome else in_money("Net benefit", graph, view)
    return incremental(label) if measure.incremental else label


def subject(question: "Question") -> str:
    """The strategy that the measure is of, and the one that it is against."""
    own, base = (question.graph.strategies[name].label for name in (question.strategy, question.view.comparator))
    return f"{own} against {base}" if question.measure.incremental else own if len(question.names) > 1 else ""


def terms(question: "Question") -> list[str]:
    """The population and the willingness to pay, where there are any."""
    graph, view = question.graph, question.view
    lines = [f"Population: {population(graph, question.subgroup)}"] if graph.subgroups else []
    return lines + ([f"At {at_wtp(graph, view)}"] if view.cost and view.wtp is not None else [])


def drawn(simulation: "Simulation") -> str:
    line = f"{simulation.draws:,} draws, seed {simulation.seed}"
    if simulation.dropped:
        line += f"; invalid draws dropped: {simulation.dropped:,}, leaving {simulation.kept:,}"
    return line


def held(reasons: Mapping[str, str]) -> list[str]:
    by_reason: dict[str, list[str]] = defaultdict(list)
    for name, reason in reasons.items():
        by_reason[reason].append(name)
    return [f"Not varied ({reason}): {listed(names)}." for reason, names in by_reason.items()]


def by_family(graph: Graph, names: Sequence[str]) -> list[str]:
    """With a family's name in place of its members, where they are all there."""
    among = set(names)
    whole = {family for family, items in graph.families.items() if len(items) > 1 and among >= {x.name for x in items}}
    families = (graph.parameters[name].family for name in names)
    return list(dict.fromkeys(x if x and x in whole else name for name, x in zip(names, families, strict=True)))


def range_only(inputs: "Inputs") -> list[str]:
    if not (names := inputs.range_only):
        return []
    return [
        f"Held fixed, with a `range` but no `dist`: {listed(by_family(inputs.graph, names), _MOST_NAMED)}. "
        f"These results leave out {'its' if len(names) == 1 else 'their'} uncertainty; "
        f"give {'it' if len(names) == 1 else 'each'} a `dist` to include it."
    ]


def fixed(inputs: "Inputs", most: int) -> str:
    """The first few labels of what a probabilistic analysis holds fixed."""
    parameters = inputs.graph.parameters
    labels = [parameters[x].label if x in parameters else x for x in by_family(inputs.graph, inputs.fixed)]
    return "; ".join(labels if len(labels) <= most + 1 else [*labels[:most], f"and {len(labels) - most:,} more"])
