"""The grid layout: nodes in rows and columns, frames round them, and square arrows between."""

from collections.abc import Mapping
from itertools import pairwise

import numpy

from ...analysis.diagram.chart import Chart, Link
from .look import Look
from .merit import Array
from .route import Area, Router, Spot, Wire, corners
from .scene import Border, Box, Point, Scene, Shape, Stroke, elbowed, loop
from .table import Table
from .tidy import lay_all, tidy

_APART = 400.0  # what it costs to share a way, for an arrow that should not


class Grid:
    """One arrangement. `route` finds the arrows' ways, `tidy` betters them, and `scene` draws them."""

    def __init__(self, chart: Chart, look: Look, table: Table) -> None:
        self._chart, self._look, self.table, self._spans = chart, look, table, table.spans
        self._nodes = {node.key: node for node in chart.nodes}
        self._paths: dict[Link, list[Spot]] = {}

    def route(self, tracks: int) -> float | None:
        """How untidy the arrows are at a first try, or None if one of them finds no way."""
        across, down = self._axes = [self.table.axis(i, tracks, 8.0 if self._look.most_flow else 5.5) for i in (0, 1)]
        areas = {key: Area(across.lines(*span[0]), down.lines(*span[1])) for key, span in self._spans.items()}
        self._lines = xs, ys = across.positions(), down.positions()
        frames = [areas[frame.key] for frame in self._chart.frames]
        router = self._router = Router(xs, ys, (across.tolls, down.tolls), [areas[key] for key in self._nodes], frames)
        for key in self.table.loops:
            router.close((areas[key].columns[-1], areas[key].rows[0]), 3)
        links = [link for link in self._chart.links if link.tail != link.head]
        links.sort(key=lambda link: (link.death, self._distance(link)))
        wires = self._wires = {link: self._wire(link, areas) for link in links}
        for link, wire in wires.items():
            if (path := self._straight(link)) and router.is_free(path):
                router.lay(wire, path)
        self._keep_titles_clear(router, areas)
        self._winding = [wire for wire in wires.values() if wire not in router.paths]
        return router.tangle + router.ink if lay_all(router, self._winding) else None

    def tidy(self) -> None:
        tidy(self._router, self._winding)
        self._paths = {link: corners(self._router.paths[wire]) for link, wire in self._wires.items()}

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
        xs, nodes = self._lines[0], [areas[key] for key in self._nodes]
        for key in (frame.key for frame in self._chart.frames if frame.label):
            below, box = key in self.table.titled_below, self._box(key, *self._lines)
            edge = areas[key].rows[-1] if below else areas[key].rows[0] - 1  # the line above the step to keep clear
            posts = [xs[x] for path in router.paths.values() for x, y in path if y == edge and (x, edge + 1) in path]
            if title := self.table.title(key, box, posts) or self.table.title(key, box, []):
                for x in numpy.flatnonzero((xs > title.box.left - 3.9) & (xs < title.box.right + 2.9)):
                    router.close((int(x), edge), 1, but=None if areas[key] in nodes else areas[key])
                    for wire in [w for w, path in router.paths.items() if {(x, edge), (x, edge + 1)} <= set(path)]:
                        router.lift(wire)  # there was no room between the straight arrows, so this one goes round

    def _box(self, key: str, xs: Array, ys: Array) -> Box:
        pads = self.table.pads.get(key, Box(0, 0, 0, 0))
        (left, right), (top, bottom) = (
            [
                float(lines[axis.middle(cell)] + sign * axis.sizes[cell] / 2)
                for cell, sign in zip(span, (-1, 1), strict=True)
            ]
            for axis, lines, span in zip(self._axes, (xs, ys), self._spans[key], strict=True)
        )
        if key in self.table.heights:
            return Box.at((left + right) / 2, (top + bottom) / 2, right - left, self.table.heights[key])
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
        scene = Scene(
            [Shape(n, boxes[n.key], text) for n, text in zip(self._chart.nodes, self.table.texts, strict=True)]
        )
        scene.strokes = [self._stroke(link, boxes, xs, ys) for link in self._chart.links]
        for frame in self._chart.frames:
            box, title = boxes[frame.key], None
            if frame.label:
                level = box.bottom - 3 if frame.key in self.table.titled_below else box.top + 3
                pieces = [piece for stroke in scene.strokes for piece in pairwise(stroke.corners)]
                posts = [a[0] for a, b in pieces if min(a[1], b[1]) < level < max(a[1], b[1])]
                if not (title := self.table.title(frame.key, box, posts)):
                    return None
            scene.borders.append(Border(frame, box, title))
        return scene

    def _stroke(self, link: Link, boxes: Mapping[str, Box], xs: Array, ys: Array) -> Stroke:
        width = self._look.width(link)
        if link.tail == link.head:
            node, box = self._nodes[link.tail], boxes[link.tail]
            right = box.right - (max(6, box.width * 0.1) if self._look.form(node) == "oval" else 5.5)
            up, down = (self._look.edge(node, box, x, (0, -1)) for x in (right - 7.5, right))
            return loop(link, up, down, min(width, 1.2))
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
