"""The report."""

from pathlib import Path

from .checking import Checking
from .core import Settings
from .destination import check_destination
from .drawing import Drawing
from .files import PathLike
from .sensitivity import Sensitivity
from .verification import Verification


class Reporting(Verification, Sensitivity, Drawing, Checking):
    def report(
        self,
        path: PathLike,
        *,
        draws: int = 10_000,
        seed: int = 1,
        drop_invalid: bool = False,
        scenario: str | None = None,
        set: Settings | None = None,
        wtp: float | None = None,
        cost: str | None = None,
        effect: str | None = None,
        comparator: str | None = None,
    ) -> Path:
        """Write the report as HTML, Word or Markdown, as `path` ends in `.html`, `.docx` or `.md`.

        With `draws=0` it has no probabilistic analysis. An analysis that can't be run is reported as such.
        """
        from .report_inputs import Request, gather_evidence
        from .report_output import FORMATS, write_report

        check_destination(path, FORMATS)
        model = self.using(scenario, set)
        request = Request(
            draws, seed, drop_invalid, {"wtp": wtp, "cost": cost, "effect": effect, "comparator": comparator}
        )
        return write_report(model, gather_evidence(model, request), Path(path))
