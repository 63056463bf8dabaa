"""A scene: shapes, arrows and words with their places on the page, in points from the top left."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from ...analysis.diagram.chart import Frame, Link, Node
from .text import SIZE, Text

Point = tuple[float, float]
A4 = (510.0, 757.0)  # the page inside margins of 15 mm
LEGIBLE = 7.0
_CORNER, _LOOP_HEAD = 5.0, 0.75


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def at(cls, x: float, y: float, width: float, height: float) -> "Box":
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @classmethod
    def between(cls, a: Point, b: Point) -> "Box":
        return cls(min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1]))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def sides(self) -> list["Box"]:
        left, top, right, bottom = self
        return [
            self._replace(right=left),
            self._replace(bottom=top),
            self._replace(left=right),
            self._replace(top=bottom),
        ]


@dataclass(frozen=True)
class Shape:
    node: Node
    box: Box
    text: Text
    sample: bool = False  # part of the legend


@dataclass(frozen=True)
class Border:
    frame: Frame
    box: Box
    title: "Words | None" = None


@dataclass(frozen=True)
class Words:
    box: Box
    text: Text
    align: Literal["left", "centre"] = "centre"


@dataclass
class Stroke:
    """`curve` holds the control points of a cubic spline that ends where the arrowhead begins. `tip` is its point."""

    link: Link
    curve: list[Point]
    tip: Point
    width: float
    corners: list[Point] = field(default_factory=list)
    label: Words | None = None
    sample: bool = False

    @property
    def head(self) -> float:
        """The length of the arrowhead."""
        return head_length(self.width) * (_LOOP_HEAD if self.link.tail == self.link.head else 1)

    def points(self) -> Iterator[Point]:
        """Along the arrow, so closely that the pieces between are as good as straight."""
        yield self.curve[0]
        for i in range(0, len(self.curve) - 1, 3):
            a, b, c, d = self.curve[i : i + 4]
            steps = 1 if a[0] == b[0] == c[0] == d[0] or a[1] == b[1] == c[1] == d[1] else 3 if self.corners else 8
            for t in (step / steps for step in range(1, steps + 1)):
                x, y = (
                    (1 - t) ** 3 * a[k] + 3 * t * (1 - t) * ((1 - t) * b[k] + t * c[k]) + t**3 * d[k] for k in (0, 1)
                )
                yield x, y
        yield self.tip

    @cached_property
    def boxes(self) -> list[Box]:
        boxes = [Box.between(a, b).grown(self.width / 2) for a, b in pairwise(self.points())]
        return [*boxes[:-1], boxes[-1].grown(1.8)]


@dataclass
class Scene:
    shapes: list[Shape] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    borders: list[Border] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    key: list[tuple[str, Link]] = field(default_factory=list)  # arrows whose captions stand under the figure

    def all_words(self) -> list[Words]:
        labels = [*(stroke.label for stroke in self.strokes), *(border.title for border in self.borders)]
        return [*self.words, *filter(None, labels)]

    @property
    def bounds(self) -> Box:
        boxes = [shape.box.grown(3 * shape.node.folded) for shape in self.shapes]
        boxes += [item.box for item in self.borders] + [item.box for item in self.all_words()]
        return Box.around([*boxes, *(box for stroke in self.strokes for box in stroke.boxes)]).grown(3)

    @property
    def type_size(self) -> float:
        """The smallest type in points, once the figure is on A4, upright or turned, and not enlarged."""
        bounds = self.bounds
        return min([SIZE, *(words.text.smallest for words in self.all_words())]) * fit(bounds.width, bounds.height)


def fit(width: float, height: float) -> float:
    """The scale at which something goes on A4, upright or turned."""
    return min(1.0, max(min(across / width, down / height) for across, down in (A4, A4[::-1])))


def head_length(width: float) -> float:
    return 4.6 + 0.75 * width


def towards(start: Point, end: Point, distance: float) -> Point:
    share = distance / (math.dist(start, end) or 1)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def elbowed(link: Link, corners: list[Point], width: float) -> Stroke:
    """An arrow through the corners, which are rounded so that one can see which way a junction goes."""
    points = [*corners[:-1], towards(corners[-1], corners[-2], head_length(width) + width * 0.4)]
    curve = [points[0]]
    for i in range(1, len(points) - 1):
        before, corner, after = points[i - 1 : i + 2]
        room = math.dist(before, corner) / (1 + (i > 1)), math.dist(corner, after) / (1 + (i < len(points) - 2))
        radius = min(_CORNER, *room)
        begin, end = towards(corner, before, radius), towards(corner, after, radius)
        curve += [curve[-1], begin, begin, towards(corner, before, radius * 0.45)]
        curve += [towards(corner, after, radius * 0.45), end]
    return Stroke(link, [*curve, curve[-1], points[-1], points[-1]], corners[-1], width, corners)


def loop(link: Link, start: Point, end: Point, width: float) -> Stroke:
    """Over the top of a node, from left to right."""
    middle, top = (start[0] + end[0]) / 2, min(start[1], end[1]) - 9.5
    neck = (end[0] + 1.3, end[1] - head_length(width) * _LOOP_HEAD - width * 0.4)
    rising = [start, (start[0] - 3, start[1] - 4.5), (middle - 5, top), (middle, top)]
    return Stroke(link, [*rising, (middle + 3.5, top), (neck[0] + 0.9, neck[1] - 3.2), neck], end, width)
