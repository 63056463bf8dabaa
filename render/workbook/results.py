"""The results: totals, dominance and ICERs, all as formulas."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from ...analysis.comparison import Line
from ...compiler.graph import Graph
from ..comparison import STATUS, heading, population
from .canvas import Book, Canvas, width_for
from .cells import single
from .checks import verdict
from .lookups import TABLE_ROW
from .plan import Plan
from .spelling import address

_WTP = "$B$4"

# Costs and effects are in columns B and C. `{B}` is a whole column of the table, and `B{r}` its cell in this row.
_FRONTIER = [
    ("Extra cost", "money", '=IF(N{r}>1,B{r}-INDEX({B},O{r}),"")'),
    ("Extra effect", "amount", '=IF(N{r}>1,C{r}-INDEX({C},O{r}),"")'),
    ("ICER", "money", '=IF(N{r}>1,D{r}/E{r},"")'),
    ("Net benefit", "money", f"={_WTP}*C{{r}}-B{{r}}"),
    ("Status", "word", '=IF(K{r}=0,"dominated",IF(N{r}=0,"extendedly dominated","on the frontier"))'),
    ("Against", "word", '=IF(N{r}>1,INDEX({A},O{r}),"")'),
    ("No.", "aside", "=ROWS(A${first}:A{r})"),
    (
        "Not dominated",
        "aside",
        "=IF(SUMPRODUCT(({B}<=B{r}+{b})*({C}>=C{r}-{c})*(({B}<B{r}-{b})+({C}>C{r}+{c})+({J}<J{r})))=0,1,0)",
    ),
    (
        "Highest ICER from a cheaper one",
        "aside",
        "=K{r}*SUMPRODUCT(MAX({K}*({B}<B{r})*(B{r}-{B})/(C{r}-{C}+({C}=C{r}))))",
    ),
    (
        "Kept by extended dominance",
        "aside",
        "=K{r}*IF(SUMPRODUCT({K}*({B}>B{r})*({B}-B{r}<L{r}*({C}-C{r})*(1-1E-10)))=0,1,0)",
    ),
    ("Place on the frontier", "aside", "=M{r}*(1+SUMPRODUCT({M}*({B}<B{r})))"),
    ("No. of the one before", "aside", "=IF(N{r}>1,MATCH(N{r}-1,{N},0),0)"),
]


def write_results(book: Book, plan: Plan, lines: Sequence[Line]) -> None:
    """`lines` are the kernel's results, which give the cells their first values."""
    graph = plan.case.graph
    numbers = [x for line in lines for x in (*line.undiscounted.values(), *line.outcomes.values(), line.net_benefit)]
    numbers += [x for line in lines for x in (line.icer, line.icer_vs_comparator)]
    widths = [width_for(numbers, 15, 4)] * max(len(_FRONTIER) + 3, len(graph.outcomes) + 2)
    for column, words in ((0, 38), (7, 22), (8, 30)):  # the strategy, its status, and what it is set against
        widths[column] = max(widths[column], words)
    canvas = book.sheet("Results", graph.title or "Results", "", widths)
    canvas.fit_page()
    verdict(canvas, 1)
    row = 3
    if plan.wtp is not None:
        canvas.text(row, 0, "Willingness to pay")
        wtp = single(plan.wtp)
        wtp.sheet, wtp.top, wtp.left = "Results", row, 1
        canvas.block(wtp, "money")
        row += 2
    for subgroup in dict.fromkeys(line.subgroup for line in lines):
        tables = _Tables(canvas, plan, [line for line in lines if line.subgroup == subgroup], row)
        if graph.cost:
            tables.frontier(graph.cost, graph.effect)
        tables.outcomes()
        row = tables.row
    canvas.sheet.print_area(0, 0, row, max(8, len(graph.outcomes) + 1))


