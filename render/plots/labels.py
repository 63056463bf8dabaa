"""Placing labels beside points, clear of each other, of the points and of lines."""

from collections.abc import Sequence
from itertools import pairwise

import numpy
from matplotlib.axes import Axes

from ...compiler.breaches import Mask
from ...compiler.interpret import Floats
from .canvas import GREY, INK, wrap

Point = tuple[float, float]
_DISTANCES = (6, 13, 22, 34, 48, 66, 90, 120)  # in points
_ANGLES = (0, 180, 90, 270, 45, 315, 135, 225, 22, 338, 158, 202, 68, 292, 112, 248)
_WAYS = numpy.stack([numpy.cos(numpy.radians(_ANGLES)), numpy.sin(numpy.radians(_ANGLES))], axis=1)


class Placer:
    """Boxes are arrays of box, corner and axis, in pixels."""

    def __init__(self, axes: Axes, points: Sequence[Point], lines: Sequence[Sequence[Point]] = ()) -> None:
        self._axes, self._scale = axes, axes.figure.dpi / 72
        self._boxes = self._padded(axes.transData.transform(points)[:, None], 4)
        pieces = [piece for line in lines if line for piece in pairwise(axes.transData.transform(line))]
        self._dots = numpy.vstack([numpy.empty((0, 2)), *(numpy.linspace(*piece, 200) for piece in pieces)])

    def label(self, text: str, point: Point, *, minor: bool = False) -> None:
        """A minor label is left out if there is no room close by."""
        axes, at = self._axes, self._axes.transData.transform(point)
        backing = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
        made = axes.text(*point, wrap(text, 34), fontsize=7 if minor else 8, color=GREY if minor else INK, zorder=6)
        made.set(ha="center", va="center", bbox=backing, style="italic" if minor else "normal")
        half, choices = numpy.array(made.get_window_extent().size) / 2, []
        for distance in _DISTANCES[: 2 if minor else None]:
            nears = at + _WAYS * distance * self._scale
            boxes = (nears + numpy.clip(2 * _WAYS, -1, 1) * half)[:, None] + [-half, half]
            counts = self._clashes(boxes, at, nears)
            choices.append((counts.min(), distance, boxes[counts.argmin()], nears[counts.argmin()]))
            if not counts.min():
                break
        clashes, distance, box, near = min(choices)
        if clashes and minor:
            made.remove()
            return
        to_data = axes.transData.inverted().transform
        made.set_position(tuple(to_data(box.mean(axis=0))))
        self._boxes = numpy.concatenate([self._boxes, self._padded(box[None], 2)])
        if distance > _DISTANCES[0] and not minor:
            axes.plot(*to_data([at, near]).T, color=GREY, linewidth=0.5, scalex=False, scaley=False, zorder=2)
            self._dots = numpy.vstack([self._dots, numpy.linspace(at, near, 200)])

    def _padded(self, boxes: Floats, points: float) -> Floats:
        return numpy.asarray(boxes + numpy.array([[-1], [1]]) * points * self._scale)

    def _clashes(self, boxes: Floats, point: Floats, nears: Floats) -> Floats:
        """How bad each box is, with the line that leads to it from the point."""
        taken, frame = self._boxes, self._axes.bbox.get_points()[None]
        overlaps = ((boxes[:, None, 0] < taken[:, 1]) & (taken[:, 0] < boxes[:, None, 1])).all(axis=2).sum(axis=1)
        outside = ~_holds(frame, boxes).all(axis=(1, 2))
        covered = _holds(self._padded(boxes, 1), self._dots).any(axis=0)
        crossed = _holds(taken[~_holds(taken, point)], numpy.linspace(point, nears, 12)).any(axis=0).sum(axis=1)
        return numpy.asarray(10 * overlaps + 5 * outside + 2 * covered + crossed)


def _holds(boxes: Floats, points: Floats) -> Mask:
    """For each point, whether each box holds it."""
    x, y = points[..., 0, None], points[..., 1, None]
    return numpy.asarray((boxes[:, 0, 0] < x) & (x < boxes[:, 1, 0]) & (boxes[:, 0, 1] < y) & (y < boxes[:, 1, 1]))
