"""Parameters, definitions, and the functions that formulas call."""

from collections.abc import Iterable, Sequence

from ....analysis.uses import Site
from ....compiler.distributions import central, joint_of
from ....compiler.expr import node
from ....compiler.graph import Definition, Parameter
from ....compiler.unparse import unparse
from ...mathematics.formulas import formula_of, pattern_of, words_for
from ...mathematics.typeset import ELEMENTARY
from ..context import Context, worded
from ..document import Block, Column, Heading, Link, Paragraph, Row, Section, Table, Text, joined, lines, note
from ..families import Entry, bundle, gather, partition, prose
from ..wording import exactly, interval
from .joints import joints
from .tables import tables

_LONG = 40  # characters of a source that is not worth repeating
_SETTINGS = {
    "start": ("row:start", "the start"),
    "inflow": ("order", "the inflow"),
    "cycles": ("timing", "the horizon"),
    "start_age": ("timing", "the starting age"),
    "cohort": ("outcomes", "the cohort’s size"),
    "wtp": ("section:results", "the willingness to pay"),
}


def inputs(context: Context) -> Section:
    graph = context.settled
    plain = [p for p in graph.parameters.values() if not p.implied and _is_plain(p)]
    derived = [p for p in graph.parameters.values() if not p.implied and not _is_plain(p)]
    blocks: list[Block] = []
    if plain:
        blocks += [Heading("Parameters", "parameters"), _parameters(context, plain)]
    blocks += joints(context)
    if derived or graph.definitions:
        blocks += [Heading("Definitions"), _definitions(context, [*derived, *graph.definitions.values()])]
    blocks += [*_functions(context), *tables(context)]
    empty = Paragraph("The model has no parameters or tables: its numbers stand in its transitions and rewards.")
    return Section("Inputs", "section:inputs", blocks or [empty])


def _is_plain(parameter: Parameter) -> bool:
    return parameter.base is not None or parameter.formula.expr.op in ("list", "text")


def _parameters(context: Context, parameters: Sequence[Parameter]) -> Table:
    """Those that stand alone come first, and then each family under a band with what its labels share."""
    rows = [_parameter(context, p, about(p), p.source) for p in parameters if not p.family]
    for family in partition((p for p in parameters if p.family), lambda p: p.family):
        groups = gather([Entry(p, None, prose(about(p), p), p) for p in family], context.graph)
        whole = groups[0] if len(groups) == 1 else None
        keys = (whole and whole.keys) or ()
        name = context.math(node("index", *keys, value=family[0].family))
        shared = worded(whole.content) if whole else []
        source = family[0].source * (len({p.source for p in family}) == 1 and len(family[0].source) > _LONG)
        band: Text = [name, shared and [" — ", shared], note(source and f"Source: {source}")]
        rows.append(Row([band], [f"value:{family[0].family}"], band=True))
        rows += [_parameter(context, p, "" if whole else about(p), "above" if source else p.source) for p in family]
    has_range, has_dist = any(p.range for p in parameters), any(p.marginal for p in parameters)
    spread = "Range and distribution" if has_range and has_dist else "Range" if has_range else "Distribution"
    numeric = all(p.base is not None and not context.is_replaced(p.name) for p in parameters)
    columns = [Column("Parameter", 3.2), Column("Base value", 1.1, numeric), Column(spread, 2.8 if has_dist else 1.6)]
    columns += [Column("Source", 2.2), Column("Used in", 2.4)]
    notes = ["A parameter with no range or distribution is not varied in the sensitivity analyses."]
    if any(p.range and not p.marginal for p in parameters):
        notes[0] += " One with only a range is moved alone, but held fixed in the probabilistic analysis."
    return Table("Each parameter’s value, uncertainty, source and uses", columns, rows, notes).without_empty_columns()


def _parameter(context: Context, parameter: Parameter, meaning: str, source: str) -> Row:
    name = context.name(parameter.name)
    if parameter.base is not None and parameter.formula.expr.op not in ("num", "neg"):
        name = context.equation(node("ref", value=parameter.name), parameter.formula)
    spread = joined([interval(*parameter.range) if parameter.range else "", _distribution(context, parameter)], "")
    cells: list[Text] = [
        [name, note(meaning)],
        [_value(context, parameter), note(parameter.unit)],
        "held fixed" if spread and parameter.name in context.case.pinned else spread,
        source,
        _used(context, [parameter.name]),
    ]
    return Row(cells, [f"value:{parameter.name}"])


def about(item: Definition) -> str:
    return ". ".join(filter(None, [item.label.rstrip(".") * (item.label != item.name), item.description]))


