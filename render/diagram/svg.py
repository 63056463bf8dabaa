"""Making Graphviz's SVG fit to embed: named parts, true indices, and no reference to anything outside."""

import json
import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from .scene import Box, Scene
from .text import SHIFT, SMALL, Text, clean

_NAMESPACE = "http://www.w3.org/2000/svg"
_FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"


def finish_svg(drawn: bytes, scene: Scene, title: str, prefix: str) -> bytes:
    """Ids begin with `prefix`, so that several figures can share a page."""
    root = ElementTree.fromstring(drawn)
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{_NAMESPACE}}}")
    root.attrib.update({"xmlns": _NAMESPACE, "role": "img", "font-family": _FONT})
    root.insert(0, _title(title or "State diagram"))
    ids = {shape.node.key: f"{prefix}-node{i}" for i, shape in enumerate(scene.shapes)}
    ids |= {border.frame.key: f"{prefix}-frame{i}" for i, border in enumerate(scene.borders)}
    words, bounds = scene.all_words(), scene.bounds
    canvas = next(root.iter("g"))
    for group in [canvas, *canvas.findall("g")]:
        found = re.fullmatch(r"([a-z]+)(\d+)", group.attrib.pop("id", ""))
        kind, i = (found[1], int(found[2])) if found else ("", 0)
        texts = group.findall("text")
        colour = texts[0].get("fill", "#000000") if texts else ""
        for child in [*group.findall("title"), *texts]:
            group.remove(child)
        group.set("class", {"graph": "graph", "words": "words"}.get(kind, "ornament"))
        if kind == "node" and not (shape := scene.shapes[i]).sample:
            group.attrib.update({"id": ids[shape.node.key], "class": "node", "data-places": _json(shape.node.places)})
            group.insert(0, _title(shape.node.label))
            _write(group, shape.text, shape.box, "centre", colour, bounds)
        elif kind == "frame":
            frame = scene.borders[i].frame
            group.attrib.update({"id": ids[frame.key], "class": "cluster"})
            group.set("data-nodes", " ".join(ids[key] for key in frame.nodes))
        elif kind == "edge" and not scene.strokes[i].sample:
            link = scene.strokes[i].link
            group.attrib.update({"class": "edge", "data-from": ids[link.tail], "data-to": ids[link.head]})
            group.set("data-pairs", _json(link.pairs))
        elif kind == "words":
            _write(group, words[i].text, words[i].box, words[i].align, colour, bounds)
        elif kind == "run":
            canvas.remove(group)
        elif kind != "graph":
            group.set("pointer-events", "none")
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=False)) + b"\n"


def _json(value: object) -> str:
    return clean(json.dumps(value, ensure_ascii=False))


def _title(text: str) -> Element:
    title = Element("title")
    title.text = clean(text)
    return title


def _write(group: Element, text: Text, box: Box, align: str, colour: str, bounds: Box) -> None:
    """Graphviz places each run by this machine's fonts. One element a line lets the reader's own fonts decide."""
    x = (box.left if align == "left" else box.centre[0]) - bounds.left
    for i, line in enumerate(text.lines):
        y = box.centre[1] - bounds.bottom + 0.35 * text.size + text.leading * (i - (len(text.lines) - 1) / 2)
        element = SubElement(group, "text", x=f"{x:.2f}", y=f"{y:.2f}", fill=colour)
        element.attrib.update({"font-size": f"{text.size:g}", "text-anchor": "start" if align == "left" else "middle"})
        if text.bold:
            element.set("font-weight", "bold")
        if not text.styled:
            element.text = line[0].text
            continue
        level = 0.0
        for run in line:
            span, shift = SubElement(element, "tspan"), SHIFT.get(run.style, 0) * text.size
            span.text = run.text
            if shift != level:
                span.set("dy", f"{shift - level:.2f}")
            if run.style:
                span.set(*(("font-size", f"{text.size * SMALL:.1f}") if shift else ("font-style", "italic")))
            level = shift
