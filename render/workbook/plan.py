"""Every calculating cell of a workbook, with its place and its value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...analysis.comparison import Line
from ...compiler.case import Case
from .cells import ROW_TOLERANCE, Block, Formula, Ref, Style, column_of, moved, needed_by, plus, single
from .inputs import Input, Opened
from .lookups import TABLE_ROW, Lookups
from .pages import FIRST_ROW, Entry, Page, Pages
from .spelling import COLUMNS, Names
from .trace import Sums, Trace
from .translate import Shared, Translator
from .values import Values

ROWS, CELLS = 1_048_576, 3_000_000
TOTALS_LEFT = 3
_AGREEMENT = 1e-9


@dataclass(frozen=True)
class Run:
    """One strategy in one subgroup."""

    strategy: str
    subgroup: str | None
    pages: Pages
    sums: Sums


class Plan:
    """`totals` has a column for each outcome, discounted and not, with a row for each run."""

    def __init__(self, case: Case, *, live_tunnels: bool = True, careful: bool = False) -> None:
        self.case, self.opened = case, Opened(case, live_tunnels=live_tunnels)
        self.names = Names()
        self._sheets = Names("About", "Results", "Checks", "Inputs", "Definitions", "Totals", "Start", "History")
        self.inputs = Page("Inputs", "Inputs", {"Settings": []})
        self.definitions = Page("Definitions", "Definitions that don't change with time", {"Named in the model": []})
        self.start = Page("Start", "Before the first cycle")
        self.cells = {key: self._input(given) for key, given in self.opened.inputs.items()}
        self.lookups = Lookups(self.opened, self.cells, self.names, self._sheets)
        references = {key: Ref(block) for key, block in self.cells.items()} | self.lookups.cells
        self._shared = Shared(references, self.lookups, self.definitions, careful)
        self.runs = list(self._runs())
        self.wtp = self._wtp()
        self._totals: dict[tuple[str, bool], Block] = {}
        self.totals = {(name, d): self._total(name, d) for d in (True, False) for name in case.graph.outcomes}
        self.weights = column_of([run.sums.weight for run in self.runs]) if case.graph.pooling else None
        self._place()

    @cached_property
    def blocks(self) -> list[Block]:
        pages = [self.inputs, self.definitions, self.start]
        pages += [page for run in self.runs for page in (run.pages.trace, run.pages.tunnels)]
        tables = [block for page in self.lookups.pages.values() for block in page.blocks()]
        return [*tables, *(block for page in pages for block in page.blocks()), *self._summary()]

    @property
    def size(self) -> int:
        """Cells, counting the half of a tunnel that is blank."""
        return sum(block.rows * block.width for block in self.blocks)

    def excess(self) -> str:
        """What it needs more of than a workbook can hold, if anything."""
        needs = {
            "columns on one sheet": (max(block.left + block.width for block in self.blocks), COLUMNS),
            "rows on one sheet": (max(block.top + block.rows for block in self.blocks), ROWS),
            "cells": (self.size, CELLS),
        }
        return next((f"{n:,} {what}, and the limit is {most:,}" for what, (n, most) in needs.items() if n > most), "")

    @cached_property
    def values(self) -> Values:
        at = {(block.sheet, block.top, block.left): block for block in self.blocks}
        values = Values(lambda first, last: [at[first.sheet, first.top, i] for i in range(first.left, last.left + 1)])
        values.work_out(block for block in self.blocks if block.top == FIRST_ROW or block.width > 1)
        return values

    @cached_property
    def used(self) -> set[Block]:
        """The blocks that a result depends on."""
        roots: list[Formula] = [Ref(block) for block in self._summary()]
        for run in self.runs:
            roots += [*run.sums.rows, run.sums.unaccounted, *run.sums.amounts]
        return needed_by(roots + ([self.wtp] if self.wtp is not None else []))

    def disagreement(self, lines: Sequence[Line]) -> str:
        """The first total that the formulas and the kernel's `lines` disagree on, or check that fails, if any."""
        by_run = {(line.strategy, line.subgroup): line for line in lines}
        expected = [by_run[run.strategy, run.subgroup] for run in self.runs]
        for (outcome, discounted), block in self.totals.items():
            wanted = [(line.outcomes if discounted else line.undiscounted)[outcome] for line in expected]
            for row, right in enumerate(wanted):
                found = self.values.at(block, row)
                if isinstance(found, str) or abs(found - right) > _AGREEMENT * max(*map(abs, wanted), 1e-3):
                    return f"{found} for `{outcome}` under `{expected[row].strategy}`, where the model gives {right}"
        for run in self.runs:
            for block in (total.block for total in run.sums.rows):
                for found in (self.values.at(block, row, position) for row, position, _ in block.cells()):
                    if isinstance(found, str) or abs(found - 1) > ROW_TOLERANCE:
                        return f"{found} for the sum of a row under `{run.strategy}`"
            everyone, unaccounted = run.sums.everyone.block, run.sums.unaccounted.block
            people, gaps = map(self.values.of_block, (everyone, unaccounted))
            within = ROW_TOLERANCE * max((count for count in people if not isinstance(count, str)), default=0)
            for found in gaps:
                if isinstance(found, str) or abs(found) > within:
                    return f"{found} for the people gained or lost under `{run.strategy}`"
        return ""

    def _input(self, given: Input) -> Block:
        style: Style = "fixed" if given.key in self.opened.fixed else "input"
        block = single(given.value, style, self.names.for_cell(f"{given.name} {given.owner}"))
        self.inputs.add(given.section, Entry(given.key, block))
        return block

    def _runs(self) -> Iterator[Run]:
        graph = self.case.graph
        for number, analysed in enumerate(self.opened.variants, 1):
            strategy, subgroup = analysed.variant.strategy, analysed.variant.subgroup
            title = graph.strategies[strategy].label + (f", {graph.subgroups[subgroup].label}" if subgroup else "")
            trace = Page(self._sheets.for_sheet(f"{number} {strategy} {subgroup or ''}"), f"{number}. {title}")
            tunnels = Page(self._sheets.for_sheet(f"{number} tunnels"), f"{number}. {title}: by time in the state")
            made = Trace(analysed, self._shared, trace, tunnels, self.start)
            if number == 1:
                self._translate: Translator = made.translate
            yield Run(strategy, subgroup, made.pages, made.sums)

    def _total(self, name: str, discounted: bool) -> Block:
        if (name, discounted) not in self._totals:
            parts = [Ref(self._total(part, discounted), "same") for part in self.case.graph.outcomes[name].parts]
            formulas = [plus([*parts]) if parts else run.sums.totals[name, discounted] for run in self.runs]
            self._totals[name, discounted] = column_of(formulas)
        return self._totals[name, discounted]

    def _wtp(self) -> Formula | None:
        written = self.opened.graph.wtp
        return moved(self._translate(self._translate.lowering.number(written)), 0, 0) if written else None

    def _summary(self) -> list[Block]:
        return [*filter(None, [self.weights]), *self.totals.values()]

    def _place(self) -> None:
        for name, values in self._shared.named.items():
            for block, who in values:
                block.name = self.names.for_cell(f"{name} {who}" if len(values) > 1 else name)
        for page in (self.inputs, self.definitions, self.start):
            page.place_down()
        for table in self.lookups.pages.values():
            table.place()
        for run in self.runs:
            run.pages.trace.place_across()
            run.pages.tunnels.place_down(gap=2)
        for left, block in enumerate(self._summary(), TOTALS_LEFT):
            block.sheet, block.top, block.left = "Totals", TABLE_ROW, left
