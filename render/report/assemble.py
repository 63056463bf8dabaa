"""The report's sections, in order."""

from dataclasses import replace

from ...compiler.build.resolve import Resolver
from ...compiler.case import Case
from ...compiler.graph import Item
from .context import Context
from .document import Document
from .evidence import Declined, Evidence
from .sections.checks import as_written, checks
from .sections.cheers import cheers
from .sections.fingerprint import fingerprint
from .sections.inputs import inputs
from .sections.options import options
from .sections.published import published
from .sections.results import results
from .sections.rewards import rewards
from .sections.structure import structure
from .sections.study import said, study
from .sections.summary import summary
from .sections.transitions import transitions
from .sections.uncertainty import uncertainty
from .wording import exactly


def assemble(case: Case, resolver: Resolver, evidence: Evidence) -> Document:
    context, graph, made_from = Context(case, resolver), case.graph, evidence.fingerprint
    evidence = replace(evidence, appraisal=as_written(evidence.appraisal, context.switches))
    analyses = (evidence.scenarios, evidence.one_way, evidence.probabilistic)
    sections = [
        summary(context, evidence),
        study(context),
        structure(context, evidence.diagrams[1:]),
        transitions(context),
        rewards(context),
        inputs(context),
        options(context),
        checks(context, evidence.appraisal),
        results(context, evidence),
        uncertainty(context, evidence),
        published(context, evidence.published),
        cheers(context, studied_uncertainty=any(found and not isinstance(found, Declined) for found in analyses)),
        fingerprint(made_from),
    ]
    source = said(graph, "source")
    byline = [line for line in (said(graph, "authors"), source and f"Source: {source}") if line]
    footer = f"Made by Sojourn {made_from.version} from the model that it runs. Fingerprint {made_from.digest[:16]}."
    return Document(graph.title or "Untitled model", byline, footer, sections, _hints(context))


def _hints(context: Context) -> dict[str, str]:
    """What a name means, for whoever points at it."""
    graph = context.graph
    items: dict[str, list[Item]] = {
        "value": [*graph.parameters.values(), *graph.definitions.values()],
        "place": [*graph.states.values(), *context.events.values()],
    }
    items |= {"strategy": [*graph.strategies.values()], "subgroup": [*graph.subgroups.values()]}
    hints = {f"{kind}:{item.name}": item.label for kind, listed in items.items() for item in listed}
    hints |= {f"table:{table.name}": table.label for table in graph.tables.values()}
    for name, parameter in graph.parameters.items():
        if parameter.base is not None and not context.is_replaced(name):
            hints[f"value:{name}"] += f": {exactly(parameter.base)}"
    return {key: hint for key, hint in hints.items() if not key.endswith(f":{hint}")}
