"""A plot of a result."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .dsl.diagnostics import UsageError, chosen, listed
from .files import PathLike, suffix_of, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .render.plots.canvas import Chart

FORMATS = ("svg", "png", "pdf")


class Plot:
    """Shows in a notebook. With `title=False` it has no heading, for a journal that sets its own caption."""

    def __init__(self, draw: Callable[[], "Chart"]) -> None:
        self._draw = draw

    def figure(self, *, title: bool = True) -> "Figure":
        """A new matplotlib figure. Save it with bbox_inches="tight", since its key and notes lie outside its box."""
        from .render.plots.page import Page

        return Page(self._draw, title).figure

    def render(self, format: str = "svg", *, title: bool = True) -> bytes:
        from .render.plots.page import Page

        chosen(format, FORMATS, "format")
        return Page(self._draw, title).to_bytes(format)

    def save(self, path: PathLike, *, title: bool = True) -> Path:
        """As SVG, PNG or PDF, by the file's name."""
        return write_whole(path, self.render(suffix_of(path, FORMATS), title=title))

    def _repr_svg_(self) -> str:
        return self.render().decode()


def kind_of(kind: str | None, kinds: Sequence[str]) -> str:
    """The first of `kinds` is the default."""
    if not kinds:
        raise UsageError("the model has no cost and no cycles, so there is nothing to plot")
    if kind is not None and kind not in kinds:
        raise UsageError(f"there is no plot `{kind}` of this result; choose from {listed(kinds)}")
    return kind or kinds[0]


def one_or_all(name: str | None, known: Collection[str], what: str) -> list[str]:
    return list(known) if name is None else [chosen(name, known, what)]


def population_of(subgroup: str | None, populations: Sequence[str | None]) -> str | None:
    """By default the whole population, or where there is none the first subgroup."""
    return populations[0] if subgroup is None else chosen(subgroup, [x for x in populations if x], "subgroup")
