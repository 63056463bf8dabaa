"""Building the graph of a document."""

import re
from fractions import Fraction
from pathlib import Path

from ...dsl import limits
from ...dsl.diagnostics import Findings, refusal, suggest
from ...dsl.located import Text
from ...dsl.schema.document import Document
from ...dsl.source import Source
from ..expr import BROKEN
from ..functions import UNITS
from ..graph import LIFE_YEARS, Formula, Graph, Option
from .columns import build_columns
from .families import Sets
from .inputs import build_definition, build_option, build_parameter, declare
from .joints import build_joints
from .merge import merge, merge_inputs
from .outcomes import build_outcomes, chosen_outcome, with_life_years
from .resolve import TIME_NAMES, VARIANT_NAMES, Resolver
from .structure import Structure
from .tables import build_tables
from .uncertainty import settle_uncertainty
from .values import break_loops, settle_parameters

_LENGTH = re.compile(
    r"\s*+([0-9]{1,9}(?:\.[0-9]{1,12}|/[1-9][0-9]{0,8})?)?\s*(year|month|week|day)s?\s*", re.IGNORECASE
)


def build_graph(document: Document, source: Source, folder: Path, findings: Findings) -> tuple[Graph, Resolver]:
    """The graph, with `broken` expressions where `findings` has errors, and what resolves more text against it."""
    model, analysis = document.model, document.analysis
    sets = Sets(findings)
    sets.read(document)
    for key in document.sets:
        if key in (*TIME_NAMES, *VARIANT_NAMES):
            findings.add("E111", f"`{key}` has a meaning of its own", key.span, help="give the set another name")
    strategies, subgroups = merge(document.strategies, sets), merge(document.subgroups, sets)
    scenarios = merge(document.scenarios, sets)
    if max(len(strategies), 1) * max(len(subgroups), 1) * (len(scenarios) + 1) > limits.VARIANTS:
        message = f"strategies, subgroups and scenarios make more than {limits.VARIANTS:,} combinations"
        raise refusal("E106", message, document.key_span("strategies"))

    resolver = Resolver(findings, sets, has_age=model.start_age is not None)
    sets.variants = {"strategy": tuple(strategies) or ("base",)} | ({"subgroup": tuple(subgroups)} if subgroups else {})
    subgroup_members = {name: merged.bindings("set") for name, merged in subgroups.items()}
    resolver.subgroup_sets = {name for bindings in subgroup_members.values() for name in bindings}
    resolver.tables = build_tables(document.tables, folder, findings)
    parameters, definitions = merge_inputs(document.parameters, sets), merge_inputs(document.define, sets)
    declare(resolver, parameters, definitions)
    cells, columns = build_columns(resolver)
    built = {name: build_parameter(merged, resolver) for name, merged in parameters.items()}
    joints = build_joints(document, built, resolver)

    outcomes = build_outcomes(document, resolver)
    structure = Structure(document, resolver, {name: not outcome.parts for name, outcome in outcomes.items()})
    states, events, steps = structure.places()
    pooling = structure.shares(subgroups, "weight", document.key_span("subgroups"))
    for name, merged in subgroups.items():
        if pooling.arrows and not merged.last("weight")[0].weight:
            help = "give every subgroup a weight, or none"
            findings.add("E209", f"the subgroup `{name}` has no weight, but others have", merged.span, help=help)
    if analysis.comparator and analysis.comparator not in sets.variants["strategy"]:
        help = suggest(analysis.comparator, sets.variants["strategy"])
        findings.add("E110", f"there is no strategy `{analysis.comparator}`", analysis.comparator.span, help=help)

    cycles, cycle_length = resolver.formula(model.cycles), _cycle_length(model.cycle_length, findings)
    misspelt = not model.cycle_length and any(key.lower().startswith("cycle_") for key in model.written_keys)
    if cycle_length is None or misspelt:
        cycles = Formula(BROKEN, cycles.span)  # with the cycle's length in doubt, so is every age

    graph = Graph(
        title=model.title or model.label,
        cycles=cycles,
        cycle_length=cycle_length or Fraction(1),
        start_age=resolver.formula(model.start_age) if model.start_age else None,
        cohort=resolver.formula(model.cohort) if model.cohort else None,
        sets=sets.members,
        parameters=built | cells,
        definitions={name: build_definition(merged, resolver) for name, merged in definitions.items()},
        tables={name: table for name, table in resolver.tables.items() if table},
        states=with_life_years(states, events, steps, outcomes[LIFE_YEARS]),
        events=events,
        steps=steps,
        start=structure.start(),
        outcomes=outcomes,
        strategies={name: build_option(merged, resolver) for name, merged in strategies.items()}
        or {"base": Option(name="base", label="base", span=model.span)},
        subgroups={name: build_option(merged, resolver) for name, merged in subgroups.items()},
        subgroup_members=subgroup_members,
        pooling=pooling if pooling.arrows else None,
        scenarios={name: build_option(merged, resolver) for name, merged in scenarios.items()},
        cost=chosen_outcome(analysis.cost, "cost", outcomes, findings),
        effect=chosen_outcome(analysis.effect, "utility", outcomes, findings) or LIFE_YEARS,
        wtp=resolver.formula(analysis.wtp) if analysis.wtp else None,
        comparator=str(analysis.comparator or sets.variants["strategy"][0]),
        document=document,
        source=source,
        folder=folder,
        joints=joints | columns,
    )
    return settle_uncertainty(settle_parameters(break_loops(graph, findings), findings), findings), resolver


def _cycle_length(written: Text | None, findings: Findings) -> Fraction | None:
    """In years, or None after reporting that it is no length."""
    if written is None:
        return Fraction(1)
    found = _LENGTH.fullmatch(written)
    if found and (count := Fraction(found[1] or 1)):
        return count * UNITS[found[2].lower()]
    help = 'write a number and a unit: "1 year", "6 months", "2 weeks" or "1 day"'
    findings.add("E116", f"`{written}` is not a length of time", written.span, help=help)
    return None
