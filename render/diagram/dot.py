"""A scene as DOT, with a position for everything, so that any Graphviz draws the same figure."""

import re

import graphviz

from ...analysis.diagram.chart import Node
from .legend import FROM_FRAME
from .look import LINE, Look
from .scene import Border, Box, Point, Scene, Shape, Stroke, Words
from .text import SHIFT, SIZE, SMALL, Run, line_width

FONT = "Arial,Liberation Sans,Helvetica"


def _number(value: float) -> str:
    return f"{round(value, 2) + 0.0:g}"


def _label(text: str, end: str = "\\n") -> str:
    """Graphviz reads backslashes and entities in a label, and `<...>` as HTML. None of that may happen to a user's."""
    lines = text.replace("&", "&amp;").replace("\\", "\\\\").replace('"', "&quot;").split("\n")
    label: str = graphviz.nohtml(end.join(lines) + end * (end == "\\l"))
    return label


class Dot:
    """Each thing's `id` is its kind and its number in the scene: node0, frame0, edge0, words0."""

    def __init__(self, scene: Scene, look: Look) -> None:
        self._scene, self._look, self._bounds = scene, look, scene.bounds
        self._names: dict[str, str] = {}
        self._frames = {border.frame.key: (i, border.frame) for i, border in enumerate(scene.borders)}
        self._dot = graphviz.Digraph("model")

    def source(self) -> str:
        dot, scene = self._dot, self._scene
        dot.attr(layout="nop2", notranslate="true", pad="0", margin="0", outputorder="nodesfirst")
        dot.attr("node", fontname=FONT, fontsize=_number(SIZE), fixedsize="true", margin="0", label="")
        for i, corner in enumerate((self._bounds.grown(-0.5)[:2], self._bounds.grown(-0.5)[2:])):
            dot.node(f"corner {i}", style="invis", **self._at(Box.at(*corner, 1, 1)))  # these set the margins
        for i, border in sorted(enumerate(scene.borders), key=lambda item: not item[1].frame.group):
            self._border(i, border)
        for i, shape in enumerate(scene.shapes):
            self._shape(i, shape)
        for i, words in enumerate(scene.all_words()):
            self._words(i, words)
        for i, stroke in enumerate(scene.strokes):
            self._stroke(i, stroke)
        source: str = dot.source
        return source

    def _point(self, point: Point) -> str:
        return f"{_number(point[0] - self._bounds.left)},{_number(self._bounds.bottom - point[1])}"

    def _box(self, box: Box) -> str:
        return f"{self._point((box.left, box.bottom))},{self._point((box.right, box.top))}"

    def _at(self, box: Box) -> dict[str, str]:
        return {"pos": self._point(box.centre), "width": f"{box.width / 72:.4f}", "height": f"{box.height / 72:.4f}"}

    def _border(self, i: int, border: Border) -> None:
        paint = self._look.theme.frame
        with self._dot.subgraph(name=f"cluster_{i}") as cluster:
            cluster.attr(id=f"frame{i}", bb=self._box(border.box), color=paint.line, penwidth="0.6")
            cluster.attr(style="filled", fillcolor=paint.fill if border.frame.group else "#ffffff")

    def _name(self, node: Node) -> str:
        name = re.sub(r"\W+", "_", node.key).strip("_") or "state"
        while name in self._names.values():
            name += "_"
        return self._names.setdefault(node.key, name)

    def _shape(self, i: int, shape: Shape) -> None:
        node, look, box = shape.node, self._look, shape.box
        paint, form = look.paint(node), look.form(node)
        styles = ["filled", *["rounded"] * (form == "rounded")]
        styles += ["dashed"] * (node.mark == "removed" or node.kind == "anyone")
        style = {"shape": "ellipse" if form == "oval" else "box", "style": ",".join(styles), "color": paint.line}
        if node.folded:
            behind = Box(box.left - 2.5, box.top + 2.5, box.right - 2.5, box.bottom + 2.5)
            self._dot.node(
                f"stack {i}", id=f"stack{i}", fillcolor=paint.fill, penwidth=str(LINE), **self._at(behind), **style
            )
        self._dot.node(
            f"sample {i}" if shape.sample else self._name(node),
            _label(str(shape.text)),
            id=f"node{i}",
            fillcolor=paint.fill,
            fontcolor=paint.text,
            penwidth=_number(look.outline(node)),
            **self._at(box),
            **style,
        )
        if node.tunnel:
            style["style"] = "rounded" if form == "rounded" else "solid"
            self._dot.node(f"rim {i}", id=f"rim{i}", penwidth="0.5", **self._at(box.grown(-2.2)), **style)

    def _words(self, i: int, words: Words) -> None:
        text, box = words.text, words.box
        self._dot.node(
            f"words {i}",
            "" if text.styled else _label(str(text), "\\l" if words.align == "left" else "\\n"),
            id=f"words{i}",
            shape="none",
            fontname=f"{FONT} Bold" if text.bold else None,
            fontsize=None if text.size == SIZE else _number(text.size),
            fontcolor=self._look.theme.frame.text if text.bold else None,
            **self._at(box),
        )
        # Graphviz's own indices are full size and run into the next line, so each run is set by itself.
        for row, line in enumerate(text.lines if text.styled else ()):
            x = box.left if words.align == "left" else box.centre[0] - line_width(line) * text.size / 2
            y = box.centre[1] + text.leading * (row - (len(text.lines) - 1) / 2)
            for place, run in enumerate(line):
                self._run(f"run {i} {row} {place}", run, x, y, text.size)
                x += line_width([run]) * text.size

    def _run(self, name: str, run: Run, left: float, y: float, size: float) -> None:
        y += size * (SHIFT[run.style] + 0.35 * (1 - SMALL) if run.style in SHIFT else 0)
        width = line_width([run]) * size
        self._dot.node(
            name,
            _label(run.text),
            id="run0",
            shape="none",
            fontname=f"{FONT} Italic" if run.style == "italic" else None,
            fontsize=_number(size * (SMALL if run.style in SHIFT else 1)),
            **self._at(Box.at(left + width / 2, y, max(width, 1), 1)),
        )

    def _stroke(self, i: int, stroke: Stroke) -> None:
        link, extras = stroke.link, {}
        ends = []
        for side, key, point in (("ltail", link.tail, stroke.curve[0]), ("lhead", link.head, stroke.tip)):
            if stroke.sample:
                ends.append(f"{side} {i}")
                self._dot.node(ends[-1], style="invis", **self._at(Box.at(*point, 1, 1)))
            elif key in self._frames:
                number, frame = self._frames[key]
                ends.append(self._names[frame.nodes[0]])
                extras[side] = f"cluster_{number}"
            else:
                ends.append(self._names[key])
            if key in self._frames or key == FROM_FRAME:
                colour = self._look.colour(link)
                spot = self._at(Box.at(*point, *[2.6 + stroke.width] * 2))
                self._dot.node(
                    f"{side} dot {i}",
                    id=f"dot{side}{i}",
                    shape="ellipse",
                    style="filled",
                    penwidth="0",
                    color=colour,
                    **spot,
                )
        self._dot.edge(
            *ends,
            id=f"edge{i}",
            pos=" ".join([f"e,{self._point(stroke.tip)}", *map(self._point, stroke.curve)]),
            color=self._look.colour(link),
            penwidth=_number(stroke.width),
            arrowsize=_number(stroke.head / 10),
            style="dashed" if link.mark == "removed" else None,
            **extras,
        )
