"""One text for each error and warning code. It feeds `sojourn explain` and docs/errors.md."""

import textwrap
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ...dsl.diagnostics import UsageError, suggest

_HEAD = "[model]\ncycles = 10\n"
_STATE = "[states.well]\nstart = 1\nabsorbing = true\n"
_WIDTH = 100


@dataclass(frozen=True, repr=False)
class Explanation:
    """In `example`, lines that begin with `-` are in the wrong model only, and those with `+` in the right one."""

    code: str
    title: str
    text: str
    example: str
    files: Mapping[str, str] = field(default_factory=dict)

    @property
    def wrong(self) -> str:
        """A whole model that gets this code, given `files` beside it."""
        return _completed(self._without("+"))

    @property
    def right(self) -> str:
        """The same model, put right."""
        return _completed(self._without("-"))

    @property
    def paragraphs(self) -> list[str]:
        return [" ".join(paragraph.split()) for paragraph in self.text.strip().split("\n\n")]

    def _without(self, mark: str) -> list[str]:
        return [line for line in self.example.splitlines() if not line.startswith(mark)]

    def __repr__(self) -> str:
        parts = [f"{self.code}: {self.title}", *(textwrap.fill(text, _WIDTH) for text in self.paragraphs)]
        parts += [f"With {name}:\n\n{textwrap.indent(text.rstrip(), '    ')}" for name, text in self.files.items()]
        for heading, other in (("Wrong", "+"), ("Right", "-")):
            lines = (f"  {' ' if line[0] == ' ' else '>'} {line[2:]}" for line in self._without(other))
            parts.append("\n".join([f"{heading}:", "", *lines]))
        return "\n\n".join(parts)

    def to_markdown(self) -> str:
        parts = [f"### {self.code}", f"**{self.title}.**", *(textwrap.fill(text, 120) for text in self.paragraphs)]
        parts += [f"With `{name}`:\n\n```text\n{text.rstrip()}\n```" for name, text in self.files.items()]
        return "\n\n".join([*parts, f"```diff\n{self.example.rstrip()}\n```"])


def _completed(lines: list[str]) -> str:
    """An example leaves out the opening lines and the one state that it has no need to show."""
    part = "".join(f"{line[2:]}\n" for line in lines)
    whole = part if "[model]" in part else f"{_HEAD}\n{part}"
    whole = whole if part.startswith("format") else f"format = 1\n\n{whole}"
    return whole if "[states" in part else f"{whole}\n{_STATE}"


@cache
def catalogue() -> dict[str, Explanation]:
    """Every code, in order."""
    entries: dict[str, Any] = {}
    for path in Path(__file__).parent.glob("*.toml"):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return {code: Explanation(code, **entries[code]) for code in sorted(entries)}


def explain(code: str) -> Explanation:
    """What an error or warning code means, with a wrong and a right example."""
    known = catalogue()
    found = known.get(code.strip().upper())
    if found is None:
        raise UsageError(f"there is no code `{code}`; {suggest(code, known, '`sojourn explain` lists them')}")
    return found


def manual() -> str:
    """The text of docs/errors.md."""
    entries = catalogue().values()
    opening = (
        "# Errors and warnings\n\n"
        "<!-- Generated from compiler/catalogue by `sojourn explain --format markdown`. -->\n\n"
        "An error (E) stops a model from running. A warning (W) comes from `sojourn check`, and can be\n"
        "[silenced with a reason](checking.md#silencing-a-warning). `sojourn explain E203` prints one entry.\n"
        "In each example, the lines marked `-` are wrong and those marked `+` put them right."
    )
    index = "\n".join(
        ["| Code | Meaning |", "|---|---|", *(f"| [{e.code}](#{e.code.lower()}) | {e.title} |" for e in entries)]
    )
    parts = [opening, index]
    for letter, heading in (("E", "## Errors"), ("W", "## Warnings")):
        parts += [heading, *(entry.to_markdown() for entry in entries if entry.code.startswith(letter))]
    return "\n\n".join(parts) + "\n"
