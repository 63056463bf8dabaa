"""What the authors say of their study, and their assumptions."""

import re
from collections.abc import Iterator

from ....compiler.graph import Graph
from ..context import Context
from ..document import (
    Block,
    Column,
    Facts,
    Heading,
    Link,
    Listing,
    Paragraph,
    Row,
    Section,
    Table,
    Text,
    joined,
)
from ..families import partition
from .transitions import destination, named_destination

_TOPICS = {
    "abstract": "Abstract",
    "question": "Question",
    "background": "Background",
    "analysis_plan": "Analysis plan",
    "population": "Population",
    "setting": "Setting",
    "comparators": "Choice of strategies",
    "perspective": "Perspective",
    "horizon_rationale": "Choice of horizon",
    "discount_rationale": "Choice of discount rates",
    "outcome_selection": "Choice of outcomes",
    "outcome_measurement": "Measuring outcomes",
    "outcome_valuation": "Valuing outcomes",
    "costing": "Costing",
    "currency": "Currency",
    "price_year": "Price year",
    "conversion": "Conversion of prices",
    "model_rationale": "Choice of model",
    "availability": "Availability",
    "analytics": "Analysis of data",
    "validation": "Validation",
    "heterogeneity": "Subgroups",
    "distributional_effects": "Distribution of effects",
    "uncertainty": "Uncertainty",
    "engagement": "Patients and the public",
    "engagement_effect": "What they changed",
    "findings": "Findings",
    "funding": "Funding",
    "conflicts": "Conflicts of interest",
}
_ASSUMED = re.compile(r"\b(assum(ed|ptions?)|stand-in)\b", re.IGNORECASE)


def said(graph: Graph, key: str) -> str:
    """The author's text for a key of `[model]`, or nothing."""
    value = graph.title if key == "title" else getattr(graph.document.model, key)
    return (value if isinstance(value, str) else " ".join(value)).strip()


def study(context: Context) -> Section:
    graph = context.graph
    settings = graph.document.model
    facts = [(topic, said(graph, key)) for key, topic in _TOPICS.items() if said(graph, key)]
    checklist = Link("section:cheers", "CHEERS checklist")
    opening = (
        "These are the words of the model’s authors. " if facts else "The model’s file doesn’t describe the study. "
    )
    blocks: list[Block] = [Paragraph([opening, "The ", checklist, " shows what is missing."])]
    blocks += [Facts(facts)] * bool(facts) + [Heading("Assumptions")]
    blocks += [Listing(settings.assumptions)] * bool(settings.assumptions)
    if assumed := list(_assumed(context)):
        rows = [Row([joined(name for name, _ in same), same[0][1]]) for same in partition(assumed, lambda a: a[1])]
        columns = [Column("Input", 2), Column("What its source says", 3)]
        blocks.append(Table("Inputs whose source speaks of an assumption or a stand-in", columns, rows))
    elif not settings.assumptions:
        blocks.append(Paragraph("The authors list none."))
    if settings.limitations:
        blocks += [Heading("Limitations"), Listing(settings.limitations)]
    return Section("The study", "section:study", blocks)


def _assumed(context: Context) -> Iterator[tuple[Text, str]]:
    graph = context.graph
    sourced: list[tuple[Text, str]] = [
        (context.name(n), p.source) for n, p in graph.parameters.items() if not p.implied
    ]
    sourced += [(context.name(name), item.source) for name, item in graph.definitions.items()]
    sourced += [(Link(f"table:{name}", f"table “{name}”"), table.entry.source) for name, table in graph.tables.items()]
    sourced += [(context.place(place), place.source) for place in (*graph.states.values(), *context.events.values())]
    for row in context.rows:
        origin = context.place(graph.place(row.origin))
        sourced += [
            ([origin, " to ", named_destination(context, destination(context, x))], x.source)
            for x in row.arrows
            if x.source and x.to
        ]
    kinds = {"step": graph.steps, "outcome": graph.outcomes, "strategy": graph.strategies, "subgroup": graph.subgroups}
    for kind, items in (kinds | {"joint": graph.joints}).items():
        sourced += [(Link(f"{kind}:{name}", item.label), item.source) for name, item in items.items()]
    return ((name, source) for name, source in sourced if _ASSUMED.search(source))
