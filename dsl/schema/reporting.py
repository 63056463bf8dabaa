"""What an author says about the study: the items of CHEERS 2022 that can't be read from the model itself."""

from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from ..located import Array, Text
from .base import Entry, Prose


def _points(value: object) -> tuple[str, ...]:
    points = list(value) if isinstance(value, Array) else [value]
    if not all(isinstance(point, Text) for point in points):
        raise ValueError('text in quotes, or a list of texts, as in ["First.", "Second."]')
    return tuple(str(point) for point in points if str(point).strip())


Points = Annotated[
    tuple[str, ...],
    PlainValidator(_points),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
]


class Reporting(Entry):
    authors: Prose = ""
    """Who built the model."""
    abstract: Prose = ""
    """The study in brief (CHEERS item 2)."""
    question: Prose = ""
    """The question that the model answers, in a plain sentence. The report opens with it (CHEERS item 3)."""
    background: Prose = ""
    """The context, and the decision that the study informs (CHEERS item 3)."""
    analysis_plan: Prose = ""
    """Whether the analysis was planned beforehand, and where the plan is (CHEERS item 4)."""
    population: Prose = ""
    """Who the people in the model are (CHEERS item 5)."""
    setting: Prose = ""
    """The country and the kind of care (CHEERS item 6)."""
    comparators: Prose = ""
    """Why these strategies were chosen (CHEERS item 7)."""
    perspective: Prose = ""
    """Whose costs and benefits count, and why (CHEERS item 8)."""
    horizon_rationale: Prose = ""
    """Why the model runs for as long as it does (CHEERS item 9)."""
    discount_rationale: Prose = ""
    """Why these discount rates were chosen (CHEERS item 10)."""
    outcome_selection: Prose = ""
    """Which outcomes stand for benefit and harm, and why (CHEERS item 11)."""
    outcome_measurement: Prose = ""
    """How those outcomes were measured (CHEERS item 12)."""
    outcome_valuation: Prose = ""
    """How they were valued, and by whom (CHEERS item 13)."""
    costing: Prose = ""
    """How the use of resources was measured and priced (CHEERS item 14)."""
    currency: Prose = ""
    """The currency of costs, such as "EUR" (CHEERS item 15)."""
    price_year: Prose = ""
    """The year of the prices (CHEERS item 15)."""
    conversion: Prose = ""
    """How prices from other years or currencies were converted (CHEERS item 15)."""
    model_rationale: Prose = ""
    """Why the model has this form (CHEERS item 16)."""
    availability: Prose = ""
    """Where others can get the model (CHEERS item 16)."""
    analytics: Prose = ""
    """How data were analysed, transformed or extrapolated to give the inputs (CHEERS item 17)."""
    assumptions: Points = ()
    """What the model takes for granted: one text, or a list (CHEERS item 17)."""
    validation: Prose = ""
    """How the model was validated (CHEERS item 17)."""
    heterogeneity: Prose = ""
    """How differences between subgroups were studied (CHEERS item 18)."""
    distributional_effects: Prose = ""
    """How the spread of costs and benefits among people was considered (CHEERS item 19)."""
    uncertainty: Prose = ""
    """How uncertainty was studied (CHEERS item 20)."""
    engagement: Prose = ""
    """How patients, the public and others took part in the design (CHEERS item 21)."""
    engagement_effect: Prose = ""
    """What their taking part changed (CHEERS item 25)."""
    findings: Prose = ""
    """What the authors conclude, and how far it carries to other settings (CHEERS item 26)."""
    limitations: Points = ()
    """What the study can't show: one text, or a list (CHEERS item 26)."""
    funding: Prose = ""
    """Who paid for the study, and what part they played in it (CHEERS item 27)."""
    conflicts: Prose = ""
    """The authors' conflicts of interest (CHEERS item 28)."""
