"""Parsing an expression. Text from a model is parsed here and never evaluated as Python."""

from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from importlib.resources import files
from itertools import accumulate
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from . import limits, syntax
from .diagnostics import Findings, ModelError, refusal
from .located import Text
from .source import Span, detached

_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("expression.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", propagate_positions=True)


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
    if max(accumulate((c in "([") - (c in ")]") for c in text), default=0) > limits.NESTING:
        raise refusal("E106", f"brackets are nested more than {limits.NESTING} deep", text.span)
    try:
        tree = _parser().parse(str(text))
    except UnexpectedInput as error:
        raise _syntax_error(text, error) from None
    return _convert(tree, text, 0)


def _syntax_error(text: Text, error: UnexpectedInput) -> ModelError:
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        help = "close the bracket" if text.count("(") > text.count(")") else "finish it, as in `0.5 * p`"
        return refusal("E104", "this expression ends too soon", text.part(len(text), len(text)), help)
    at = error.pos_in_stream or 0
    found = str(token or text[at])
    help = "an expression is made of numbers, names, brackets and + - * / ^"
    return refusal("E104", f"`{found}` is not expected here", text.part(at, at + len(found)), help)


def _convert(tree: Tree[Token], text: Text, depth: int) -> Any:
    span = text.part(tree.meta.start_pos, tree.meta.end_pos)
    if depth > 5 * limits.NESTING:
        raise refusal("E106", "this expression is too long", text.span, "split it up under [define]")
    parts: list[Any] = [_convert(part, text, depth + 1) if isinstance(part, Tree) else part for part in tree.children]
    match tree.data:
        case "number" | "percent":
            return syntax.Number(span, exact_number(str(parts[0]), span) / (100 if tree.data == "percent" else 1))
        case "string":
            return syntax.String(span, parts[0][1:-1])
        case "name":
            return syntax.Name(span, str(parts[0]))
        case "bracketed":
            return parts[0]
        case "column":
            return syntax.Column(span, *parts)
        case "index":
            return syntax.Index(span, parts[0], tuple(parts[1:]))
        case "items":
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
            # `50 <= age < 60` means both comparisons, as in mathematics.
            links = [
                syntax.Operation(span, _COMPARISONS[parts[i]], (parts[i - 1], parts[i + 1]))
                for i in range(1, len(parts), 2)
            ]
            return reduce(lambda left, right: syntax.Operation(span, "and", (left, right)), links)
        case "not_in":
            return syntax.Operation(span, "not", (syntax.Operation(span, "in", tuple(parts)),))
    return syntax.Operation(span, str(tree.data).rstrip("_"), tuple(parts))


def _call(span: Span, callee: syntax.Name | syntax.Column, arguments: list[Any]) -> syntax.Call:
    keywords = [argument for argument in arguments if isinstance(argument, tuple)]
    plain = arguments[: len(arguments) - len(keywords)]
    for argument in plain:
        if isinstance(argument, tuple):
            help = "to compare two values, write `==`; otherwise put named arguments last"
            raise refusal("E104", f"`{argument[0].name} =` comes before an unnamed argument", argument[0].span, help)
    return syntax.Call(span, callee, tuple(plain), tuple(keywords))
