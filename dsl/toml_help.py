"""What to type instead, for a line that is not valid TOML."""

import re

from .diagnostics import ModelError, refusal
from .expression_help import number_help
from .source import Source, Span

_LONGEST = 2_000  # characters of a line that are looked at
_QUOTED = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'""")
_KEY = r"""(?:"[^"]*"|[\w-]+)"""
_PAIR = re.compile(rf"(?:^|[{{,])\s*({_KEY}(?:\.{_KEY})*)\s*=[ \t]*")
_NEXT_PAIR = re.compile(rf"(?<![=<>!]){_KEY}\s*=(?!=)")
_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?"
_BOOLEANS = {"true": "true", "yes": "true", "false": "false", "no": "false"}
_CLOSERS = {"{": "}", "[": "]"}

Advice = tuple[str, int, int, str]  # the message, where in the line it starts and ends, and the help


def toml_error(source: Source, text: str, at: int, reason: str) -> ModelError:
    """`text` is the source as the parser saw it, and `reason` what it said about position `at`."""
    at = min(at, len(text.rstrip()))
    start = max(text.rfind("\n", 0, at) + 1, at - _LONGEST // 2)
    line, column = text[start : start + _LONGEST].partition("\n")[0], at - start
    if re.match("Cannot|Duplicate", reason):
        advice: Advice | None = _repeated(text[:start], line, column, reason)
    else:
        advice = _in_string(line, column, reason) or _in_line(line, column)
    if advice is None and (opened := _unclosed(text, at)) is not None:
        begins, line_number = text.rfind("\n", 0, opened) + 1, Span(source, opened, opened).line
        if advice := _in_line(text[begins : begins + _LONGEST].partition("\n")[0], _LONGEST, continued=True):
            start = begins
        else:
            message = f"a comma is missing before this, or the `{text[opened]}` on line {line_number} is not closed"
            help = f"separate its entries with commas, and close it with {_CLOSERS[text[opened]]}"
            advice = message, column, column + 1, help
    help = 'each line is a [header], or name = value, with text and expressions in "quotes"; comments begin with #'
    message, first, last, help = advice or (f"this is not valid TOML: {reason}", column, column + 1, help)
    return refusal("E101", message, Span(source, start + first, start + max(last, first + 1)), help)


def _masked(line: str) -> str:
    """The line with the insides of its strings blanked out."""
    return _QUOTED.sub(lambda found: '"' + "_" * (len(found[0]) - 2) + '"', line)


def _unclosed(text: str, at: int) -> int | None:
    """Where the innermost bracket that is open at `at` stands."""
    opened, start = [], text.rfind("\n", 0, max(at - 10 * _LONGEST, 0)) + 1
    for line in text[max(start, at - 11 * _LONGEST) : at].split("\n") if at - start < 11 * _LONGEST else ():
        for found in re.finditer(r"[\[\]{}]", _masked(line[:_LONGEST]).partition("#")[0]):
            if found[0] in _CLOSERS:
                opened.append(start + found.start())
            elif opened:
                opened.pop()
        start += len(line) + 1
    return opened[-1] if opened else None


def _repeated(before: str, line: str, column: int, reason: str) -> Advice:
    masked = _masked(line)
    if header := re.match(r"\s*(\[[^#]*\])", masked):
        first, last = header.span(1)
        help = "put its keys under one header"
    else:
        pairs = [pair for pair in _PAIR.finditer(masked) if pair.start(1) <= column]
        named = [pair for pair in pairs if repr(line[slice(*pair.span(1))].strip('"')) in reason]
        inline = "inline" in reason or masked[column:].partition("#")[0].strip()
        first, last = (named or pairs)[-1 if inline else 0].span(1) if pairs else (column, column + 1)
        help = "keep one, or give the other a name of its own"
    written = line[first:last]
    earlier = [
        found.start() for found in re.finditer(rf"^[ \t]*{re.escape(written)}[ \t]*(?:=|#|$)", before, re.MULTILINE)
    ]
    where = (
        f"; the first is on line {before.count(chr(10), 0, earlier[-1]) + 1}"
        if earlier and "inline" not in reason
        else ""
    )
    return f"`{written}` is written twice{where}", first, last, help


def _in_string(line: str, column: int, reason: str) -> Advice | None:
    if re.search("Unescaped|hex value|Escaped character", reason):
        first = line.rfind('"', 0, max(line.rfind("\\", 0, column), 0)) + 1
        written = line[first:].partition('"')[0]
        spelt = re.sub(r"\\+", "/", written)
        help = f'for a path write "{spelt}", which works on Windows too; in other text, double the backslash'
        return "inside double quotes, a backslash changes the letter after it", first, first + len(written), help
    if reason.startswith(("Illegal character", "Found invalid character")) and line[column : column + 1]:
        return f"there is an invisible character (U+{ord(line[column]):04X}) here", column, column + 1, "delete it"
    if re.match("Illegal character|Unterminated|Found invalid|Expected \"'", reason):
        first = max(line.rfind(quote, 0, column + 1) for quote in "\"'")
        help = 'close it with a straight quote on the same line; text of several lines goes between """ and """'
        return "a quote is not closed", max(first, 0), len(line), help
    return None


def _in_line(line: str, column: int, continued: bool = False) -> Advice | None:
    """`continued` marks a line whose fault showed only on a later one."""
    masked = _masked(line)
    indent, code = len(line) - len(line.lstrip()), masked.partition("#")[0].rstrip()
    if line.lstrip().startswith("```"):
        return "this line is a code fence, not part of the model", indent, len(line), "delete it, and the closing one"
    if re.match(r"\s*(//|;|--|%|/\*)", line):
        return "this is not a comment", indent, len(line), "begin a comment with #"
    if header := re.match(r"\s*\[+[^\W\d][^=,]*\]\s*(?=[^\W\d])", code):
        return "a header stands alone on its line", header.end(), len(code), "move this to the next line"
    if re.match(r"\s*\[+\s*[^\W\d]", code) and "=" not in code and "," not in re.sub(r"\w\[.*?\]", "", code):
        return _in_header(line, code, indent)
    if not continued and (advice := _in_key(line, code, column)):
        return advice
    pairs = [pair for pair in _PAIR.finditer(masked[: len(code) + 1]) if pair.end() <= column]
    for pair in reversed(pairs):
        # The `=` of a named argument, as in beta(a=1, b=2), is not that of a key.
        depth = masked.count("(", 0, pair.start(1)) - masked.count(")", 0, pair.start(1))
        if depth <= 0:
            return _in_value(line, masked, pair, column)
    return None


def _in_header(line: str, code: str, indent: int) -> Advice:
    brackets = 2 if code.lstrip().startswith("[[") else 1
    inner = line[indent + brackets : len(code)]
    while inner.endswith("]") and inner.count("]") > inner.count("["):
        inner = inner[:-1]
    parts = [_spelt_key(part) for part in re.findall(r'(?:"[^"]*"|\[[^\]]*\]|[^.])+', inner)]
    return "this header is not valid", indent, len(code), f"write {'[' * brackets}{'.'.join(parts)}{']' * brackets}"


def _spelt_key(key: str) -> str:
    key = key.strip()
    if "[" not in key and not key.startswith('"'):
        key = re.sub(r"\s+", "_", key)
    return key if re.fullmatch(r'[A-Za-z0-9_-]+|"[^"]*"', key) else '"' + key.replace('"', "") + '"'


def _in_key(line: str, code: str, column: int) -> Advice | None:
    for found in re.finditer(r"(?:^|[{,])\s*((?:[^\W\d]|\")(?:[^={},\[\]()]|\[[^\[\]=]*\])*)(=?)", code):
        first, last = found.start(1), found.start(1) + len(found[1].rstrip())
        if not first <= column <= found.end(1) or code.count("[", 0, first) > code.count("]", 0, first):
            continue
        key = line[first:last]
        if found[2]:
            spelt = ".".join(map(_spelt_key, re.findall(r'(?:"[^"]*"|\[[^\]]*\]|[^.])+', key.rstrip(": "))))
            if spelt == key:
                return None
            return f"`{key}` can't be a key as it stands", first, last, f"write {spelt} = ..."
        if parts := re.match(rf"({_KEY})(?:\s*:\s*|\s*<-\s*|\s+)(\S.*)", line[first : last if first else len(code)]):
            help = f"write {parts[1]} = {_spelt_value(parts[2])}" + ("" if first else ", or begin a comment with #")
            return "an `=` is missing here", first, last, help
    return None


def _in_value(line: str, masked: str, pair: re.Match[str], column: int) -> Advice | None:
    key, first = line[slice(*pair.span(1))], pair.end()
    inline = masked.count("{", 0, first) > masked.count("}", 0, first)
    if masked[first : first + 1] == "#" and (inline or not masked[first + 1 :].strip()):
        return "`#` begins a comment", first, first + 1, f'for what is left of the row, write {key} = "rest"'
    last = _value_end(masked, first, inline=inline)
    value, shape = line[first:last], masked[first:last]
    if not value:
        return f"`{key}` has no value", *pair.span(1), f"write one on the same line, as in {key} = 0.25"
    if column > last + 1:
        return None
    if key == "range" and (ends := re.fullmatch(rf"\[\s*({_NUMBER})\s*(?:-|–|to)\s*({_NUMBER})\s*\]", value)):
        return "a comma separates the ends of a range", first, last, f"write range = [{ends[1]}, {ends[2]}]"
    if ";" in shape and (shape[0] == "[" or (inline and "(" not in shape) or shape.endswith(";")):
        at = first + shape.index(";")
        return "`;` separates nothing here", at, at + 1, "use commas between entries, and nothing at the end of a line"
    if (other := _NEXT_PAIR.search(shape, 1)) and shape[0] not in "[{" and "(" not in shape[: other.start()]:
        help = "put a comma before it" if inline else "put it on a line of its own"
        return "another key begins here", first + other.start(), first + other.end(), help
    if shape[0] == "[" and shape.endswith("]") and not re.search(r"[\[{]", shape[1:]):
        if comma := re.search(r"(?<![\w.])[0-9]+,0[0-9]+", shape):
            return "a number can't hold a comma", first + comma.start(), first + comma.end(), number_help(comma[0])
        items = [line[first + 1 + item.start() : first + 1 + item.end()] for item in re.finditer("[^,]+", shape[1:-1])]
        spelt = ", ".join(_spelt_value(word) for item in items for word in _words(item))
        return "this list is not valid", first, last, f"write {key} = [{spelt}]"
    if shape[0] in "[{":
        return None
    if re.fullmatch(r"-?[0-9][0-9.]*(,[0-9]+)+(\.[0-9]+)?", value):
        return "a number can't hold a comma", first, last, number_help(value)
    if shape[0] == '"':
        return (
            "the text ends before this",
            column,
            last,
            "inside double quotes, use single ones, as in \"stage == 'IV'\"",
        )
    if value in ("C", "c") and inline:
        return f"`{value}` needs quotes", first, last, f'for what is left of the row, write {key} = "rest"'
    spelt = _spelt_value(value)
    return (
        f"`{value}` {'needs quotes' if spelt[0] in chr(34) + chr(39) else 'is not valid'}",
        first,
        last,
        f"write {key} = {spelt}",
    )


def _words(item: str) -> list[str]:
    return item.split() if re.fullmatch(rf"\s*({_NUMBER}\s+)+{_NUMBER}\s*", item) else [item] if item.strip() else []


def _value_end(masked: str, first: int, *, inline: bool) -> int:
    depth = 0
    for at in range(first, len(masked)):
        character = masked[at]
        in_number = masked[at - 1].isdigit() and re.match(r",[0-9]+(?!\w*\s*=)", masked[at : at + 40])
        if character == "#" or (inline and not depth and character in ",}" and not in_number):
            return first + len(masked[first:at].rstrip())
        depth = max(depth + (character in "([{") - (character in ")]}"), 0)
    return max(len(masked.rstrip()), first)


def _spelt_value(value: str) -> str:
    value = value.strip().lstrip("= ") or value.strip()
    if value.lower() in _BOOLEANS:
        return _BOOLEANS[value.lower()]
    if _QUOTED.fullmatch(value) or value[0] in "[{":
        return value
    bare = (
        re.sub(r"^[$€£¥] ?| ?[$€£¥]$|(?<=[0-9])[ ,](?=[0-9]{3}(?![0-9]))", "", value)
        if re.search("[$€£¥ ]", value)
        else value
    )
    if found := re.fullmatch(r"(-?)(?=.?[0-9])([0-9]*)(?:[.,]([0-9]*))?", bare):
        return f"{found[1]}{found[2].lstrip('0') or 0}" + (f".{found[3]}" if found[3] else "")
    return '"' + value.replace('"', "'").replace("\\", "/") + '"'
