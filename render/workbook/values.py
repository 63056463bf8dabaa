"""The value that a spreadsheet will find for each cell, stored so that a viewer that doesn't calculate shows it."""

import bisect
import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

from .cells import Block, Call, Formula, Ref

Reader = Callable[[int, int], Any]


class CellError(Exception):
    """What a spreadsheet shows as #N/A, #NUM! and so on."""


def _difference(a: float, b: float) -> float:
    """Spreadsheets make zero of what is left by rounding."""
    return 0.0 if abs(a - b) < abs(a) * 2**-48 else a - b


def _match(key: float, starts: list[float], kind: float = 1) -> int:
    found = bisect.bisect_right(starts, key)
    return found if found else _unavailable()


def _unavailable() -> Any:
    raise CellError("#N/A")


def _over_all(gather: Callable[[list[float]], float]) -> Callable[..., float]:
    return lambda *args: gather([x for arg in args for x in (arg if isinstance(arg, list) else [arg])])


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": _difference,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda a, b: math.pow(a, b) if a or b else math.log(0),
    "neg": operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "AND": lambda *tests: all(tests),
    "OR": lambda *tests: any(tests),
    "NOT": operator.not_,
    "ABS": abs,
    "EXP": math.exp,
    "LN": math.log,
    "SQRT": math.sqrt,
    "SIN": math.sin,
    "COS": math.cos,
    "INT": math.floor,
    "MOD": operator.mod,
    "ROUND": lambda x, digits: round(x, int(digits)),
    "NORMSDIST": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "NA": _unavailable,
    "MIN": _over_all(min),
    "MAX": _over_all(max),
    "SUM": _over_all(math.fsum),
    "SUMPRODUCT": lambda a, b: math.fsum(map(operator.mul, a, b)),
    "MATCH": _match,
    "LOOKUP": lambda key, starts, values: values[_match(key, starts) - 1],
}


class Values:
    """Works cells out on demand. A blank is 0, and an error is its code."""

    def __init__(self, neighbours: Callable[[Block, Block], list[Block]]) -> None:
        self._neighbours = neighbours
        self._known: dict[Block, list[Any]] = {}
        self._readers: dict[int, tuple[Formula, Reader]] = {}

    def work_out(self, blocks: Iterable[Block]) -> None:
        """Row by row, so that no cell waits on a long chain of earlier cycles."""
        running = list(blocks)
        for row in range(max((block.rows for block in running), default=0)):
            running = [block for block in running if block.rows > row]
            for block in running:
                for position in range(block.width):
                    self.at(block, row, position)

    def at(self, block: Block, row: int = 0, position: int = 0) -> Any:
        known, place = self._known.get(block) or self._cells(block), row * block.width + position
        value = known[place]
        if value is None:
            formula = block.rule(row, position)
            value = known[place] = 0.0 if formula is None else self._of(formula, row, position)
        return value

    def of_block(self, block: Block) -> list[Any]:
        if None in (known := self._cells(block)):
            return [self.at(block, row, position) for row in range(block.rows) for position in range(block.width)]
        return known

    def _cells(self, block: Block) -> list[Any]:
        """Row after row, with None for what is not yet worked out."""
        if block not in self._known:
            self._known[block] = [None] * (block.rows * block.width)
        return self._known[block]

    def _of(self, formula: Formula, row: int, position: int) -> Any:
        if id(formula) not in self._readers:
            self._readers[id(formula)] = formula, self._reader(formula)
        try:
            value = float(self._readers[id(formula)][1](row, position))
        except CellError as error:
            return error.args[0]
        except ZeroDivisionError:
            return "#DIV/0!"
        except IndexError:
            return "#REF!"
        except (ValueError, OverflowError):
            return "#NUM!"
        return value if math.isfinite(value) else "#NUM!"

    def _number(self, block: Block, row: int, position: int) -> float:
        value: float | str = self.at(block, row, position)
        if isinstance(value, str):
            raise CellError(value)
        return value

    def _reader(self, formula: Formula) -> Reader:
        if isinstance(formula, Ref):
            return self._reference(formula)
        if not isinstance(formula, Call):
            constant = float(formula)
            return lambda row, position: constant
        if formula.name == ":":
            first, last = formula.args
            assert isinstance(first, Ref) and isinstance(last, Ref)
            cells = [self._reference(Ref(block, first.row)) for block in self._neighbours(first.block, last.block)]
            return lambda row, position: [cell(row, position) for cell in cells]
        args = [self._reader(arg) for arg in formula.args]
        if formula.name == "IF":
            test, yes, no = args
            return lambda row, position: (yes if test(row, position) else no)(row, position)
        if formula.name == "CHOOSE":
            return lambda row, position: args[int(args[0](row, position))](row, position)
        if formula.name == "INDEX" and isinstance(column := formula.args[0], Ref):  # other rows may hold errors
            return lambda row, position: self._number(column.block, int(args[1](row, position)) - 1, 0)
        function = _FUNCTIONS[formula.name]
        if len(args) == 2:
            a, b = args
            return lambda row, position: function(a(row, position), b(row, position))
        return lambda row, position: function(*[arg(row, position) for arg in args])

    def _reference(self, ref: Ref) -> Reader:
        block, number = ref.block, self._number
        # Each coordinate is an offset, added to the caller's own if it moves.
        (by_row, down), (by_position, across) = (
            (0, along) if isinstance(along, int) else (1, -(along == "before")) for along in (ref.row, ref.position)
        )
        if "all" not in (ref.row, ref.position):
            known, stride, first = self._cells(block), by_row * block.width, down * block.width + across

            def cell(row: int, position: int) -> float:
                value = known[stride * row + by_position * position + first]
                if type(value) is float:
                    return value
                return number(block, by_row * row + down, by_position * position + across)

            return cell
        return lambda row, position: [
            number(block, i, j)
            for i in (range(block.rows) if ref.row == "all" else [by_row * row + down])
            for j in (range(block.width) if ref.position == "all" else [by_position * position + across])
        ]
