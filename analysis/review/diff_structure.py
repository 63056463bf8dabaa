"""Differences in states, events, steps, arrows and rewards."""

from dataclasses import replace
from functools import partial
from itertools import zip_longest

from ...compiler.expr import ONE, ZERO, Expr, node, total
from ...compiler.graph import LIFE_YEARS, STAY, Arrow, Event, Formula, Graph, Place, Row, State
from ...compiler.unparse import unparse
from .alter import STATE_REWARDS
from .changes import Edit, How, Kind, Ledger, attribute, entry, on_graph, put, setting, union


def places(ledger: Ledger) -> None:
    """One that is added or removed moves nothing until an arrow leads to it."""
    kinds: dict[str, Kind] = {"states": "state", "events": "event"}
    for group, kind in kinds.items():
        before, after = getattr(ledger.old, group), getattr(ledger.new, group)
        for name in union(before, after):
            a, b = before.get(name), after.get(name)
            if a and b:
                _place(ledger, group, a, b)
                continue
            item, graph = (b, ledger.new) if b else (a, ledger.old)
            joining = b.inflow if isinstance(b, State) else None
            number = None
            if name in ledger.old.states or name in ledger.old.events:
                if b or getattr(a, "inflow", None):
                    number = ledger.amend(f"{kind} {name}", _instead(name, b, ledger.new))
            elif joining:
                number = ledger.amend(f"{kind} {name}", attribute(group, name, "inflow", joining))
            how: How = "added" if b else "removed"
            # A switch is listed as the arrow in which it is written.
            if number or not (isinstance(item, Event) and item.switch):
                ledger.note(kind, name, a and _summary(a, graph), b and _summary(b, graph), item.span, number)
            ledger.places[name] = "changed" if name in ledger.places else how
            ledger.arrows |= {
                (name, arrow.to, None): how for arrow in (item.row.arrows if item.row else ()) if arrow.to
            }
    _row(ledger, "start", ledger.old.start, ledger.new.start, "starting shares", setting(start=ledger.new.start))
    if ledger.old.pooling or ledger.new.pooling:
        edit = setting(pooling=ledger.new.pooling)
        _row(ledger, "weight", ledger.old.pooling, ledger.new.pooling, "subgroups", edit)


def _instead(name: str, place: Place | None, new: Graph) -> Edit:
    """Turns a state into an event or the reverse or, with no `place`, stops the inflow of a state that is removed."""

    def alter(graph: Graph) -> Graph:
        if place is None:
            return replace(
                graph, states={n: replace(s, inflow=None) if n == name else s for n, s in graph.states.items()}
            )
        states = put(graph.states, name, place if isinstance(place, State) else None)
        events = put(graph.events, name, place if isinstance(place, Event) else None)
        rows = {key: step.rows.get(name) for key, step in new.steps.items()}
        steps = {key: replace(step, rows=put(step.rows, name, rows.get(key))) for key, step in graph.steps.items()}
        return replace(graph, states=states, events=events, steps=steps)

    return on_graph(alter)


def _summary(place: Place, graph: Graph) -> str:
    facts = ["dead"] * (isinstance(place, State) and place.dead)
    facts += [f"inflow {unparse(place.inflow.expr, graph)}"] if isinstance(place, State) and place.inflow else []
    facts += _exits(place.row, graph) if place.row else []
    for kind in STATE_REWARDS:
        given = {name: x for name, x in getattr(place, kind, {}).items() if not _automatic(name, x, place)}
        facts += [f"{kind} {name}: {unparse(x.expr, graph)}" for name, x in given.items()]
    return "; ".join(facts) or "no arrows or rewards"


def _automatic(outcome: str, reward: Formula | None, place: Place) -> bool:
    """The life-year that every living state is given."""
    return outcome == LIFE_YEARS and (reward is None or reward.span == place.span)


