"""State diagrams."""

import numbers
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .analysis.diagram.chart import Marks
from .compiler.build.figures import START, View, flaws_of, view_of
from .compiler.case import Case
from .core import Core, Settings
from .dsl.diagnostics import UsageError, listed, refusal, suggest
from .dsl.schema.figures import Direction, Labels, Layout, Shape, Theme
from .files import PathLike, suffix_of, write_whole

if TYPE_CHECKING:
    from .render.diagram.picture import Picture

FORMATS = ("svg", "png", "pdf", "dot")
_DEFAULT, _DPI = "default", 300


class Diagram:
    """A figure of a model. It shows itself in a notebook. `caption` is the label of a named figure."""

    def __init__(self, case: Case, view: View | None = None, marks: Marks | None = None, caption: str = "") -> None:
        from .analysis.diagram.pathway import PathwayChart
        from .analysis.diagram.states import StatesChart

        self._view, self.caption = view or View(), caption
        if self._view.pathway:
            self.chart = PathwayChart(case, self._view).chart()
        else:
            self.chart = StatesChart(case, self._view, marks).chart()

    @cached_property
    def picture(self) -> "Picture":
        from .render.diagram.picture import draw

        return draw(self.chart, self._view.theme, self._view.shape, self._view.legend)

    @property
    def size(self) -> tuple[float, float]:
        """Width and height in points, of which there are 72 to the inch."""
        bounds = self.picture.scene.bounds
        return bounds.width, bounds.height

    @property
    def type_size(self) -> float:
        """The smallest type, in points, once the figure is fitted to an A4 page, upright or turned."""
        return self.picture.scene.type_size

    def render(self, format: str = "svg", *, dpi: float = _DPI) -> bytes:
        """The figure as `svg`, `png`, `pdf` or `dot`. `dpi` is the resolution of a PNG."""
        if format not in FORMATS:
            raise UsageError(f"a diagram has no format `{format}`; choose from {listed(FORMATS)}")
        if not isinstance(dpi, numbers.Real) or not 10 <= dpi <= 2400:
            raise UsageError(f"`dpi` can't be {dpi!r}; give a number from 10 to 2400")
        if format == "png":
            return self.picture.png(dpi)
        if format == "pdf":
            return self.picture.pdf()
        return self.picture.svg if format == "svg" else self.picture.dot.encode()

    def save(self, path: PathLike, *, dpi: float = _DPI) -> Path:
        """Write the figure in the format that the file's name ends in."""
        return write_whole(path, self.render(suffix_of(path, FORMATS), dpi=dpi))

    def _repr_svg_(self) -> str:
        return self.render("svg").decode()

    def __repr__(self) -> str:
        return (
            f"<sojourn.Diagram of {self.chart.title!r}: {len(self.chart.nodes)} nodes, {len(self.chart.links)} arrows>"
        )


class Drawing(Core):
    @property
    def figures(self) -> list[str]:
        """The names of the figures that the model keeps."""
        return [str(name) for name in self.graph.document.figures]

    def diagram(
        self,
        figure: str | None = None,
        *,
        pathway: str | None = None,
        around: str | None = None,
        strategy: str | None = None,
        against: str | None = None,
        subgroup: str | None = None,
        events: bool | None = None,
        fold: bool | None = None,
        fold_over: str | Sequence[str] | None = None,
        unroll: bool | None = None,
        labels: Labels | None = None,
        cycle: int | None = None,
        age: float | None = None,
        state_cycle: int | None = None,
        flows: bool | None = None,
        bundle: bool | None = None,
        numbered: bool | None = None,
        shape: Shape | None = None,
        theme: Theme | None = None,
        legend: bool | None = None,
        layout: Layout | None = None,
        direction: Direction | None = None,
        same_rank: Sequence[Sequence[str]] | None = None,
        order: Sequence[str] | None = None,
        grid: Sequence[Sequence[str]] | None = None,
        scenario: str | None = None,
        set: Settings | None = None,
    ) -> Diagram:
        """The state diagram, or a named figure. Options are the keys of `[figures]`, and beat them.

        `fold_over` names the sets whose members are to share a node, where `fold` folds families whole.
        """
        given = {key: _plain(value) for key, value in locals().items() if value is not None and hasattr(View, key)}
        case, kept = self.using(scenario, set).case, self.graph.document.figures
        if figure is not None and figure not in kept:
            raise UsageError(f"there is no figure `{figure}`; {suggest(str(figure), kept) or 'the model keeps none'}")
        if isinstance(fold, str | list | tuple):
            raise UsageError(f"`fold` can't be {fold!r}; give true or false, or write fold_over={fold!r}")
        if isinstance(fold_over, str):
            given["fold_over"] = [fold_over]
        named = next((entry for name, entry in kept.items() if name == (figure or _DEFAULT)), None)
        view = _laid_over(view_of(named) if named else View(), given, named_outright=figure is not None)
        if not (view.pathway or view.for_states or view.around or any(case.cycles.values())):
            view = replace(view, pathway=START)  # a plain decision tree is drawn as one
        if flaws := flaws_of(view, self.graph):
            raise UsageError("\n".join(f"{flaw.message}; {flaw.help}" for flaw in flaws))
        if not named or given:
            return Diagram(case, view, caption=named.label if named else "")
        try:
            drawn = Diagram(case, view, caption=named.label)
            drawn.picture  # noqa: B018 - what can't be drawn is then the file's fault, and is shown there
        except UsageError as error:
            message, _, help = str(error).partition("; ")
            raise refusal("E151", message, named.span, help) from None
        return drawn


def _plain(value: Any) -> Any:
    """numpy's whole numbers count as Python's."""
    return int(value) if isinstance(value, numbers.Integral) and not isinstance(value, bool) else value


def _laid_over(view: View, given: dict[str, Any], named_outright: bool) -> View:
    """An option also displaces those of the figure that would contradict it."""
    if "pathway" in given and not named_outright:
        view = View(shape=view.shape, theme=view.theme, legend=view.legend)
    if given.keys() & {"cycle", "age"}:
        view = replace(view, cycle=None, age=None, labels=view.labels if view.pathway else None)
    elif given.get("labels", "numbers") != "numbers" and not view.pathway:
        view = replace(view, cycle=None, age=None, state_cycle=None)
    if given.keys() & {"layout", "direction", "same_rank", "order", "grid"}:
        view = replace(view, grid=())
    if given.keys() & {"fold", "fold_over"}:
        view = replace(view, fold=None, fold_over=())
    if "grid" in given:
        view = replace(view, layout=None, same_rank=(), order=())
    if not named_outright and given.keys() & {"around", "fold", "fold_over", "unroll", "events"}:
        view = replace(view, grid=(), same_rank=(), order=())  # the default figure's hints were made for other nodes
    return replace(view, **given)
