"""What all plots share: the style, the title, key and notes around the axes, and the file's bytes."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import Bbox

from ...dsl.diagnostics import printable

WIDTH = 6.5  # inches: the text of an A4 or Letter page
INK, GREY, FAINT = "#1a1a1a", "#666666", "#e6e6e6"
DARK, LIGHT = "#1f5a8a", "#f3c57a"
# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_COLOURS = ("#1a1a1a", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a7a7a")
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.3)), (0, (6, 1.5, 1.2, 1.5)), (0, (2.5, 1.5)))
_MARKERS = "os^DvPX<>*h"
Key = list[tuple[Artist, str]]
_STEPS = (1, 2, 2.5, 5, 10)
_STYLE = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,  # a label may hold dollar signs
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.7,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.5,
    "hatch.color": GREY,
    "legend.fontsize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "sojourn",
    "pdf.fonttype": 42,
}
_NO_DATES = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}, "png": {"Software": None}}


@dataclass
class Chart:
    """`annotate` runs once the axes have their final size."""

    figure: Figure
    title: str
    notes: Sequence[str] = ()
    key: Sequence[tuple[Artist, str]] = ()
    annotate: Callable[[], None] | None = None


class Ticks(Formatter):
    """Whole values with separators, never an offset or a factor at the axis's end."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        step = abs(values[1] - values[0]) if len(values) > 1 else abs(values[0]) if len(values) else 1
        places = next((n for n in range(9) if all(abs(round(x, n) - x) <= 1e-4 * step for x in values)), None)
        spec = ".6g" if places is None or step >= 1e13 else f"z,.{places}f"
        return [format(x, spec).replace("-", "−") for x in values]


def wrap(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=4, placeholder=" …") if text.strip() else ""


def look(index: int) -> dict[str, Any]:
    """The line and marker of a series. A strategy has the same in every plot."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
    }


def dot(index: int) -> dict[str, Any]:
    return look(index) | {"linestyle": ""}


def line(axes: Axes, x: Any, y: Any, index: int) -> Artist:
    """Markers are staggered, so that lines which coincide can still be told apart."""
    every = max(len(x) // 7, 1)
    marked = list(range(round(index * 0.382 * every) % every, len(x), every)) if len(x) > 14 else None
    return axes.plot(x, y, markevery=marked, markersize=3.8, **look(index))[0]


def panels(count: int, columns: int, height: float, *, share: bool = False) -> tuple[Figure, list[Axes]]:
    """`height` is that of one row, in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, height * rows), layout="constrained")
    FigureCanvasAgg(figure)
    made: list[Axes] = []
    for i in range(count):
        axes = figure.add_subplot(rows, columns, i + 1, sharey=made[0] if share and made else None)
        for axis, most in ((axes.xaxis, 7 if columns == 1 else 5), (axes.yaxis, 7 if rows == 1 else 6)):
            axis.set_major_formatter(Ticks())
            axis.set_major_locator(MaxNLocator(most, steps=_STEPS))
        made.append(axes)
    return figure, made


def single(x: str, y: str = "", *, height: float = 3.9) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(1, 1, height)
    axes.set(xlabel=wrap(x, 70), ylabel=wrap(y, 50))
    return figure, axes


def listing(x: str, labels: Sequence[str], least: float = 0.27) -> tuple[Figure, Axes]:
    """Axes with a row for each label, from the top. `least` is a row's height in inches."""
    wrapped = [wrap(label, 38) for label in labels]
    row = max(least, 0.125 * max(text.count("\n") + 1 for text in wrapped) + 0.06)
    figure, axes = single(wrap(x, 55), height=0.75 + row * len(labels))
    axes.set_yticks(range(len(labels)), wrapped, linespacing=1.0)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=_STEPS))
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    return figure, axes


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # SVG leaves text to the viewer's fonts
        yield


def _is_crowded(axes: Axes) -> bool:
    """Whether long numbers along the bottom need more room."""
    widest = max((label.get_window_extent().width for label in axes.get_xticklabels()), default=0)
    ticks, (low, high) = axes.get_xticks(), axes.get_xlim()
    return bool(len(ticks) > 1 and (ticks[1] - ticks[0]) / (high - low) * axes.bbox.width < 1.25 * widest)


def _lay_out(figure: Figure) -> None:
    """Crowded ticks are made fewer, and if that is not enough, slanted."""
    figure.draw_without_rendering()
    for slant in (False, True):
        crowded = [axes for axes in figure.axes if _is_crowded(axes)]
        for axes in crowded:
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=_STEPS))
            for label in axes.get_xticklabels() if slant else ():
                label.set(rotation=60, ha="right", rotation_mode="anchor")
        if crowded:
            figure.draw_without_rendering()
    figure.set_layout_engine("none")


def finish(draw: Callable[[], Chart], title: bool = True) -> Figure:
    """The title, key and notes go outside what is drawn, by measure, so they can't cover any of it."""
    with _styled():
        chart = draw()
        figure = chart.figure
        _lay_out(figure)
        if chart.annotate:
            chart.annotate()
        gap = 0.07 / figure.get_figheight()

        def bounds() -> Bbox:
            return figure.get_tightbbox().transformed(figure.dpi_scale_trans - figure.transFigure)

        left = bounds().x0
        if chart.key:
            handles, labels = zip(*((handle, wrap(label, 56)) for handle, label in chart.key), strict=True)
            at = (left, bounds().y0 - 1.8 * gap)
            for columns in range(min(len(labels), 4), 0, -1):
                options = {"frameon": False, "handlelength": 3, "borderaxespad": 0, "borderpad": 0}
                legend = figure.legend(handles, labels, loc="upper left", bbox_to_anchor=at, ncols=columns, **options)
                if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
                    break
                legend.remove()
        if notes := " ".join(note if note.endswith(".") else f"{note}." for note in chart.notes if note):
            text = textwrap.fill(printable(notes), 120)
            figure.text(left, bounds().y0 - gap, text, va="top", fontsize=7, color="#444444")
        if title:
            figure.text(left, bounds().y1 + gap, wrap(chart.title, 78), va="bottom", fontsize=9.5, weight="bold")
    return figure


def to_bytes(figure: Figure, format: str) -> bytes:
    """The same plot always gives the same bytes."""
    out = io.BytesIO()
    with _styled():
        figure.savefig(out, format=format, dpi=300, bbox_inches="tight", pad_inches=0.08, metadata=_NO_DATES[format])
    return out.getvalue()
