"""How rewards are added up over time, in words and as a formula."""

from ....compiler.expr import Expr, node, num, walk
from ....compiler.graph import Outcome
from ....dsl.diagnostics import counted
from ...mathematics.terms import Line, Script, Symbol, fence
from ..context import Context
from ..document import Block, Column, Facts, Heading, Link, Math, Paragraph, Row, Table, Text, code, joined, note
from ..families import partition
from ..wording import amount, duration, series

_CORRECTIONS = {
    "half-cycle": (
        "Half-cycle",
        "People are counted at every boundary, and the first and the last get half weight: "
        "w = ½, 1, …, 1, ½. This is the trapezoid rule.",
    ),
    "start": ("Start of cycle", "People are counted at the start of each cycle, with no correction: w = 1, …, 1, 0."),
    "end": ("End of cycle", "People are counted at the end of each cycle, with no correction: w = 0, 1, …, 1."),
    "simpson": (
        "Simpson’s rule",
        "w = 1/3, 4/3, 2/3, …, 4/3, 1/3. With an odd number of cycles the last three take the weights "
        "3/8, 9/8, 9/8, 3/8, and a single cycle takes ½, ½.",
    ),
}
_POINTS = {"start": "start of the cycle", "middle": "middle of the cycle", "end": "end of the cycle"}
_CLOCKS = {
    "cycle": "The number of the cycle, from 0.",
    "time": "Years since the start: cycle × cycle_length.",
    "age": "The age at the start, plus time. A test of whether age, time or state_time is in a list is true in the "
    "cycle that reaches a listed value.",
    "cycle_length": "The length of a cycle in years. A year is 12 months or 365.25 days.",
    "state_cycle": "The state’s clock. It is 0 from entry through the first cycle that a person begins in the state, "
    "and then rises by one a cycle. Those who start in a state are at 0. In an event it is the clock of the state "
    "that the person left.",
    "state_time": "The state’s clock in years: state_cycle × cycle_length.",
}


def horizon(context: Context) -> str:
    """Such as `50 years`."""
    shortest, *others = (duration(n * context.graph.cycle_length) for n in sorted(set(context.case.cycles.values())))
    return f"{shortest} to {others[-1]}, by subgroup" if others else shortest


def timing(context: Context) -> list[Block]:
    graph = context.graph
    outcomes: list[Block] = [Heading("Outcomes", "outcomes"), _outcomes(context)]
    cohort: Text = f"Totals are for {context.whom}."
    if graph.cohort:
        cohort = ["Every total is multiplied by ", context.stated(graph.cohort), "."]
    if not context.has_cycles:
        words = "No time passes in a decision tree, so only one-off rewards count, and nothing is discounted. "
        return [*outcomes, Paragraph([words, cohort])]
    counts = sorted(set(context.case.cycles.values()))
    cycles = counted(counts[0], "cycle") if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,} cycles"
    facts: list[tuple[Text, Text]] = [("Horizon", f"{horizon(context)}: {cycles} of {duration(graph.cycle_length)}.")]
    if graph.cycles.expr.op != "num":
        facts.append(("Number of cycles", context.stated(graph.cycles)))
    if graph.start_age:
        facts.append(("Age at the start", context.stated(graph.start_age)))
    rates = [(o.label, o.discount) for o in graph.outcomes.values() if o.discount and o.discount.expr.op != "num"]
    for same in partition(rates, lambda rate: rate[1].expr):
        facts.append(("Discount rate", [context.math(same[0][1]), f", for {series([label for label, _ in same])}."]))
    facts.append(("Cohort", cohort))
    timed = _reads_a_clock(context)
    clocks = [
        Row([Math((Symbol(name, "name"),)), words], [f"variable:{name}"])
        for name, words in _CLOCKS.items()
        if (name != "age" or graph.start_age) and (timed or not name.startswith("state_"))
    ]
    return [
        *outcomes,
        Heading("Timing conventions", "timing"),
        Facts(facts),
        *_conventions(context),
        Table("Time in formulas", [Column("Name"), Column("Meaning", 5)], clocks),
    ]