class _Tables:
    """The tables of one population, each below the last."""

    def __init__(self, canvas: Canvas, plan: Plan, lines: list[Line], row: int) -> None:
        self.canvas, self.plan, self.lines, self.row = canvas, plan, lines, row
        self.graph: Graph = plan.case.graph

    def _begin(self, title: str, headings: Sequence[str]) -> int:
        """The row of the first strategy."""
        canvas, name = self.canvas, population(self.graph, self.lines[0].subgroup)
        canvas.texts(self.row, [title + f": {name}" * bool(name)] + [""] * max(len(headings), 8), "section")
        canvas.text(self.row + 1, 0, "Strategy", "heading")
        canvas.texts(self.row + 1, headings, "column", 1)
        first = self.row + 2
        for row, line in enumerate(self.lines, first):
            canvas.text(row, 0, line.label)
        self.row = first + len(self.lines) + 1
        return first

    def _total(self, first: int, column: int, outcome: str, *, discounted: bool = True) -> None:
        plan, block = self.plan, self.plan.totals[outcome, discounted]
        runs = [(run.strategy, run.subgroup) for run in plan.runs]
        for i, line in enumerate(self.lines):
            if plan.weights and line.subgroup is None:
                numbers = f"Totals!$A${TABLE_ROW + 1}:$A${TABLE_ROW + len(runs)}"
                text = f"=SUMPRODUCT(({numbers}={i + 1})*{address(plan.weights)}*{address(block)})"
            else:
                text = (
                    f"=Totals!{xl_rowcol_to_cell(block.top + runs.index((line.strategy, line.subgroup)), block.left)}"
                )
            value = (line.outcomes if discounted else line.undiscounted)[outcome]
            self.canvas.formula(first + i, column, text, value, self._look(outcome))

    def _look(self, outcome: str) -> str:
        return "money" if self.graph.outcomes[outcome].kind == "cost" else "amount"

    def frontier(self, cost: str, effect: str) -> None:
        canvas, lines = self.canvas, self.lines
        headings = [heading(self.graph.outcomes[name]) for name in (cost, effect)] + [name for name, *_ in _FRONTIER]
        if self.plan.wtp is None:
            headings[5] = ""
        first = self._begin("Cost-effectiveness", headings)
        canvas.sheet.set_row(first - 1, 46)
        canvas.text(first - 2, 9, "Workings", "section")
        canvas.texts(first - 1, ["Status", "Against"], "indented", 7)
        last = first + len(lines)
        places = {x: f"{x}${first + 1}:{x}${last}" for x in map(xl_col_to_name, range(len(headings) + 1))}
        canvas.text(last, 0, "Differences that count as a tie", "note")
        for column, (name, letter) in enumerate(((cost, "B"), (effect, "C")), 1):
            self._total(first, column, name)
            tie = 1e-12 * max(abs(line.outcomes[name]) for line in lines)
            canvas.formula(last, column, f"=1E-12*MAX(MAX({places[letter]}),-MIN({places[letter]}))", tie, "tie")
            places[letter.lower()] = f"{letter}${last + 1}"
        self.row += 1
        for i in range(len(lines)):
            values = _standing(lines, i, cost, effect)
            for column, ((_, look, text), value) in enumerate(zip(_FRONTIER, values, strict=True), 3):
                if headings[column - 1]:
                    formula = text.format(r=first + i + 1, first=first + 1, **places)
                    canvas.formula(first + i, column, formula, "" if value is None else value, look)

    def outcomes(self) -> None:
        graph, canvas = self.graph, self.canvas
        names, headings = list(graph.outcomes), [heading(outcome) for outcome in graph.outcomes.values()]
        totals = self._begin("All outcomes", headings)
        for column, name in enumerate(names, 1):
            self._total(totals, column, name)
        if len(self.lines) > 1:
            title = f"Increments against {graph.strategies[graph.comparator].label}"
            first = self._begin(title, headings + ["Cost per effect"] * bool(graph.cost))
            base = totals + list(graph.strategies).index(graph.comparator)
            for i, line in enumerate(self.lines):
                for column, name in enumerate(names, 1):
                    text = f"={xl_rowcol_to_cell(totals + i, column)}-{xl_rowcol_to_cell(base, column, row_abs=True)}"
                    canvas.formula(first + i, column, text, line.increments[name], self._look(name))
                if graph.cost:
                    cost, effect = (xl_col_to_name(names.index(name) + 1) for name in (graph.cost, graph.effect))
                    r, ratio = first + i + 1, line.icer_vs_comparator
                    text = f'=IF(ABS({effect}{r})>1E-12*ABS({effect}{totals + i + 1}),{cost}{r}/{effect}{r},"")'
                    canvas.formula(first + i, len(names) + 1, text, "" if ratio is None else ratio, "money")
        first = self._begin("All outcomes, undiscounted", headings)
        for column, name in enumerate(names, 1):
            self._total(first, column, name, discounted=False)


def _standing(lines: Sequence[Line], i: int, cost: str, effect: str) -> list[float | str | None]:
    """The values of one row of `_FRONTIER`."""
    line, names = lines[i], [line.strategy for line in lines]
    before = lines[names.index(line.icer_against)] if line.icer_against else None
    extra = [line.outcomes[name] - before.outcomes[name] if before else None for name in (cost, effect)]
    standing, kept = line.status != "dominated", line.status == "frontier"
    cheaper = [other for other in lines if other.status != "dominated" and other.outcomes[cost] < line.outcomes[cost]]
    slopes = [
        (line.outcomes[cost] - other.outcomes[cost]) / (line.outcomes[effect] - other.outcomes[effect])
        for other in (cheaper if standing else ())
    ]
    return [
        *(*extra, line.icer, line.net_benefit, STATUS[line.status or ""], before.label if before else None),
        *(i + 1, int(standing), max(slopes, default=0), int(kept)),
        kept * (1 + sum(other.status == "frontier" for other in cheaper)),
        names.index(before.strategy) + 1 if before else 0,
    ]
