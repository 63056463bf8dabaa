"""Parsing an expression. Text from a model is parsed here and never evaluated as Python."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, reduce
from importlib.resources import files
from itertools import accumulate
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from . import effort, limits, syntax
from .diagnostics import Findings, ModelError, refusal
from .expression_help import refuse_decimal_commas, syntax_error
from .located import Text
from .source import Span, detached

_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_COMPARISONS |= {"<>": "ne", "≠": "ne", "≤": "le", "≥": "ge"}
# One character for one, so that positions hold. Quoted text keeps its own characters.
_TYPOGRAPHY = str.maketrans("−–‑×·⋅∗÷⁄‘’“”\u200b\u2060\ufeff", "---****//''\"\"   ")
_PRINTED_RANGE = re.compile(r"(?<![\w.])[0-9.]++%?–[0-9.]+")
_LONGEST_CHAIN = 5
_SPLIT = "split it up under [define]"


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("expression.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", propagate_positions=True)


@lru_cache(maxsize=1024)  # the editor reads a model again at each keystroke
def _tree(text: str) -> Tree[Token]:
    return _parser().parse(text)


def parse_expression(text: Text, findings: Findings) -> syntax.Node:
    """The syntax tree of `text`, or `Broken` after reporting why there is none."""
    try:
        return _parse(text)
    except ModelError as error:
        findings.extend(error.diagnostics)
        return syntax.Broken(text.span)


def parse_detached(text: str, origin: str, findings: Findings) -> syntax.Node:
    """Parse an expression that comes from no file. `origin` names it in messages."""
    return parse_expression(Text.at(text, detached(text, origin)), findings)


def exact_number(written: str | int | Decimal, span: Span) -> Fraction:
    try:
        number = Decimal(written)
    except ArithmeticError:
        number = Decimal(f"1e{limits.EXPONENT + 1}")
    if not number.is_finite():
        raise refusal("E103", f"`{span.text}` is not a finite number", span, "write a number such as 0.25")
    if number and (abs(number.adjusted()) > limits.EXPONENT or len(number.as_tuple().digits) > limits.EXPONENT):
        help = f"keep between 1e-{limits.EXPONENT} and 1e{limits.EXPONENT}, with at most {limits.EXPONENT} digits"
        raise refusal("E106", "this number is too large, too small or too long", span, help)
    return Fraction(number) if number else Fraction(0)


def _parse(text: Text) -> syntax.Node:
    if len(text) > limits.EXPRESSION_LENGTH:
        message = f"this expression is longer than {limits.EXPRESSION_LENGTH:,} characters"
        raise refusal("E106", message, text.span, "split it up under [define], or put its numbers in a table")
    if max(accumulate((c in "([") - (c in ")]") for c in text), default=0) > limits.NESTING:
        raise refusal("E106", f"brackets are nested more than {limits.NESTING} deep", text.span, _SPLIT)
    if found := _PRINTED_RANGE.search(re.sub("['‘\"“][^'‘’\"“”]*+['’\"”]", lambda quoted: " " * len(quoted[0]), text)):
        help = "to subtract, write a plain -; for a parameter's range, write range = [low, high]"
        raise refusal("E104", f"`{found[0]}` may be a range or a difference", text.part(*found.span()), help)
    effort.spend(10 + 8 * len(re.findall(r"\w+|\S", text)))
    try:
        tree = _tree(text.translate(_TYPOGRAPHY))
    except UnexpectedInput as error:
        token, at = getattr(error, "token", None), error.pos_in_stream or 0
        length = 1 if token is None else 0 if token.type == "$END" else len(token)
        raise syntax_error(text, at, text[at : at + length]) from None
    node: syntax.Node = _convert(tree, text, 0)
    if text.lstrip().startswith("="):
        _refuse_spreadsheet_powers(tree, text)
    return node


def _refuse_spreadsheet_powers(tree: Tree[Token], text: Text) -> None:
    """Excel takes -2^2 as 4 and 2^3^2 as 64, so a formula pasted from it must say which it means."""
    for part in tree.iter_subtrees():
        last = part.children[-1] if part.children else None
        if part.data in ("neg", "pow") and isinstance(last, Tree) and last.data == "pow":
            help = "add brackets, as in " + ("(-a)^b or -(a^b)" if part.data == "neg" else "(a^b)^c or a^(b^c)")
            span = text.part(part.meta.start_pos, part.meta.end_pos)
            raise refusal("E104", "a spreadsheet works this out in another order than mathematics does", span, help)


def _convert(tree: Tree[Token], text: Text, depth: int) -> Any:
    span = text.part(tree.meta.start_pos, tree.meta.end_pos)
    if depth > 5 * limits.NESTING:
        raise refusal("E106", "this expression is too long", text.span, _SPLIT)
    parts: list[Any] = [_convert(part, text, depth + 1) if isinstance(part, Tree) else part for part in tree.children]
    match tree.data:
        case "number" | "percent":
            return syntax.Number(span, exact_number(str(parts[0]), span) / (100 if tree.data == "percent" else 1))
        case "string" | "header":
            quoted = text[parts[0].start_pos + 1 : parts[0].end_pos - 1]
            return syntax.String(span, quoted) if tree.data == "string" else syntax.Name(span, quoted)
        case "name":
            return syntax.Name(span, str(parts[0]))
        case "bracketed":
            return parts[0]
        case "column":
            return syntax.Column(span, *parts)
        case "index":
            return syntax.Index(span, parts[0], tuple(parts[1:]))
        case "items":
            refuse_decimal_commas(parts)
            return syntax.Items(span, tuple(parts))
        case "keyword":
            return tuple(parts)
        case "call":
            return _call(span, parts[0], parts[1:])
        case "sum":
            if parts[0].name.lower() != "sum":
                raise refusal("E104", "only `sum` can run over a set", parts[0].span, "write sum(... for x in set)")
            return syntax.Sum(span, *parts[1:])
        case "compare":
            # What stands between two comparisons is used twice, so chains inside it would double at each level.
            middles = [middle for middle in tree.children[2:-1:2] if isinstance(middle, Tree)]
            if len(middles) >= _LONGEST_CHAIN or any(any(middle.find_data("compare")) for middle in middles):
                raise refusal("E106", "this chain of comparisons is too involved", span, "join them with `and`")
            # `50 <= age < 60` means both comparisons, as in mathematics.
            links = [
                syntax.Operation(span, _COMPARISONS[parts[i]], (parts[i - 1], parts[i + 1]))
                for i in range(1, len(parts), 2)
            ]
            return reduce(lambda left, right: syntax.Operation(span, "and", (left, right)), links)
        case "not_in":
            return syntax.Operation(span, "not", (syntax.Operation(span, "in", tuple(parts)),))
    return syntax.Operation(span, str(tree.data).rstrip("_"), tuple(parts))


def _call(span: Span, callee: syntax.Name | syntax.Column, arguments: list[Any]) -> syntax.Node:
    keywords = [argument for argument in arguments if isinstance(argument, tuple)]
    plain = arguments[: len(arguments) - len(keywords)]
    for argument in plain:
        if isinstance(argument, tuple):
            help = "to compare two values, write `==`; otherwise put named arguments last"
            raise refusal("E104", f"`{argument[0].name} =` comes before an unnamed argument", argument[0].span, help)
    name = callee.name if isinstance(callee, syntax.Name) else ""
    if keywords and name.lower() in ("and", "or", "not"):
        word = keywords[0][0]
        raise refusal("E104", f"`{word.name} =` is not a test", word.span, "to compare two values, write `==`")
    refuse_decimal_commas(plain, function=name.lower())
    if name == "LOG":
        help = "write ln(x) for the natural logarithm, or ln(x) / ln(10) for a spreadsheet's LOG"
        raise refusal("E104", "`LOG` is to base 10 in a spreadsheet, but `log` is natural here", callee.span, help)
    if plain and not keywords and (operation := _spreadsheet_operation(span, name, plain)):
        return operation
    return syntax.Call(span, callee, tuple(plain), tuple(keywords))


def _spreadsheet_operation(span: Span, name: str, operands: list[syntax.Node]) -> syntax.Node | None:
    """AND, OR, NOT and POWER, which are functions in a spreadsheet and operators here."""
    if name.lower() in ("and", "or") and 2 <= len(operands) <= 30:
        return reduce(lambda left, right: syntax.Operation(span, name.lower(), (left, right)), operands)
    if (name.lower(), len(operands)) in (("not", 1), ("power", 2)):
        return syntax.Operation(span, name.lower()[:3], tuple(operands))
    return None
