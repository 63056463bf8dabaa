"""What a figure asks for, checked against the graph in the same way for `[figures]` and for a call."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, get_args

from ...dsl.diagnostics import listed, suggest
from ...dsl.located import Text
from ...dsl.schema.figures import Direction, Figure, Labels, Layout, Shape, Theme
from ..graph import Graph
from .resolve import Resolver

START = "start"
_CHOICES = {"labels": Labels, "shape": Shape, "theme": Theme, "direction": Direction, "layout": Layout}
_FLAGS = ("events", "fold", "unroll", "flows", "bundle", "numbered", "legend")
_STATES_ONLY = ("against", "events", "fold", "fold_over", "unroll", "flows", "numbered", "layout", "direction")
_HINTS = ("same_rank", "order", "grid")
_INDEXED = re.compile(r"\s*([^\[\]]*?)\s*\[([^\[\]]*)\]\s*")


@dataclass(frozen=True, kw_only=True)
class View:
    """The keys of `Figure`. None leaves the choice to the size of the model."""

    pathway: str | None = None
    around: str | None = None
    strategy: str | None = None
    against: str | None = None
    subgroup: str | None = None
    events: bool | None = None
    fold: bool | None = None
    fold_over: Sequence[str] = ()
    unroll: bool = False
    labels: Labels | None = None
    cycle: int | None = None
    age: float | None = None
    state_cycle: int | None = None
    flows: bool = False
    bundle: bool = True
    numbered: bool = False
    shape: Shape = "rounded"
    theme: Theme = "colour"
    legend: bool = True
    layout: Layout | None = None
    direction: Direction | None = None
    same_rank: Sequence[Sequence[str]] = ()
    order: Sequence[str] = ()
    grid: Sequence[Sequence[str]] = ()

    @property
    def timed(self) -> bool:
        return (self.cycle, self.age, self.state_cycle) != (None, None, None)

    @property
    def for_states(self) -> list[str]:
        """The options in use that mean nothing in a pathway."""
        return [key for key in (*_STATES_ONLY, *_HINTS) if getattr(self, key)]


class Flaw(NamedTuple):
    """`word` is the name at fault, where there is one."""

    code: str
    key: str
    message: str
    help: str
    word: str = ""


def view_of(figure: Figure) -> View:
    return View(**{field.name: getattr(figure, field.name) for field in fields(View)})


def places_named(graph: Graph, word: str) -> list[str]:
    """The states and events that a name stands for: `sick`, `cancer[II]`, `cancer[stage]` or plain `cancer`."""
    places = {**graph.states, **graph.events}
    if word in places:
        return [str(word)]
    found = _INDEXED.fullmatch(word)
    if not found:
        return [name for name, place in places.items() if word and place.family == word]
    allowed = [graph.sets.get(index.strip(), (index.strip(),)) for index in found[2].split(",")]
    return [
        name
        for name, place in places.items()
        if place.family == found[1]
        and len(place.members) == len(allowed)
        and all(member in choices for member, choices in zip(place.members, allowed, strict=True))
    ]


def check_figures(graph: Graph, resolver: Resolver) -> None:
    for figure in graph.document.figures.values():
        for flaw in flaws_of(view_of(figure), graph):
            span = flaw.word.span if isinstance(flaw.word, Text) else figure.value_span(flaw.key)
            resolver.findings.add(flaw.code, flaw.message, span, help=flaw.help)


def flaws_of(view: View, graph: Graph) -> list[Flaw]:
    return list(_wrong_values(view)) or [*_unknown_names(view, graph), *_clashes(view, graph)]


def _wrong_values(view: View) -> Iterator[Flaw]:
    def words(value: Any) -> bool:
        return isinstance(value, list | tuple) and all(isinstance(word, str) for word in value)

    for field in fields(view):
        key, value = field.name, getattr(view, field.name)
        if value is None and field.default is None:
            continue
        if key in _CHOICES:
            fine, wanted = value in get_args(_CHOICES[key]), f"one of {listed(get_args(_CHOICES[key]))}"
        elif key in _FLAGS:
            fine, wanted = isinstance(value, bool), "true or false"
        elif key in ("cycle", "state_cycle"):
            fine, wanted = type(value) is int and 0 <= value < 10**9, "a whole number, 0 or more"
        elif key == "age":
            fine, wanted = isinstance(value, int | float) and math.isfinite(value), "a number of years"
        elif key in ("order", "fold_over"):
            fine, wanted = words(value), "a list of names"
        elif key in _HINTS:
            fine, wanted = isinstance(value, list | tuple) and all(map(words, value)), "a list of lists of names"
        else:
            fine, wanted = isinstance(value, str) and bool(value), "a name"
        if not fine:
            yield Flaw("E151", key, f"`{key}` can't be {value!r}", f"give {wanted}")


def _unknown_names(view: View, graph: Graph) -> Iterator[Flaw]:
    for key, known in (("strategy", graph.strategies), ("against", graph.strategies), ("subgroup", graph.subgroups)):
        if (word := getattr(view, key)) and word not in known:
            message = f"there is no {'subgroup' if key == 'subgroup' else 'strategy'} `{word}`"
            yield Flaw("E150", key, message, suggest(word, known) or "the model has none", word)
    for word in view.fold_over:
        if word not in graph.sets:
            help = suggest(word, graph.sets) or "the model has none"
            yield Flaw("E150", "fold_over", f"there is no set `{word}` to fold over", help, word)
    places = [*graph.states, *graph.events]
    roots = [*graph.steps, START]
    if view.pathway and view.pathway not in roots and not places_named(graph, view.pathway):
        help = suggest(view.pathway, [*roots, *graph.events, *graph.states])
        yield Flaw("E150", "pathway", f"there is no step, event or state `{view.pathway}`", help, view.pathway)
    named = {
        "around": [view.around] if view.around else [],
        "same_rank": [word for rank in view.same_rank for word in rank],
        "order": view.order,
        "grid": [word for row in view.grid for word in row if word],
    }
    for key, words in named.items():
        seen: set[str] = set()
        for word in words:
            found = places_named(graph, word)
            if not found:
                yield Flaw("E150", key, f"there is no state, event or family `{word}`", suggest(word, places), word)
            elif twice := [name for name in found if name in seen]:
                yield Flaw("E151", key, f"`{twice[0]}` is in `{key}` twice", "name it once", word)
            seen.update(found)


def _clashes(view: View, graph: Graph) -> Iterator[Flaw]:
    if view.fold_over and view.fold is False:
        yield Flaw("E151", "fold_over", "`fold_over` folds, but `fold` is turned off", "keep one of them")
    if view.age is not None and view.cycle is not None:
        yield Flaw("E151", "age", "`age` and `cycle` both say when", "keep one of them")
    if view.age is not None and graph.start_age is None:
        yield Flaw("E151", "age", "the model has no age", "give `cycle`, or add `start_age` under [model]")
    if view.timed and view.labels not in (None, "numbers") and not view.pathway:
        yield Flaw("E151", "labels", "a cycle or an age matters only to numbers", "leave out the one or the other")
    if view.against and not view.strategy:
        yield Flaw("E151", "against", "`against` needs a strategy to compare", "give `strategy` too")
    elif view.against and view.against == view.strategy:
        yield Flaw("E151", "against", f"`{view.against}` is compared with itself", "name another strategy")
    for key in view.for_states if view.pathway else ():
        yield Flaw("E151", key, f"`{key}` has no meaning in a pathway", "leave it out")
    if view.pathway and view.around and view.pathway not in graph.steps:
        yield Flaw("E151", "around", "`around` chooses among the rows of a step", "leave it out, or name a step")
    if view.grid and (view.layout == "layered" or view.same_rank or view.order):
        help = 'leave out `same_rank`, `order` and layout = "layered"'
        yield Flaw("E151", "grid", "`grid` already says where states stand", help)
