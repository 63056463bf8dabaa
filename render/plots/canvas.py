"""What all plots are drawn with: axes, colours, lines and marks."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from ...dsl.diagnostics import printable

WIDTH = 6.5  # inches: the text of an A4 or Letter page
INK, GREY, FAINT = "#1a1a1a", "#666666", "#e6e6e6"
DARK, LIGHT = "#1f5a8a", "#f3c57a"
# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_COLOURS = ("#1a1a1a", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a7a7a")
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.3)), (0, (6, 1.5, 1.2, 1.5)), (0, (2.5, 1.5)))
_MARKERS = "os^DvPX<>*h"
_LEADING = 9.5  # points, between the lines of a row's label
Key = list[tuple[Artist, str]]
STEPS = (1, 2, 2.5, 5, 10)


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
            axis.set_major_locator(MaxNLocator(most, steps=STEPS))
        made.append(axes)
    return figure, made


def single(x: str, y: str = "", *, height: float = 3.9) -> tuple[Figure, Axes]:
    figure, (axes,) = panels(1, 1, height)
    axes.set(xlabel=wrap(x, 70), ylabel=wrap(y, 50))
    return figure, axes


def listing(x: str, labels: Sequence[str], least: float = 0.27) -> tuple[Figure, Axes]:
    """Axes with a row for each label, from the top. `least` is a row's height in inches."""
    wrapped = [wrap(label, 38).split("\n") for label in labels]
    row = max(least, _LEADING / 72 * max(map(len, wrapped)) + 0.06)
    figure, axes = single(wrap(x, 55), height=0.75 + row * len(labels))
    # Each line is a tick of its own, since in SVG only single lines stay flush right whatever the reader's font.
    lines = [(i, text, (len(own) - 1) / 2 - k) for i, own in enumerate(wrapped) for k, text in enumerate(own)]
    axes.set_yticks([i + 1e-6 * rise for i, _, rise in lines], [text for _, text, _ in lines])  # no two may coincide
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=STEPS))
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    for tick, (_, _, rise) in zip(axes.get_yticklabels(), lines, strict=True):
        tick.set_transform(tick.get_transform() + ScaledTranslation(0, rise * _LEADING / 72, figure.dpi_scale_trans))
    return figure, axes
