"""The first sheet: what the workbook is, how to read it, and what is fixed in it."""

from collections.abc import Mapping
from importlib.metadata import version

from ...compiler.graph import Option
from .canvas import Book
from .plan import Plan

_SHEETS = {
    "Results": "Totals, dominance and ICERs.",
    "Checks": "Whether every row of probabilities sums to one, and nobody is gained or lost.",
    "Inputs": "Each input, with its name and source.",
    "Table ...": "A table of the model. Beside it stand the edges of its rows, by which lookups find a key.",
    "Definitions": "What is worked out from the inputs and doesn't change with time.",
    "Totals": "The totals of each trace.",
    "Start": "Where people begin, the events that they pass before the first cycle, and what they earn by then.",
    "1 ..., 2 ...": (
        "A trace for each strategy and subgroup. A row is one cycle, and reads from left to right: the people in each "
        "state, what they earn, definitions, then each step and the states' own rows, arrow by arrow, then each "
        "outcome in detail. A probability or an amount that never changes stands above the column that uses it."
    ),
    "1 tunnels ...": "For states where the time since entry matters: the same, with a column for each cycle since.",
}


def write_about(book: Book, plan: Plan) -> None:
    case, graph = plan.case, plan.case.graph
    settings = graph.document.model
    note = f"Written by Sojourn {version('sojourn')} from {graph.source.name}. It holds formulas only, and no macros."
    canvas = book.sheet("About", graph.title or "Model", note, [30, 110])
    canvas.fit_page()
    horizons = [f"{count:,} for {group}" for group, count in case.cycles.items()]
    fixed = {
        "Cycles": f"{max(case.cycles.values()):,}" if len({*case.cycles.values()}) == 1 else ", ".join(horizons),
        "Length of a cycle": str(settings.cycle_length or "1 year"),
        "Structure": "The states, events, steps and arrows, the keys of tables, and the length of each list.",
        "Timing": "The rule that weights the cycles' boundaries, and the point at which one-offs are discounted.",
        "Numbers in formulas": "A number written inside an expression is part of each formula that it appears in.",
    }
    fixed |= {plan.cells[key].name: f"Fixed, as {why}." for key, why in plan.opened.fixed.items() if key in plan.cells}
    has = {
        "Table ...": bool(plan.lookups.pages),
        "Definitions": any(plan.definitions.entries()),
        "1 tunnels ...": any(any(run.pages.tunnels.entries()) for run in plan.runs),
    }
    model = {"Description": settings.description, "Source": settings.source}
    model["Scenario"] = graph.scenarios[case.scenario].label if case.scenario else ""
    model["Set for this export"] = "; ".join(f"{name} = {x.span.text}" for name, x in case.overrides.items())
    parts = {
        "The model": [*model.items()],
        "What each strategy sets": [(option.label, _sets(option)) for option in graph.strategies.values()],
        "What each subgroup sets": [
            (x.label, _sets(x, graph.subgroup_members.get(n))) for n, x in graph.subgroups.items()
        ],
        "The sheets": [(name, about) for name, about in _SHEETS.items() if has.get(name, True)],
        "Fixed: to change these, change the model and export again": [*fixed.items()],
    }
    row = 3
    for look, meaning in (("input", "Change it, and everything follows."), ("fixed", "It can't be changed here.")):
        canvas.text(row, 0, "A live input" if look == "input" else "A fixed value", look)
        canvas.text(row, 1, meaning)
        row += 1
    for title, lines in parts.items():
        if any(text for _, text in lines):
            canvas.texts(row + 1, [title, ""], "section")
            row += 2
        for name, text in lines:
            if text:
                canvas.texts(row, [name, text], "prose")
                row += 1


def _sets(option: Option, members: Mapping[str, str] | None = None) -> str:
    settings = [*(members or {}).items(), *((name, formula.span.text) for name, formula in option.set.items())]
    return "; ".join(f"{name} = {value}" for name, value in settings) or "Nothing."
