"""A plot on its page: the style, the title, key and notes around the axes, and the file's bytes."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from ...dsl.diagnostics import printable
from .canvas import FAINT, GREY, INK, STEPS, Chart, wrap
from .fonts import fallbacks

_GAP, _MARGIN = 0.07, 0.08  # inches
_STYLE = {
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "font.size": 8.5,
    "text.color": INK,
    "text.hinting": "no_hinting",  # so that text is measured as wide as it is in every format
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
}
_NO_DATES = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}, "png": {"Software": None}}


class Page:
    """The title, key and notes go outside what is drawn, by measure, so they can't cover any of it."""

    def __init__(self, draw: Callable[[], Chart], title: bool) -> None:
        self._fonts: Sequence[str] = ()
        self._compose(draw, title)
        self._fonts = fallbacks("".join(text.get_text() for text in self.figure.findobj(Text)))
        if self._fonts:  # only now is all the text known
            self._compose(draw, title)

    def to_bytes(self, format: str) -> bytes:
        """The same plot always gives the same bytes."""
        out, bounds = io.BytesIO(), self._bounds.padded(_MARGIN)
        with self._styled():
            self.figure.savefig(out, format=format, dpi=300, bbox_inches=bounds, metadata=_NO_DATES[format])
        return out.getvalue()

    @contextmanager
    def _styled(self) -> Iterator[None]:
        # Journals prefer type 42, but it holds TrueType fonts only, and a fallback may be of another kind.
        fonts = {"font.family": ["sans-serif", *self._fonts], "pdf.fonttype": 3 if self._fonts else 42}
        with matplotlib.style.context(["default", _STYLE, fonts]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # SVG leaves text to the viewer's fonts
            yield

    def _compose(self, draw: Callable[[], Chart], title: bool) -> None:
        with self._styled():
            chart = draw()
            figure = self.figure = chart.figure
            _lay_out(figure)
            if chart.annotate:
                chart.annotate()
            self._bounds: Bbox = figure.get_tightbbox().frozen()  # in inches
            if chart.key:
                self._take_in(self._key(chart))
            if notes := " ".join(note if note.endswith(".") else f"{note}." for note in chart.notes if note):
                text, at = textwrap.fill(printable(notes), 120), self._left_at(self._bounds.y0 - _GAP)
                self._take_in(figure.text(*at, text, va="top", fontsize=7, color="#444444"))
            if title:
                at = self._left_at(self._bounds.y1 + _GAP)
                self._take_in(figure.text(*at, wrap(chart.title, 78), va="bottom", fontsize=9.5, weight="bold"))

    def _left_at(self, height: float) -> tuple[float, float]:
        return self._bounds.x0 / self.figure.get_figwidth(), height / self.figure.get_figheight()

    def _take_in(self, artist: Artist) -> None:
        inches = artist.get_window_extent().transformed(self.figure.dpi_scale_trans.inverted())
        self._bounds = Bbox.union([self._bounds, inches])

    def _key(self, chart: Chart) -> Artist:
        """In as many columns as fit."""
        handles, labels = zip(*((handle, wrap(label, 56)) for handle, label in chart.key), strict=True)
        at = self._left_at(self._bounds.y0 - 1.8 * _GAP)
        options = {"frameon": False, "handlelength": 3, "borderaxespad": 0, "borderpad": 0}
        for columns in range(min(len(labels), 4), 0, -1):
            legend = self.figure.legend(handles, labels, loc="upper left", bbox_to_anchor=at, ncols=columns, **options)
            if columns == 1 or legend.get_window_extent().width <= self.figure.bbox.width:
                break
            legend.remove()
        return legend


def _is_crowded(axes: Axes) -> bool:
    """Whether long numbers along the bottom need more room."""
    widest = max((label.get_window_extent().width for label in axes.get_xticklabels()), default=0)
    ticks, (low, high) = axes.get_xticks(), axes.get_xlim()
    return bool(len(ticks) > 1 and (ticks[1] - ticks[0]) / (high - low) * axes.bbox.width < 1.25 * widest)


def _lay_out(figure: Figure) -> None:
    """Crowded ticks are made fewer, and if that is not enough, slanted."""
    engine = ConstrainedLayoutEngine()
    engine.execute(figure)
    for slant in (False, True):
        if not (crowded := [axes for axes in figure.axes if _is_crowded(axes)]):
            break
        for axes in crowded:
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=STEPS))
            for label in axes.get_xticklabels() if slant else ():
                label.set(rotation=60, ha="right", rotation_mode="anchor")
        engine.execute(figure)
    figure.set_layout_engine(None)
