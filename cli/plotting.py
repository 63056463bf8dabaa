"""`--plot`, for every command that has one."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from ..dsl.diagnostics import ModelError, UsageError
from .shared import tell

Plots = Annotated[
    list[Path] | None, typer.Option("--plot", "-o", metavar="FILE", help="Draw it, as .svg, .png or .pdf.")
]
Untitled = Annotated[bool, typer.Option("--no-title", help="Leave the heading off the plot.")]
Strategy = Annotated[str | None, typer.Option("--strategy", metavar="NAME", help="Plot this strategy alone.")]


def kinds_option(kinds: str) -> Any:
    return typer.Option("--kind", metavar="KIND", help=f"What --plot draws: {kinds}. Repeat both for several plots.")


class Requests:
    """The plots that were asked for. `options` go to the result's `plot`."""

    def __init__(self, paths: list[Path] | None, kinds: list[str] | None, untitled: bool, **options: object) -> None:
        from ..destination import check_destination
        from ..plot import FORMATS

        self._paths, self._title = paths or [], not untitled
        self._options = {name: value for name, value in options.items() if value is not None}
        self._kinds: list[str | None] = [*kinds] if kinds else [None] * len(self._paths)
        if len(self._kinds) != len(self._paths):
            raise UsageError("give one --plot FILE for each --kind, in the same order")
        if self._options and not self._paths:
            raise UsageError(f"--{next(iter(self._options))} chooses what is plotted, so it needs --plot FILE")
        for path in self._paths:
            check_destination(path, FORMATS)

    def foresee(self, trial: Callable[[], Any]) -> None:
        """Refuse a plot that can't be had before a long run, by asking it of a trial with few draws."""
        with suppress(ModelError):  # the run itself reports this, with the right counts
            self._plots(trial() if self._paths else None)

    def _plots(self, result: Any) -> list[Any]:
        return [result.plot(kind, **self._options) for kind in self._kinds]

    def save(self, result: Any) -> None:
        for plot, path in zip(self._plots(result), self._paths, strict=True):
            tell(f"Wrote {plot.save(path, title=self._title)}")
