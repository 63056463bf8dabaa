"""TOML with positions: tomli gives the values, and a scan of the text it accepted gives their places."""

import re
from decimal import Decimal
from typing import Any

import tomli

from . import limits
from .diagnostics import refusal
from .located import Array, Scalar, Section, Text
from .source import Source, Span

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}|' + r"'''.*?'{3,5}|" + r'"(?:\\.|[^"\\])*"|' + r"'[^']*'"
_BLANK = re.compile(r"(?:\s+|#[^\n]*)*")
_KEY = re.compile(rf"[ \t]*({_STRING}|[A-Za-z0-9_-]+)[ \t]*(\.?)", re.DOTALL)
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\n]*[^,\]}}#\s]", re.DOTALL)
_CHARACTER = re.compile(r"(\\[ \t]*\n\s*)|\\(?:x..|u....|U.{8}|.)|.", re.DOTALL)


def parse_toml(source: Source) -> Section:
    try:
        values = tomli.loads(source.text, parse_float=Decimal)
    except tomli.TOMLDecodeError as error:
        at = min(error.pos, len(source.text.rstrip()))
        raise refusal("E101", f"this is not valid TOML: {error.msg}", Span(source, at, at + 1)) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise refusal("E106", "a value is nested too deeply or is too long", source.line_span(1)) from None
    return _Scanner(source).document(values)


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source, self.text, self.at = source, source.text, 0

    def document(self, values: dict[str, Any]) -> Section:
        root = Section()
        root.span = self.source.line_span(1)
        section, plain = root, values
        while self._peek():
            if self._peek() == "[":
                section, plain = self._header(root, values)
            else:
                self._pair(section, plain, 0)
        return root

    def _peek(self) -> str:
        self._take(_BLANK)
        return self.text[self.at : self.at + 1]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self.text, self.at)
        assert match, "tomli accepted this text"
        self.at = match.end()
        return match

    def _header(self, root: Section, values: dict[str, Any]) -> tuple[Section, dict[str, Any]]:
        brackets = 2 if self.text.startswith("[[", self.at) else 1
        self.at += brackets
        *path, last = self._keys()
        self.at += brackets
        parent, plain = _descend(root, values, path)
        if brackets == 2:
            entries = parent.setdefault(last, Array())
            entries.append(Section())
            entries.span = entries[-1].span = last.span
        return _descend(parent, plain, [last])

    def _keys(self) -> list[Text]:
        keys = []
        while True:
            match = self._take(_KEY)
            raw = match[1]
            name = tomli.loads(f"k = {raw}")["k"] if "\\" in raw else raw[1:-1] if raw[0] in "\"'" else raw
            keys.append(self._string(name, *match.span(1)))
            if not match[2]:
                return keys

    def _pair(self, section: Section, plain: dict[str, Any], depth: int) -> None:
        *path, last = self._keys()
        self.at += 1
        section, plain = _descend(section, plain, path)
        section[last] = self._value(plain[last], depth)

    def _value(self, plain: Any, depth: int) -> Any:
        opener, start = self._peek(), self.at
        if opener not in "[{":
            end = self._take(_SCALAR).end()
            if isinstance(plain, str):
                return self._string(plain, start, end)
            return Scalar(plain, Span(self.source, start, end))
        if depth > limits.NESTING:
            message = f"brackets are nested more than {limits.NESTING} deep"
            raise refusal("E106", message, Span(self.source, start, start + 1))
        made = Array() if opener == "[" else Section()
        self.at += 1
        while self._peek() not in "]}":
            if isinstance(made, Array):
                made.append(self._value(plain[len(made)], depth + 1))
            else:
                self._pair(made, plain, depth + 1)
            if self._peek() == ",":
                self.at += 1
        self.at += 1
        made.span = Span(self.source, start, self.at)
        return made

    def _string(self, value: str, start: int, end: int) -> Text:
        quote = self.text[start]
        if quote in "\"'":
            width = 3 if self.text.startswith(quote * 3, start) else 1
            start, end = start + width, end - width
            start += width == 3 and self.text[start] == "\n"
        offsets = None
        if end - start != len(value):
            offsets = [found.start() for found in _CHARACTER.finditer(self.text, start, end) if not found[1]] + [end]
        return Text.at(value, Span(self.source, start, end), offsets)


def _descend(section: Section, plain: Any, keys: list[Text]) -> tuple[Section, Any]:
    for key in keys:
        if key not in section:
            section[key] = Section()
            section[key].span = key.span
        inner, plain = section[key], plain[key]
        if isinstance(inner, Array):
            inner, plain = inner[-1], plain[len(inner) - 1]
        section = inner
    return section, plain
