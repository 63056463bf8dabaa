"""Errors and warnings: what is wrong, where, and what to do about it."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from .source import Span

_SHOWN_WIDTH = 160
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Diagnostic:
    """One fault. Codes that begin with E are errors, those with W warnings."""

    code: str
    message: str
    span: Span
    label: str = ""
    notes: tuple[str, ...] = ()
    help: str = ""
    witness: dict[str, Any] | None = None

    @property
    def severity(self) -> Literal["error", "warning"]:
        return "error" if self.code.startswith("E") else "warning"

    @property
    def file(self) -> str:
        return self.span.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def to_dict(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity,
            "message": self.message,
            "file": self.file,
            "line": self.line,
            "column": self.column,
            "source_line": self.span.line_text,
            "label": self.label,
            "notes": list(self.notes),
            "help": self.help,
            "witness": self.witness,
        }

    def __str__(self) -> str:
        margin = " " * len(str(self.line))
        lines = [f"{self.severity}[{self.code}]: {self.message}"]
        if self.span.source.text:
            lines += [f"{margin}--> {self.file}:{self.line}:{self.column}", f"{margin} |", *self._excerpt(margin)]
        elif self.file:
            lines.append(f"{margin}--> {self.file}")
        lines += [f"{margin} = {note}" for note in self.notes]
        if self.help:
            lines.append(f"{margin} = help: {self.help}")
        return printable("\n".join(lines))

    def _excerpt(self, margin: str) -> list[str]:
        text, at = self.span.line_text.replace("\t", " "), self.column - 1
        if at > _SHOWN_WIDTH - 20:
            text, at = "..." + text[at - 60 :], 63
        if len(text) > _SHOWN_WIDTH:
            text = text[:_SHOWN_WIDTH] + "..."
        carets = "^" * max(1, min(self.span.end - self.span.start, len(text) - at))
        return [f"{self.line} | {text}".rstrip(), f"{margin} | {' ' * at}{carets} {self.label}".rstrip()]


def printable(text: str) -> str:
    """Text without the control characters by which a stranger's model could drive a terminal."""
    return _CONTROL.sub("\ufffd", text)


class ModelError(Exception):
    """The model, or what was asked of it, is wrong. `diagnostics` says how and where."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class UsageError(ValueError):
    """A request names something that the model lacks, or an option has an impossible value."""


class Findings:
    """Collects diagnostics, so that all of them are reported in one go."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, Span, str], Diagnostic] = {}

    def add(
        self,
        code: str,
        message: str,
        span: Span,
        *,
        label: str = "",
        notes: Iterable[str] = (),
        help: str = "",
        witness: dict[str, Any] | None = None,
    ) -> None:
        self.extend([Diagnostic(code, message, span, label, tuple(notes), help, witness)])

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        for found in diagnostics:
            self._found.setdefault((found.code, found.span, found.message), found)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Errors before warnings, each in the order of their files."""
        return sorted(self._found.values(), key=lambda d: (d.severity, d.file, d.span.start))

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    def raise_errors(self) -> None:
        if self.errors:
            raise ModelError(self.diagnostics)


def refusal(code: str, message: str, span: Span, help: str = "") -> ModelError:
    """The exception for one fault after which nothing more can be checked."""
    return ModelError([Diagnostic(code, message, span, help=help)])


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """Help for a misspelt word: the nearest known one, else `otherwise`, else the choices."""
    choices = {str(name).casefold(): str(name) for name in known}
    for nearest in difflib.get_close_matches(word.casefold()[:200], choices, n=1, cutoff=0.6):
        return f"did you mean `{choices[nearest]}`?"
    return otherwise or (f"choose from {listed(choices.values())}" if choices else "")


def listed(names: Iterable[str], limit: int = 12) -> str:
    quoted = [f"`{name}`" for name in names]
    return ", ".join(quoted[:limit]) + (f" and {len(quoted) - limit} more" if len(quoted) > limit else "")
