"""What to type instead, for an expression in the habits of Excel, TreeAge, R or print."""

import re
from collections.abc import Sequence
from itertools import pairwise

from . import syntax
from .diagnostics import ModelError, refusal
from .located import Text
from .source import Span

_REST = 'write "rest" for what is left of the row'
_BY_TOKEN = {
    "=": "to compare two values, write `==`",
    ";": "separate arguments with commas, and write decimals with a point, as in if(age < 65, 0.5, 1)",
    "#": f"{_REST}; a comment goes after the closing quote",
    "%": "a percent sign follows a number, as in 3.5%; otherwise write x / 100, or mod(x, y) for a remainder",
    "&": "write `and`",
    "|": "write `or`",
    "!": "write `not x`, or `!=` for not equal",
    "~": "write `not x`; a distribution goes in a parameter's `dist`",
    "?": "write if(test, a, b)",
    ":": "list the values, as in [50, 51, 52], or write a test, as in 50 <= age <= 75",
    "{": "use round brackets",
    "±": 'give the value alone, and its spread beside it, as in { value = 10, dist = "normal(sd=2)" }',
    "√": "write sqrt(x)",
    "'": "close the quote",
    '"': "close the quote",
    ")": "remove this bracket, or put a value before it",
    "]": "remove this bracket, or put a value before it",
    "if": "write if(test, a, b)",
    "then": "write if(test, a, b)",
    "x": "to multiply, write *",
} | dict.fromkeys(
    "$€£¥", "write a number without its currency sign, and a parameter's name in place of a cell's address"
)
_OPERATORS = {"=<": "<=", "=>": ">=", "===": "==", "//": "floor(a / b)", "%%": "mod(a, b)"}
_NEAR = 40  # characters on each side of a fault that are looked at


def syntax_error(text: Text, at: int, found: str) -> ModelError:
    """`found` is what stands at `at`, and empty at the end."""
    if not text.strip(" ="):
        return refusal("E104", "this expression is empty", text.span, "write a number or an expression")
    if not found:
        unclosed = text.count("(") + text.count("[") > text.count(")") + text.count("]")
        help = "close the bracket" if unclosed else "finish it, as in `0.5 * p`"
        return refusal("E104", "this expression ends too soon", text.part(len(text), len(text)), help)
    return refusal("E104", f"`{found}` is not expected here", text.part(at, at + len(found)), _help(text, at, found))


def _help(text: str, at: int, found: str) -> str:
    before, after = text[max(at - _NEAR, 0) : at], text[at : at + _NEAR]
    for wrong, right in _OPERATORS.items():
        if wrong in before[-2:] + after[:2]:
            return f"write `{right}`"
    whole = re.search(r"(?<![\w.])[0-9][0-9.]*$", before)
    if whole and (rest := re.match(r",[0-9][0-9,]*", after)):
        return number_help(whole[0] + rest[0])
    if re.match(r"\s*if\s+[^(\s]", text, re.IGNORECASE):
        return _BY_TOKEN["if"]
    if found.lower() in ("and", "or", "not", "in") and not found.islower():
        return f"write `{found.lower()}` in small letters"
    if found in _BY_TOKEN:
        return _BY_TOKEN[found]
    if found == "[" and (column := re.search(r"\w+\.\w+$", before)):
        return f"look a value up with round brackets, as in {column[0]}(age)"
    if found == ",":
        return "a list goes in square brackets, as in [50, 53], and decimals are written with a point"
    if re.search(r"[0-9]\s$", before) and re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", found):
        return "write a number without spaces, as in 12000"
    if re.search(r"[\w)\]%]\s*$", before) and re.match(r"[\w(]|\.[0-9]", found):
        return "put an operator between the two, such as * to multiply; a name has no spaces, and a unit goes in `unit`"
    return "an expression is made of numbers, names, brackets and + - * / ^"


def number_help(written: str) -> str:
    """For a number with a comma in it."""
    plain, decimal = written.replace(",", ""), written.replace(".", "").replace(",", ".")
    if not re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", written):
        return f"write {decimal}, with a point"
    return f"write {plain}" + (
        f" or {decimal}, whichever is meant" if written.count(",") == 1 and "." not in written else ""
    )


def refuse_decimal_commas(items: Sequence[syntax.Node], *, function: str = "") -> None:
    """`min(0,5, p)` and `[0,5, 1,5]` are valid, but almost surely not what was meant."""
    if len(items) < 2:
        return
    source, start = items[0].span.source, items[0].span.start
    gaps = [(a.span.end, b.span.start) for a, b in pairwise(items)]
    spaced = any(source.text[end:following] != "," for end, following in gaps if following - end < 3)
    pointed = "." in source.text[start : items[-1].span.end]
    for end, following in gaps:
        whole = re.search(r"(?<![\w.])[0-9]+$", source.text[max(end - _NEAR, start) : end])
        rest = re.match(r",([0-9]+)(?![\w.])", source.text[end : end + _NEAR])
        if not whole or not rest or following != end + 1:
            continue
        padded = len(rest[1]) > 1 and rest[1][0] == "0"
        leads = whole[0] == "0" and end == start + 1 and len(items) == 2 and function not in ("", "min", "max")
        if padded or leads or (spaced and not pointed and function != "if"):
            written = whole[0] + rest[0]
            span = Span(source, end - len(whole[0]), end + len(rest[0]))
            help = f"{number_help(written)}; or, for two values, put a space after the comma"
            raise refusal("E104", f"`{written}` may be one number or two", span, help)
