"""The results of `psa` and `voi`."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy

from .analysis.comparison import Line, Perspective
from .analysis.sensitivity.curves import Curves, curves
from .analysis.sensitivity.psa import Simulation
from .analysis.sensitivity.summaries import Summary, summarise
from .analysis.sensitivity.voi import Worth
from .compiler.interpret import Floats
from .dsl.diagnostics import UsageError
from .files import PathLike, suffix_of, write_whole
from .plot import Plot, kind_of, one_or_all, population_of
from .render.sensitivity import probabilistic as tables
from .render.sensitivity import words
from .render.sheets import Sheet
from .result import Result

_CELLS_AT_ONCE = 500_000  # of the file of draws


@dataclass(repr=False)
class Drawn(Result):
    """What results from draws share. `dropped` is how many of the `draws` were invalid and left out."""

    simulation: Simulation
    view: Perspective

    @property
    def draws(self) -> int:
        return self.simulation.draws

    @property
    def dropped(self) -> int:
        return self.simulation.dropped

    @property
    def seed(self) -> int:
        return self.simulation.seed

    @property
    def range_only(self) -> list[str]:
        """The parameters that stay at base because they have a `range` but no `dist`."""
        return self.simulation.inputs.range_only

    @property
    def notes(self) -> list[str]:
        """What was dropped or held fixed."""
        return tables.run_notes(self.simulation)

    def _framed(self, sheets: list[Sheet], *more: str) -> list[Sheet]:
        sheets[-1] = replace(sheets[-1], notes=[*sheets[-1].notes, *self.notes])
        return words.headed(self.simulation.inputs.case, sheets, words.drawn(self.simulation), *more)

    def _head(self) -> dict[str, Any]:
        inputs = self.simulation.inputs
        return {
            "title": inputs.graph.title,
            "scenario": inputs.case.scenario,
            "analysis": asdict(self.view),
            "draws": self.draws,
            "dropped": self.dropped,
            "seed": self.seed,
            "parameters": inputs.drawn,
            "held": inputs.held,
            "range_only": inputs.range_only,
            "invalid": [fault.to_dict() for fault in self.simulation.totals.faults],
        }


@dataclass(repr=False)
class Psa(Drawn):
    """`results` compares the means, as `Run.results` does. `summaries` has their uncertainty, in the same order."""

    populations: list[str | None]
    max_wtp: float | None = None

    @cached_property
    def results(self) -> list[Line]:
        return [line for line in self.simulation.lines(self.view) if line.subgroup in self.populations]

    @cached_property
    def summaries(self) -> list[Summary]:
        return [found for subgroup in self.populations for found in summarise(self.simulation, self.view, subgroup)]

    @cached_property
    def curves(self) -> list[Curves]:
        """Acceptability, its frontier and the EVPI, for each population. None without a cost or a second strategy."""
        compared = self.view.cost and len(self.simulation.totals.graph.strategies) > 1
        return [curves(self.simulation, self.view, x, self.max_wtp) for x in self.populations] if compared else []

    def values(self, outcome: str, subgroup: str | None = None) -> Floats:
        """An outcome in each valid draw, of shape (draws, strategies)."""
        alone = len(self.populations) == 1 and subgroup is None
        return self.simulation.of(outcome, self.populations[0] if alone else subgroup).T.copy()

    def parameters(self) -> dict[str, Floats]:
        """Each parameter that was drawn, in each valid draw."""
        return self.simulation.parameters(self.simulation.inputs.drawn)

    def sheets(self) -> list[Sheet]:
        graph, sheets = self.simulation.totals.graph, []
        for subgroup in self.populations:
            lines = [line for line in self.results if line.subgroup == subgroup]
            sheets += tables.psa_sheets(graph, self.view, lines, self._summaries(subgroup))
        return self._framed(sheets)

    def _summaries(self, subgroup: str | None) -> list[Summary]:
        return [summary for summary in self.summaries if summary.subgroup == subgroup]

    def records(self) -> Sheet:
        return tables.psa_records(self.simulation, self.results, self.summaries)

    def to_dict(self) -> dict[str, Any]:
        results = []
        for line, summary in zip(self.results, self.summaries, strict=True):
            spread = {k: v for k, v in asdict(summary).items() if k not in ("strategy", "label", "subgroup")}
            results.append(asdict(line) | {"uncertainty": spread})
        return self._head() | {"results": results, "curves": [asdict(found) for found in self.curves]}

    def save_curves(self, path: PathLike) -> Path:
        """CSV with a row for each willingness to pay and strategy."""
        suffix_of(path, ("csv",))
        if not self.curves:
            raise UsageError("acceptability curves need a cost and two strategies or more")
        return write_whole(path, tables.curve_records(self.simulation, self.curves).to_csv())

    def save_draws(self, path: PathLike) -> Path:
        """CSV with a row for each draw: its parameters, then its results. A dropped draw has `valid` 0 and none."""
        suffix_of(path, ("csv",))
        return write_whole(path, self._draws_as_csv())

    def _draws_as_csv(self) -> Iterator[str]:
        totals, names, kept = self.simulation.totals, self.simulation.inputs.drawn, 0
        wanted = [(outcome, subgroup) for subgroup in self.populations for outcome in totals.graph.outcomes]
        headers = [
            f"{x}[{', '.join(filter(None, (s, group)))}]" for x, group in wanted for s in totals.graph.strategies
        ]
        yield Sheet("", ["draw", "seed", "valid", *names, *headers], []).to_csv()
        for part, drawn in self.simulation.batches(max(_CELLS_AT_ONCE // (len(names) + len(headers)), 1)):
            valid = ~totals.invalid[part]
            own = slice(kept, kept := kept + int(valid.sum()))
            amounts = {key: values[..., own] for key, values in totals.amounts.items()}
            batch = replace(totals, amounts=amounts, weights=totals.weights[:, own])
            results = iter(numpy.hstack([batch.of(*key) for key in wanted]).tolist())
            rows = zip(
                range(part.start, part.stop), valid.tolist(), numpy.array([*drawn.values()]).T.tolist(), strict=True
            )
            yield "".join(
                f"{i + 1},{self.seed},{ok:d},{','.join(map(repr, row + next(results) if ok else row))}"
                + ("\n" if ok else "," * len(headers) + "\n")
                for i, ok, row in rows
            )

    @property
    def plots(self) -> list[str]:
        """The kinds that this model allows. The first is the default."""
        view, several = self.view, len(self.simulation.totals.graph.strategies) > 1
        kinds = ["acceptability", "frontier", "scatter", *["best"] * (view.wtp is not None)] if several else []
        return [*kinds, "plane", "histogram"] if view.cost else ["histogram"]

    def plot(self, kind: str | None = None, *, strategy: str | None = None, subgroup: str | None = None) -> Plot:
        """`strategy` limits a scatter, plane or histogram to that one."""
        from .render.plots import probabilistic as draw
        from .render.plots import scatter

        kind, subgroup = kind_of(kind, self.plots), population_of(subgroup, self.populations)
        run, view = self.simulation, self.view
        shown = one_or_all(strategy, run.totals.graph.strategies, "strategy")
        if kind in ("acceptability", "frontier"):
            found = self.curves[self.populations.index(subgroup)]
            return Plot(lambda: draw.acceptability(run, view, found, frontier_only=kind == "frontier"))
        if kind == "histogram":
            outcomes = list(dict.fromkeys(filter(None, (view.cost, view.effect))))
            return Plot(lambda: draw.histogram(run, subgroup, outcomes, shown))
        if kind == "plane":
            return Plot(lambda: scatter.absolute(run, view, subgroup, shown))
        summaries, others = self._summaries(subgroup), [name for name in shown if name != view.comparator]
        if kind == "best":
            return Plot(lambda: draw.best(run, view, summaries))
        if not others:
            raise UsageError(f"`{strategy}` is the comparator; choose another strategy, or another comparator")
        return Plot(lambda: scatter.incremental(run, view, summaries, others))


@dataclass(repr=False)
class Voi(Drawn):
    """`evpi` and `evppi` are at the willingness to pay; with none, there are only the `curves` over it."""

    curves: Curves
    evpi: Worth | None
    evppi: list[Worth]
    population: float | None = None

    @property
    def _worths(self) -> list[Worth]:
        return [self.evpi, *self.evppi] if self.evpi else []

    @property
    def _basis(self) -> str:
        return tables.worth_basis(self.simulation.totals.graph, self.population)

    def sheets(self) -> list[Sheet]:
        graph = self.simulation.totals.graph
        sheets = tables.voi_sheets(graph, self.view, self.curves, self._worths)
        return self._framed(sheets, words.of_population(self._basis, graph, self.curves.subgroup))

    def records(self) -> Sheet:
        return tables.voi_records(self.simulation, self.view, self.curves, self._worths)

    def to_dict(self) -> dict[str, Any]:
        return self._head() | {
            "subgroup": self.curves.subgroup,
            "population": self.population,
            "evpi": asdict(self.evpi) if self.evpi else None,
            "evppi": [asdict(worth) for worth in self.evppi],
            "curves": asdict(self.curves),
        }

    @property
    def plots(self) -> list[str]:
        return ["evpi", "evppi"] if self.evpi else ["evpi"]

    def plot(self, kind: str | None = None) -> Plot:
        from .render.plots import probabilistic as draw

        if kind_of(kind, self.plots) == "evpi":
            return Plot(lambda: draw.evpi(self.simulation, self.view, self.curves, self._basis))
        return Plot(lambda: draw.evppi(self.simulation, self.view, self.curves.subgroup, self._worths, self._basis))
