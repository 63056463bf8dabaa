"""Differences in what a model is given: settings, values, uncertainty, outcomes and options."""

from ...compiler.case import Case
from ...compiler.expr import ONE, ZERO, walk
from ...compiler.graph import Definition, Formula, Graph, Joint, Option, Parameter
from ...compiler.unparse import unparse
from .changes import Edit, Kind, Ledger, attribute, entry, put, setting, union
from .sameness import named_in

_OPTIONS: dict[str, Kind] = {"strategies": "strategy", "subgroups": "subgroup", "scenarios": "scenario"}


def settings(ledger: Ledger) -> None:
    old, new = ledger.old, ledger.new
    for key, absent in (("cycles", None), ("start_age", None), ("cohort", ONE), ("wtp", None)):
        a, b = getattr(old, key), getattr(new, key)
        if ledger.differ(a, b, absent):
            # A horizon in shorter cycles makes sense only with their length.
            title = "cycles and their length" if key == "cycles" and old.cycle_length != new.cycle_length else key
            ledger.formula("setting", key, a, b, ledger.amend(title, setting(**{key: b})))
    span = new.document.model.span
    if old.cycle_length != new.cycle_length:
        number = ledger.amend("cycles and their length", setting(cycle_length=new.cycle_length))
        lengths = [str(graph.document.model.cycle_length or "1 year") for graph in (old, new)]
        ledger.note("setting", "cycle_length", lengths[0], lengths[1], span, number)
    for key in ("cost", "effect", "comparator"):
        if (a := getattr(old, key)) != (b := getattr(new, key)):
            number = ledger.amend(f"the analysis's {key}", setting(**{key: b}))
            ledger.note("setting", f"analysis: {key}", a, b, new.document.analysis.span or span, number)
    before, after = ledger.cases
    if before.scenario != after.scenario:
        number = ledger.amend("the scenario", lambda case: Case(case.graph, after.scenario, case.overrides))
        ledger.note("setting", "the scenario in use", before.scenario, after.scenario, span, number)
    for name in union(before.overrides, after.overrides):
        if ledger.differ(a := before.overrides.get(name), b := after.overrides.get(name), None):
            ledger.formula("setting", f"set {name}", a, b, ledger.amend(f"set {name}", _override(name, b)))


def _override(name: str, formula: Formula | None) -> Edit:
    return lambda case: Case(case.graph, case.scenario, put(case.overrides, name, formula))


def values(ledger: Ledger) -> None:
    """A value that is added or removed moves nothing until something uses it."""
    old, new = named_in(ledger.old), named_in(ledger.new)
    for name in union(old, new):
        a, b = old.get(name), new.get(name)
        item = b or a
        assert item
        implied = all(isinstance(x, Parameter) and x.implied for x in (a, b) if x)
        plain = all(part.op in ("num", "neg", "list", "text") for part in walk(x.formula.expr for x in (a, b) if x))
        kind: Kind = "value" if plain else "expression"
        if not implied and not (a and b):
            ledger.formula(kind, name, a.formula if a else None, b.formula if b else None, None)
        elif not implied and a and b and ledger.differ(a.formula, b.formula):
            number = ledger.amend(b.family if b.members else name, entry("parameters", name, _if(b, Parameter)))
            ledger.amend(b.family if b.members else name, entry("definitions", name, _if(b, Definition)))
            ledger.formula(kind, name, a.formula, b.formula, number)
            ledger.inputs.add(name)
        _uncertainty(ledger, name, _if(a, Parameter), _if(b, Parameter))
    for name in union(ledger.old.joints, ledger.new.joints):
        pair = ledger.old.joints.get(name), ledger.new.joints.get(name)
        texts = [
            _joint(joint, graph) if joint else None for joint, graph in zip(pair, (ledger.old, ledger.new), strict=True)
        ]
        if texts[0] != texts[1]:
            ledger.note("uncertainty", f"joint {name}", texts[0], texts[1], next(filter(None, pair[::-1])).span)


def _if(item: Definition | None, kind: type[Definition]) -> Definition | None:
    return item if type(item) is kind else None


def _uncertainty(ledger: Ledger, name: str, *pair: Definition | None) -> None:
    a, b = (item if isinstance(item, Parameter) else None for item in pair)
    item = b or a
    if item is None:
        return
    ranges = ["{:.15g} to {:.15g}".format(*x.range) if x and x.range else None for x in (a, b)]
    if ranges[0] != ranges[1]:
        ledger.note("uncertainty", f"range of {name}", ranges[0], ranges[1], item.span)
    fitted = [
        (x.marginal.family, *(f"{y:.11g}" for y in x.marginal.moments), x.marginal.describe())
        if x and x.marginal and x.dist
        else None
        for x in (a, b)
    ]
    written = [x.dist.span.text if x and x.dist else None for x in (a, b)]
    # One that is written the same, and only follows its value, is no change of its own.
    follows = a and b and a.base != b.base and written[0] == written[1]
    if fitted[0] != fitted[1] and not follows:
        shown = written if written[0] != written[1] else [x[-1] if x else None for x in fitted]
        ledger.note("uncertainty", f"distribution of {name}", shown[0], shown[1], item.span)


