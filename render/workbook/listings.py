"""The sheets that hold the model: inputs, tables, definitions, traces and their totals."""

from xlsxwriter.utility import xl_rowcol_to_cell

from ...compiler.graph import Parameter
from ...compiler.tables import Table
from ..comparison import heading, population
from .canvas import Book, Canvas, width_for
from .cells import ROW_TOLERANCE, Block
from .inputs import Input
from .lookups import TABLE_ROW, TablePage
from .pages import FIRST_ROW, LIST_ROW, Page
from .plan import TOTALS_LEFT, Plan


def write_inputs(book: Book, plan: Plan) -> None:
    note = "Yellow cells are live: change one, and everything follows. Grey cells are fixed."
    canvas = book.sheet("Inputs", "Inputs", note, [52, 14, 32, 10, 18, 34, 44, 44])
    headings = ["Input", "Value", "Name in formulas", "Unit", "Range", "Distribution", "Source", "Note"]
    _sections(canvas, plan.inputs, headings)
    for entry in plan.inputs.entries():
        assert entry.block
        given, block = plan.opened.inputs[entry.heading], entry.block
        item, reason = given.item, plan.opened.fixed.get(given.key)
        idle = not reason and block not in plan.used
        remark = f"Fixed: {reason}." if reason else "No result depends on this." if idle else ""
        label = item.label + (f" ({given.name})" if "#" in given.name and item.label != item.name else "")
        canvas.text(block.top, 0, given.name if item.label == item.name else label, "prose")
        canvas.block(block, "unused" * idle)
        canvas.text(block.top, 2, block.name, "word")
        written = f"In the model: {given.written}" * bool(given.written)
        remarks = " ".join(filter(None, [remark, item.description, written]))
        canvas.texts(block.top, [getattr(item, "unit", ""), *_uncertainty(given), item.source, remarks], "prose", 3)
        if reason:
            canvas.lock(block.top, block.left)


def _uncertainty(given: Input) -> tuple[str, str]:
    item = given.item
    if given.owner or not isinstance(item, Parameter):
        return "", ""
    return "{:g} to {:g}".format(*item.range) if item.range else "", item.dist.span.text if item.dist else ""


def write_listing(book: Book, page: Page, note: str) -> None:
    if not any(page.entries()):
        return
    canvas = book.sheet(page.sheet, page.title, note, [60, 16, 30, 70])
    _sections(canvas, page, ["", "Value", "Name in formulas" * any(b.name for b in page.blocks()), "In the model"])
    for entry in page.entries():
        assert entry.block
        canvas.text(entry.block.top, 0, entry.heading, "prose")
        _calculated(canvas, entry.block)
        canvas.text(entry.block.top, 2, entry.block.name, "word")
        canvas.text(entry.block.top, 3, entry.note, "prose")


def _sections(canvas: Canvas, page: Page, headings: list[str]) -> None:
    canvas.fit_page()
    canvas.texts(LIST_ROW - 1, headings, "heading")
    canvas.text(LIST_ROW - 1, 1, headings[1], "column")
    canvas.text(LIST_ROW - 1, 2, headings[2], "indented")
    canvas.sheet.freeze_panes(LIST_ROW, 0)
    for title, entries in page.sections.items():
        if entries and entries[0].block:
            canvas.texts(entries[0].block.top - 1, [title] + [""] * (len(headings) - 1), "section")


def _calculated(canvas: Canvas, block: Block, look: str = "") -> None:
    canvas.block(block, "" if block.style == "check" else look)
    corners = block.top, block.left, block.top + block.rows - 1, block.left + block.width - 1
    if block.style == "check":
        first = xl_rowcol_to_cell(block.top, block.left)
        canvas.alarm(*corners, f"OR(ISBLANK({first}),ABS({first}-1)<={ROW_TOLERANCE:G})")
    elif block.style == "fixed":
        canvas.lock(*corners)


def write_table(book: Book, plan: Plan, page: TablePage) -> None:
    table = page.table
    source = f"Source: {table.entry.source}" if table and table.entry.source else ""
    canvas = book.sheet(page.sheet, table.label if table else page.sheet, source)
    canvas.sheet.set_column(0, page.beside + len(page.helpers) + 1, 18)
    canvas.sheet.set_row(TABLE_ROW - 2, 24)
    canvas.sheet.freeze_panes(TABLE_ROW, 0)
    for entry in page.helpers:
        assert entry.block
        canvas.text(TABLE_ROW - 2, entry.block.left, entry.note, "written")
        canvas.text(TABLE_ROW - 1, entry.block.left, entry.heading, "column")
        _calculated(canvas, entry.block)
    if table:
        _table_cells(canvas, plan, page, table)


