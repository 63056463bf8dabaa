"""The results of `tornado`, `threshold`, `sweep` and `compare_scenarios`."""

from dataclasses import asdict, dataclass
from typing import Any

from .analysis.comparison import Perspective
from .analysis.sensitivity.inputs import whole
from .analysis.sensitivity.question import Question
from .analysis.sensitivity.scenarios import Block
from .analysis.sensitivity.sweep import Grid, even, sweep
from .analysis.sensitivity.threshold import Crossing, Search
from .analysis.sensitivity.tornado import Bar, number
from .compiler.case import Case
from .compiler.interpret import Floats
from .dsl.diagnostics import chosen
from .plot import Plot, kind_of, population_of
from .render.sensitivity import deterministic as tables
from .render.sensitivity import words
from .render.sheets import Sheet
from .result import Result

_PLOTTED = 201  # points along a threshold's range


@dataclass(repr=False)
class Answer(Result):
    """What the results of moving parameters share."""

    question: Question

    def _framed(self, sheets: list[Sheet]) -> list[Sheet]:
        return words.headed(self.question.case, sheets, *words.terms(self.question))

    def _head(self) -> dict[str, Any]:
        question = self.question
        return {
            "title": question.graph.title,
            "scenario": question.case.scenario,
            "analysis": asdict(question.view),
            "subgroup": question.subgroup,
            "measure": question.measure.name,
            "strategy": question.strategy,
        }


@dataclass(repr=False)
class Tornado(Answer):
    """`bars` has the widest first. `held` says which uncertain parameters were left out, and why."""

    bars: list[Bar]
    held: dict[str, str]

    @property
    def base(self) -> float | None:
        """The measure at base values."""
        question = self.question
        return number(question.at_base.of(question.measure, question.base)[question.own, 0])

    def sheets(self) -> list[Sheet]:
        return self._framed(tables.tornado_sheets(self.question, self.base, self.bars, self.held))

    def records(self) -> Sheet:
        return tables.tornado_records(self.question, self.base, self.bars)

    def to_dict(self) -> dict[str, Any]:
        bars = [
            {key: value for key, value in asdict(bar).items() if key not in ("reach", "rises")} for bar in self.bars
        ]
        return self._head() | {"base": self.base, "bars": bars, "held": self.held}

    def plot(self, kind: str | None = None, *, top: int = 15) -> Plot:
        """The `top` widest bars, and any other in which the decision changes."""
        from .render.plots.tornado import tornado

        kind_of(kind, ["tornado"])
        top = whole(top, "top", 1, 200)
        return Plot(lambda: tornado(self.question, self.base, self.bars, top))


@dataclass(repr=False)
class Threshold(Answer):
    search: Search

    @property
    def crossings(self) -> list[Crossing]:
        """Every one in the range, from the lowest. Empty if there is none."""
        return self.search.crossings

    @property
    def values(self) -> list[float]:
        return [crossing.value for crossing in self.crossings]

    def sheets(self) -> list[Sheet]:
        return self._framed([tables.threshold_sheet(self.question, self.search)])

    def records(self) -> Sheet:
        rows = [(self.search.lever.name, x.value, x.below, x.above) for x in self.crossings]
        return Sheet("", ["parameter", "value", "below", "above"], rows)

    def to_dict(self) -> dict[str, Any]:
        found = asdict(self.search)
        lever: dict[str, Any] = found.pop("lever")
        return self._head() | {"parameter": lever.pop("name")} | lever | found

    def plot(self, kind: str | None = None) -> Plot:
        from .render.plots.sweeps import one_way

        kind_of(kind, ["threshold"])
        lever = self.search.lever
        grid = sweep(self.question, {lever.name: even(lever.low, lever.high, _PLOTTED)}, None)
        return Plot(lambda: one_way(self.question, grid, self.search))


@dataclass(repr=False)
class Sweep(Answer):
    grid: Grid

    @property
    def axes(self) -> dict[str, Floats]:
        """Each parameter's values, in rising order."""
        return self.grid.axes

    def values(self, outcome: str) -> Floats:
        """With an axis for each parameter, and then one for the strategies. NaN where the model is invalid."""
        outcomes = self.grid.readings.outcomes
        return outcomes[chosen(outcome, outcomes, "outcome")].T.reshape(*self.grid.shape, -1).copy()

    def sheets(self) -> list[Sheet]:
        return self._framed(tables.sweep_sheets(self.question, self.grid))

    def records(self) -> Sheet:
        return tables.sweep_records(self.question, self.grid)

    def to_dict(self) -> dict[str, Any]:
        grid, points = self.grid, []
        for k, invalid in enumerate(grid.readings.invalid.tolist()):
            results = [
                {
                    "strategy": strategy,
                    "outcomes": {name: float(values[i, k]) for name, values in grid.readings.outcomes.items()},
                    "measure": number(grid.results[i, k]),
                }
                for i, strategy in enumerate([] if invalid else self.question.names)
            ]
            at = {name: float(values[k]) for name, values in grid.points.items()}
            points.append({"parameters": at, "valid": not invalid, "best": grid.best[k], "results": results})
        return self._head() | {"axes": {name: x.tolist() for name, x in grid.axes.items()}, "points": points}

    def plot(self, kind: str | None = None) -> Plot:
        """Lines for one parameter. For two, the map of the best strategy, or of the measure if one was named."""
        from .render.plots.maps import two_way
        from .render.plots.sweeps import one_way

        kind_of(kind, ["sweep"])
        return Plot(lambda: (one_way if len(self.axes) == 1 else two_way)(self.question, self.grid))


@dataclass(repr=False)
class Scenarios(Result):
    """`blocks` has one for each scenario and population, with the base case first."""

    case: Case
    view: Perspective
    blocks: list[Block]

    def sheets(self) -> list[Sheet]:
        return words.headed(self.case, tables.scenario_sheets(self.case.graph, self.view, self.blocks))

    def records(self) -> Sheet:
        return tables.scenario_records(self.case.graph, self.blocks)

    def to_dict(self) -> dict[str, Any]:
        scenarios = [asdict(block) for block in self.blocks]
        return {"title": self.case.graph.title, "analysis": asdict(self.view), "scenarios": scenarios}

    def plot(self, kind: str | None = None, *, subgroup: str | None = None) -> Plot:
        from .render.plots.scenarios import scenarios

        kind_of(kind, ["scenarios"])
        subgroup = population_of(subgroup, [block.subgroup for block in self.blocks])
        return Plot(lambda: scenarios(self.case, self.view, [x for x in self.blocks if x.subgroup == subgroup]))
