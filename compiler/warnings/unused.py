"""A warning about inputs that nothing uses."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...dsl import syntax
from ...dsl.source import Span
from ..expr import walk
from ..graph import Definition, Formula, Parameter
from .document import parts_of
from .survey import Concern, Survey, concern, follow

_TABLE = "table "  # keeps tables apart from parameters of the same name


def unused_inputs(survey: Survey) -> Iterator[Concern]:
    graph, used = survey.graph, _used(survey)
    # One line may declare a whole family, and is of use if any member is.
    declared: dict[Span, list[Definition]] = defaultdict(list)
    for item in survey.named.values():
        if not (isinstance(item, Parameter) and item.implied):
            declared[item.span].append(item)
    for span, items in declared.items():
        if used.isdisjoint(item.name for item in items):
            kind = "parameter" if isinstance(items[0], Parameter) else "definition"
            name = items[0].name if len(items) == 1 else items[0].family
            setters = [setter.name for setter, _ in survey.settings[items[0].name] if setter is not items[0]]
            note = f"`{setters[0]}` sets it, to no effect" if setters else ""
            message = f"the {kind} `{name}` is never used"
            yield concern("W306", message, span, "use it or remove it", *items, notes=[note])
    for name, table in graph.tables.items():
        if _TABLE + name not in used:
            yield concern("W306", f"the table `{name}` is never used", table.span, "use it or remove it", table)


def _used(survey: Survey) -> set[str]:
    graph = survey.graph

    def names(formulas: Iterable[Formula]) -> set[str]:
        parts = list(walk(formula.expr for formula in formulas))
        tables = {_TABLE + part.value[0] for part in parts if part.op in ("lookup", "column")}
        return tables.union(*map(survey.graph.names_in, parts))

    leads = {name: names(formula for _, formula in settings) for name, settings in survey.settings.items()}
    for name, parameter in graph.parameters.items():
        arguments = (*parameter.dist.args, *parameter.dist.keywords.values()) if parameter.dist else ()
        leads[name] |= names((*parameter.ends, *arguments))
    for name, table in graph.tables.items():
        leads[_TABLE + name] = set(table.uncertain.values())
    for joint in graph.joints.values():
        needed = names(formula for row in joint.written for formula in row) | {_TABLE + joint.table}
        for name in joint.parameters:
            # A share that a row takes as its `rest` is still part of the group.
            leads[name] |= needed | set(joint.parameters if joint.kind == "dirichlet" else ())
    return follow(names(formula for _, formula in survey.formulas) | _mentioned(survey), leads)


def _mentioned(survey: Survey) -> set[str]:
    """What leaves no trace in the graph: tables that a sum runs over, and names in published figures and tables."""
    document = survey.graph.document
    words = {part.name for part in parts_of([document.checks, document.tables]) if isinstance(part, syntax.Name)}
    sums = [part.over for part in parts_of(document) if isinstance(part, syntax.Sum)]
    words |= {part.name for part in parts_of(sums) if isinstance(part, syntax.Name)}
    values = {name for name, item in survey.named.items() if (item.family or name) in words}
    return values | {_TABLE + word for word in words}
