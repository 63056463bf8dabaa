"""What goes on each sheet, and where."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .cells import Block, Formula, Ref, Style, refs_in, single

FIRST_ROW = 5  # of a trace's cycles; a column's constant stands just above
LIST_ROW, LIST_COLUMN = 3, 1


@dataclass
class Entry:
    """A block with its caption. In a trace, `above` is the constant that the column below it uses."""

    heading: str
    block: Block | None
    note: str = ""
    above: Block | None = None


@dataclass
class Page:
    """Entries under the titles of their sections."""

    sheet: str
    title: str
    sections: dict[str, list[Entry]] = field(default_factory=dict)

    def add(self, section: str, entry: Entry) -> None:
        self.sections.setdefault(section, []).append(entry)

    def entries(self) -> Iterator[Entry]:
        for entries in self.sections.values():
            yield from entries

    def blocks(self) -> Iterator[Block]:
        for entry in self.entries():
            yield from filter(None, (entry.above, entry.block))

    def place_across(self) -> None:
        """A column for each entry."""
        for left, entry in enumerate(self.entries()):
            for block, top in ((entry.block, FIRST_ROW), (entry.above, FIRST_ROW - 1)):
                if block:
                    block.sheet, block.top, block.left = self.sheet, top, left

    def place_down(self, gap: int = 0) -> None:
        """Each section under a row for its title, and each entry under `gap` rows for its caption."""
        top = LIST_ROW
        for entries in filter(None, self.sections.values()):
            top += 1
            for entry in entries:
                assert entry.block
                entry.block.sheet, entry.block.top, entry.block.left = self.sheet, top + gap, LIST_COLUMN
                top += gap + entry.block.rows


def by_cycle(formula: Formula) -> bool:
    return any(ref.row in ("same", "before") for ref in refs_in(formula))


def by_clock(formula: Formula) -> bool:
    return any(ref.position in ("same", "before") for ref in refs_in(formula))


def whole(block: Block, *, cycle: bool = True, clock: bool = False) -> Ref:
    """The cell of a block that is level with the one that refers to it."""
    return Ref(block, "same" if cycle else 0, "same" if clock else 0)


@dataclass
class Pages:
    """The sheets of one strategy in one subgroup. `tunnels` holds what has a column for each time in a state.

    Position 0 of a tunnel holds those who entered in this cycle, and position k + 1 those whose clock is at k.
    """

    trace: Page
    tunnels: Page
    cycles: int
    width: int

    def keep(
        self,
        formula: Formula,
        section: str,
        heading: str,
        note: str = "",
        *,
        boundaries: bool = False,
        width: int = 0,
        style: Style = "number",
    ) -> Ref:
        """Give a formula cells of the shape that it needs. With `boundaries`, they include the horizon."""
        timed, clocked = by_cycle(formula), by_clock(formula)
        block = single(formula, style)
        block.rows = self.cycles + boundaries if timed else 1
        if clocked:
            block.width = width or self.width
            if timed:  # no clock runs ahead of the cycle
                block.rule = lambda row, position: formula if position <= row + 1 else None
            self.tunnels.add(section, Entry(heading, block, note))
        else:
            self.trace.add(section, Entry(heading, block, note) if timed else Entry(heading, None, note, block))
        return whole(block, cycle=timed, clock=clocked)
