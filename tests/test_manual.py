"""Runs every example in the README and the manual.

Each page runs from top to bottom in one empty folder. Options follow a fence's language, where readers don't see them.

    toml            A model, if it begins with `format`: written to model.toml, loaded and run. Anything else is a
                    fragment, which is laid over the page's model so far.
      over=NAME     Start from a fresh copy of this template or library model instead.
      gives=CODE    The model must get this error or warning, and is not kept.
    sh              Each `sojourn` and `cd` line is run.
      status=N      The exit status, if it is not 0.
    python          Run, in one namespace for the page.
    text output     Each line must be in what the example before it printed.
    ... file=NAME   Written to this file.
"""

import json
import os
import re
import shlex
import shutil
import webbrowser
from pathlib import Path

import pytest
import tomli
from markdown_it import MarkdownIt
from support import ROOT

import sojourn
from sojourn.authoring import TEMPLATES
from sojourn.cli.editor.server import Editor
from sojourn.models import FOLDER

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODEL = Path("model.toml")


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def laid_over(below, above, depth=3):
    """A section's entries gain keys, and a key that is repeated is replaced, as when a reader edits the file."""
    if isinstance(below, dict) and isinstance(above, dict) and depth:
        return below | {key: laid_over(below.get(key), value, depth - 1) for key, value in above.items()}
    return below + above if isinstance(below, list) and depth == 2 else above


def as_toml(value, top=True):
    if isinstance(value, dict):
        entries = [f"{as_toml(key)} = {as_toml(item, top=False)}" for key, item in value.items()]
        return "\n".join(entries) if top else f"{{ {', '.join(entries)} }}"
    if isinstance(value, list):
        return f"[{', '.join(as_toml(item, top=False) for item in value)}]"
    return json.dumps(value, ensure_ascii=False)


class Reader:
    """Does what a page tells its reader to do."""

    strict = False

    def __init__(self, cli, capsys):
        self.cli, self.capsys, self.printed, self.names = cli, capsys, "", {}

    def follow(self, info, text):
        language, *words = info.split() or [""]
        options = dict(word.partition("=")[::2] for word in words)
        if "file" in options:
            Path(options.pop("file")).write_text(text, encoding="utf-8")
        elif language in ("toml", "sh", "python", "text"):
            getattr(self, language)(text, **options)

    def toml(self, text, over=None, gives=None):
        if over:
            origin = TEMPLATES / over if (TEMPLATES / over).exists() else FOLDER / over
            shutil.copytree(origin, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
        if not re.match(r"(#.*\n|\s)*format\b", text):
            assert MODEL.exists(), "a fragment needs a whole model before it, or over=NAME"
            text = as_toml(laid_over(tomli.loads(MODEL.read_text(encoding="utf-8")), tomli.loads(text)))
        if gives:
            try:
                found = sojourn.loads(text).check().diagnostics
            except sojourn.ModelError as error:
                found = error.diagnostics
            assert gives in [diagnostic.code for diagnostic in found]
            self.printed = "\n".join(map(str, found))
        else:
            MODEL.write_text(text, encoding="utf-8")
            model = sojourn.load(MODEL)
            self.printed = model.run().to_text()
            assert not self.strict or model.check().diagnostics == []

    def sh(self, text, status="0"):
        self.printed = ""
        for line in text.replace("\\\n", " ").splitlines():
            match shlex.split(line, comments=True):
                case ["cd", folder]:
                    os.chdir(folder)
                case ["sojourn", *arguments, ">", file]:
                    Path(file).write_text(self.command(arguments, status), encoding="utf-8")
                case ["sojourn", *arguments]:
                    self.command(arguments, status)

    def command(self, arguments, status):
        ran = self.cli(*arguments)
        assert ran.status == int(status), f"sojourn {shlex.join(arguments)}\n{ran.out}{ran.err}"
        self.printed += ran.out + ran.err
        return ran.out

    def python(self, text):
        exec(text, self.names)
        self.printed = self.capsys.readouterr().out

    def text(self, text, output=None):
        for line in text.splitlines() if output is not None else ():
            assert " ".join(line.split()) in " ".join(self.printed.split()), f"{line}\nis not in\n{self.printed}"


@pytest.fixture
def reader(cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(webbrowser, "open", lambda url: None)
    monkeypatch.setattr(Editor, "serve", lambda self: None)  # it would wait for Ctrl+C
    return Reader(cli, capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page, reader):
    reader.strict = page.stem == "recipes"  # what beginners copy must raise no warning
    for block in (token for token in tokens(page) if token.type == "fence"):
        try:
            reader.follow(block.info, block.content)
        except Exception as error:
            error.add_note(f"in the example at {page.relative_to(ROOT)}:{block.map[0] + 1}")
            raise


@pytest.mark.parametrize(
    ("info", "text"),
    [
        ("toml", "format = 1\n[model]\ncycels = 1"),
        ("toml", "[parameters]\np = 1"),
        ("toml over=tree", "[parameters]\nprevalence = 2"),
        ("toml over=tree gives=E203", "[parameters]\nunused = 1"),
        ("sh", "sojourn run nothing_here"),
        ("python", "import sojourn\nsojourn.load('nothing_here')"),
        ("text output", "never printed"),
    ],
)
def test_a_wrong_example_is_caught(reader, info, text):
    with pytest.raises((AssertionError, sojourn.ModelError)):
        reader.follow(info, text)


def anchors(page):
    found = tokens(page)
    titles = [found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    parts = [part for token in tokens(page) for part in token.children or ()]
    links = [part.attrs.get("href") or part.attrs.get("src") for part in parts]
    broken = []
    for link in (link for link in links if link and ":" not in link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
