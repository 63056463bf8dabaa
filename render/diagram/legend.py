"""What stands under a figure: the key to lettered arrows, the symbols that it uses, and its notes."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...analysis.diagram.chart import Chart, Link, Node
from .formula import caption_text
from .labels import letter_text
from .look import SIGNS, Look
from .scene import Box, Scene, Shape, Words, elbowed, loop
from .text import Run, Text, clean, wrap, wrap_runs

_NARROWEST, _SAMPLE, _ROW = 335.0, 20.0, 15.0
FROM_FRAME = "[frame]"


def add_legend(scene: Scene, chart: Chart, look: Look, symbols: bool) -> None:
    """Without `symbols` only the key is added, since letters mean nothing without it."""
    bounds = scene.bounds.grown(-3)
    left, width, y = bounds.left, max(bounds.width, _NARROWEST), bounds.bottom + 12
    for letter, link in scene.key:
        text = caption_text(link.captions, width - 14, run_on=True)
        first = letter_text(letter)
        scene.words.append(Words(Box(left, y, left + first.width, y + text.height / len(text.lines)), first, "left"))
        scene.words.append(Words(Box(left + 14, y, left + 14 + text.width, y + text.height), text, "left"))
        y += text.height + 2.5
    y += 5 * bool(scene.key)
    x = left
    entries = list(_entries(chart, look)) if symbols else []
    for sample, meaning in entries:
        text = wrap(meaning, width - _SAMPLE - 4)
        if sample is None:  # a heading, which begins a row
            y += _ROW * (x > left)
            scene.words.append(Words(Box(left, y + 0.2, left + text.width, y + 0.2 + text.height), text, "left"))
            x = left + text.width + 6
            continue
        if x > left and x + _SAMPLE + 4 + text.width > left + width:
            x, y = left, y + _ROW
        _add_sample(scene, look, sample, Box(x, y, x + _SAMPLE, y + 10))
        x += _SAMPLE + 4
        scene.words.append(Words(Box(x, y + 0.2, x + text.width, y + 0.2 + text.height), text, "left"))
        x, y = (x + text.width + 12, y) if len(text.lines) < 2 else (left + width, y + text.height - 10)
    y += _ROW * bool(entries)
    if chart.notes and symbols:
        text = Text(tuple(wrap_runs([Run(clean(" ".join(chart.notes)).replace("\n", " "))], width)))
        scene.words.append(Words(Box(left, y, left + text.width, y + text.height), text, "left"))


def _add_sample(scene: Scene, look: Look, sample: Node | Link, box: Box) -> None:
    middle = box.centre[1]
    if isinstance(sample, Node):
        scene.shapes.append(Shape(sample, box, Text(), sample=True))
        return
    if sample.tail == sample.head:
        stroke = loop(sample, (box.left + 6, box.bottom), (box.left + 13.5, box.bottom), look.width(sample))
    else:
        stroke = elbowed(sample, [(box.left, middle), (box.right, middle)], look.width(sample))
    scene.strokes.append(replace(stroke, sample=True))


def _entries(chart: Chart, look: Look) -> Iterator[tuple[Node | Link | None, str]]:
    nodes, links = chart.nodes, chart.links
    state, arrow = Node(key="", label="", kind="state"), Link(tail="tail", head="head")
    kinds = {node.kind for node in nodes}
    symbols: list[tuple[bool, Node | Link, str]] = [
        ("state" in kinds, state, "State"),
        (any(node.start for node in nodes) and not look.marked, replace(state, start=True), "Starting point"),
        (any(node.tunnel for node in nodes), replace(state, tunnel=True), "Tunnel: time in the state matters"),
        (any(node.folded for node in nodes), replace(state, folded=True), "Several of one family"),
        ("event" in kinds, replace(state, kind="event"), "Event, passed within a cycle" if not chart.tree else "Event"),
        ("dead" in kinds, replace(state, kind="dead"), "Death"),
        (any(link.tail == link.head for link in links), replace(arrow, head="tail"), "May stay"),
        (any(link.death for link in links) and not look.marked, replace(arrow, death=True), "To death"),
    ]
    frames = {frame.key for frame in chart.frames}
    symbols += [
        (any(link.tail in frames for link in links), replace(arrow, tail=FROM_FRAME), "From each state in the frame"),
        (any(link.head in frames for link in links), replace(arrow, head=FROM_FRAME), "To each state in the frame"),
    ]
    yield from ((sample, meaning) for used, sample, meaning in symbols if used)
    for mark, meaning in chart.meanings:
        if any(link.mark == mark for link in links):
            yield replace(arrow, mark=mark), SIGNS[mark] + meaning
        elif any(node.mark == mark for node in nodes):
            yield replace(state, mark=mark), SIGNS[mark] + meaning
    if look.most_flow > 0:
        top = 10.0 ** math.floor(math.log10(look.most_flow) + 0.05)
        yield None, "Moves per 1,000 people, over the whole run:"
        for flow in (top / 100, top / 10, top):
            yield replace(arrow, flow=flow), f"{flow * 1000:,.10g}"