def _joint(joint: Joint, graph: Graph) -> str:
    """The same text in whatever order the members are written."""
    names = joint.parameters
    facts = [f"{name}: {count:.12g}" for name, count in zip(names, joint.counts, strict=False)]
    facts += [
        f"{a} with {b}: {joint.matrix[i][j]:.12g}"
        for i, a in enumerate(names if joint.matrix else ())
        for j, b in enumerate(names)
        if a < b or (a == b and joint.matrix[i][j] != 1)
    ]
    if joint.columns:
        headers = graph.tables[joint.table].data.columns
        facts += [f"{name}: {joint.table}.{headers[i]}" for name, i in zip(names, joint.columns, strict=False)]
    extras = [f"correlation {joint.correlation:.12g}"] * bool(joint.correlation) + ["in order"] * (not joint.shuffle)
    return f"{joint.kind} ({'; '.join(sorted(facts) + extras or sorted(names))})"


def outcomes(ledger: Ledger) -> None:
    for name in union(ledger.old.outcomes, ledger.new.outcomes):
        a, b = ledger.old.outcomes.get(name), ledger.new.outcomes.get(name)
        if not (a and b):
            ledger.note("outcome", name, a.kind if a else None, b.kind if b else None, next(filter(None, (a, b))).span)
            continue
        if a.kind != b.kind:
            ledger.note("outcome", f"kind of {name}", a.kind, b.kind, b.span)
        if sorted(a.parts) != sorted(b.parts):
            number = ledger.amend(f"parts of {name}", entry("outcomes", name, b))
            ledger.note(
                "outcome", f"parts of {name}", ", ".join(a.parts) or None, ", ".join(b.parts) or None, b.span, number
            )
        if a.parts or b.parts:
            continue
        if ledger.differ(a.discount, b.discount, ZERO):
            number = ledger.amend("discount rates", attribute("outcomes", name, "discount", b.discount))
            ledger.formula("setting", f"discount of {name}", a.discount, b.discount, number)
        if ledger.differ(a.weights, b.weights, None) or (not b.weights and a.correction != b.correction):
            ledger.amend("correction", attribute("outcomes", name, "weights", b.weights))
            number = ledger.amend("correction", attribute("outcomes", name, "correction", b.correction))
            rules = [
                unparse(x.weights.expr, g) if x.weights else x.correction for x, g in ((a, ledger.old), (b, ledger.new))
            ]
            ledger.note("setting", f"correction of {name}", rules[0], rules[1], b.span, number)
        if a.one_offs_at != b.one_offs_at:
            number = ledger.amend("one_offs_at", attribute("outcomes", name, "one_offs_at", b.one_offs_at))
            ledger.note("setting", f"one_offs_at of {name}", a.one_offs_at, b.one_offs_at, b.span, number)


def options(ledger: Ledger) -> None:
    old, new = ledger.old, ledger.new
    in_use = {case.scenario for case in ledger.cases}
    for group, kind in _OPTIONS.items():
        before, after = getattr(old, group), getattr(new, group)
        for name in union(before, after):
            a, b = before.get(name), after.get(name)
            if not (a and b):
                edits = [entry(group, name, b)] if kind != "scenario" else []
                if kind == "subgroup":
                    edits += [
                        entry("subgroup_members", name, new.subgroup_members.get(name)),
                        setting(pooling=new.pooling),
                    ]
                numbers = [ledger.amend(group, edit) for edit in edits]
                ledger.note(
                    kind, name, a and _sets(a, old), b and _sets(b, new), (b or a).span, max(numbers, default=None)
                )
                continue
            for key in union(a.set, b.set):
                if ledger.differ(a.set.get(key), b.set.get(key), None):
                    title, edit = (
                        f"{key.partition('[')[0]} in {name}",
                        attribute(group, name, "set", b.set.get(key), key),
                    )
                    number = ledger.amend(title, edit) if kind != "scenario" or name in in_use else None
                    ledger.formula(kind, f"{name} sets {key}", a.set.get(key), b.set.get(key), number)
                    ledger.inputs |= {key} if number else set()


def _sets(option: Option, graph: Graph) -> str:
    return "; ".join(f"{key} = {unparse(x.expr, graph)}" for key, x in option.set.items()) or "sets nothing"
