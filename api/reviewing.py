"""Audit, comparison with another model, and the workbook."""

from pathlib import Path
from typing import TYPE_CHECKING

from .analysis.comparison import base_case, perspective
from .core import Core, Settings
from .destination import check_destination
from .dsl.diagnostics import UsageError
from .files import PathLike, write_whole

if TYPE_CHECKING:
    from .audit import Audit
    from .diff import Diff


class Reviewing(Core):
    def audit(
        self, scenario: str | None = None, set: Settings | None = None, *, draws: int = 1000, seed: int = 1
    ) -> "Audit":
        """Black-box tests, run on altered copies of the model. `draws` and `seed` are for the test of the PSA."""
        from .analysis.review.audit import run_tests
        from .analysis.review.bench import Bench
        from .analysis.review.horizon import corrections, survivors
        from .analysis.sensitivity.inputs import whole
        from .audit import Audit

        bench = Bench(self.using(scenario, set).case, whole(draws, "draws", 100, 10**7), whole(seed, "seed", 0))
        return Audit(bench.case, list(run_tests(bench)), list(survivors(bench)), list(corrections(bench)))

    def diff(
        self, new: Core, scenario: str | None = None, set: Settings | None = None, *, effects: bool = True
    ) -> "Diff":
        """What changed in meaning from this model to `new`. With `effects`, each amendment is run too."""
        from .analysis.review.diff import Comparison
        from .diff import Diff

        if not isinstance(new, Core):
            raise UsageError("`diff` compares two models; load the other with sojourn.load first")
        comparison = Comparison(self.using(scenario, set).case, new.using(scenario, set).case)
        return Diff(comparison, comparison.effects() if effects else [])

    def export(self, path: PathLike, scenario: str | None = None, set: Settings | None = None) -> Path:
        """Write the model as an Excel workbook of live formulas. Raises `ModelError` if it is too large for one."""
        from .render.workbook.write import workbook

        check_destination(path, ("xlsx",))
        case = self.using(scenario, set).case
        return write_whole(path, workbook(case, base_case(case, perspective(case))))