def _table_cells(canvas: Canvas, plan: Plan, page: TablePage, table: Table) -> None:
    data, keys = table.data, [key.column for key in table.keys]
    canvas.texts(TABLE_ROW - 1, data.columns, "column")
    for column in range(len(data.columns)):
        block = page.columns.get(column)
        used = block in plan.used
        role = "key" if column in keys else block.name if block and used else "not used" if block else "text"
        canvas.text(TABLE_ROW - 2, column, role, "written")
        if block:
            canvas.block(block, "" if used else "unused")
        else:
            canvas.lock(TABLE_ROW, column, TABLE_ROW + len(data.rows) - 1)
        for row, line in enumerate(data.rows):
            cell, key = line[column], table.uncertain.get((row, column))
            if key is None or (key in plan.opened.fixed and key in plan.opened.table_cells):
                if cell.number is None:
                    canvas.text(TABLE_ROW + row, column, cell.text, "fixed")
                else:
                    canvas.number(TABLE_ROW + row, column, float(cell.number), "fixed")
                if block and key:
                    canvas.lock(TABLE_ROW + row, column)
    for row, fix in enumerate(data.corrected, TABLE_ROW + len(data.rows) + 2):
        cell_name = xl_rowcol_to_cell(TABLE_ROW + fix.row, fix.column)
        canvas.text(row, 0, f"{cell_name} is corrected from {fix.printed.text}: {fix.reason}", "note")


def write_trace(book: Book, page: Page) -> None:
    canvas = book.sheet(page.sheet, page.title)
    canvas.sheet.freeze_panes(FIRST_ROW, 1)
    # No print titles: with them, LibreOffice takes minutes to open a workbook of a hundred traces.
    canvas.sheet.set_row(2, 15 * min(max(len(entry.heading) for entry in page.entries()) // 12 + 1, 7))
    canvas.sheet.set_row(3, 11.5 * min(max(len(entry.note) for entry in page.entries()) // 15 + 1, 6))
    left = 0
    for number, (title, entries) in enumerate(pair for pair in page.sections.items() if pair[1]):
        least = max(14, (1.1 * len(title) + 1) / len(entries)) if left else 7  # few columns must still hold the title
        canvas.texts(1, [title] + [""] * (len(entries) - 1), "other section" if number % 2 else "section", left)
        for entry in entries:
            words = min(1.2 * max(map(len, entry.heading.split())) + 1, 40)
            numbers = [x for block in (entry.above, entry.block) if block for x in book.values.of_block(block)]
            canvas.sheet.set_column(left, left, width_for(numbers, max(least, words)))
            canvas.text(2, left, entry.heading, "column")
            canvas.text(3, left, entry.note, "written")
            canvas.text(FIRST_ROW - 1, left, "", "constant")
            if entry.above:
                _calculated(canvas, entry.above, "constant")
            if entry.block:
                _calculated(canvas, entry.block)
            left += 1


def write_tunnels(book: Book, page: Page) -> None:
    if not any(page.entries()):
        return
    note = (
        "Cycles run down and the clock across. Column B holds those who entered during the cycle. "
        "A tunnel's last column holds all later times too."
    )
    canvas = book.sheet(page.sheet, page.title, note, [7])
    width = max(block.width for block in page.blocks())
    canvas.sheet.set_column(1, width, width_for((x for b in page.blocks() for x in book.values.of_block(b)), 12))
    canvas.sheet.freeze_panes(next(page.blocks()).top + 1, 1)
    for title, entries in page.sections.items():
        for entry in entries:
            block = entry.block
            assert block
            if entry is entries[0]:
                canvas.texts(block.top - 3, [title] + [""] * width, "section")
            canvas.texts(block.top - 1, [entry.heading + f"  ({entry.note})" * bool(entry.note)], "caption")
            _calculated(canvas, block)
            for row in range(block.rows if block.rows > 1 else 0):
                canvas.number(block.top + row, 0, row, "fixed")


def write_totals(book: Book, plan: Plan) -> None:
    graph = plan.case.graph
    width = width_for((x for block in plan.totals.values() for x in book.values.of_block(block)), 16, 4)
    widths = [6, 34, 24 if graph.subgroups else 2, *[width] * (len(plan.totals) + 1)]
    canvas = book.sheet("Totals", "Totals of each trace", "Rewards before the first cycle are included.", widths)
    canvas.fit_page()
    canvas.sheet.freeze_panes(TABLE_ROW, TOTALS_LEFT)
    canvas.texts(TABLE_ROW - 1, ["No.", "Strategy", "Subgroup" * bool(graph.subgroups)], "heading")
    for row, run in enumerate(plan.runs, TABLE_ROW):
        canvas.number(row, 0, list(graph.strategies).index(run.strategy) + 1, "fixed")
        canvas.texts(row, [graph.strategies[run.strategy].label, population(graph, run.subgroup)], "word", 1)
    canvas.lock(TABLE_ROW, 0, TABLE_ROW + len(plan.runs) - 1)
    if plan.weights:
        canvas.text(TABLE_ROW - 1, plan.weights.left, "Weight", "column")
        canvas.block(plan.weights)
    for (name, discounted), block in plan.totals.items():
        canvas.text(TABLE_ROW - 2, block.left, "discounted" if discounted else "undiscounted", "written")
        canvas.text(TABLE_ROW - 1, block.left, heading(graph.outcomes[name]), "column")
        canvas.block(block, "money" if graph.outcomes[name].kind == "cost" else "amount")
