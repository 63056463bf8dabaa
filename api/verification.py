"""The model beside its published figures."""

from dataclasses import dataclass, replace
from typing import Any

from .analysis.verification import Comparison, Verdict, compare_published
from .compiler.case import Case
from .core import Core, Settings
from .render.sheets import Sheet
from .render.verification import VERDICTS, comparison_fields, verification_records, verification_sheets
from .result import Result


@dataclass(repr=False)
class Verified(Result):
    """`comparisons` has one entry for each published figure, in file order."""

    case: Case
    comparisons: list[Comparison]

    @property
    def counts(self) -> dict[Verdict, int]:
        return {verdict: sum(c.verdict == verdict for c in self.comparisons) for verdict in VERDICTS}

    @property
    def ok(self) -> bool:
        """Whether no figure is outside its tolerance."""
        return not self.counts["outside"]

    def sheets(self) -> list[Sheet]:
        graph, scenario = self.case.graph, self.case.scenario
        context = [graph.title, scenario and f"Scenario, where a check names none: {graph.scenarios[scenario].label}"]
        context += [f"With {name} = {formula.span.text}" for name, formula in self.case.overrides.items()]
        notes = [] if self.comparisons else ["The model has no [[checks]], so nothing was verified."]
        rows = [(VERDICTS[verdict].lower(), count) for verdict, count in self.counts.items()]
        first, *others = (
            *verification_sheets(graph, self.comparisons),
            Sheet("In all", ["Verdict", "Figures"], rows, notes),
        )
        return [replace(first, title="\n".join([*filter(None, context), first.title])), *others]

    def records(self) -> Sheet:
        return verification_records(self.comparisons)

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.case.graph.title,
            "scenario": self.case.scenario,
            "ok": self.ok,
            "counts": self.counts,
            "figures": [comparison_fields(compared) for compared in self.comparisons],
        }


class Verification(Core):
    def verify(self, scenario: str | None = None, set: Settings | None = None) -> Verified:
        """The model beside each figure of its `[[checks]]`.

        `scenario` applies to the checks that name none, and `set` to all of them.
        """
        case = self.using(scenario, set).case
        return Verified(case, compare_published(self.compiled.published, case, self.compiled.cases))
