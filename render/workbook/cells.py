"""A workbook before it has addresses: blocks of cells, and formulas that refer to them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, TypeAlias

Along: TypeAlias = int | Literal["same", "before", "all"]
Rule: TypeAlias = Callable[[int, int], "Formula | None"]
Style = Literal["number", "plain", "input", "fixed", "check", "residue"]


@dataclass(eq=False)
class Block:
    """A rectangle of cells. `rule` gives the formula at a row and a position within it, or None for a blank.

    In a trace, rows are cycles and positions are those of a tunnel.
    """

    rule: Rule
    rows: int = 1
    width: int = 1
    style: Style = "number"
    name: str = ""  # formulas that use the whole block call it this
    sheet: str = ""
    top: int = 0
    left: int = 0
    formulas: tuple["Formula", ...] = field(default=(), repr=False)  # every formula that `rule` gives

    def cells(self) -> Iterator[tuple[int, int, "Formula"]]:
        for row in range(self.rows):
            for position in range(self.width):
                if (formula := self.rule(row, position)) is not None:
                    yield row, position, formula


@dataclass(frozen=True)
class Ref:
    """Cells of a block: a given row or position, that of the cell that refers to it, the one before, or all."""

    block: Block
    row: Along = 0
    position: Along = 0


@dataclass(frozen=True)
class Call:
    """An operator or a function, under its name in a spreadsheet. `neg` is the minus sign."""

    name: str
    args: tuple["Formula", ...]


Formula: TypeAlias = Ref | Call | Fraction | float
NOTHING, UNIT = Fraction(0), Fraction(1)
ROW_TOLERANCE = 1e-9  # by which a `check` may be off one


def call(name: str, *args: Formula) -> Call:
    return Call(name, args)


def single(formula: Formula, style: Style = "number", name: str = "") -> Block:
    return Block(lambda row, position: formula, style=style, name=name, formulas=(formula,))


def column_of(formulas: Sequence[Formula | None], style: Style = "number", name: str = "") -> Block:
    given = tuple(formula for formula in formulas if formula is not None)
    return Block(lambda row, position: formulas[row], len(formulas), 1, style, name, formulas=given)


def times(a: Formula, b: Formula) -> Formula:
    return b if a == UNIT else a if b == UNIT else call("*", a, b)


def plus(terms: list[Formula]) -> Formula:
    result = terms[0] if terms else NOTHING
    for term in terms[1:]:
        result = call("+", result, term)
    return result


def unless_zero(test: Formula, value: Formula, otherwise: Formula = NOTHING) -> Formula:
    """What nobody meets can't cause an error."""
    return call("IF", call("=", test, NOTHING), otherwise, value)


def refs_in(formula: Formula) -> Iterator[Ref]:
    if isinstance(formula, Ref):
        yield formula
    elif isinstance(formula, Call):
        for arg in formula.args:
            yield from refs_in(arg)


def moved(formula: Formula, row: Along = "same", position: Along = "same") -> Formula:
    """A formula that reads another row or position wherever it read its own."""
    if isinstance(formula, Call):
        return Call(formula.name, tuple(moved(arg, row, position) for arg in formula.args))
    if isinstance(formula, Ref):
        return replace(
            formula,
            row=row if formula.row == "same" else formula.row,
            position=position if formula.position == "same" else formula.position,
        )
    return formula


def needed_by(roots: list[Formula], within: set[Block] | None = None) -> set[Block]:
    """The blocks that these formulas read, directly or by way of those `within`."""
    found: set[Block] = set()
    waiting = list(roots)
    while waiting:
        for ref in refs_in(waiting.pop()):
            if ref.block not in found and (within is None or ref.block in within):
                found.add(ref.block)
                waiting += ref.block.formulas
    return found
