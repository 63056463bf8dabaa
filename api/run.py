"""The base case."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from .analysis.comparison import Line, Perspective
from .analysis.windows import Window
from .compiler.case import Case
from .compiler.engine import evaluate
from .compiler.totals import Totals
from .render.comparison import comparison_records, comparison_sheets
from .render.sheets import Sheet, Value
from .result import Result


@dataclass(repr=False)
class Run(Result):
    """Totals, the frontier and ICERs. `results` has a line for each population and strategy, in file order."""

    case: Case
    view: Perspective
    results: list[Line]
    window: Window | None = None
    show_increments: bool = False

    @cached_property
    def detail(self) -> Totals:
        """The same run, with occupancy and amounts by time."""
        return evaluate(self.case, undiscounted=True, detail=True)

    @property
    def trace(self) -> "Trace":
        return Trace(self.case, self.detail)

    def sheets(self) -> list[Sheet]:
        graph, scenario = self.case.graph, self.case.scenario
        first, *others = comparison_sheets(graph, self.view, self.results, increments=self.show_increments)
        context = [graph.title, scenario and f"Scenario: {graph.scenarios[scenario].label}"]
        context += [f"With {name} = {formula.span.text}" for name, formula in self.case.overrides.items()]
        context.append(self.window and f"From year {self.window[0]:g} to year {self.window[1]:g}")
        return [replace(first, title="\n".join([*filter(None, context), first.title])), *others]

    def records(self) -> Sheet:
        return comparison_records(self.case.graph, self.results)

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.case.graph.title,
            "scenario": self.case.scenario,
            "analysis": asdict(self.view),
            "window": self.window and list(self.window),
            "results": [asdict(line) for line in self.results],
        }


@dataclass(repr=False)
class Trace(Result):
    """People in each state at each boundary, for the whole cohort."""

    case: Case
    totals: Totals

    def records(self) -> Sheet:
        graph, rows = self.case.graph, []
        for subgroup in self.totals.populations:
            for strategy, people in zip(graph.strategies, self.totals.trace(subgroup)[0].tolist(), strict=True):
                start_age = self._start_age(strategy, subgroup)
                for cycle, shares in enumerate(people):
                    time = float(cycle * graph.cycle_length)
                    age: Value = None if start_age is None else start_age + time
                    if not any(map(math.isnan, shares)):
                        rows.append((strategy, subgroup, cycle, time, age, *shares))
        return Sheet("Occupancy", ["strategy", "subgroup", "cycle", "time", "age", *graph.states], rows)

    def sheets(self) -> list[Sheet]:
        return [self.records()]

    def to_dict(self) -> dict[str, Any]:
        records = self.records()
        return {
            "trace": [
                dict(zip(records.headers[:5], row[:5], strict=True))
                | {"states": dict(zip(records.headers[5:], row[5:], strict=True))}
                for row in records.rows
            ]
        }

    def _start_age(self, strategy: str, subgroup: str | None) -> float | None:
        """None where there is none, or where pooled subgroups differ in it."""
        written = self.case.graph.start_age
        if written is None:
            return None
        groups = [subgroup] if subgroup else self.case.subgroups
        ages = {self.case.lowering(strategy, group).number(written) for group in groups}
        return float(ages.pop().value) if len(ages) == 1 else None
