"""Which places share a node. Those of different families, groups or kinds never do."""

from collections.abc import Callable, Hashable, Sequence

from ...compiler.build.figures import View
from ...compiler.graph import Graph, Place, State
from ...dsl.diagnostics import UsageError
from .chart import Kind
from .indices import Indices, differing, is_count
from .wording import shown

_UNFOLDED = 40  # up to so many nodes, members with labels of their own stay apart
Kin = list[list[Place]]


def kind_of(place: Place) -> Kind:
    return "event" if not isinstance(place, State) else "dead" if place.dead else "state"


def folded(graph: Graph, indices: Indices, names: Sequence[str], view: View) -> Kin:
    """Left to itself, a figure folds as little as makes it readable."""
    places = [graph.place(name) for name in names]
    if over := view.fold_over:
        _check(graph, indices, over)
        return _over(places, indices, over)
    if view.fold:
        return _joined(places, lambda place: ())
    apart = [[place] for place in places]
    if view.fold is False or view.grid:
        return apart
    singled_out = view.around or view.same_rank or view.order
    kin = apart if singled_out else _joined(places, lambda place: (shown(place), len(place.members)))
    if len(kin) > _UNFOLDED:
        kin = _without_minor_index(places)
    return kin if len(kin) <= _UNFOLDED else _joined(places, lambda place: ())


def _joined(places: Sequence[Place], kept: Callable[[Place], Hashable]) -> Kin:
    kin: dict[Hashable, list[Place]] = {}
    for place in places:
        key = (place.family, place.group, kind_of(place), kept(place)) if place.family else place.name
        kin.setdefault(key, []).append(place)
    return list(kin.values())


def _over(places: Sequence[Place], indices: Indices, sets: Sequence[str]) -> Kin:
    def index(place: Place, i: int) -> str:
        return next((f"[{name}]" for name in sets if indices.runs_over(place, i, name)), place.members[i])

    return _joined(places, lambda place: tuple(index(place, i) for i in range(len(place.members))))


def _without_minor_index(places: Sequence[Place]) -> Kin:
    """A family of several indices loses one: a count before a set of words, and then the longest."""
    minor: dict[str, int] = {}
    for family in _joined(places, lambda place: len(place.members)):
        members = {i: {place.members[i] for place in family} for i in differing(family)}
        if len(members) > 1:
            _, _, i = max((all(map(is_count, found)), len(found), i) for i, found in members.items())
            minor.update((place.name, i) for place in family)
    return _joined(
        places, lambda place: tuple(m if i != minor.get(place.name) else None for i, m in enumerate(place.members))
    )


def _check(graph: Graph, indices: Indices, sets: Sequence[str]) -> None:
    places = [*graph.states.values(), *graph.events.values()]
    for name in sets:
        if len(_over(places, indices, [name])) == len(places):
            help = "name a set that indexes a family, whose members are in one group"
            raise UsageError(f"no states or events of one group differ only in `{name}`; {help}")
