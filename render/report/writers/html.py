"""One HTML file that needs nothing else, and whose policy lets it load nothing else."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path

import jinja2
from markupsafe import Markup

from ...mathematics.mathml import mathml
from ..document import Anchors, Block, Break, Document, Figure, Link, Math, Styled, Text, legible

_TEMPLATES = Path(__file__).parent.parent / "templates"
_TAGS = {"strong": "strong", "emphasis": "em", "code": "code", "note": "small", "subscript": "sub"}
_PLACES = re.compile(r'<g\b[^<>]*\sdata-places="([^"]*)"')


@dataclass(frozen=True)
class _Interactive:
    """A drawing set in the page, and what to show for each of its nodes, by the node's `data-places`."""

    svg: Markup
    choices: dict[str, Sequence[Block]]


def write_html(document: Document) -> str:
    anchors = Anchors(document)

    def link(target: str, content: str) -> str:
        anchor = anchors.find(target)
        hint = f' title="{escape(document.hints[target])}"' if target in document.hints else ""
        return f'<a href="#{anchor}"{hint}>{content}</a>' if anchor else content

    def inline(text: Text) -> str:
        match text:
            case str():
                return re.sub(r"(\w{14,}?_)(?=\w{4})", r"\1<wbr>", escape(text))  # a very long name may wrap
            case Styled(style, content):
                return f"<{_TAGS[style]}>{inline(content)}</{_TAGS[style]}>"
            case Link(target, content):
                return link(target, inline(content))
            case Math(line):
                return mathml(line, link)
            case Break():
                return "<br>"
        return "".join(map(inline, text))

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"inline": lambda text: Markup(inline(text)), "kind": lambda block: type(block).__name__}
    style, script = ((_TEMPLATES / name).read_text(encoding="utf-8") for name in ("report.css", "report.js"))
    style += f'@page {{ @bottom-left {{ content: "{_css_text(document.footer)}"; }} }}\n'
    page = environment.get_template("report.html.jinja").render(
        document=document,
        anchors=anchors,
        style=Markup(style),
        script=Markup(script),
        policy=f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}; "
        "base-uri 'none'; form-action 'none'",
        interactive=_interactive,
        address=_address,
    )
    return legible(page)


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _css_text(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9 .,]", lambda found: f"\\{ord(found[0]):06x} ", text)


def _address(figure: Figure) -> str:
    """As an image, a plot keeps its ids and styles to itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(figure.picture.render('svg')).decode()}"


def _interactive(figure: Figure) -> _Interactive:
    assert figure.choices
    svg = figure.picture.render("svg").decode()
    nodes = {written: json.loads(written) for written in map(unescape, _PLACES.findall(svg))}
    drawn = frozenset(place for places in nodes.values() for place in places)
    return _Interactive(Markup(svg), {key: figure.choices(places, drawn) for key, places in nodes.items() if places})
