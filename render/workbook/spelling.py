"""Formulas as a spreadsheet spells them, and names that it accepts."""

import math
import re
from collections.abc import Callable
from fractions import Fraction

from xlsxwriter.utility import xl_col_to_name

from ...compiler.unparse import number_text
from .cells import Along, Block, Call, Formula, Ref

_BINDING = {"<": 1, "<=": 1, "=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "neg": 3, "^": 4}
_ATOM = 5
_LIKE_A_CELL = re.compile(r"[a-z]{1,3}\d+$|r\d*c?\d*$|c\d*$|[rc]\d|true$|false$|\d", re.IGNORECASE)
COLUMNS = 16_384
_LETTERS = [xl_col_to_name(column) for column in range(COLUMNS)]


def spell(formula: Formula, reference: Callable[[Ref], str]) -> str:
    """Without the leading `=`."""
    if isinstance(formula, Ref):
        return reference(formula)
    if not isinstance(formula, Call):
        return _number(formula)
    name, args = formula.name, [spell(arg, reference) for arg in formula.args]
    if name == ":":
        return ":".join(args)
    if name not in _BINDING:
        return f"{name}({','.join(args)})"
    for i, arg in enumerate(formula.args):
        # A spreadsheet reads -2^2 as (-2)^2 and 2^3^2 as (2^3)^2, so neither is left to it.
        chains = i == 0 and name in "+-*/"
        tight = _ATOM if name in ("neg", "^") else _BINDING[name] + (not chains)
        if _binding(arg) < tight or (i and args[i].startswith("-") and _BINDING[name] > 1):
            args[i] = f"({args[i]})"
    return f"-{args[0]}" if name == "neg" else name.join(args)


def _binding(formula: Formula) -> int:
    if isinstance(formula, Call):
        return _BINDING.get(formula.name, _ATOM)
    if isinstance(formula, Ref):
        return _ATOM
    return _BINDING["/"] if formula < 0 or "/" in _number(formula) else _ATOM


def _number(value: Fraction | float) -> str:
    if isinstance(value, float):
        return repr(value).upper().removesuffix(".0")
    if len(text := number_text(value)) <= 17:
        return text.upper()
    return str(value) if len(str(value)) <= 12 else _number(float(value))


def template(formula: Formula, home: Block) -> Callable[[int, int], str]:
    """The text of a formula at any row and position of the block that holds it."""

    def reference(ref: Ref) -> str:
        block = ref.block
        whole = ref.row == "all" or block.rows == 1
        if block.name and whole and block.width == 1 and ref.row not in ("same", "before"):
            return block.name
        ends = [
            _coordinate(ref.position, block.left, block.width, end, 2)
            + _coordinate(ref.row, block.top, block.rows, end, 0)
            for end in (False, True)[: 1 + ("all" in (ref.row, ref.position))]
        ]
        return ("" if block.sheet == home.sheet else f"{quoted(block.sheet)}!") + ":".join(ends)

    moving: dict[tuple[int, int], int] = {}  # each axis and origin that moves with the cell, and its field's number

    def _coordinate(along: Along, first: int, count: int, last: bool, axis: int) -> str:
        if along in ("same", "before"):
            return f"{{{moving.setdefault((axis, first - (along == 'before')), len(moving))}}}"
        at = first + (along if isinstance(along, int) else (count - 1) * last)
        dollar = "$" * ((home.width if axis else home.rows) > 1)
        return dollar + (_LETTERS[at] if axis else str(at + 1))

    text = "=" + spell(formula, reference)
    if [axis for axis, _ in moving] == [0]:  # most formulas read only their own row
        pieces, ((_, top),) = text.split("{0}"), moving
        return lambda row, position: str(top + row + 1).join(pieces)
    return lambda row, position: text.format(
        *[_LETTERS[first + position] if axis else first + row + 1 for axis, first in moving]
    )


def quoted(sheet: str) -> str:
    return sheet if sheet.isalpha() and sheet.isascii() and len(sheet) > 3 else f"'{sheet}'"


def address(block: Block) -> str:
    """The whole block, as an absolute reference."""
    corners = {(block.top, block.left): 0, (block.top + block.rows - 1, block.left + block.width - 1): 0}
    return f"{quoted(block.sheet)}!" + ":".join(f"${_LETTERS[left]}${top + 1}" for top, left in corners)


class Names:
    """Hands out names that differ by more than case, which spreadsheets ignore."""

    def __init__(self, *taken: str) -> None:
        self._taken = {name.casefold() for name in taken}

    def for_cell(self, wish: str) -> str:
        """`p_symptom[I]` becomes `p_symptom_I`, and `p1`, which is an address, `_p1`."""
        kept = "".join(c if c.isalpha() or c in "0123456789_" else " " for c in wish)
        name = "_".join(kept.split())[:200] or "value"
        return self._unique(f"_{name}" if _LIKE_A_CELL.match(name) or name.startswith("_xl") else name, "_", math.inf)

    def for_sheet(self, wish: str) -> str:
        kept = "".join(c if (c.isalnum() and ord(c) <= 0xFFFF) or c in "_-+,." else " " for c in wish)
        return self._unique(" ".join(kept.split()), " ", 31)

    def _unique(self, name: str, gap: str, longest: float) -> str:
        count = 1
        while True:
            ending = f"{gap}{count}" * (count > 1)
            made = name[: int(min(longest - len(ending), len(name)))].rstrip() + ending
            if made.casefold() not in self._taken:
                self._taken.add(made.casefold())
                return made
            count += 1
