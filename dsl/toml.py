"""TOML with positions: tomli gives the values, and a scan of the text it accepted gives their places."""

import re
from decimal import Decimal
from typing import Any

import tomli

from . import effort, limits
from .diagnostics import ModelError, refusal
from .located import Array, Scalar, Section, Text
from .source import Source, Span
from .toml_help import toml_error

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}|' + r"""'{3}.*?'{3,5}|""" + r'"(?:\\.|[^"\\\n])*+"|' + r"'[^'\n]*'"
_BLANK = re.compile(r"(?:\s+|#[^\n]*)*+")
_KEY = re.compile(rf"[ \t]*({_STRING}|[A-Za-z0-9_-]+)[ \t]*(\.?)", re.DOTALL)
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\n]*[^,\]}}#\s]", re.DOTALL)
_CHARACTER = re.compile(r"(\\[ \t]*\n\s*)|\\(?:x..|u....|U.{8}|.)|.", re.DOTALL)
# Comments and strings, which are left alone even if they are never closed; text in curly quotes; single characters.
_TOKEN = re.compile(
    r'(?P<kept>#[^\n]*|"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|' + r"'{3}.*?(?:'{3,5}|\Z)|"
    r'"(?:\\[^\n]|[^"\\\n])*+"|' + r"'[^'\n]*')|"
    r'(?P<curly>[“”„"][^“”„"\n]*+[“”"]|[‘’][^‘’\n]*+[‘’])|'
    r"(?P<open>[\"“„][^\n]*+)|\\[^\n]|[\[\]{}.,=\n\x1a]|[^\x00-\x7f]",
    re.DOTALL,
)
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff\x1a"


def parse_toml(source: Source) -> Section:
    text = _straightened(source)
    try:
        values = tomli.loads(text, parse_float=Decimal)
    except tomli.TOMLDecodeError as error:
        raise toml_error(source, text, error.pos, error.msg) from None
    except (ValueError, ArithmeticError):
        found = re.search(r"[0-9_]{1000}|[0-9][eE][-+]?[0-9_]{10}", text)
        raise _too_long(Span(source, *found.span()) if found else source.line_span(1)) from None
    return _Scanner(source, text).document(values)


def _straightened(source: Source) -> str:
    """The text with Word's quotes, minus signs and spaces made plain outside strings, each in its own place.

    Nesting is limited here too, before the parser recurses into it.
    """
    depth = dots = 0

    def plain(found: re.Match[str]) -> str:
        nonlocal depth, dots
        token = found[0]
        if found["curly"]:
            quote = "'" if token[0] in "‘’" else '"'
            return quote + token[1:-1] + quote
        if found["kept"] or found["open"] or token[0] == "\\":
            return '"' + token[1:] if token[0] in "“„" else token
        depth = max(depth + (token in "[{") - (token in "]}"), 0)
        dots = dots + 1 if token == "." else 0 if token.isascii() else dots
        if max(depth, dots) > limits.NESTING:
            message = f"{'keys' if dots else 'brackets'} are nested more than {limits.NESTING} deep"
            raise refusal("E106", message, Span(source, *found.span()), "look for a bracket that is not closed")
        return "-" if token in "−–" else " " if token != "\n" and (token.isspace() or token in _INVISIBLE) else token

    return _TOKEN.sub(plain, source.text)


def _too_long(span: Span) -> ModelError:
    return refusal("E106", "this number is too large, too small or too long", span, "write it with fewer digits")


class _Scanner:
    def __init__(self, source: Source, text: str) -> None:
        self.source, self.text, self.at = source, text, 0

    def document(self, values: dict[str, Any]) -> Section:
        root = Section()
        root.span = self.source.line_span(1)
        section, plain = root, values
        while self._peek():
            if self._peek() == "[":
                section, plain = self._header(root, values)
            else:
                self._pair(section, plain)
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
            if len(raw) > limits.NAME_LENGTH:
                message = f"this name is longer than {limits.NAME_LENGTH} characters"
                raise refusal("E106", message, Span(self.source, *match.span(1)), "shorten it, and give it a `label`")
            name = tomli.loads(f"k = {raw}")["k"] if "\\" in raw else raw[1:-1] if raw[0] in "\"'" else raw
            keys.append(self._string(name, *match.span(1)))
            if not match[2]:
                return keys

    def _pair(self, section: Section, plain: dict[str, Any]) -> None:
        *path, last = self._keys()
        self.at += 1
        section, plain = _descend(section, plain, path)
        section[last] = self._value(plain[last])

    def _value(self, plain: Any) -> Any:
        effort.spend(5)
        opener, start = self._peek(), self.at
        if opener not in "[{":
            end = self._take(_SCALAR).end()
            if isinstance(plain, str):
                return self._string(plain, start, end)
            if end - start > 2 * limits.EXPONENT:
                raise _too_long(Span(self.source, start, end))
            return Scalar(plain, Span(self.source, start, end))
        made = Array() if opener == "[" else Section()
        self.at += 1
        while self._peek() not in "]}":
            if isinstance(made, Array):
                made.append(self._value(plain[len(made)]))
            else:
                self._pair(made, plain)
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
