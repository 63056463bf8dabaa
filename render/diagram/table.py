"""The sizes of a grid's rows and columns, and the room that its frames and their titles take."""

from collections.abc import Sequence
from itertools import pairwise

from ...analysis.diagram.chart import Chart, Frame, Node
from .lattice import Axis
from .look import Look
from .puzzle import Cell, ends_of
from .scene import Box, Words
from .text import Text, wrap

LEAST = (50.0, 24.0)  # the smallest node that has room for its ports and its loop
_PAD, _LOOP, _LOOP_LABEL, _GAP, _CLEAR = 5.5, 7.0, 11.0, 22.0, 4.0


def _filling(look: Look, node: Node, wrap_at: float, column: float) -> Text:
    """A label of many lines is wrapped again, as wide as its column has turned out."""
    text = look.text(node, wrap_at)
    for width in range(int(wrap_at) + 6, int(column), 6):
        if len(text.lines) <= 2:
            break
        wider = look.text(node, width)
        if len(wider.lines) < len(text.lines) and look.size(node, wider)[0] <= column:
            text = wider
    return text


class Table:
    """`spans` gives the first and last column and row of each node and frame, and `pads` a frame's reach beyond."""

    def __init__(self, chart: Chart, look: Look, cells: Sequence[Cell], wrap_at: float, even: bool) -> None:
        self._chart, self._cells = chart, cells
        self.loops = {k.tail: _LOOP + _LOOP_LABEL * bool(k.captions) for k in chart.links if k.tail == k.head}
        self.spans = {
            key: tuple((min(line), max(line)) for line in zip(*(cells[i] for i in nodes), strict=True))
            for key, nodes in ends_of(chart).items()
        }
        widths = self._sizes(0, [look.size(node, look.text(node, wrap_at)) for node in chart.nodes])
        widths = [max(widths)] * len(widths) if even else widths
        self.texts = [_filling(look, node, wrap_at, widths[x]) for node, (x, _) in zip(chart.nodes, cells, strict=True)]
        needs = [look.size(node, text) for node, text in zip(chart.nodes, self.texts, strict=True)]
        self.sizes = [widths, self._sizes(1, needs)]
        # Nodes of one row, kind and group are as tall as each other.
        alike = [(cell[1], node.kind, node.group) for cell, node in zip(cells, chart.nodes, strict=True)]
        self.heights = {
            node.key: max(LEAST[1], *(round(need[1]) for need, other in zip(needs, alike, strict=True) if other == own))
            for node, own in zip(chart.nodes, alike, strict=True)
        }
        self.pads: dict[str, Box] = {}
        self.titled_below: set[str] = set()
        self._titles: dict[str, Text] = {}
        for frame in sorted(chart.frames, key=lambda frame: (len(frame.nodes), frame.group)):
            self._measure(frame)

    def _sizes(self, axis: int, needs: Sequence[tuple[float, float]]) -> list[float]:
        sizes = [LEAST[axis]] * (max(cell[axis] for cell in self._cells) + 1)
        for cell, need in zip(self._cells, needs, strict=True):
            sizes[cell[axis]] = max(sizes[cell[axis]], round(need[axis]))
        return sizes

    def axis(self, axis: int, tracks: int, spacing: float) -> Axis:
        before, after = ([0.0] * len(self.sizes[axis]) for _ in range(2))
        for key, pads in self.pads.items():
            first, last = self.spans[key][axis]
            before[first], after[last] = max(before[first], pads[axis]), max(after[last], pads[axis + 2])
        for key, height in self.loops.items() if axis else ():
            row = self.spans[key][1][0]
            before[row] = max(before[row], height)
        return Axis(self.sizes[axis], before, after, 3 if axis else 5, tracks, spacing)

    def title(self, key: str, box: Box, posts: Sequence[float]) -> Words | None:
        """At the first place along a frame's edge that is free of the arrows at `posts`."""
        text = self._titles[key]
        stops = [box.left + 1, *sorted(x for x in posts if box.left < x < box.right), box.right + 1]
        left = next((a + _CLEAR for a, b in pairwise(stops) if b - a >= text.width + 2 * _CLEAR - 1), None)
        top = box.bottom - 3 - text.height if key in self.titled_below else box.top + 3
        return None if left is None else Words(Box(left, top, left + text.width, top + text.height), text, "left")

    def _measure(self, frame: Frame) -> None:
        (first, last), (top, _) = span = self.spans[frame.key]
        widths = self.sizes[0][first : last + 1]
        whole = sum(widths) + _GAP * (last - first)
        above, below = self._crossed(frame, -1), self._crossed(frame, 1)
        if above and not below and above[0] == first:
            self.titled_below.add(frame.key)
        crossed = below if frame.key in self.titled_below else above
        posts = [
            sum(widths[: column - first]) + _GAP * (column - first) + self.sizes[0][column] / 2 for column in crossed
        ]
        room = max(b - a for a, b in pairwise([0.0, *posts, whole])) - 2 * _CLEAR * bool(posts)
        title = self._titles[frame.key] = wrap(frame.label, room, bold=True)
        inner = [other.key for other in self._chart.frames if other.key in self.pads and other.nodes[0] in frame.nodes]
        pads = []
        for side, (axis, end) in enumerate(((0, 0), (1, 0), (0, 1), (1, 1))):
            flush = [self.pads[key][side] for key in inner if self.spans[key][axis][end] == span[axis][end]]
            pads.append(max(flush, default=0) + _PAD)
        pads[1] = max(
            pads[1], _PAD + max(self.loops.get(key, 0) for key in frame.nodes if self.spans[key][1][0] == top)
        )
        pads[3 if frame.key in self.titled_below else 1] += title.height + bool(title.lines)
        if title.width > room:  # a long word on a narrow frame
            pads[0] += title.width - (posts[0] - 2 * _CLEAR if posts else whole)
        self.pads[frame.key] = Box(*pads)

    def _crossed(self, frame: Frame, way: int) -> list[int]:
        """The columns in which an arrow runs straight through the top of a frame, or with `way` 1 its bottom."""
        edge, columns = self.spans[frame.key][1][way > 0], set()
        for link in self._chart.links:
            for inside, outside in ((link.tail, link.head), (link.head, link.tail)):
                if inside in frame.nodes:
                    ((column, _), (row, _)), ((left, right), rows) = self.spans[inside], self.spans[outside]
                    near = rows[way < 0]
                    clear = all((column, between) not in self._cells for between in range(row + way, near, way))
                    if left <= column <= right and (near - edge) * way > 0 and clear:
                        columns.add(column)
        return sorted(columns)
