"""The CHEERS 2022 checklist."""

from dataclasses import dataclass

from ..context import Context
from ..document import Column, Link, Paragraph, Row, Section, Table, Text, code, joined, strong
from .study import said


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
        verdict: Text = strong(status) if status == "Filled in" else status
        rows.append(Row([str(number), item.topic, verdict, joined(where), joined(map(code, missing))]))
    tally = f"Of the 28 items, {counts['Filled in']} are filled in, {counts['In part']} in part and "
    tally += f"{counts['Not filled in']} not at all. An item counts as filled in when it has text, whatever that says."
    columns = [Column("Item", 0.6, True), Column("Topic", 3.6), Column("Status", 1.4), Column("See", 2.2)]
    columns.append(Column("Missing from [model]", 2.4))
    source = "The items are those of Husereau and others (2022), BMJ 376:e067975; the topics are reworded."
    table = Table("Items of CHEERS 2022", columns, rows, [source], dense=True).without_empty_columns()
    return Section("CHEERS 2022 checklist", "section:cheers", [Paragraph(tally), table])
