"""The nodes of the states view: one for each place, or for a folded family, or for each cycle of a tunnel."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from ...compiler.build.families import label_of
from ...compiler.build.figures import View
from ...compiler.functions import UNITS
from ...compiler.graph import STAY, Graph, Place, State
from .chart import Kind, Mark, Node, joint_mark
from .moves import Move, Survey
from .wording import members_of, shown

_LONGEST, _BEGINNING = 12, 4  # of a tunnel longer than the first, only the beginning is unrolled
_DANGLING = ("stage", "grade", "type", "class", "with", "of", "after", "for", "from", "in", "at", "by", "on")
_FOR_EVER = 10**9


def kind_of(place: Place) -> Kind:
    return "event" if not isinstance(place, State) else "dead" if place.dead else "state"


class Nodes:
    """`of` gives each place's nodes, with the clocks that each stands for if the place is unrolled."""

    def __init__(self, survey: Survey, names: Sequence[str], view: View, marks: Mapping[str, Mark]) -> None:
        self._survey, self._graph, self._view, self._marks = survey, survey.graph, view, marks
        self.all: dict[str, Node] = {}
        self.of: dict[str, list[tuple[str, range | None]]] = {}
        self.tunnels: dict[str, str] = {}  # the label of each unrolled state
        self._numbers = {name: i + 1 for i, name in enumerate(self._graph.states)}
        kin: dict[tuple[str, ...], list[Place]] = {}
        for place in map(self._graph.place, names):
            key = (place.family, place.group, kind_of(place)) if view.fold and place.family else (place.name,)
            kin.setdefault(key, []).append(place)
        for places in kin.values():
            self._add(places)

    def _add(self, places: list[Place]) -> None:
        first, names = places[0], tuple(place.name for place in places)
        length = max(self._survey.lengths.get(name, 1) for name in names)
        node = Node(
            key=first.name,
            label=self._number(names) + (_family_label(places) if names[1:] else shown(first)),
            kind=kind_of(first),
            places=names,
            note=_members_text(places) if names[1:] else "",
            group=first.group,
            family="" if names[1:] else first.family,
            members=() if names[1:] else first.members,
            start=any(name in self._survey.starts for name in names),
            tunnel=length > 1,
            folded=len(names) > 1,
            mark=joint_mark(self._marks.get(name) for name in names),
        )
        parts = self._unrolled(node, length) if self._view.unroll and length > 1 else [(node, None)]
        self.all.update((part.key, part) for part, _ in parts)
        self.of.update({name: [(part.key, clocks) for part, clocks in parts] for name in names})

    def _number(self, names: tuple[str, ...]) -> str:
        numbers = [self._numbers[name] for name in names if name in self._numbers]
        if not self._view.numbered or not numbers:
            return ""
        if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
            return f"{numbers[0]}–{numbers[-1]}.\u00a0"
        return f"{', '.join(map(str, numbers))}.\u00a0"

    def _unrolled(self, node: Node, length: int) -> list[tuple[Node, range | None]]:
        family, unit = f"[{node.key}]", _unit(self._graph)
        self.tunnels[family] = node.label + (f" ({node.note})" if node.note else "")
        stays = [self._survey.moves.get(Move(name, STAY)) for name in node.places]
        ends = not any(trail and length - 1 in trail.clocks for trail in stays)
        count = length if length <= _LONGEST else _BEGINNING + 1
        parts: list[tuple[Node, range | None]] = []
        for i in range(count):
            last = i == count - 1
            onwards = "" if not last else "+" if not ends else f"–{length}" if count < length else ""
            part = replace(
                node,
                key=f"{family}{i + 1}",
                label=f"{unit} {i + 1}{onwards}",
                note="",
                family=family,
                members=(str(i),),
                start=node.start and not i,
                tunnel=last and count < length,
            )
            parts.append((part, range(i, _FOR_EVER if last else i + 1)))
        return parts


def _unit(graph: Graph) -> str:
    return next((name.title() for name, years in UNITS.items() if years == graph.cycle_length), "Cycle")


def _family_label(places: Sequence[Place]) -> str:
    """The words with which all the members' labels begin and end, or else the family's name."""
    labels = [shown(place).removesuffix(members_of(place).replace("_", " ")).split() for place in places]
    before = _shared(labels)
    after = _shared([words[len(before) :][::-1] for words in labels])[::-1]
    while before and not after and before[-1].lower().strip("(") in _DANGLING:
        before.pop()
    label = " ".join([*before, *after]).strip(" ,:;-–")
    if not label or label.count("(") != label.count(")") or (before and after and before[-1].lower() in _DANGLING):
        label = places[0].family.replace("_", " ")
    return label[0].upper() + label[1:] if all(words and words[0][0].isupper() for words in labels) else label


def _shared(labels: list[list[str]]) -> list[str]:
    return [words[0] for words in takewhile(lambda words: len(set(words)) == 1, zip(*labels, strict=False))]


def _members_text(places: Sequence[Place]) -> str:
    members = ", ".join(" ".join(map(label_of, place.members)).replace("_", " ") for place in places)
    return members if len(members) <= 14 else f"{len(places)} {'events' if kind_of(places[0]) == 'event' else 'states'}"
