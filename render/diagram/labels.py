"""Finding room for each arrow's label, beside a part of the arrow that is its own."""

import math
from collections.abc import Iterator, Mapping
from itertools import count, pairwise, product
from string import ascii_lowercase

import numpy

from ...analysis.diagram.chart import Link
from .merit import Array
from .scene import Box, Point, Scene, Stroke, Words, towards
from .text import Run, Text

_CLEAR, _STEP = 2.0, 4.0


def letters() -> Iterator[str]:
    return ("".join(word) for length in count(1) for word in product(ascii_lowercase, repeat=length))


def letter_text(letter: str) -> Text:
    return Text(((Run(letter, "italic"),),))


def place_labels(scene: Scene, texts: Mapping[Link, Text | None]) -> int:
    """Give arrows their labels, or a letter of the key for a text that is None or finds no room.

    Returns how many labels had to become letters, counting ten for a letter that is itself in the way of something.
    """
    fixed = [shape.box.grown(3 * shape.node.folded) for shape in scene.shapes] + [w.box for w in scene.all_words()]
    fixed += [side.grown(0.2) for border in scene.borders for side in border.box.sides()]
    lines = [numpy.array(stroke.boxes) for stroke in scene.strokes]
    taken, misses = numpy.array(fixed), 0
    waiting = []
    for i, stroke in enumerate(scene.strokes):
        if stroke.link in texts:
            others = numpy.concatenate([numpy.zeros((0, 4)), *lines[:i], *lines[i + 1 :]])
            waiting.append((stroke, others, numpy.concatenate([others, lines[i]])))
    waiting.sort(key=lambda item: sum(math.dist(*piece) for piece in pairwise(item[0].corners)))
    keyed = set()
    for stroke, others, every in waiting:
        for text in filter(None, (texts[stroke.link], letter_text("m" if len(waiting) <= 26 else "mm"))):
            box, clashes = _best(stroke, text, numpy.concatenate([taken, every]), others)
            if not clashes:
                break
            misses += 1 if text is texts[stroke.link] else 10
        if text is not texts[stroke.link]:
            keyed.add(stroke.link)
        stroke.label, taken = Words(box, text), numpy.concatenate([taken, [box.grown(1)]])
    given: dict[object, str] = {}
    names = letters()
    labelled = [(stroke, stroke.label.box) for stroke in scene.strokes if stroke.label and stroke.link in keyed]
    for stroke, box in sorted(labelled, key=lambda item: (round(item[1].top / 30), item[1].left)):
        if stroke.link.captions not in given:
            given[stroke.link.captions] = next(names)
            scene.key.append((given[stroke.link.captions], stroke.link))
        stroke.label = Words(box, letter_text(given[stroke.link.captions]))
    return misses


def _best(stroke: Stroke, text: Text, obstacles: Array, others: Array) -> tuple[Box, bool]:
    """The best place, and whether even that is in the way of something or could belong to another arrow."""
    options = list(_places(stroke, text.width, text.height - 1.5))
    boxes = numpy.array([box for box, _, _ in options])
    anchors = numpy.array([(*anchor, *anchor) for _, anchor, _ in options])
    reach = numpy.array([[*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)]])
    obstacles, others = (found[_distances(reach, found)[0] < 8] for found in (obstacles, others))
    clashes = (_distances(boxes, obstacles) < _CLEAR - 0.3).sum(axis=1)
    crowding = numpy.zeros(len(options))
    if len(others):
        clashes += _distances(anchors, others).min(axis=1) < 0.1
        crowding = 12 * numpy.maximum(7 - _distances(boxes, others).min(axis=1), 0)
    best = int((1e4 * clashes + crowding + numpy.array([cost for _, _, cost in options])).argmin())
    return options[best][0], bool(clashes[best])


def _distances(boxes: Array, others: Array) -> Array:
    across, down = (
        numpy.maximum(boxes[:, i, None] - others[:, i + 2], others[:, i] - boxes[:, i + 2, None]) for i in (0, 1)
    )
    distances: Array = numpy.maximum(across, down)
    return distances


def _places(stroke: Stroke, width: float, height: float) -> Iterator[tuple[Box, Point, float]]:
    """Boxes beside the arrow, each with the point that it is next to and its cost."""
    if not stroke.corners:
        reach = Box.around(stroke.boxes)
        x, apex = reach.centre[0], (reach.centre[0], reach.top)
        for y in (reach.top + height / 2 - 1, reach.top - 1):
            yield Box.at(reach.right + _CLEAR + width / 2, y, width, height), apex, 2
            yield Box.at(reach.left - _CLEAR - width / 2, y, width, height), apex, 1
        for shift in (0, -width / 3, width / 3):
            yield Box.at(x + shift, reach.top - _CLEAR - height / 2, width, height), apex, abs(shift) / 2
        return
    gone = 0.0
    for a, b in pairwise(stroke.corners):
        length = math.dist(a, b)
        step = max(_STEP, length / 24)
        for shift in (i * step for i in range(-int(length / 2 / step), int(length / 2 / step) + 1)):
            x, y = anchor = towards(a, b, length / 2 + shift)
            for side, extra in product((-1, 1), (0, 1.8)):
                off = side * (stroke.width / 2 + _CLEAR + extra)
                level = a[1] == b[1]
                centre = (x, y + off + side * height / 2) if level else (x - off - side * width / 2, y)
                overhang = max(abs(shift) + (width if level else height) / 2 - length / 2, 0)
                yield (
                    Box.at(*centre, width, height),
                    anchor,
                    0.05 * gone + 0.2 * abs(shift) + side + extra + 2 * overhang,
                )
        gone += length
