"""How far the model may lie from a published figure."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from ...dsl import syntax
from ...dsl.diagnostics import refusal
from ...dsl.located import Text
from ...dsl.schema.checks import Cell, Check

_NUMBER = re.compile(r"\s*((?:[0-9]{1,30}\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)\s*(%?)\s*")


@dataclass(frozen=True)
class Tolerance:
    """`amount` is the most that the model may differ by, and `text` how the check says so."""

    amount: float
    text: str


def allowance(check: Check, cell: Cell, column: int, published: float) -> tuple[Tolerance | None, str | None]:
    """A cell's own tolerance or reason beats its check's."""
    for entry in (check, cell):
        if entry.tolerance is not None and entry.reason is not None:
            help = "a figure that is known not to follow has no tolerance; keep one"
            raise refusal("E144", "this has both a tolerance and a reason", entry.key_span("reason"), help)
        if entry.reason is not None and not entry.reason.strip():
            raise refusal("E144", "the reason is empty", entry.key_span("reason"), "say why the figure doesn't follow")
    shared = check.tolerance[column % len(check.tolerance)] if check.tolerance else None
    written, reason = (cell.tolerance, cell.reason) if cell.tolerance or cell.reason else (shared, check.reason)
    if written is not None:
        return _tolerance(written, cell.value, published), None
    if reason is None:
        help = 'add tolerance = "5%", say, or a `reason` why it is known not to follow'
        raise refusal("E144", "this figure has no tolerance", cell.value.span, help)
    return None, reason


def decimals_of(printed: syntax.Node) -> int | None:
    found = _NUMBER.fullmatch(printed.span.text.replace("_", "").lstrip("+- "))
    return -int(Decimal(found[1]).as_tuple().exponent) + (2 if found[2] else 0) if found else None


def _tolerance(written: Text, printed: syntax.Node, published: float) -> Tolerance:
    if written == "rounding":
        if (decimals := decimals_of(printed)) is None:
            raise refusal("E144", "only a plain number shows how it was rounded", printed.span, "give a tolerance")
        half = Decimal(5).scaleb(-decimals - 1)
        return Tolerance(float(half), f"{half:f}")
    if not (found := _NUMBER.fullmatch(written)):
        help = 'write a number, a share of the published figure such as "5%", or "rounding"'
        raise refusal("E144", f"`{written}` is not a tolerance", written.span, help)
    amount = float(found[1]) * (abs(published) / 100 if found[2] else 1)
    if math.isinf(amount):
        raise refusal("E144", "this tolerance has no limit", written.span, "give a `reason` in its place")
    return Tolerance(amount, found[1] + found[2])
