"""Tables as sheets, and the formulas that look values up in them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...compiler.expr import Axis, Expr
from ...compiler.tables import Table
from .cells import UNIT, Block, Formula, Ref, call, column_of
from .inputs import Opened
from .pages import Entry
from .spelling import Names

TABLE_ROW = 4
_NO_END = 1e300


@dataclass
class TablePage:
    """A table's numbers by column, and beside them what its lookups need. A numbered family has only the latter."""

    table: Table | None
    sheet: str
    columns: dict[int, Block] = field(default_factory=dict)
    helpers: list[Entry] = field(default_factory=list)

    def blocks(self) -> list[Block]:
        return [*self.columns.values(), *(entry.block for entry in self.helpers if entry.block)]

    @property
    def beside(self) -> int:
        return len(self.table.data.columns) + 1 if self.table else 0

    def place(self) -> None:
        places = [*self.columns, *range(self.beside, self.beside + len(self.helpers))]
        for block, left in zip(self.blocks(), places, strict=True):
            block.sheet, block.top, block.left = self.sheet, TABLE_ROW, left


class Lookups:
    """`cells` has the cell of each parameter that stands for one of a table."""

    def __init__(self, opened: Opened, inputs: dict[str, Block], names: Names, sheets: Names) -> None:
        self.names, self._sheets = names, sheets
        self.pages = {name: TablePage(t, sheets.for_sheet(f"Table {name}")) for name, t in opened.graph.tables.items()}
        self.cells: dict[str, Ref] = {}
        self._whole: dict[tuple[str | None, ...], Block] = {}
        self._made: dict[object, list[Block]] = {}
        for table in opened.graph.tables.values():
            page = self.pages[table.name]
            for column in sorted({column for _, column in table.uncertain}):
                keys = [table.uncertain.get((row, column)) for row in range(len(table.data.rows))]
                held = [
                    Ref(inputs[key]) if key in inputs else row[column].number if key in opened.table_cells else None
                    for key, row in zip(keys, table.data.rows, strict=True)
                ]
                name = names.for_cell(f"{table.name} {table.data.columns[column]}")
                block = page.columns[column] = column_of(held, "input", name)
                self.cells |= {key: Ref(block, row) for row, key in enumerate(keys) if key in opened.table_cells}
                if None not in held:
                    self._whole[tuple(keys)] = block

    def position(self, key: Formula, axis: Axis, *, strict: bool = False) -> Formula:
        """The number of the row that holds a key. Past the last row it is an error if `strict`, or else too large."""
        finite = [abs(edge) for edge in (*axis.starts, *axis.ends) if math.isfinite(edge)]
        # Rounding is forgiven, so that 600 months is 50 years.
        nudge = Fraction(10) ** (math.ceil(math.log10(max(*finite, 0, 1e-3))) - 12)
        starts = [max(start, -_NO_END) for start in axis.starts]
        ends = [min(end, _NO_END) + 2 * float(nudge) * (end == s) for s, end in zip(starts, axis.ends, strict=True)]
        gapless = not strict and starts[1:] == ends[:-1]
        if (axis, gapless) not in self._made:
            columns = {"from": [*starts, ends[-1]]} if gapless else {"from": starts, "below": ends}
            self._made[axis, gapless] = [
                self._helper(axis, f"{axis.key} {word}", column_of(list(edges), "fixed"))
                for word, edges in columns.items()
            ]
        nudged, edges = call("+", key, nudge), [Ref(block, "all") for block in self._made[axis, gapless]]
        found = call("MATCH", nudged, edges[0], UNIT)
        return found if gapless else call("IF", call("<", nudged, call("LOOKUP", nudged, *edges)), found, call("NA"))

    def column(self, axis: Axis, cells: Sequence[Expr], translate: Callable[[Expr], Formula]) -> Ref:
        """A range that holds cells that don't change with time: the table's own column where that will do."""
        block = self._whole.get(tuple(cell.value if cell.op == "param" else None for cell in cells))
        if block is None:
            if tuple(cells) not in self._made:
                made = column_of([translate(cell) for cell in cells])
                self._made[tuple(cells)] = [self._helper(axis, f"values by {axis.key}", made)]
            (block,) = self._made[tuple(cells)]
        return Ref(block, "all")

    def _helper(self, axis: Axis, heading: str, block: Block) -> Block:
        block.name = self.names.for_cell(f"{axis.table} {heading}")
        if axis.table not in self.pages:
            self.pages[axis.table] = TablePage(None, self._sheets.for_sheet(f"Table {axis.table}"))
        self.pages[axis.table].helpers.append(Entry(heading, block, block.name))
        return block
