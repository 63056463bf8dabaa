"""Placing labels beside points, clear of each other, of the points and of lines."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from .canvas import GREY, INK, wrap

Point = tuple[float, float]
_DISTANCES = (6, 13, 22, 34, 48, 66, 90, 120)  # in points
_ANGLES = (0, 180, 90, 270, 45, 315, 135, 225, 22, 338, 158, 202, 68, 292, 112, 248)


class Placer:
    def __init__(self, axes: Axes, points: Sequence[Point], lines: Sequence[Sequence[Point]] = ()) -> None:
        self._axes, self._scale = axes, axes.figure.dpi / 72
        self._boxes = [Bbox([at, at]).padded(4 * self._scale) for at in axes.transData.transform(points)]
        self._dots = numpy.empty((0, 2))
        for line in lines:
            for start, end in pairwise(axes.transData.transform(line)):
                self._avoid(start, end)

    def _avoid(self, start: Point, end: Point) -> None:
        self._dots = numpy.vstack([self._dots, numpy.linspace(start, end, 200)])

    def label(self, text: str, point: Point, *, minor: bool = False) -> None:
        """A minor label is left out if there is no room close by."""
        axes, (x, y) = self._axes, self._axes.transData.transform(point)
        backing = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
        made = axes.text(*point, wrap(text, 34), fontsize=7 if minor else 8, color=GREY if minor else INK, zorder=6)
        made.set(ha="center", va="center", bbox=backing, style="italic" if minor else "normal")
        half, choices = numpy.array(made.get_window_extent().size) / 2, []
        for distance in _DISTANCES[: 2 if minor else None]:
            for turn, angle in enumerate(_ANGLES):
                dx, dy = math.cos(math.radians(angle)), math.sin(math.radians(angle))
                near = (x + dx * distance * self._scale, y + dy * distance * self._scale)
                lean = numpy.clip([2 * dx, 2 * dy], -1, 1) * half
                box = Bbox([near + lean - half, near + lean + half])
                choices.append((self._clashes(box, (x, y), near), distance, turn, box, near))
            if min(choices)[0] == 0:
                break
        clashes, distance, _, box, near = min(choices)
        if clashes and minor:
            made.remove()
            return
        to_data = axes.transData.inverted().transform
        made.set_position(tuple(to_data(box.get_points().mean(axis=0))))
        self._boxes.append(box.padded(2 * self._scale))
        if distance > _DISTANCES[0] and not minor:
            axes.plot(*to_data([(x, y), near]).T, color=GREY, linewidth=0.5, scalex=False, scaley=False, zorder=2)
            self._avoid((x, y), near)

    def _clashes(self, box: Bbox, point: Point, near: Point) -> int:
        frame, leader = self._axes.bbox, numpy.linspace(point, near, 12)
        outside = not (frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1))
        crossed = sum(other.count_contains(leader) > 0 for other in self._boxes if not other.contains(*point))
        covered = box.padded(self._scale).count_contains(self._dots) > 0
        return int(10 * box.count_overlaps(self._boxes) + 5 * outside + 2 * covered + crossed)