def _exits(row: Row, graph: Graph) -> list[str]:
    return [f"to {arrow.to or 'next()'}: {_shown(arrow, graph)}" for arrow in row.arrows]


def _shown(arrow: Arrow, graph: Graph) -> str:
    once = "".join(f", once {name}: {unparse(x.expr, graph)}" for name, x in arrow.once.items())
    return (unparse(arrow.p.expr, graph) if arrow.p else "rest") + once


def _place(ledger: Ledger, group: str, a: Place, b: Place) -> None:
    name, family, count = b.name, b.family if b.members else b.name, len(ledger.changes)
    if isinstance(a, State) and isinstance(b, State):
        if a.dead != b.dead:
            number = ledger.amend(f"whether {family} is dead", attribute(group, name, "dead", b.dead))
            ledger.note("state", f"{name} is dead", str(a.dead).lower(), str(b.dead).lower(), b.span, number)
        if ledger.differ(a.inflow, b.inflow):
            number = ledger.amend(f"inflow of {family}", attribute(group, name, "inflow", b.inflow))
            ledger.formula("state", f"inflow of {name}", a.inflow, b.inflow, number)
    for kind in STATE_REWARDS:
        was, now = getattr(a, kind, {}), getattr(b, kind, {})
        for outcome in union(was, now):
            x, y = was.get(outcome), now.get(outcome)
            if not ledger.differ(x, y) or (kind in ("per_year", "per_cycle") and _same_stay(ledger, a, b, outcome)):
                continue
            edit = attribute(group, name, kind, y, outcome)
            if (
                _automatic(outcome, x, a)
                and _automatic(outcome, y, b)
                and getattr(a, "dead", 0) != getattr(b, "dead", 0)
            ):
                ledger.amend(f"whether {family} is dead", edit)
            else:
                number = ledger.amend(f"{outcome} in {family}", edit)
                ledger.formula("reward", f"{name}: {kind} {outcome}", x, y, number)
    if len(ledger.changes) > count:
        ledger.places[name] = "changed"
    _row(ledger, name, a.row, b.row, f"arrows from {family}", attribute(group, name, "row", b.row), drawn=True)


def _same_stay(ledger: Ledger, a: Place, b: Place, outcome: str) -> bool:
    """Whether a cycle in the state earns the same, be it written by the year or by the cycle."""

    def earned(state: Place) -> Expr:
        assert isinstance(state, State)
        yearly, cyclic = (
            given[outcome].expr if outcome in given else ZERO for given in (state.per_year, state.per_cycle)
        )
        return node("add", node("mul", yearly, node("var", value="cycle_length")), cyclic)

    return ledger.sameness.same(earned(a), earned(b))


def _shares(row: Row | None, *, stays: bool) -> dict[str | None, Expr]:
    """With the rest written out."""
    if row is None:
        return {STAY: ONE} if stays else {}
    add = partial(node, "add")
    rest = node("sub", ONE, total((arrow.p.expr for arrow in row.arrows if arrow.p), add))
    return {
        to: total((arrow.p.expr if arrow.p else rest for arrow in row.arrows if arrow.to == to), add)
        for to in {arrow.to: None for arrow in row.arrows}
    }


