"""The layered layout: Graphviz's `dot` places the nodes and curves the arrows. It copes with any size."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import graphviz

from ...analysis.diagram.chart import Chart, Frame, Link
from .engine import laid_out
from .labels import letter_text, letters
from .look import Look
from .puzzle import ends_of, progress
from .scene import Border, Box, Point, Scene, Shape, Stroke, Words
from .text import Text, wrap

_MANY = 150  # arrows; beyond this `dot` is told to try less hard


def _blank(text: Text) -> str:
    """A label that takes the room of a text whatever fonts the machine has."""
    size = f'WIDTH="{round(text.width) + 4}" HEIGHT="{round(text.height) + 2}"'
    return f'<<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0" FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>>'


def _point(written: str) -> Point:
    x, y = written.split(",")[-2:]
    return float(x), -float(y)


def _cleared(border: Border, scene: Scene) -> Words | None:
    """`dot` draws arrows through a title, so it is slid along its frame to where there are fewest."""
    if not (title := border.title):
        return None
    boxes = [box for stroke in scene.strokes for box in stroke.boxes if box.meets(border.box)]
    shifts = range(0, max(int(border.box.right - title.box.right), 1), 4)
    tried = [title.box._replace(left=title.box.left + shift, right=title.box.right + shift) for shift in shifts]
    return replace(title, box=min(tried, key=lambda box: sum(map(box.meets, boxes))))


class Layers:
    def __init__(self, chart: Chart, look: Look, texts: Mapping[Link, Text | None]) -> None:
        self._chart, self._look = chart, look
        self._ends = ends_of(chart)
        self._texts = [look.text(node, 72) for node in chart.nodes]
        self._titles = [wrap(frame.label, 130, bold=True) for frame in chart.frames]
        self._key = list(zip(letters(), (link for link, text in texts.items() if not text), strict=False))
        self._labels = {link: text for link, text in texts.items() if text}
        self._labels |= {link: letter_text(letter) for letter, link in self._key}
        along = progress(chart)
        self._backwards = {
            link for link in chart.links if along[self._ends[link.tail][0]] > along[self._ends[link.head][0]]
        }

    def scene(self, direction: str) -> Scene:
        chart, scene = self._chart, Scene(key=list(self._key))
        laid = laid_out(self._source(direction))
        for i, (node, text) in enumerate(zip(chart.nodes, self._texts, strict=True)):
            found = laid[f"n{i}"]
            box = Box.at(*_point(found["pos"]), 72 * float(found["width"]), 72 * float(found["height"]))
            scene.shapes.append(Shape(node, box, text))
        for i, (frame, text) in enumerate(zip(chart.frames, self._titles, strict=True)):
            found = laid[f"cluster{i}"]
            left, bottom, right, top = map(float, found["bb"].split(","))
            title = Words(Box.at(*_point(found["lp"]), text.width, text.height), text, "left") if frame.label else None
            scene.borders.append(Border(frame, Box(left, -top, right, -bottom), title))
        for i, link in enumerate(chart.links):
            found = laid[f"e{i}"]
            tip, *curve = map(_point, found["pos"].split(";")[0].split())
            stroke = Stroke(link, curve[::-1] if link in self._backwards else curve, tip, self._look.width(link))
            if label := self._labels.get(link):
                stroke.label = Words(Box.at(*_point(found["lp"]), label.width, label.height), label)
            scene.strokes.append(stroke)
        scene.borders = [replace(border, title=_cleared(border, scene)) for border in scene.borders]
        return scene

    def _source(self, direction: str) -> str:
        chart, look = self._chart, self._look
        dot = graphviz.Digraph(node_attr={"label": "", "fixedsize": "true"}, edge_attr={"arrowsize": "0.5"})
        dot.attr(rankdir="LR" if direction == "right" else "TB", nodesep="0.2", ranksep="0.32")
        dot.attr(compound="true", newrank="true", labeljust="l")
        if len(chart.links) > _MANY:
            dot.attr(nslimit="2", nslimit1="2", mclimit="0.3")
        for i, (node, text) in enumerate(zip(chart.nodes, self._texts, strict=True)):
            width, height = look.size(node, text)
            shape = "ellipse" if look.form(node) == "oval" else "box"
            dot.node(f"n{i}", shape=shape, width=f"{max(width, 50) / 72:.3f}", height=f"{max(height, 24) / 72:.3f}")
        grouped = {key for frame in chart.frames if frame.group for key in frame.nodes}
        for frame in chart.frames:
            if frame.group or frame.nodes[0] not in grouped:
                dot.subgraph(self._cluster(frame))
        clusters = {frame.key: f"cluster{i}" for i, frame in enumerate(chart.frames)}
        for i, link in enumerate(chart.links):
            tail, head = (link.head, link.tail) if link in self._backwards else (link.tail, link.head)
            extras = {side: clusters[key] for side, key in (("ltail", tail), ("lhead", head)) if key in clusters}
            extras |= {"label": _blank(self._labels[link])} if link in self._labels else {}
            extras |= {"dir": "back"} if link in self._backwards else {}
            dot.edge(f"n{self._ends[tail][-1]}", f"n{self._ends[head][0]}", id=f"e{i}", **extras)
        self._hint(dot)
        source: str = dot.source
        return source

    def _cluster(self, frame: Frame) -> graphviz.Digraph:
        number = self._chart.frames.index(frame)
        cluster = graphviz.Digraph(f"cluster{number}")
        cluster.attr(label=_blank(self._titles[number]) if frame.label else "", margin="6")
        for inner in self._chart.frames if frame.group else ():
            if not inner.group and inner.nodes[0] in frame.nodes:
                cluster.subgraph(self._cluster(inner))
        for i in self._ends[frame.key]:
            cluster.node(f"n{i}")
        return cluster

    def _hint(self, dot: graphviz.Digraph) -> None:
        for members in self._chart.hints.same_rank:
            with dot.subgraph(graph_attr={"rank": "same"}) as rank:
                for i in members:
                    rank.node(f"n{i}")
        # Unseen arrows from the ends of the course put the deaths beyond them all.
        nodes, links = self._chart.nodes, self._chart.links
        deaths = [i for i, node in enumerate(nodes) if node.kind == "dead"]
        onwards = [link for link in links if link.tail != link.head and not link.death and link not in self._backwards]
        going_on = {i for link in onwards for i in self._ends[link.tail]}
        ends = [i for i, node in enumerate(nodes) if node.kind in ("state", "event") and i not in going_on]
        for end, death in product(ends, deaths):
            dot.edge(f"n{end}", f"n{death}", id="unseen", style="invis", weight="0")
