"""A chart, drawn, in each format."""

import hashlib
import io
from functools import cached_property, lru_cache

from ...analysis.diagram.chart import Chart
from ...dsl.diagnostics import UsageError
from .dot import Dot
from .engine import rendered
from .layout import Layout
from .look import Look
from .svg import finish_svg

_MOST_PIXELS, _LONGEST_SIDE = 80_000_000, 32_000


@lru_cache(maxsize=16)  # most edits to a model leave its chart as it was
def draw(chart: Chart, theme: str, shape: str, legend: bool) -> "Picture":
    return Picture(chart, Look(chart, theme, shape), legend)


class Picture:
    def __init__(self, chart: Chart, look: Look, legend: bool) -> None:
        self.title, self.scene = chart.title, Layout(chart, look, legend).scene()
        self.dot = Dot(self.scene, look).source()

    @cached_property
    def svg(self) -> bytes:
        prefix = "f" + hashlib.sha256(self.dot.encode()).hexdigest()[:6]
        return finish_svg(rendered(self.dot, "svg"), self.scene, self.title, prefix)

    def pdf(self) -> bytes:
        return rendered(self.dot, "pdf")

    def png(self, dpi: float) -> bytes:
        """With its resolution recorded, so that a word processor shows it at its true size."""
        from PIL import Image

        bounds = self.scene.bounds
        most = 72 * min(
            (_MOST_PIXELS / (bounds.width * bounds.height)) ** 0.5, _LONGEST_SIDE / max(bounds.width, bounds.height)
        )
        if dpi > most:
            raise UsageError(
                f"at {dpi:g} dpi the picture would be too large; ask for {int(most)} or less, or for SVG or PDF"
            )
        stamped = io.BytesIO()
        Image.open(io.BytesIO(rendered(self.dot, "png", dpi))).convert("RGB").save(stamped, "png", dpi=(dpi, dpi))
        return stamped.getvalue()
