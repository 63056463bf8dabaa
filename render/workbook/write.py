"""From a case to the bytes of a workbook."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime

from xlsxwriter import Workbook

from ...analysis.comparison import Line
from ...compiler.case import Case
from ...dsl.diagnostics import ModelError, refusal
from .about import write_about
from .canvas import Book
from .checks import write_checks
from .listings import write_inputs, write_listing, write_table, write_totals, write_trace, write_tunnels
from .plan import CELLS, Plan
from .results import write_results

_ROOMY = 1_000_000  # cells, beyond which tunnels get only the length that the base case needs


def workbook(case: Case, lines: Sequence[Line]) -> bytes:
    """`lines` are the kernel's results. A workbook whose formulas don't give them is refused."""
    plan = _plan(case, careful=False)
    if fault := plan.disagreement(lines):
        plan = _plan(case, careful=True)
        fault = plan.disagreement(lines)
    if fault:
        help = "a spreadsheet has no infinity and keeps 15 digits, so look for extreme values; else please report this"
        raise refusal("E106", f"a workbook's formulas would give {fault}", case.graph.cycles.span, help)
    with Workbook(content := io.BytesIO(), {"in_memory": True}) as file:
        # A fixed date makes one model give one file.
        file.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})
        book = Book(file, plan.values)
        write_about(book, plan)
        write_results(book, plan, lines)
        write_checks(book, plan)
        write_inputs(book, plan)
        for table in plan.lookups.pages.values():
            write_table(book, plan, table)
        write_listing(book, plan.definitions, "Those that change with time are columns of each trace.")
        write_totals(book, plan)
        write_listing(book, plan.start, "For each trace: the starting shares, and any events that come first.")
        for run in plan.runs:
            write_trace(book, run.pages.trace)
            write_tunnels(book, run.pages.tunnels)
    return content.getvalue()


def _plan(case: Case, *, careful: bool) -> Plan:
    graph = case.graph
    least = len(graph.strategies) * len(graph.states) * sum(cycles + 1 for cycles in case.cycles.values())
    excess = f"at least {least:,} cells, and the limit is {CELLS:,}" * (least > CELLS)
    if not excess:
        try:
            plan = Plan(case, careful=careful)
            if plan.size <= _ROOMY and not plan.excess():
                return plan
        except ModelError:  # a tunnel of every length may be too long for the compiler too
            pass
        plan = Plan(case, live_tunnels=False, careful=careful)
        if not (excess := plan.excess()):
            return plan
    help = "use fewer or longer cycles, cap a clock as in min(state_time, 10), or leave out strategies or subgroups"
    raise refusal("E106", f"this model is too large for a workbook: it needs {excess}", graph.cycles.span, help)
