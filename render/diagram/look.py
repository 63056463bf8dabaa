"""How things look: themes, the sizes of nodes and the widths of arrows."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...analysis.diagram.chart import Chart, Link, Mark, Node
from .scene import Box, Point
from .text import Text, wrap

LINE, _WIDEST = 0.7, 4.5
SIGNS: dict[Mark | None, str] = {"added": "+\u00a0", "removed": "−\u00a0", "changed": "Δ\u00a0", None: ""}


class Paint(NamedTuple):
    fill: str
    line: str
    text: str = "#000000"


@dataclass(frozen=True)
class Theme:
    state: Paint
    dead: Paint
    frame: Paint
    arrow: str
    death: str
    marks: dict[Mark, Paint]


_WHITE = Paint("#ffffff", "#333333")
_MUTED = Paint("#f0f0f0", "#808080")  # what is not marked, in a figure with marks
# The colours are Okabe and Ito's blue, vermilion, green and orange, with tints of them.
THEMES = {
    "colour": Theme(
        state=Paint("#d6e8f5", "#1f5f8b"),
        dead=Paint("#444444", "#222222", "#ffffff"),
        frame=Paint("#f7f7f4", "#b5b5ad", "#444444"),
        arrow="#333333",
        death="#d55e00",
        marks={
            "added": Paint("#cfe6f5", "#0072b2"),
            "removed": Paint("#ffffff", "#d55e00"),
            "changed": Paint("#fcebc4", "#c98a00"),
        },
    ),
    "grey": Theme(
        state=Paint("#dddddd", "#333333"),
        dead=Paint("#333333", "#111111", "#ffffff"),
        frame=Paint("#f8f8f8", "#b5b5b5", "#444444"),
        arrow="#111111",
        death="#929292",
        marks={
            "added": Paint("#c8c8c8", "#000000"),
            "removed": Paint("#ffffff", "#000000"),
            "changed": Paint("#e2e2e2", "#444444"),
        },
    ),
}


class Look:
    def __init__(self, chart: Chart, theme: str, shape: str) -> None:
        self.theme, self._shape = THEMES[theme], shape
        self.marked = any(node.mark for node in chart.nodes) or any(link.mark for link in chart.links)
        self.most_flow = max((link.flow or 0 for link in chart.links), default=0)

    def paint(self, node: Node) -> Paint:
        if node.mark:
            return self.theme.marks[node.mark]
        if node.kind == "state":
            return _MUTED if self.marked else self.theme.state
        paint = _WHITE if node.kind in ("event", "anyone") else self.theme.dead
        return paint._replace(line=_MUTED.line) if self.marked else paint

    def outline(self, node: Node) -> float:
        heavy = node.mark == "added" if self.marked else node.start
        return 1.7 if heavy else 1.1 if node.mark else LINE

    def colour(self, link: Link) -> str:
        if self.marked:
            return self.theme.marks[link.mark].line if link.mark else "#999999"
        return self.theme.death if link.death else self.theme.arrow

    def width(self, link: Link) -> float:
        if link.flow is not None and self.most_flow:
            return max(_WIDEST * math.sqrt(max(link.flow, 0) / self.most_flow), 0.35)
        return {"added": 1.9, "changed": 1.15, "removed": 0.9, None: LINE}[link.mark]

    def form(self, node: Node) -> str:
        return {"event": "oval", "anyone": "rounded", "decision": "box"}.get(node.kind, self._shape)

    def text(self, node: Node, width: float) -> Text:
        width = max(width, 58) if node.kind == "anyone" and node.note else width
        width *= 0.85 if self.form(node) == "oval" else 1
        text = wrap(SIGNS[node.mark] + node.label + (node.sign and f"\u00a0{node.sign}"), width)
        note = node.note if node.kind == "anyone" else f"({node.note})"
        return replace(text, lines=text.lines + wrap(note, width).lines) if node.note else text

    def size(self, node: Node, text: Text) -> tuple[float, float]:
        rim = 4 * node.tunnel
        if self.form(node) != "oval":
            return text.width + 10.5 + rim, text.height + 7 + rim
        # The narrowest ellipse of this height that holds the corners of every line.
        height, count = text.height * 1.25 + 10, len(text.lines)
        width = 0.0
        for i, line in enumerate(text.lines):
            reach = (abs(i - (count - 1) / 2) + 0.4) * text.height / count / (height / 2)
            width = max(width, (replace(text, lines=(line,)).width + 5) / math.sqrt(1 - reach**2))
        return width + rim, height + rim

    def edge(self, node: Node, box: Box, at: float, outward: tuple[int, int]) -> Point:
        """Where the outline is met by a line that leaves the node at `at` on the other axis."""
        (x, y), (dx, dy) = box.centre, outward
        reach, half, off = (box.width / 2, box.height / 2, at - y) if dx else (box.height / 2, box.width / 2, at - x)
        if self.form(node) == "oval":
            reach *= math.sqrt(max(1 - (off / half) ** 2, 0))
        elif self.form(node) == "rounded":
            radius = min(12, box.width / 3, box.height / 3)  # as Graphviz has it
            reach -= radius - math.sqrt(radius**2 - min(max(abs(off) - half + radius, 0), radius) ** 2)
        return (x + dx * reach, at) if dx else (at, y + dy * reach)
