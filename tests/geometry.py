"""What is wrong with a drawn figure, judged from the coordinates that Graphviz gives when it reads the DOT."""

import json
from itertools import combinations, pairwise

import numpy

from sojourn.render.diagram.engine import rendered


class Laid:
    """Boxes are (left, bottom, right, top), and arrows are arrays of points."""

    def __init__(self, diagram):
        scene, read = diagram.picture.scene, json.loads(rendered(diagram.render("dot").decode(), "json0"))
        items = {item.get("id"): item for item in [*read["objects"], *read.get("edges", [])]}
        self.nodes = {s.node.key: _box(items[f"node{i}"]) for i, s in enumerate(scene.shapes) if not s.sample}
        self.samples = [_box(items[f"node{i}"]) for i, shape in enumerate(scene.shapes) if shape.sample]
        self.words = [(str(words.text), _box(items[f"words{i}"])) for i, words in enumerate(scene.all_words())]
        self.frames = {
            border.frame: tuple(map(float, items[f"frame{i}"]["bb"].split(",")))
            for i, border in enumerate(scene.borders)
        }
        self.arrows = {s.link: _points(items[f"edge{i}"]) for i, s in enumerate(scene.strokes) if not s.sample}

    def centre(self, key):
        left, bottom, right, top = self.nodes[key]
        return round((left + right) / 2, 1), round((bottom + top) / 2, 1)

    def crossings(self):
        """The places at which an upright piece of an arrow passes through a level piece of another."""
        pieces = [piece for points in self.arrows.values() for piece in _straights(points)]
        level = [(min(a[0], b[0]), max(a[0], b[0]), a[1]) for a, b in pieces if abs(a[1] - b[1]) < 0.01]
        upright = [(min(a[1], b[1]), max(a[1], b[1]), a[0]) for a, b in pieces if abs(a[0] - b[0]) < 0.01]
        return {
            (round(x), round(y))
            for left, right, y in level
            for low, high, x in upright
            if left + 1 < x < right - 1 and low + 1 < y < high - 1
        }

    def jogs(self):
        """The arrows that step aside by less than half a node's height, and go on as before."""
        found = []
        for link, points in self.arrows.items():
            pieces = [(a, b) for a, b in _straights(points) if min(abs(b - a)) < 0.01 and max(abs(b - a)) > 0.01]
            lines = [(tuple(numpy.sign((b - a).round(2))), a) for a, b in pieces]
            for i, (way, at) in enumerate(lines):
                aside = [abs(other - at)[int(way[0] != 0)] for onward, other in lines[i + 1 : i + 3] if onward == way]
                found += [(link.tail, link.head) for step in aside if 1 < step < 12]
        return found


def _box(item):
    (x, y), width, height = map(float, item["pos"].split(",")), 36 * float(item["width"]), 36 * float(item["height"])
    return x - width, y - height, x + width, y + height


def _points(edge):
    tip, *controls = (numpy.array(point.split(",")[-2:], dtype=float) for point in edge["pos"].split())
    points = []
    for i in range(0, len(controls) - 1, 3):
        a, b, c, d = controls[i : i + 4]
        t = numpy.linspace(0, 1, 8 + int(abs(d - a).sum()))[:, None]
        points.append((1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d)
    return numpy.concatenate([*points, [tip]])


def _straights(points):
    ways = numpy.sign(numpy.diff(points, axis=0).round(4))
    turns = [0, *(numpy.flatnonzero((ways[1:] != ways[:-1]).any(axis=1)) + 1), len(points) - 1]
    return [(points[i], points[j]) for i, j in pairwise(turns)]


def _meet(a, b):
    return min(a[2], b[2]) - max(a[0], b[0]) > 0.2 and min(a[3], b[3]) - max(a[1], b[1]) > 0.2


def _within(points, box, margin):
    return ((points > numpy.array(box[:2]) + margin) & (points < numpy.array(box[2:]) - margin)).all(axis=1)


def _holds(outer, inner):
    return _within(numpy.reshape(inner, (2, 2)), outer, 0).all()


def faults(diagram):
    laid = Laid(diagram)
    boxes = [*laid.nodes.items(), *laid.words, *(("a sample", box) for box in laid.samples)]
    found = [f"{a} overlaps {b}" for (a, one), (b, other) in combinations(boxes, 2) if _meet(one, other)]
    for shape in diagram.picture.scene.shapes:
        if shape.text.width > shape.box.width or shape.text.height > shape.box.height:
            found.append(f"the label of {shape.node.key} spills out")
    for frame, box in laid.frames.items():
        for key, node in laid.nodes.items():
            if not _holds(box, node) if key in frame.nodes else _meet(box, node):
                found.append(f"{key} is on the wrong side of {frame.key}")
        found += [f"{text} is on {frame.key}" for text, words in laid.words if _meet(box, words) != _holds(box, words)]
    for (a, one), (b, other) in combinations(laid.frames.items(), 2):
        if set(a.nodes).isdisjoint(b.nodes) and _meet(one, other):
            found.append(f"{a.key} overlaps {b.key}")
    ends = laid.nodes | {frame.key: box for frame, box in laid.frames.items()}
    for link, points in laid.arrows.items():
        name = f"the arrow from {link.tail} to {link.head}"
        others = [(key, box) for key, box in boxes if key not in (link.tail, link.head) or box != ends[key]]
        found += [f"{name} runs through {key}" for key, box in others if _within(points, box, 0.3).any()]
        if not (_within(points[:1], ends[link.tail], -1.5).all() and _within(points[-1:], ends[link.head], -1.5).all()):
            found.append(f"{name} doesn't reach them")
    return found
