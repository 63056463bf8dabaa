"""The base case."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from .analysis.comparison import Line, Perspective
from .analysis.windows import Window
from .compiler.case import Case
from .compiler.engine import evaluate
from .compiler.totals import Totals
from .plot import Plot, kind_of, one_or_all, population_of
from .render.comparison import comparison_records, comparison_sheets
from .render.sensitivity.words import headed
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
        sheets = comparison_sheets(self.case.graph, self.view, self.results, increments=self.show_increments)
        return headed(self.case, sheets, self._period)

    @property
    def _period(self) -> str:
        return f"From year {self.window[0]:g} to year {self.window[1]:g}" if self.window else ""

    @property
    def plots(self) -> list[str]:
        """The kinds that this model allows. The first is the default."""
        timed, mortal = min(self.case.cycles.values()) > 0, any(x.dead for x in self.case.graph.states.values())
        return ["plane"] * bool(self.view.cost) + ["trace", *["survival"] * mortal, "outcomes"] * timed

    def plot(
        self,
        kind: str | None = None,
        *,
        strategy: str | None = None,
        outcome: str | None = None,
        subgroup: str | None = None,
    ) -> Plot:
        """`plane`, `trace`, `survival` or `outcomes`. `strategy` and `outcome` limit those over time to that one."""
        from .render.plots import base_case as draw

        case, graph = self.case, self.case.graph
        kind, subgroup = kind_of(kind, self.plots), population_of(subgroup, [line.subgroup for line in self.results])
        shown, outcomes = (
            one_or_all(strategy, graph.strategies, "strategy"),
            one_or_all(outcome, graph.outcomes, "outcome"),
        )
        if kind == "plane":
            lines = [line for line in self.results if line.subgroup == subgroup]
            return Plot(lambda: draw.plane(case, self.view, lines, [self._period]))
        if kind == "outcomes":
            return Plot(lambda: draw.outcomes(case, self.detail, subgroup, shown, outcomes))
        return Plot(lambda: (draw.trace if kind == "trace" else draw.survival)(case, self.detail, subgroup, shown))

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
