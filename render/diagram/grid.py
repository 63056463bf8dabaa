"""The grid layout: nodes in rows and columns, frames round them, and square arrows between."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy

from ...analysis.diagram.chart import Chart, Frame, Link
from .lattice import Axis
from .look import Look
from .merit import Array
from .puzzle import Cell, ends_of
from .route import Area, Router, Spot, Wire, corners
from .scene import Border, Box, Point, Scene, Shape, Stroke, Words, elbowed, loop
from .text import Text, wrap

LEAST = (50.0, 24.0)  # the smallest node that has room for its ports and its loop
_PAD, _LOOP, _APART = 5.5, 7.0, 400.0


class Grid:
    """One arrangement. `route` finds the arrows' ways, and `scene` draws them with the gaps that it is given."""

    def __init__(self, chart: Chart, look: Look, cells: Sequence[Cell], wrap_at: float, even: bool) -> None:
        self._chart, self._look, self._cells = chart, look, cells
        self._nodes = {node.key: node for node in chart.nodes}
        self._texts = [look.text(node, wrap_at) for node in chart.nodes]
        self._looped = {link.tail: _LOOP + 11 * bool(link.captions) for link in chart.links if link.tail == link.head}
        self._spans = {
            key: tuple((min(line), max(line)) for line in zip(*(cells[i] for i in nodes), strict=True))
            for key, nodes in ends_of(chart).items()
        }
        needs = [look.size(node, text) for node, text in zip(chart.nodes, self._texts, strict=True)]
        self._sizes = [[LEAST[axis]] * (max(cell[axis] for cell in cells) + 1) for axis in (0, 1)]
        for axis, sizes in enumerate(self._sizes):
            for cell, need in zip(cells, needs, strict=True):
                sizes[cell[axis]] = max(sizes[cell[axis]], round(need[axis]))
        # Nodes of one row and form are as tall as each other.
        alike = [(cell[1], look.form(node)) for cell, node in zip(cells, chart.nodes, strict=True)]
        self._heights = {
            node.key: max(LEAST[1], *(round(need[1]) for need, other in zip(needs, alike, strict=True) if other == own))
            for node, own in zip(chart.nodes, alike, strict=True)
        }
        self.columns = len(self._sizes[0])
        if even:
            self._sizes[0] = [max(self._sizes[0])] * len(self._sizes[0])
        self._titles: dict[str, Text] = {}
        self._pads: dict[str, Box] = {}  # how far each frame reaches beyond its nodes, on each side
        for frame in sorted(chart.frames, key=lambda frame: (len(frame.nodes), frame.group)):
            self._measure(frame)
        self._paths: dict[Link, list[Spot]] = {}

    def _measure(self, frame: Frame) -> None:
        (first, last), (top, _) = span = self._spans[frame.key]
        widths = self._sizes[0][first : last + 1]
        room = sum(widths) + 20 * (last - first)
        entered = self._entered(frame)
        if entered:  # the title goes between the arrows that come in from above
            stops = [0.0, *(sum(widths[:i]) + 20 * i + widths[i] / 2 for i in (c - first for c in entered)), room]
            room = max(b - a for a, b in pairwise(stops)) - 6
        title = self._titles[frame.key] = wrap(frame.label, room, bold=True)
        inner = [key for key in self._pads if set(self._frame(key).nodes) <= set(frame.nodes)]
        pads = []
        for side, (axis, end) in enumerate(((0, 0), (1, 0), (0, 1), (1, 1))):
            flush = [self._pads[key][side] for key in inner if self._spans[key][axis][end] == span[axis][end]]
            pads.append(max(flush, default=0) + _PAD)
        loops = [self._looped.get(key, 0) for key in frame.nodes if self._spans[key][1][0] == top]
        pads[1] = max(pads[1], _PAD + max(loops))
        pads[1] += title.height + bool(title.lines)
        if title.width > room:  # a long word over a narrow frame
            pads[0] += max(title.width - (room if entered else sum(widths) + 20 * (last - first)) + 2, 0)
        self._pads[frame.key] = Box(*pads)

    def _frame(self, key: str) -> Frame:
        return next(frame for frame in self._chart.frames if frame.key == key)

    def _entered(self, frame: Frame) -> list[int]:
        """The columns in which an arrow runs straight through the top of a frame."""
        top, columns = self._spans[frame.key][1][0], set()
        for link in self._chart.links:
            for inside, outside in ((link.tail, link.head), (link.head, link.tail)):
                if inside in frame.nodes:
                    ((column, _), (row, _)), ((left, right), (_, above)) = self._spans[inside], self._spans[outside]
                    clear = all((column, between) not in self._cells for between in range(above + 1, row))
                    if left <= column <= right and above < top and clear:
                        columns.add(column)
        return sorted(columns)

    def _axis(self, axis: int, tracks: int) -> Axis:
        before, after = ([0.0] * len(self._sizes[axis]) for _ in range(2))
        for key, pads in self._pads.items():
            first, last = self._spans[key][axis]
            before[first], after[last] = max(before[first], pads[axis]), max(after[last], pads[axis + 2])
        for key in self._looped if axis else ():
            row = self._spans[key][1][0]
            before[row] = max(before[row], self._looped[key])
        return Axis(self._sizes[axis], before, after, 3 if axis else 5, tracks, 8.0 if self._look.most_flow else 5.5)

    def route(self, tracks: int, passes: int) -> float | None:
        """How untidy the arrows are, or None if one of them finds no way."""
        across, down = self._axes = self._axis(0, tracks), self._axis(1, tracks)
        areas = {key: Area(across.lines(*span[0]), down.lines(*span[1])) for key, span in self._spans.items()}
        self._lines = xs, ys = across.positions(), down.positions()
        frames = [areas[frame.key] for frame in self._chart.frames]
        router = Router(xs, ys, (across.tolls, down.tolls), [areas[key] for key in self._nodes], frames)
        for key in self._looped:
            router.close((areas[key].columns[-1], areas[key].rows[0]), 3)
        links = [link for link in self._chart.links if link.tail != link.head]
        links.sort(key=lambda link: (link.death, self._distance(link)))
        wires = {link: self._wire(link, areas) for link in links}
        for link, wire in wires.items():
            if (path := self._straight(link)) and router.is_free(path):
                router.lay(wire, path)
        self._keep_titles_clear(router, areas)
        winding = [wire for wire in wires.values() if wire not in router.paths]
        for wire in winding * passes:
            earlier = router.lift(wire) if wire in router.paths else None
            if not (path := router.find(wire) or earlier):
                return None
            router.lay(wire, path)
        self._paths = {link: corners(router.paths[wire]) for link, wire in wires.items()}
        return router.untidiness

    def _distance(self, link: Link) -> int:
        spans = zip(self._spans[link.tail], self._spans[link.head], strict=True)
        return sum(max(a[0] - b[1], b[0] - a[1], 0) for a, b in spans)

    def _wire(self, link: Link, areas: Mapping[str, Area]) -> Wire:
        """An arrow with a label or a width of its own keeps to itself if it can."""
        apart = _APART * (link.flow is not None or link.mark == "removed")
        kind = self._look.colour(link), link.mark
        return Wire(
            areas[link.tail],
            areas[link.head],
            kind,
            apart + 22 + 90 * bool(link.captions),
            apart + 25 * bool(link.captions),
        )

    def _straight(self, link: Link) -> list[Spot] | None:
        """The way between two nodes of one row or column. Arrows both ways run side by side."""
        if link.tail not in self._nodes or link.head not in self._nodes:
            return None
        tail, head = ([span[0] for span in self._spans[key]] for key in (link.tail, link.head))
        if (tail[0] == head[0]) == (tail[1] == head[1]):
            return None
        axis = int(tail[0] == head[0])
        sign = 1 if head[axis] > tail[axis] else -1
        paired = any((other.head, other.tail) == (link.tail, link.head) for other in self._chart.links)
        line = self._axes[1 - axis].middle(tail[1 - axis]) - sign * paired
        first, last = (self._axes[axis].lines(cell[axis], cell[axis]) for cell in (tail, head))
        run = range(first[-(sign > 0)], last[-(sign < 0)] + sign, sign)
        return [(line, i) if axis else (i, line) for i in run]

    def _keep_titles_clear(self, router: Router, areas: Mapping[str, Area]) -> None:
        xs = self._lines[0]
        for frame in self._chart.frames:
            if frame.label:
                top, box = areas[frame.key].rows[0], self._box(frame.key, *self._lines)
                posts = [xs[x] for path in router.paths.values() for x, y in path if y == top and (x, top - 1) in path]
                title = self._title(frame, box, posts) or self._title(frame, box, [])
                for x in numpy.flatnonzero((xs > title.box.left - 2) & (xs < title.box.right + 2)) if title else ():
                    if xs[x] not in posts:
                        router.close((int(x), top), 3)

    def _title(self, frame: Frame, box: Box, posts: Sequence[float]) -> Words | None:
        """At the first place along the top of a frame that no arrow crosses."""
        text = self._titles[frame.key]
        stops = [box.left + 2, *sorted(x for x in posts if box.left < x < box.right), box.right]
        left = next((a + 3 for a, b in pairwise(stops) if b - a >= text.width + 5), None)
        if left is None:
            return None
        return Words(Box(left, box.top + 3, left + text.width, box.top + 3 + text.height), text, "left")

    def _box(self, key: str, xs: Array, ys: Array) -> Box:
        pads = self._pads.get(key, Box(0, 0, 0, 0))
        (left, right), (top, bottom) = (
            [
                float(lines[axis.middle(cell)] + sign * axis.sizes[cell] / 2)
                for cell, sign in zip(span, (-1, 1), strict=True)
            ]
            for axis, lines, span in zip(self._axes, (xs, ys), self._spans[key], strict=True)
        )
        if key in self._heights:
            return Box.at((left + right) / 2, (top + bottom) / 2, right - left, self._heights[key])
        return Box(left - pads.left, top - pads.top, right + pads.right, bottom + pads.bottom)

    def scene(self, gaps: Point | None) -> Scene | None:
        """With nodes at least `gaps` apart, or as they were routed. None if a title finds no room."""
        xs, ys = self._lines
        if gaps:
            xs, ys = (
                axis.positions({spot[i] for path in self._paths.values() for spot in path[1:-1]}, gaps[i])
                for i, axis in enumerate(self._axes)
            )
        boxes = {key: self._box(key, xs, ys) for key in self._spans}
        scene = Scene([Shape(n, boxes[n.key], text) for n, text in zip(self._chart.nodes, self._texts, strict=True)])
        scene.strokes = [self._stroke(link, boxes, xs, ys) for link in self._chart.links]
        for frame in self._chart.frames:
            box, title = boxes[frame.key], None
            if frame.label:
                level = box.top + 3
                pieces = [piece for stroke in scene.strokes for piece in pairwise(stroke.corners)]
                posts = [a[0] for a, b in pieces if min(a[1], b[1]) < level < max(a[1], b[1])]
                if not (title := self._title(frame, box, posts)):
                    return None
            scene.borders.append(Border(frame, box, title))
        return scene

    def _stroke(self, link: Link, boxes: Mapping[str, Box], xs: Array, ys: Array) -> Stroke:
        width = self._look.width(link)
        if link.tail == link.head:
            node, box = self._nodes[link.tail], boxes[link.tail]
            right = box.right - (max(6, box.width * 0.1) if self._look.form(node) == "oval" else 5.5)
            start, end = (self._look.edge(node, box, x, (0, -1)) for x in (right - 7.5, right))
            return loop(link, start, end, min(width, 1.2))
        points = [(float(xs[x]), float(ys[y])) for x, y in self._paths[link]]
        for key, end, inner in ((link.tail, 0, 1), (link.head, -1, -2)):
            (x, y), (next_x, next_y), box = self._paths[link][end], self._paths[link][inner], boxes[key]
            outward = int(numpy.sign(next_x - x)), int(numpy.sign(next_y - y))
            at = points[end][1 if outward[0] else 0]
            if key in self._nodes:
                points[end] = self._look.edge(self._nodes[key], box, at, outward)
            else:
                points[end] = (box[1 + outward[0]], at) if outward[0] else (at, box[2 + outward[1]])
        return elbowed(link, points, width)
