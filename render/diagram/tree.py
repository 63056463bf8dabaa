"""The layout of a pathway: trees that read from left to right, with each branch's label above it."""

from collections.abc import Mapping

from ...analysis.diagram.chart import Chart, Link
from .look import Look
from .scene import Box, Scene, Shape, Words, elbowed
from .text import Text

_FORK, _BETWEEN_LEAVES, _BETWEEN_TREES = 9.0, 3.0, 5.0


class Trees:
    def __init__(self, chart: Chart, look: Look, texts: Mapping[Link, Text], wrap_at: float) -> None:
        self._look, self._texts = look, texts
        self._nodes = {node.key: node for node in chart.nodes}
        self._out: dict[str, list[Link]] = {key: [] for key in self._nodes}
        depths = dict.fromkeys(self._nodes, 0)
        for link in chart.links:
            self._out[link.tail].append(link)
            depths[link.head] = depths[link.tail] + 1
        self._depths = depths
        self._words = {key: look.text(n, wrap_at * (1 if self._out[key] else 2.4)) for key, n in self._nodes.items()}
        self._sizes = {key: look.size(node, self._words[key]) for key, node in self._nodes.items()}
        self._sizes.update({key: (9, 9) for key, node in self._nodes.items() if node.kind == "decision"})
        self._sizes.update({key: (w, h - 2.5) for key, (w, h) in self._sizes.items() if not self._out[key]})

        # Inner nodes of one depth share a width. Leaves do too, and may reach under the next column.
        levels = range(max(depths.values()) + 1)
        self._widths = {
            (depth, inner): max(
                (self._sizes[k][0] for k in depths if (depths[k], bool(self._out[k])) == (depth, inner)), default=0
            )
            for depth in levels
            for inner in (True, False)
        }
        self._lefts = [0.0]
        for depth in levels[1:]:
            label = max((text.width for link, text in texts.items() if depths[link.head] == depth), default=0)
            self._lefts.append(self._lefts[-1] + self._widths[depth - 1, True] + _FORK + label + 17)
        self._boxes: dict[str, Box] = {}
        self._floor = 0.0

    def scene(self) -> Scene:
        for key, depth in self._depths.items():
            if not depth:
                self._stack(key, 0)
                self._floor += _BETWEEN_TREES
        scene = Scene([Shape(node, self._boxes[key], self._words[key]) for key, node in self._nodes.items()])
        for link in (link for links in self._out.values() for link in links):
            tail, head = self._boxes[link.tail], self._boxes[link.head]
            start, end, fork = (tail.right, tail.centre[1]), (head.left, head.centre[1]), tail.right + _FORK
            bends = [(fork, start[1]), (fork, end[1])] if abs(start[1] - end[1]) > 0.01 else []
            stroke = elbowed(link, [start, *bends, end], self._look.width(link))
            if text := self._texts.get(link):
                box = Box(fork + 5, end[1] - 1.5 - text.height, fork + 5 + text.width, end[1] - 1.5)
                stroke.label = Words(box, text, "left")
            scene.strokes.append(stroke)
        return scene

    def _stack(self, key: str, label: float) -> None:
        """Put a subtree under what has been drawn, with room above its root for a label of this height."""
        ceiling, height, links = self._floor, self._sizes[key][1], self._out[key]
        y = ceiling + max(height / 2, label + 1.5)
        known = set(self._boxes)
        for link in links:
            self._stack(link.head, self._texts[link].height if link in self._texts else 0)
        if links:
            levels = [self._boxes[link.head].centre[1] for link in links]
            middle = levels[len(levels) // 2] if len(levels) % 2 else (levels[0] + levels[-1]) / 2
            drop = max(y - middle, 0)
            for below in self._boxes.keys() - known:
                box = self._boxes[below]
                self._boxes[below] = box._replace(top=box.top + drop, bottom=box.bottom + drop)
            y, self._floor = middle + drop, self._floor + drop
        left, width = self._lefts[self._depths[key]], self._widths[self._depths[key], bool(links)]
        self._boxes[key] = Box(left, y - height / 2, left + width, y + height / 2)
        self._floor = max(self._floor, y + height / 2 + _BETWEEN_LEAVES)
