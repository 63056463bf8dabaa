"""The checks that a workbook makes of itself, whatever is typed into it."""

from xlsxwriter.utility import xl_rowcol_to_cell

from .canvas import Book, Canvas
from .cells import ROW_TOLERANCE, Block
from .pages import Page
from .plan import Plan
from .spelling import address, quoted

_FAILURES = "Checks!$B$4"
_FIRST = 6


def verdict(canvas: Canvas, row: int) -> None:
    """Whether the checks pass, in red if they don't."""
    passed = "All checks pass: every row sums to one, and nobody is gained or lost."
    failed = f'{_FAILURES}&" checks FAIL, so these results are not valid. See the sheet Checks."'
    canvas.formula(row, 0, f'=IF({_FAILURES}=0,"{passed}",{failed})', passed, "verdict")
    canvas.alarm(row, 0, row, 4, f'LEFT($A${row + 1},3)="All"')


def write_checks(book: Book, plan: Plan) -> None:
    canvas = book.sheet("Checks", "Checks", "", [70, 14, 14, 14, 12, 9])
    canvas.fit_page()
    verdict(canvas, 1)
    canvas.text(_FIRST - 1, 0, "A row with a negative entry shows that entry in place of its sum", "heading")
    canvas.texts(_FIRST - 1, ["Lowest", "Highest", "Should be", "Within", "Result"], "column", 1)
    canvas.sheet.freeze_panes(_FIRST, 0)
    lines = _Lines(canvas, book)
    fixed = [key for key in plan.opened.fixed if key in plan.cells or key in plan.lookups.cells]
    if fixed:
        lines.section("Fixed inputs are as exported")
    for key in fixed:
        cell = plan.lookups.cells.get(key)
        block = cell.block if cell else plan.cells[key]
        row = cell.row if cell and isinstance(cell.row, int) else 0
        value = book.values.at(block, row)
        where = f"{quoted(block.sheet)}!{xl_rowcol_to_cell(block.top + row, block.left)}"
        lines.add(block.name, where, [value], value, 1e-12 * abs(value))
    if plan.weights:
        lines.section("The subgroups' weights")
        count = len(plan.case.graph.strategies)
        lines.add("They sum to one", f"SUM({address(plan.weights)})/{count}", [1.0], 1, ROW_TOLERANCE)
        lines.block("Each is between 0 and 1", plan.weights, 0.5, 0.5 + ROW_TOLERANCE)
    for run in plan.runs:
        lines.section(run.pages.trace.title)
        captions = _captions(plan.start, run.pages.trace, run.pages.tunnels)
        everyone = run.sums.everyone.block
        size = max(book.values.of_block(everyone))
        within = f"={ROW_TOLERANCE:G}*MAX({address(everyone)})"
        lines.block("People gained or lost", run.sums.unaccounted.block, 0, ROW_TOLERANCE * size, within)
        for total in run.sums.rows:
            lines.block(captions[total.block], total.block, 1, ROW_TOLERANCE)
    canvas.text(3, 0, "Checks that fail")
    canvas.formula(3, 1, f'=COUNTIF(F{_FIRST + 1}:F{lines.row},"FAILS")', 0)
    canvas.alarm(_FIRST, 0, lines.row, 5, f'$F{_FIRST + 1}<>"FAILS"')


def _captions(start: Page, *pages: Page) -> dict[Block, str]:
    captions = {entry.block: entry.heading for entry in start.entries() if entry.block}
    for page in pages:
        for title, entries in page.sections.items():
            for entry in entries:
                captions |= dict.fromkeys(filter(None, (entry.block, entry.above)), f"{entry.heading} ({title})")
    return captions


class _Lines:
    def __init__(self, canvas: Canvas, book: Book) -> None:
        self.canvas, self.values, self.row = canvas, book.values, _FIRST

    def section(self, title: str) -> None:
        self.canvas.texts(self.row, [title, *[""] * 5], "section")
        self.row += 1

    def block(self, what: str, block: Block, target: float, within: float, formula: str = "") -> None:
        values = [self.values.at(block, row, position) for row, position, _ in block.cells()]
        self.add(what, address(block), values, target, within, formula)

    def add(self, what: str, where: str, values: list[float], target: float, within: float, formula: str = "") -> None:
        canvas, row, r = self.canvas, self.row, self.row + 1
        look = "plain" if target else "residue"
        canvas.text(row, 0, what, "prose")
        canvas.formula(row, 1, f"=MIN({where})", min(values), look)
        canvas.formula(row, 2, f"=MAX({where})", max(values), look)
        canvas.number(row, 3, target)
        if formula:
            canvas.formula(row, 4, formula, within, "tie")
        else:
            canvas.number(row, 4, within, "tie" if within < 0.1 else "number")
        test = f'=IF(ISERROR(B{r}+C{r}+E{r}),"FAILS",IF(MAX(C{r}-D{r},D{r}-B{r})<=E{r},"passes","FAILS"))'
        canvas.formula(row, 5, test, "passes", "aside")
        self.row += 1
