"""Audit, comparison with another model, and the workbook."""

from pathlib import Path

from .analysis.comparison import compare, perspective
from .compiler.engine import evaluate
from .core import Core, Settings
from .files import PathLike, suffix_of, write_whole


class Reviewing(Core):
    def export(self, path: PathLike, scenario: str | None = None, set: Settings | None = None) -> Path:
        """Write the model as an Excel workbook of live formulas. Raises `ModelError` if it is too large for one."""
        from .render.workbook.write import workbook

        suffix_of(path, ("xlsx",))
        case = self.using(scenario, set).case
        totals = evaluate(case, undiscounted=True)
        lines = compare(totals, perspective(case), lambda name, group, d: totals.of(name, group, discounted=d)[0])
        return write_whole(path, workbook(case, totals, lines))