def _row(
    ledger: Ledger, origin: str, a: Row | None, b: Row | None, title: str, edit: Edit, *, drawn: bool = False
) -> None:
    """A rest that changes only because the others do is not a change of its own."""
    was, now = _shares(a, stays=drawn), _shares(b, stays=drawn)
    step = next((row.step for row in (b, a) if row), None)
    for to in union(was, now):
        x, y = ([arrow for arrow in (row.arrows if row else ()) if arrow.to == to] for row in (a, b))
        resting = all(len(arrows) == 1 and not arrows[0].p for arrows in (x, y))
        differs = not resting and not ledger.sameness.same(was.get(to, ZERO), now.get(to, ZERO))
        for p, q in zip_longest(x, y):
            once = [arrow.once if arrow else {} for arrow in (p, q)]
            differs |= any(ledger.differ(once[0].get(name), once[1].get(name)) for name in union(*once))
        if differs:
            texts = [
                " + ".join(_shown(arrow, graph) for arrow in arrows) or ("1" if to in shares else None)
                for arrows, graph, shares in ((x, ledger.old, was), (y, ledger.new, now))
            ]
            subject = f"{origin} → {to or 'next()'}" if drawn else f"{origin} of {to}"
            kind: Kind = "arrow" if drawn else "subgroup" if origin == "weight" else "state"
            span = next(item.span for item in (*y, *x, b, a) if item)
            how = ledger.note(
                kind, subject + f" in {step}" * bool(step), texts[0], texts[1], span, ledger.amend(title, edit)
            )
            if drawn and to:
                ledger.arrows[origin, to, step] = how
            elif to and origin == "start":
                ledger.places.setdefault(to, "changed")


def steps(ledger: Ledger) -> None:
    old, new = ledger.old, ledger.new
    for name in union(old.steps, new.steps):
        a, b = old.steps.get(name), new.steps.get(name)
        if not (a and b):
            item, graph = (b, new) if b else (a, old)
            assert item
            number = ledger.amend(f"step {name}", entry("steps", name, b))
            ledger.amend(f"step {name}", on_graph(partial(_in_place, name, list(new.steps))))
            rows = {"alive" if row.shared else origin: row for origin, row in item.rows.items()}
            facts = [f"when {unparse(item.when.expr, graph)}"] if item.when else []
            facts += [f"{origin} {fact}" for origin, row in rows.items() for fact in _exits(row, graph)]
            how = ledger.note(
                "step", name, "; ".join(facts) if a else None, "; ".join(facts) if b else None, item.span, number
            )
            ledger.arrows |= {
                (o, x.to, name): how for o, row in item.rows.items() for x in row.arrows if x.to and x.to != STAY
            }
            continue
        if ledger.differ(a.when, b.when, ONE):
            number = ledger.amend(f"when {name} happens", attribute("steps", name, "when", b.when))
            ledger.formula("step", f"when of {name}", a.when, b.when, number)
            ledger.arrows |= {
                (o, x.to, name): "changed" for o, row in b.rows.items() for x in row.arrows if x.to and x.to != STAY
            }
        for origin in union(a.rows, b.rows):
            was, now = a.rows.get(origin), b.rows.get(origin)
            row = now or was
            assert row
            if row.shared and (origin not in old.states or origin not in new.states):
                continue  # it comes or goes with the state
            title = f"arrows from {'alive' if row.shared else origin.partition('[')[0]} in {name}"
            _row(ledger, origin, was, now, title, attribute("steps", name, "rows", now, origin), drawn=True)
    before, after = ([name for name in x.steps if name in y.steps] for x, y in ((old, new), (new, old)))
    if before != after:
        number = ledger.amend("order of the steps", on_graph(partial(_in_order, list(new.steps))))
        ledger.note("step", "order of the steps", ", ".join(before), ", ".join(after), new.steps[after[0]].span, number)


def _in_place(name: str, order: list[str], graph: Graph) -> Graph:
    """With a step that has been added moved to just after the one that it follows in `order`."""
    if name not in graph.steps:
        return graph
    names = [other for other in graph.steps if other != name]
    earlier = [other for other in order[: order.index(name)] if other in names]
    names.insert(names.index(earlier[-1]) + 1 if earlier else 0, name)
    return replace(graph, steps={other: graph.steps[other] for other in names})


def _in_order(order: list[str], graph: Graph) -> Graph:
    """Steps that `order` doesn't name keep their places."""
    moving = iter(name for name in order if name in graph.steps)
    names = [next(moving) if name in order else name for name in graph.steps]
    return replace(graph, steps={name: graph.steps[name] for name in names})
