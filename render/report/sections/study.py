"""What the authors say of their study, their assumptions, and the CHEERS 2022 checklist."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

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
    Styled,
    Table,
    Text,
    code,
    joined,
)
from ..families import partition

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


@dataclass(frozen=True)
class _Item:
    """It is filled in when `[model]` has all of `keys`. `shown` names the part that the report adds by itself."""

    topic: str
    keys: tuple[str, ...] = ()
    shown: tuple[str, str] | None = None


_CHEERS = [
    _Item("Title", ("title",)),
    _Item("Abstract", ("abstract",)),
    _Item("Context and question", ("background", "question")),
    _Item("Analysis plan", ("analysis_plan",)),
    _Item("Population", ("population",)),
    _Item("Setting", ("setting",)),
    _Item("Strategies, and why these", ("comparators",), ("section:options", "the strategies")),
    _Item("Perspective", ("perspective",)),
    _Item("Horizon, and why", ("horizon_rationale",), ("timing", "the horizon")),
    _Item("Discount rates, and why", ("discount_rationale",), ("outcomes", "the rates")),
    _Item("Choice of outcomes", ("outcome_selection",), ("outcomes", "the outcomes")),
    _Item("Measuring outcomes", ("outcome_measurement",)),
    _Item("Valuing outcomes", ("outcome_valuation",)),
    _Item("Measuring and pricing resources", ("costing",)),
    _Item("Currency and price year", ("currency", "price_year")),
    _Item(
        "The model, why this one, and where to get it",
        ("model_rationale", "availability"),
        ("section:structure", "its structure"),
    ),
    _Item("Analysis of data, assumptions and validation", ("analytics", "assumptions", "validation")),
    _Item("Differences between subgroups", ("heterogeneity",)),
    _Item("Distribution of effects", ("distributional_effects",)),
    _Item("Methods for uncertainty", ("uncertainty",)),
    _Item("Involving patients and others", ("engagement",)),
    _Item("Inputs", (), ("section:inputs", "the inputs")),
    _Item("Main results", (), ("section:results", "the results")),
    _Item("What uncertainty does to the results", (), ("section:uncertainty", "the sensitivity analyses")),
    _Item("What involving patients and others changed", ("engagement_effect",)),
    _Item("Findings and limitations", ("findings", "limitations")),
    _Item("Funding", ("funding",)),
    _Item("Conflicts of interest", ("conflicts",)),
]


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
    sourced += [(context.place(place), place.source) for place in (*graph.states.values(), *graph.events.values())]
    for row in graph.rows():
        origin = context.place(graph.place(row.origin))
        sourced += [([origin, f" to {arrow.to}"], arrow.source) for arrow in row.arrows if arrow.source and arrow.to]
    kinds = {"step": graph.steps, "outcome": graph.outcomes, "strategy": graph.strategies, "subgroup": graph.subgroups}
    for kind, items in (kinds | {"joint": graph.joints}).items():
        sourced += [(Link(f"{kind}:{name}", item.label), item.source) for name, item in items.items()]
    return ((name, source) for name, source in sourced if _ASSUMED.search(source))


def cheers(context: Context, *, studied_uncertainty: bool) -> Section:
    graph, rows, counts = context.graph, [], {"Filled in": 0, "In part": 0, "Not filled in": 0}
    for number, item in enumerate(_CHEERS, 1):
        missing = [key for key in item.keys if not said(graph, key)]
        shown = item.shown
        if shown and not {"section:uncertainty": studied_uncertainty, "timing": context.has_cycles}.get(shown[0], True):
            shown = None
        written = len(missing) < len(item.keys)
        status = "Not filled in" if not (written or shown) else "In part" if missing else "Filled in"
        counts[status] += 1
        where: list[Text] = [
            Link("section:summary" if number == 1 else "section:study", "the authors’ words")
        ] * written
        where += [Link(*shown)] if shown else []
        verdict: Text = Styled("strong", status) if status == "Filled in" else status
        rows.append(Row([str(number), item.topic, verdict, joined(where), joined(map(code, missing))]))
    tally = f"Of the 28 items, {counts['Filled in']} are filled in, {counts['In part']} in part and "
    tally += f"{counts['Not filled in']} not at all. An item counts as filled in when it has text, whatever that says."
    columns = [Column("Item", 0.6, True), Column("Topic", 3.6), Column("Status", 1.4), Column("See", 2.2)]
    columns.append(Column("Missing from [model]", 2.4))
    source = "The items are those of Husereau and others (2022), BMJ 376:e067975; the topics are reworded."
    table = Table("Items of CHEERS 2022", columns, rows, [source], dense=True).without_empty_columns()
    return Section("CHEERS 2022 checklist", "section:cheers", [Paragraph(tally), table])
