"""The result of `diff`."""

from dataclasses import asdict, astuple, dataclass, fields
from typing import Any

from .analysis.review.changes import Change
from .analysis.review.diff import Comparison, Effect, Outcomes
from .analysis.review.marking import marked
from .drawing import Diagram
from .render.amendments import diff_sheets
from .render.sheets import Sheet
from .result import Result


@dataclass(repr=False)
class Diff(Result):
    """`amendments` has the results with each group of changes, alone and cumulatively."""

    comparison: Comparison
    amendments: list[Effect]

    @property
    def changes(self) -> list[Change]:
        """What differs in meaning."""
        return [change for change in self.comparison.changes if change.kind != "wording"]

    @property
    def wording(self) -> list[Change]:
        """Labels, sources, descriptions and units that differ."""
        return [change for change in self.comparison.changes if change.kind == "wording"]

    @property
    def same(self) -> bool:
        """Whether nothing differs in meaning. It is never true of models whose results differ."""
        return not self.changes

    @property
    def old(self) -> Outcomes:
        return self.comparison.old

    @property
    def new(self) -> Outcomes:
        return self.comparison.new

    def diagram(self) -> Diagram:
        """The new model's graph, with what is added, removed and changed marked."""
        case, marks = marked(self.comparison.ledger)
        return Diagram(case, marks=marks)

    def sheets(self) -> list[Sheet]:
        return diff_sheets(self.comparison, self.changes, self.wording, self.amendments)

    def records(self) -> Sheet:
        rows = [astuple(change) for change in (*self.changes, *self.wording)]
        return Sheet("", [field.name for field in fields(Change)], rows)

    def to_dict(self) -> dict[str, Any]:
        return {
            "same": self.same,
            "changes": [asdict(change) for change in self.changes],
            "wording": [asdict(change) for change in self.wording],
            "old": asdict(self.old),
            "new": asdict(self.new),
            "amendments": [asdict(effect) for effect in self.amendments],
        }
