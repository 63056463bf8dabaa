"""The result of `audit`."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from .analysis.review.audit import AuditTest
from .analysis.review.horizon import Corrected, Survivors
from .compiler.case import Case
from .render.comparison import population
from .render.sheets import Sheet, Value
from .result import Result

_STATUS = {"passed": "passed", "failed": "FAILED", "not_applicable": "not applicable"}


@dataclass(repr=False)
class Audit(Result):
    """`tests` are passed, failed or not applicable. `survivors` and `corrections` inform, and can't fail."""

    case: Case
    tests: list[AuditTest]
    survivors: list[Survivors]
    corrections: list[Corrected]

    @property
    def ok(self) -> bool:
        return all(test.status != "failed" for test in self.tests)

    def sheets(self) -> list[Sheet]:
        graph, scenario = self.case.graph, self.case.scenario
        counts = Counter(test.status for test in self.tests)
        summary = ", ".join(f"{counts[status]} {word.lower()}" for status, word in _STATUS.items())  # type: ignore[index]
        context = [graph.title, scenario and f"Scenario: {graph.scenarios[scenario].label}"]
        context += [f"With {name} = {formula.span.text}" for name, formula in self.case.overrides.items()]
        rows = [(test.title, _STATUS[test.status], test.detail) for test in self.tests]
        title = "\n".join([*filter(None, context), "Audit"])
        sheets = [Sheet(title, ["Test", "Result", "What was found"], rows, [f"{summary}."])]
        who = ["Strategy", "Population"] if graph.subgroups else ["Strategy"]

        def named(line: Survivors | Corrected) -> list[str]:
            return [graph.strategies[line.strategy].label, population(graph, line.subgroup)][: len(who)]

        def shown(line: Survivors | Corrected) -> bool:
            return line.subgroup is None or not graph.pooling

        if self.survivors:
            alive: list[list[Value]] = [[*named(line), 100 * line.alive] for line in self.survivors if shown(line)]
            note = "What happens to them afterwards is not counted."
            sheets.append(Sheet("Still alive at the horizon", [*who, "Alive (%)"], alive, [note]))
        if self.corrections:
            icers = [
                (*named(line), *line.icers.values(), line.largest_change and 100 * line.largest_change)
                for line in self.corrections
                if shown(line)
            ]
            title = f"ICER against {graph.strategies[graph.comparator].label}, by correction"
            notes = ["A blank means that the effects tie, or that the model is invalid with that correction."]
            headers = [*who, *self.corrections[0].icers, "Largest change (%)"]
            sheets.append(Sheet(title, headers, icers, notes * any(None in row for row in icers)))
        return sheets

    def records(self) -> Sheet:
        rows = [(test.name, test.title, test.status, test.detail) for test in self.tests]
        return Sheet("", ["name", "title", "status", "detail"], rows)

    def to_dict(self) -> dict[str, Any]:
        lists = {"tests": self.tests, "survivors": self.survivors, "corrections": self.corrections}
        head = {"title": self.case.graph.title, "scenario": self.case.scenario, "ok": self.ok}
        return head | {name: [asdict(line) for line in lines] for name, lines in lists.items()}  # type: ignore[attr-defined]
