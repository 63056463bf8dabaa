"""Labels for points. Each is level with its own point and clearly nearest to it, or has a line that leads to it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy
from matplotlib.axes import Axes
from matplotlib.text import Text

from ...compiler.interpret import Floats
from .canvas import GREY, INK, wrap
from .geometry import cross, cut, from_boxes, from_lines, overlap, padded

Point = tuple[float, float]
# Lengths are in points.
_MARKER, _BESIDE = 4.5, 6.0
_CLEAR = 2 * _BESIDE  # any other point is at least so far from a label
_LEADERS = (16, 24, 34, 48, 66, 90, 120, 160)
_ANGLES = numpy.radians(sorted(range(0, 360, 15), key=lambda angle: (angle % 90 > 0, angle % 45 > 0, angle % 180 > 0)))
_WAYS = numpy.stack([numpy.cos(_ANGLES), numpy.sin(_ANGLES)], axis=1)
_LEVEL = _WAYS[:2] * _BESIDE
_LED = numpy.concatenate([_WAYS * length for length in _LEADERS])
_ROUND = numpy.concatenate([_WAYS * length for length in (4, 9)])
_MISLEADING, _TRIES = 40, 3  # labels whose places cost so much choose first in another try
_BACKING = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}


class Placer:
    """`points` are all the markers of the axes, and `lines` what labels should keep off."""

    def __init__(self, axes: Axes, points: Sequence[Point], lines: Sequence[Sequence[Point]] = ()) -> None:
        self._axes, self._scale = axes, axes.figure.dpi / 72
        self._frame = axes.bbox.get_points() / self._scale
        self._points = self._on_page(points)
        self._lines = self._on_page([end for line in lines for piece in pairwise(line) for end in piece])
        self._lines = self._lines.reshape(-1, 2, 2)
        self._boxes, self._leaders = numpy.empty((0, 2, 2)), numpy.empty((0, 2, 2))

    def label_points(self, texts: Sequence[str]) -> None:
        """A text for each of the first points. The most hemmed in choose first, while there is still a way out."""
        apart = numpy.linalg.norm(self._points[:, None] - self._points, axis=2)
        crowding = (1 / (apart + _MARKER) ** 2).sum(axis=1)
        made = [self._text(text, fontsize=8, color=INK) for text in texts]
        halves = {i: self._half(text) for i, text in enumerate(made) if text.get_text()}
        order, tried = sorted(halves, key=lambda i: -round(crowding[i], 6)), []
        for _ in range(_TRIES if order else 0):
            self._boxes = self._leaders = numpy.empty((0, 2, 2))
            costs = {i: self._place(halves[i], i) for i in order}
            tried.append((sum(costs.values()), order, self._boxes, self._leaders))
            if max(costs.values()) < _MISLEADING:
                break
            order = sorted(order, key=lambda i: costs[i] < _MISLEADING)
        if tried:
            _, order, self._boxes, self._leaders = min(tried, key=lambda each: each[0])
        for i, box in zip(order, self._boxes, strict=True):
            made[i].set_position(tuple(self._in_data(box.mean(axis=0))))
        for leader in self._leaders:  # it runs over the markers to the middle of its own, which may lie under another
            ends = self._in_data(leader).T
            self._axes.plot(*ends, color=INK, linewidth=0.5, scalex=False, scaley=False, zorder=5.5, clip_on=False)

    def label_line(self, text: str, start: Point, end: Point) -> None:
        """A label for a piece of a line. It is left out if it could be taken for that of anything else."""
        made, ends = self._text(text, fontsize=7, color=GREY, style="italic"), self._on_page([start, end])
        spots = [ends[0] + share * (ends[1] - ends[0]) for share in (0.5, 0.35, 0.65)]
        boxes = numpy.concatenate([_boxes_at(self._half(made), spot, _ROUND) for spot in spots])
        rivals = self._lines[(self._lines != ends).any(axis=(1, 2))]
        fine = (self._clashes(boxes, self._points) == 0) & ~cut(padded(boxes, _CLEAR / 2), rivals).any(axis=1)
        own, other = (from_lines(x, boxes.mean(axis=1)).min(axis=0, initial=numpy.inf) for x in (ends[None], rivals))
        fine &= 1.5 * own < other
        if fine.any():
            room = from_boxes(boxes, self._points).min(axis=1).clip(max=2 * _CLEAR)
            box = boxes[(fine * room).round(6).argmax()]
            made.set_position(tuple(self._in_data(box.mean(axis=0))))
            self._boxes = numpy.concatenate([self._boxes, box[None]])
        else:
            made.remove()

    def _place(self, half: Floats, own: int) -> float:
        """Take the best place that is left for a point's label, and give its cost."""
        at, others = self._points[own], numpy.delete(self._points, own, axis=0)
        boxes = _boxes_at(half, at, _LEVEL)
        costs = self._clashes(boxes, others)
        if costs.min():
            boxes = _boxes_at(half, at, _LED)
            leaders = numpy.stack([numpy.broadcast_to(at, _LED.shape), at + _LED], axis=1)
            costs = self._clashes(boxes, others) + self._snags(leaders, others) + numpy.linalg.norm(_LED, axis=1) / 40
            costs = costs.round(6)
            self._leaders = numpy.concatenate([self._leaders, leaders[costs.argmin(), None]])
        self._boxes = numpy.concatenate([self._boxes, boxes[costs.argmin(), None]])
        return float(costs.min())

    def _clashes(self, boxes: Floats, others: Floats) -> Floats:
        """How bad a place each box is. What misleads or hides costs more than what is only untidy."""
        gaps = from_boxes(boxes, others)
        outside = ((boxes[:, 0] < self._frame[0] + 2) | (boxes[:, 1] > self._frame[1])).any(axis=1)
        return numpy.asarray(
            200 * overlap(padded(boxes, 2), self._boxes).sum(axis=1)
            + 100 * (gaps < _MARKER).sum(axis=1)
            + 50 * cut(padded(boxes, 2), self._leaders).sum(axis=1)
            + _MISLEADING * (gaps < _CLEAR).any(axis=1)
            + 30 * outside
            + 2 * cut(padded(boxes, 1), self._lines).any(axis=1)
        )

    def _snags(self, leaders: Floats, others: Floats) -> Floats:
        """How hard each leader is to follow. In a heap of markers, the best leads away from the others."""
        room = numpy.minimum(numpy.linalg.norm(others - leaders[0, 0], axis=1), _MARKER + 1)
        grazed = (room - from_lines(leaders, others)).clip(min=0)
        along = from_lines(self._lines, leaders[:, 1]).min(axis=0, initial=numpy.inf) < 3
        alongside = from_lines(leaders, self._leaders[:, 1]) < 4
        return numpy.asarray(
            50 * cut(padded(self._boxes, 2), leaders).sum(axis=0)
            + 3 * grazed.sum(axis=1)
            + 6 * (cross(leaders, self._leaders) | alongside).sum(axis=1)
            + 2 * along
        )

    def _text(self, text: str, **style: object) -> Text:
        x, y = self._in_data(self._frame[0])
        made = self._axes.text(x, y, wrap(text, 34), ha="center", va="center", zorder=6)
        made.set(bbox=_BACKING, **style)
        return made

    def _half(self, made: Text) -> Floats:
        return numpy.asarray(numpy.array(made.get_window_extent().size) / self._scale / 2)

    def _on_page(self, points: Sequence[Point]) -> Floats:
        return numpy.asarray(self._axes.transData.transform(numpy.reshape(points, (-1, 2))) / self._scale)

    def _in_data(self, points: Floats) -> Floats:
        return numpy.asarray(self._axes.transData.inverted().transform(points * self._scale))


def _boxes_at(half: Floats, at: Floats, steps: Floats) -> Floats:
    """A box of half this size each way, with its near edge at each step from a point."""
    ways = steps / numpy.linalg.norm(steps, axis=1, keepdims=True)
    return numpy.asarray((at + steps + numpy.clip(2 * ways, -1, 1) * half)[:, None] + [-half, half])
