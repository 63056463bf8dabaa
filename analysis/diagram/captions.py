"""What is written on the arrows of the states view."""

from collections.abc import Sequence
from typing import NamedTuple

from ...compiler.build.figures import View
from ...compiler.expr import Expr, node
from ...compiler.graph import STAY, Arrow
from ...dsl.schema.figures import Labels
from .chart import Caption, Node
from .indices import Indices
from .moment import Moment
from .moves import Move, Survey
from .wording import formula_of, probability_text, shown


class Stroke(NamedTuple):
    """A move between two nodes. `clocks` are those that it is made at, if its state is unrolled."""

    move: Move
    clocks: range | None
    tail: str
    head: str


class Captions:
    def __init__(self, survey: Survey, indices: Indices, moment: Moment, view: View, labels: Labels) -> None:
        self._survey, self._graph, self._indices, self._moment = survey, survey.graph, indices, moment
        self._view, self._labels, self._events = view, labels, bool(view.events)

    def of(self, stroke: Stroke) -> tuple[Caption, ...]:
        move, trail = stroke.move, self._survey.moves[stroke.move]
        if self._labels == "numbers":
            return _number(self._probability(stroke))
        if self._labels == "text":
            words = [arrow.label for arrow in (*trail.first.values(), *trail.later.values()) if arrow.label]
            return (Caption("; ".join(dict.fromkeys(words))),) if words else ()
        if self._labels == "none":
            return ()
        given = {way: arrow for way, arrow in trail.first.items() if arrow.p or move.to != STAY}
        return tuple(self._formula(arrow, way.step if len(given) > 1 else None) for way, arrow in given.items())

    def of_folded(self, tail: Node, head: Node, strokes: Sequence[Stroke]) -> tuple[Caption, ...]:
        """For an arrow with a folded end. What doesn't hold for every member of the tail names those that it does."""
        if not strokes or self._labels == "none":
            return ()
        members = [self._graph.place(name) for name in tail.places]
        owners: dict[Caption, list[int]] = {}
        for i, member in enumerate(members):
            own = [stroke for stroke in strokes if stroke.move.origin == member.name]
            if self._labels == "numbers":
                captions = self._totals(member.name, tail, head, own)
            else:
                captions = [self._aimed(caption, stroke, head, own) for stroke in own for caption in self.of(stroke)]
            for caption in dict.fromkeys(captions):
                owners.setdefault(caption, []).append(i)
        if len(owners) > 1:
            owners.pop(Caption("0"), None)
        named = []
        for caption, some in owners.items():
            whose = self._indices.some([members[i] for i in some], members) if len(some) < len(members) else ""
            named.append(Caption(caption.says, ", ".join(filter(None, [whose, caption.whose])), partial=bool(whose)))
        return tuple(named)

    def _totals(self, origin: str, tail: Node, head: Node, own: Sequence[Stroke]) -> list[Caption]:
        """One member's probability of going to any member of the head."""
        if tail.folded and tail.kind != "event" and not self._unrolled(tail):
            ends = self._moment.leaving(origin, tail.places, self._view.state_cycle or 0, self._events)
            return [*_number(ends[STAY] if head is tail else sum(ends.get(name, 0.0) for name in head.places))]
        onward, back = ([self._probability(s) for s in own if s.move.back == back] for back in (False, True))
        # Everyone who comes back takes the same arrow, whichever member they came from.
        return [*(_number(sum(onward)) if onward else ()), *(_number(back[0], "back" * bool(onward)) if back else ())]

    def _unrolled(self, node: Node) -> bool:
        return self._view.unroll and any(self._survey.lengths.get(name, 1) > 1 for name in node.places)

    def _aimed(self, caption: Caption, stroke: Stroke, head: Node, own: Sequence[Stroke]) -> Caption:
        """A formula that is only a part of a member's arrow says which part."""
        move = stroke.move
        if self._labels == "text" or (len(own) == 1 and stroke.tail != stroke.head):
            return caption
        if move.back or move.to == STAY:
            aim = "back" if move.back else "staying"
        else:
            among = [self._graph.place(name) for name in head.places]
            aim = f"to {self._indices.some([self._graph.place(move.to)], among) or head.label}"
        return Caption(caption.says, ", ".join(filter(None, [aim, caption.whose])))

    def _probability(self, stroke: Stroke) -> float:
        clock = self._view.state_cycle or 0
        if clocks := stroke.clocks:
            clock = min(max(clocks.start, clock), clocks[-1])
        return self._moment.probability(stroke.move, clock, self._events)

    def _formula(self, arrow: Arrow, step: str | None) -> Caption:
        whose = [shown(self._graph.steps[step])] if step else []
        formula = formula_of(arrow, self._graph)
        if not self._events and arrow.to in self._graph.events:
            whose.append(f"by way of {shown(self._graph.place(arrow.to or ''))}")
            # This is only the first factor, and mustn't be taken for the whole probability.
            first = formula if isinstance(formula, Expr) else node("ref", value=formula)
            formula = node("mul", first, node("ref", value="…"))
        return Caption(formula, ", ".join(whose))


def _number(p: float, whose: str = "") -> tuple[Caption, ...]:
    text = probability_text(p)
    return (Caption(text, whose),) if text else ()
