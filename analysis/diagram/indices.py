"""The indices of families of places: which sets they run over, and how some members are told from the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from ...compiler.build.families import label_of
from ...compiler.graph import Graph, Place
from .wording import shown

_WHOLE = re.compile(r"0|[1-9]\d*")


def is_count(member: str) -> bool:
    return bool(_WHOLE.fullmatch(label_of(member)))


def differing(places: Sequence[Place]) -> list[int]:
    """The positions of the indices in which members of one family differ."""
    return [i for i in range(len(places[0].members)) if len({place.members[i] for place in places}) > 1]


class Indices:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._labels: dict[str, str] = {}
        self._declared: dict[tuple[str, int], list[str]] = defaultdict(list)
        for header in (*graph.document.states, *graph.document.events):
            family, _, indices = header.strip().removesuffix("]").partition("[")
            for i, index in enumerate(map(str.strip, indices.split(","))):
                if index in graph.sets:
                    self._declared[family.strip(), i].append(index)
        self._namesakes: dict[tuple[str, str, str, int], list[Place]] = defaultdict(list)
        for place in (*graph.states.values(), *graph.events.values()):
            self._namesakes[self._look(place)].append(place)

    def runs_over(self, place: Place, i: int, name: str) -> bool:
        """Whether an index is of a set. To be a member is not enough, since two sets of numbers may share some."""
        declared = self._declared[place.family, i]
        related = any(self._holds(name, other) or self._holds(other, name) for other in declared)
        return place.members[i] in self._graph.sets[name] and (related or not declared)

    def label(self, place: Place) -> str:
        """The label, with the members that it leaves out if others of the family have the same."""
        if place.name not in self._labels:
            alike = self._namesakes[self._look(place)] if place.members else []
            self._labels[place.name] = shown(place) + (f" ({self.some([place], alike)})" if alike[1:] else "")
        return self._labels[place.name]

    def some(self, places: Sequence[Place], among: Sequence[Place]) -> str:
        """Such as "II, III" or "wait 1–5"."""
        if len({len(place.members) for place in among}) > 1:
            return ", ".join(map(shown, places))
        positions = differing(among)
        if len(positions) == 1:
            return self.members(places, positions[0])
        return ", ".join(" ".join(self.members([place], i) for i in positions) for place in places)

    def members(self, places: Sequence[Place], i: int) -> str:
        """A bare number says nothing, so it gets the name of its set."""
        members = [place.members[i] for place in places]
        if not all(map(is_count, members)):
            return ", ".join(map(label_of, members)).replace("_", " ")
        numbers = sorted(int(label_of(member)) for member in members)
        runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
        text = ", ".join(f"{run[0]}–{run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
        names = Counter(self._declared[places[0].family, i]).most_common()
        name = next((name for name, _ in names if set(members) <= set(self._graph.sets[name])), "")
        return f"{name.replace('_', ' ')} {text}".strip()

    def _holds(self, outer: str, inner: str) -> bool:
        written = next((items for name, items in self._graph.document.sets.items() if name == outer), [])
        return outer == inner or any(self._holds(item, inner) for item in written if item in self._graph.sets)

    @staticmethod
    def _look(place: Place) -> tuple[str, str, str, int]:
        return place.family, place.group, shown(place), len(place.members)