def _reads_a_clock(context: Context) -> bool:
    parts = walk(formula.expr for formulas in context.uses.formulas.values() for formula in formulas)
    named = any(part.op == "var" and part.value.startswith("state_") for part in parts)
    return named or any(clock.positions > 1 for each in context.case.analysed() for clock in each.clocks.values())


def _outcomes(context: Context) -> Table:
    graph, rows = context.graph, []
    for outcome in graph.outcomes.values():
        about = joined([outcome.description, outcome.source and f"Source: {outcome.source}"], " ")
        parts = joined((Link(f"outcome:{part}", code(part)) for part in outcome.parts), " + ")
        written = code(outcome.name) if parts or outcome.label != outcome.name else ""
        name: Text = [outcome.label, note(joined([written, parts and ["= ", parts], about], " "))]
        how: list[Text] = ["", "", ""]
        if context.has_cycles and not parts:
            weights = "its own, below" if outcome.weights else _CORRECTIONS[outcome.correction][0]
            how = [_discount(context, outcome), weights, _POINTS[outcome.one_offs_at]]
        kind = "total" if parts else outcome.kind
        rows.append(Row([name, kind, outcome.unit, *how], [f"outcome:{outcome.name}"]))
    headers = {"Outcome": 4, "Kind": 1, "Unit": 1, "Yearly discount rate": 2, "Weights": 2, "One-offs fall at": 2}
    columns = [Column(header, share) for header, share in headers.items()]
    return Table("Outcomes", columns, rows).without_empty_columns()


def _discount(context: Context, outcome: Outcome) -> Text:
    rate = outcome.discount
    if rate is None or rate.expr.op == "num":
        return f"{amount(100 * float(rate.expr.value), 10)}%" if rate and rate.expr.value else "none"
    return [context.base([context.values.of_formula(rate)]), note("by its formula, below")]


def _conventions(context: Context) -> list[Block]:
    graph = context.graph
    plain = [outcome for outcome in graph.outcomes.values() if not outcome.parts]
    t, d, length = (node("symbol", value="t"), node("symbol", value="d"), node("var", value="cycle_length"))
    factor: Expr = node("pow", node("add", num(1), d), node("neg", node("mul", t, length)))
    weights: list[tuple[Text, Text]] = []
    for correction, (name, words) in _CORRECTIONS.items():
        if users := [o.label for o in plain if o.correction == correction and not o.weights]:
            weights.append((name, words + f" It applies to {series(users)}." * (len(users) < len(plain))))
    weights += [(o.label, ["At each boundary, w is ", context.math(o.weights), "."]) for o in plain if o.weights]
    return [
        Paragraph(
            "With T cycles there are boundaries t = 0, …, T. Cycle t, counted from 0, turns the occupancy x(t) of the "
            "states into x(t + 1). The rewards for time spent in a state add up to"
        ),
        Paragraph(Math(_total()), "equation"),
        Paragraph(
            [
                "where r(t) is the reward for a cycle: any reward for each year times the cycle’s length in years, "
                "plus any reward for each cycle. At a yearly rate d, the discount factor D(t) is ",
                context.math(factor),
                ". A rate that changes with time compounds cycle by cycle, at its value at each cycle’s start. "
                "The weights w(t) are:",
            ]
        ),
        Facts(weights),
        Paragraph(
            "One-off rewards, for an arrival or an arrow, get no weight. They are discounted from the point of the "
            "cycle that the table of outcomes gives. Only an arrow makes an arrival: not staying, going back, "
            "starting or inflow. "
            "Rewards for starting in a state are not discounted."
        ),
    ]


def _total() -> Line:
    t, times = Symbol("t", "name"), Symbol("×", "operator")
    w, x, r, d = ((Symbol(name, "name"), *fence("(", (t,), ")")) for name in "wxrD")
    over = (t, Symbol("=", "mark"), Symbol("0, …, ", "word"), Symbol("T", "name"))
    return (
        Script((Symbol("∑", "mark"),), over, raised=False),
        Symbol(" ", "word"),
        *w,
        times,
        *x,
        times,
        *r,
        times,
        *d,
    )
