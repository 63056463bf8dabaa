"""Errors and warnings: what is wrong, where, and what to do about it."""

import difflib
import re
from bisect import bisect
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from . import limits
from .source import Span, whole_file

_SHOWN_WIDTH = 160
_LONGEST = 2_000  # characters of a message or a quoted line
_COMPARED = 300  # with more names than this, a misspelt one is compared with its neighbours only
_NEIGHBOURS = 15
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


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

    def __post_init__(self) -> None:
        for name in ("message", "help"):
            if len(text := getattr(self, name)) > _LONGEST:
                object.__setattr__(self, name, f"{text[: _LONGEST // 2]}...{text[-_LONGEST // 4 :]}")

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
            "source_line": self.span.line_text[:_LONGEST],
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
    """Collects diagnostics, so that all of them are reported in one go. Raises `ModelError` at too many errors."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, Span, str], Diagnostic] = {}
        self._errors = self._reports = 0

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
            key = (found.code, found.span, found.message)
            if found.severity == "error":
                # A family repeats one error for each member, and each repeat has cost a search for a suggestion.
                self._reports += 1
                self._errors += key not in self._found
                if self._errors > limits.ERRORS or self._reports > 5 * limits.ERRORS:
                    raise ModelError([*self.diagnostics, self._stopped(found.span)])
            self._found.setdefault(key, found)

    def _stopped(self, at: Span) -> Diagnostic:
        nowhere = whole_file(at.source.name)
        return Diagnostic("E106", "checking stopped at too many errors", nowhere, help="mend these, and check again")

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
    choices = tuple(known)
    if (nearest := _nearest(str(word), choices)) is not None:
        return f"did you mean `{nearest}`?"
    return otherwise or (f"choose from {listed(dict.fromkeys(choices))}" if choices else "")


@lru_cache(maxsize=8)
def _nearest(word: str, known: tuple[str, ...]) -> str | None:
    word, (choices, forwards, backwards) = word[:80].casefold(), _spellings(known)
    near = forwards
    if len(near) > _COMPARED:
        # A slip leaves a word's beginning or its end whole, so it sorts near the right one, forwards or backwards.
        near = _around(word, forwards) + [name[::-1] for name in _around(word[::-1], backwards)]
    close = difflib.get_close_matches(word, near, n=1, cutoff=0.6)
    close = close or [name for name in near if len(word) > 1 and name.startswith(f"{word} ")]
    return choices[close[0]] if close else None


@lru_cache(maxsize=2)
def _spellings(known: tuple[str, ...]) -> tuple[dict[str, str], list[str], list[str]]:
    choices = {str(name)[:80].casefold(): str(name) for name in known}
    return choices, sorted(choices), sorted(name[::-1] for name in choices)


def _around(word: str, names: list[str]) -> list[str]:
    at = bisect(names, word)
    return names[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]


def listed(names: Iterable[str], limit: int = 12) -> str:
    quoted = [f"`{name}`" for name in names]
    return ", ".join(quoted[:limit]) + (f" and {len(quoted) - limit} more" if len(quoted) > limit else "")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def chosen(name: str, known: Collection[str], what: str) -> str:
    """`name`, which a request gives for one of the model's strategies, say. Raises `UsageError` if it has none such."""
    if name not in known:
        raise UsageError(f"there is no {what} `{name}`; {suggest(str(name), known) or 'the model has none'}")
    return name