def _value(context: Context, parameter: Parameter) -> Text:
    """The value that this report ran with, and the file's own if a scenario or an override replaced it."""
    own = unparse(parameter.formula.expr, context.graph) if parameter.base is None else exactly(parameter.base)
    if context.is_replaced(parameter.name):
        return [context.base([context.values_of(parameter.name)]), note(["in place of ", own])]
    return own


def _distribution(context: Context, parameter: Parameter) -> Text:
    if not parameter.marginal:
        return ""
    parts: list[Text] = [parameter.marginal.describe()]
    if parameter.marginal.sd:
        low, high = central(parameter.marginal, 0.95)
        parts.append(f"95%: {interval(low, high, 3)}")
    if joint := joint_of(context.graph, parameter.name):
        parts.append(["drawn with ", Link(f"joint:{joint.name}", joint.label)])
    return note(lines(parts)) if parameter.range else [parts[0], note(lines(parts[1:]))]


def _definitions(context: Context, definitions: Iterable[Definition]) -> Table:
    entries = []
    for item in definitions:
        texts = [prose(words, item) for words in (about(item), item.unit, item.source)]
        kind = (item.formula.span, *(part.args[::2] for part in texts))
        entries.append(Entry(item, kind, bundle(context.folded(item.formula, item.members), *texts), item))
    rows, last = [], None
    for group in gather(entries, context.graph):
        meaning, unit, source = map(worded, group.content.args[1:])
        if last == (last := group.items[0].source) and len(last) > _LONG:
            source = ["as above"]
        names = [item.name for item in group.items]
        subjects = [node("ref", value=name) for name in names]
        shown = [node("index", *group.keys, value=group.items[0].family)] if group.keys else subjects
        remarks = lines([context.scope(group), meaning, source and ["Source: ", source]])
        formula: Text = [lines(context.equation(subject, group.content.args[0]) for subject in shown), note(remarks)]
        values = [context.values_of(name) for name in names]
        keys = [f"value:{key}" for item in group.items for key in (item.name, item.family or item.name)]
        rows.append(Row([formula, [context.base(values, group), note(unit)], _used(context, names)], keys))
    columns = [Column("Definition", 5.3), Column("Base value", 2.9), Column("Used in", 1.8)]
    return Table("Named expressions", columns, rows)


def _used(context: Context, names: Sequence[str]) -> Text:
    graph = context.graph
    sites = [x for name in names for site in context.uses.named.get(name, ()) for x in _as_written(context, site)]
    mentions = [_mention(context, site) for site in sites]
    links = [Link(*same[0]) for same in partition(mentions, lambda mention: mention[1])]
    options = {"strategy": graph.strategies, "subgroup": graph.subgroups, "scenario": graph.scenarios}
    setters = [
        Link(f"{kind}:{option.name}", option.name)
        for kind, listed in options.items()
        for option in listed.values()
        if not option.set.keys().isdisjoint(names)
    ]
    return [joined(links) or "no formula", note(setters and ["set by ", joined(setters)])]


def _as_written(context: Context, site: Site) -> list[Site]:
    if site.kind != "row" or site.name not in context.switches:
        return [site]
    return [Site("row", row.origin, row.step or "") for row in context.switches.users(site.name)]


def _mention(context: Context, site: Site) -> tuple[str, str]:
    """A link's target and its words. The members of a family have the same words."""
    graph = context.graph
    match site.kind:
        case "value":
            return f"value:{site.name}", graph.named(site.name).family or site.name
        case "row" if site.step:
            return f"row:{site.step}:{site.name}", f"step {site.step}"
        case "row":
            return f"row::{site.name}", f"arrows from {graph.place(site.name).family or site.name}"
        case "reward":
            return f"reward:{site.name}", f"rewards of {graph.place(site.name).family or site.name}"
        case "outcome":
            return f"outcome:{site.name}", f"timing of {graph.outcomes[site.name].family or site.name}"
        case "setting":
            return _SETTINGS[site.name]
        case "override":
            return "section:fingerprint", "an override"
    return f"{site.kind}:{site.name}", f"{site.kind} {site.name}"


def _functions(context: Context) -> list[Block]:
    rows = []
    for pattern in dict.fromkeys(pattern_of(call) for call in context.uses.calls if call.value[0] not in ELEMENTARY):
        function, formula = pattern.value[0], formula_of(pattern)
        shown = context.equation(pattern, formula) if formula else context.math(pattern)
        rows.append(Row([shown, words_for(function)], [f"function:{function}"]))
    table = Table("Functions that the model calls", [Column("Formula", 3), Column("What it gives", 2)], rows)
    return [Heading("Functions"), table] if rows else []
