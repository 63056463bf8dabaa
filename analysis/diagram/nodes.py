"""The nodes of the states view: one for each place, or for a folded family, or for each cycle of a tunnel."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from ...compiler.build.figures import View
from ...compiler.functions import UNITS
from ...compiler.graph import STAY, Graph, Place
from .chart import Mark, Node, joint_mark
from .folding import Kin, kind_of
from .indices import Indices, differing
from .moves import Move, Survey
from .wording import members_of, shown

_LONGEST, _BEGINNING = 12, 4  # of a tunnel longer than the first, only the beginning is unrolled
_DANGLING = ("stage", "grade", "type", "class", "with", "of", "after", "for", "from", "in", "at", "by", "on")
_FOR_EVER = 10**9


class Nodes:
    """`of` gives each place's nodes, with the clocks that each stands for if the place is unrolled."""

    def __init__(self, survey: Survey, indices: Indices, kin: Kin, view: View, marks: Mapping[str, Mark]) -> None:
        self._indices = indices
        self._survey, self._graph, self._view, self._marks = survey, survey.graph, view, marks
        self.all: dict[str, Node] = {}
        self.of: dict[str, list[tuple[str, range | None]]] = {}
        self.tunnels: dict[str, str] = {}  # the label of each unrolled state
        self._numbers = {name: i + 1 for i, name in enumerate(self._graph.states)}
        self._families = Counter((places[0].family, places[0].group) for places in kin)
        labels = [self._label(places) for places in kin]
        uses = Counter((places[0].family, places[0].group, label) for places, label in zip(kin, labels, strict=True))
        for places, label in zip(kin, labels, strict=True):
            first = places[0]
            if places[1:] and self._in_part(places) and (uses[first.family, first.group, label] > 1 or _bare(first)):
                kept = [indices.members([first], i) for i in _kept(places)]
                label += f" ({', '.join(kept)})" * bool(kept)
            self._add(places, label)

    def _label(self, places: list[Place]) -> str:
        if not places[1:]:
            return self._indices.label(places[0])
        return shown(places[0]) if len(set(map(shown, places))) == 1 else _family_label(places)

    def _in_part(self, places: list[Place]) -> bool:
        """Whether other nodes of the group stand for other members of the family, with which this one lines up."""
        alike = len({len(place.members) for place in places}) == 1
        return alike and self._families[places[0].family, places[0].group] > 1

    def _note(self, places: list[Place]) -> str:
        members, kind = self._indices.some(places, places), "events" if kind_of(places[0]) == "event" else "states"
        return members if len(members) <= 14 else f"{len(places)} {kind}"

    def _add(self, places: list[Place], label: str) -> None:
        first, names = places[0], tuple(place.name for place in places)
        lined_up = not names[1:] or self._in_part(places)
        length = max(self._survey.lengths.get(name, 1) for name in names)
        node = Node(
            key=first.name,
            label=self._number(names) + label,
            kind=kind_of(first),
            places=names,
            note=self._note(places) if names[1:] else "",
            group=first.group,
            family=first.family if lined_up else "",
            members=_cell(places) if lined_up else (),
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


def _kept(places: Sequence[Place]) -> list[int]:
    lost = differing(places)
    return [i for i in range(len(places[0].members)) if i not in lost]


def _cell(places: Sequence[Place]) -> tuple[str, ...]:
    """The members by which a node lines up with its family."""
    lost = differing(places)
    return tuple("" if i in lost else member for i, member in enumerate(places[0].members))


def _bare(place: Place) -> bool:
    """Whether only what the compiler added to the label says which member this is."""
    return shown(place).endswith(members_of(place).replace("_", " "))
