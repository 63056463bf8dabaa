"""Choosing a layout for a chart, and the spacing at which its labels fit."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from ...analysis.diagram.chart import Chart, Link
from ...dsl.diagnostics import UsageError
from .formula import caption_text
from .grid import Grid
from .labels import place_labels
from .layered import Layers
from .legend import add_legend
from .look import Look
from .place import arrangements
from .puzzle import Cell, puzzle_of
from .scene import A4, LEGIBLE, Point, Scene
from .table import LEAST, Table
from .text import SIZE, Text
from .tree import Trees

_MOST_NODES, _MOST_LINKS = 64, 130  # of a grid, unless one is asked for
_MOST_ASKED = 250
_GAPS = [(22, 20), (30, 24), (38, 28), (48, 32), (62, 38), (80, 46), (104, 54)]
_MERIT = 10.0  # points of ink that one unit of an arrangement's cost is worth
_COLUMN = 450.0  # the text of a usual manuscript; room beyond it is not spent on comfort
_UPRIGHT = A4[0] * SIZE / LEGIBLE


class Layout:
    def __init__(self, chart: Chart, look: Look, legend: bool) -> None:
        self._chart, self._look, self._legend = chart, look, legend
        self._captioned = [link for link in chart.links if link.captions]

    def scene(self) -> Scene:
        chart, hints = self._chart, self._chart.hints
        if chart.tree:
            return _first_legible(self._trees())
        arrows = sum(link.tail != link.head for link in chart.links)
        asked = hints.layout == "grid" or hints.cells or hints.order
        if asked and max(len(chart.nodes), arrows) > _MOST_ASKED:
            raise UsageError(f"a grid holds up to {_MOST_ASKED} nodes and as many arrows; fold the families")
        if asked or (hints.layout is None and len(chart.nodes) <= _MOST_NODES and arrows <= _MOST_LINKS):
            if scene := self._grid():
                return scene
            if asked or hints.same_rank:
                help = "a group's frame can't hold other states, and deaths stand last unless `grid` names them"
                raise UsageError(f"the layout hints can't all be met; {help}")
        layers = Layers(chart, self._look, self._texts(90))
        directions = [hints.direction] if hints.direction else ["right", "down"]
        return _first_legible(self._finished(layers.scene(direction)) for direction in directions)

    def _finished(self, scene: Scene) -> Scene:
        add_legend(scene, self._chart, self._look, self._legend)
        return scene

    def _texts(self, width: float) -> dict[Link, Text | None]:
        """None for a label that is too long to stand on its arrow."""
        texts = {link: caption_text(link.captions, width) for link in self._captioned}
        return {
            link: text if len(text.lines) <= 3 and text.width < width + 25 and not link.captions[0].whose else None
            for link, text in texts.items()
        }

    def _trees(self) -> Iterator[Scene]:
        for width in (100, 135, 70, 45):
            texts = {link: caption_text(link.captions, width + 30) for link in self._captioned}
            yield self._finished(Trees(self._chart, self._look, texts, width * 0.75).scene())

    def _grid(self) -> Scene | None:
        chart, look = self._chart, self._look
        sizes = [look.size(node, look.text(node, 44)) for node in chart.nodes]
        width, height = (fmean(max(size[i], LEAST[i]) for size in sizes) for i in (0, 1))
        # Rounded, so that retyping a label seldom moves anything.
        pitch = 5 * round((width + 26 + 14 * bool(self._captioned)) / 5), 6 * round((height + 36) / 6)
        every = arrangements(puzzle_of(chart, pitch)) or arrangements(puzzle_of(chart, pitch, loose=True))
        found = [(cells, cost) for cells, cost in every if cost <= every[0][1] * 1.15 + 3]
        for tracks in (3, 7):
            grids = [(self._sized(cells), cost) for cells, cost in found]
            scores = [grid.route(tracks) for grid, _ in grids]
            ranked = sorted((score + _MERIT * grids[i][1], i) for i, score in enumerate(scores) if score is not None)
            for grid, _ in (grids[i] for _, i in ranked):
                grid.tidy()
                if scene := self._spaced(grid):
                    return scene
        return None

    def _sized(self, cells: tuple[Cell, ...]) -> Grid:
        """Nodes are as wide as the page allows, and all of one width if it allows that."""
        columns = max(x for x, _ in cells) + 1
        room = (_COLUMN + 20) / columns - 30 - 14 * bool(self._captioned)
        wrap_at = min(max(room - 10, 44 if columns <= 7 else 52), 84)
        widths = [self._look.size(node, self._look.text(node, wrap_at))[0] for node in self._chart.nodes]
        return Grid(self._chart, self._look, Table(self._chart, self._look, cells, wrap_at, max(widths) <= room + 3))

    def _spaced(self, grid: Grid) -> Scene | None:
        """The tightest spacing at which every label stands on its arrow, or else the legible one at which most do."""
        best: tuple[tuple[float, int], Scene] | None = None
        for texts, gaps in self._spacings(_GAPS[self._roomiest(grid) :]):
            if scene := grid.scene(gaps):
                misses = place_labels(scene, texts) + len(self._captioned) // 2 * (not any(texts.values()))
                shortfall = max(LEGIBLE - self._finished(scene).type_size, 0)
                if not best or (shortfall, misses) < best[0]:
                    best = (shortfall, misses), scene
                if not self._captioned or best[0] == (0, 0):
                    break
        return best[1] if best else None

    def _roomiest(self, grid: Grid) -> int:
        """Which gaps to begin with: wider ones if the page has room, and wider still for labels or thick arrows."""
        tightest, columns = grid.scene(_GAPS[0]), len(grid.table.sizes[0])
        if not tightest:
            return 0
        width = tightest.bounds.width
        spare = ((A4[1] if width > _UPRIGHT else _COLUMN) - width) / columns
        return max(
            i
            for i in range(4 if self._look.most_flow or self._captioned else 2)
            if not i or _GAPS[i][0] - _GAPS[0][0] <= spare
        )

    def _spacings(self, gaps: list[tuple[int, int]]) -> Iterator[tuple[Mapping[Link, Text | None], Point | None]]:
        for gap in gaps:
            yield self._texts(max(gap[0] - 8, 56)), gap
        for fallback in (*gaps[:3], None):
            yield dict.fromkeys(self._captioned), fallback


def _first_legible(scenes: Iterator[Scene]) -> Scene:
    """The first that is legible on an upright page, or else the one with the largest type."""
    seen = []
    for scene in scenes:
        if scene.type_size >= LEGIBLE and scene.bounds.width <= _UPRIGHT:
            return scene
        seen.append(scene)
    return max(seen, key=lambda scene: scene.type_size)
