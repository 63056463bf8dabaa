"""The states view."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...compiler.build.figures import View, places_named
from ...compiler.case import Case
from ...compiler.expr import Expr, node
from ...compiler.graph import STAY, Arrow
from ...dsl.diagnostics import UsageError
from .bundles import Bundles, merged
from .chart import Caption, Chart, Link, Mark, Marks, joint_mark
from .contrast import contrast
from .hints import hints_of
from .lifetime import lifetime_flows
from .moment import Moment
from .moves import Move, Survey, Trail, tunnel_lengths, variants_of
from .nodes import Nodes
from .wording import clock_text, formula_of, population_text, probability_text, shown
from .zeros import uncertain

_WITH_EVENTS = 14  # up to so many places, events are drawn unless the view says otherwise
_UNFOLDED = 40  # and up to so many nodes, families are unfolded


class _Stroke(NamedTuple):
    """A move between two nodes. `clocks` are those that it is made at, if its state is unrolled."""

    move: Move
    clocks: range | None
    tail: str
    head: str


class StatesChart:
    def __init__(self, case: Case, view: View, marks: Marks | None = None) -> None:
        graph = self._graph = case.graph
        self._case, self._marks = case, marks or Marks()
        self._labels = view.labels or ("numbers" if view.timed else "none")
        if self._labels == "numbers" or view.flows:  # numbers are those of one strategy and one population
            pooled = graph.pooling and self._labels != "numbers"
            subgroup = view.subgroup or (None if pooled else case.subgroups[0])
            view = replace(view, strategy=view.strategy or next(iter(graph.strategies)), subgroup=subgroup)
        if view.events is None:
            small = len(graph.states) + len(graph.events) <= _WITH_EVENTS
            asked = view.around and not graph.events.keys().isdisjoint(places_named(graph, view.around))
            view = replace(view, events=bool(small or asked or not any(case.cycles.values())))
        self._view, self._events = view, bool(view.events)
        self._only: dict[Move, Mark] = {}
        self._survey, names = self._surveyed()
        if view.fold is None:
            view = replace(view, fold=len(names) > _UNFOLDED and not view.grid)
        self._nodes = Nodes(self._survey, names, view, self._marks.places)
        self._moment = Moment.asked(variants_of(case.analysed(), view.strategy, view.subgroup)[0], view)

    def chart(self) -> Chart:
        graph, view = self._graph, self._view
        bundles = Bundles(self._nodes.all, self._links(), self._nodes.tunnels)
        if view.bundle and not view.around:
            bundles.from_anyone({arrow.to or "" for row in graph.rows() if row.shared for arrow in row.arrows})
        if view.bundle:
            bundles.from_frames()
        if view.bundle and not view.around:
            bundles.from_signs()
        return Chart(
            title=graph.title,
            nodes=tuple(bundles.nodes.values()),
            links=bundles.links,
            frames=bundles.frames,
            hints=hints_of(view, graph, list(bundles.nodes.values())),
            notes=tuple(self._notes()),
            meanings=tuple(self._marks.meanings.items()),
        )

    def _surveyed(self) -> tuple[Survey, list[str]]:
        """The moves to draw, and the places."""
        graph, view = self._graph, self._view
        variants = self._case.analysed(uncertain(self._case))
        ours = variants_of(variants, view.strategy, view.subgroup)
        theirs = variants_of(variants, view.against, view.subgroup) if view.against else []
        lengths = tunnel_lengths(ours + theirs)
        survey = Survey(ours + theirs, lengths, self._events, self._marks.arrows)
        if theirs:
            self._compare(Survey(ours, lengths, self._events), Survey(theirs, lengths, self._events), survey)
        names = [*graph.states, *(graph.events if self._events else ())]
        if view.strategy or view.subgroup:
            names = [name for name in names if name in survey.reached or (name in self._marks.places and not theirs)]
        survey.moves = {move: trail for move, trail in survey.moves.items() if {*move[:2]} <= {*names, STAY}}
        if view.around:
            centre = set(places_named(graph, view.around)).intersection(names)
            if not centre:
                raise UsageError(f"`{view.around}` is not in this figure; show events, or choose another strategy")
            survey.moves = {move: trail for move, trail in survey.moves.items() if centre.intersection(move[:2])}
            near = centre.union(*(move[:2] for move in survey.moves))
            names = [name for name in names if name in near]
        return survey, names

    def _compare(self, ours: Survey, theirs: Survey, both: Survey) -> None:
        view, base = self._view, self._case.analysed()
        marks = contrast(*(variants_of(base, name, view.subgroup) for name in (view.strategy, view.against)))
        places = dict(marks.places)
        places.update((name, "added") for name in ours.reached - theirs.reached)
        places.update((name, "removed") for name in theirs.reached - ours.reached)
        self._marks = replace(marks, places=places)
        for move in both.moves:
            here, there = (move in side.moves and move.origin in side.reached for side in (ours, theirs))
            if here != there:
                self._only[move] = "added" if here else "removed"

    def _strokes(self) -> Iterator[_Stroke]:
        of = self._nodes.of
        for move, trail in self._survey.moves.items():
            parts = of[move.to if move.back else move.origin]
            for i, (key, clocks) in enumerate(parts):
                if clocks and not any(clock in clocks for clock in trail.clocks):
                    continue
                if move.back:
                    yield _Stroke(move, clocks, of[move.origin][0][0], key)
                else:
                    head = parts[min(i + 1, len(parts) - 1)] if move.to == STAY else of[move.to][0]
                    yield _Stroke(move, clocks, key, head[0])

    def _links(self) -> list[Link]:
        view, graph, strokes = self._view, self._graph, list(self._strokes())
        flows = {}
        if view.flows and view.strategy:
            counted = [(s.move, s.clocks) for s in strokes if s.tail != s.head]
            flows = lifetime_flows(self._case, counted, self._events, view.strategy, view.subgroup)
        between: dict[tuple[str, str], list[Link]] = {}
        for move, clocks, tail, head in strokes:
            trail, to = self._survey.moves[move], move.origin if move.to == STAY else move.to
            link = Link(
                tail=tail,
                head=head,
                pairs=((move.origin, to),),
                death=to in graph.states and graph.states[to].dead,
                captions=self._captions(move, trail, clocks),
                flow=flows.get((move, clocks)),
                mark=self._only.get(move) or self._mark(trail),
            )
            between.setdefault((tail, head), []).append(link)
        return [merged(*ends, links, [self._whose(link, links) for link in links]) for ends, links in between.items()]

    def _whose(self, link: Link, among: list[Link]) -> str:
        """What tells a move from the others that its arrow stands for."""
        origin, to = (shown(self._graph.place(name)) for name in link.pairs[0])
        origins, ends = ({other.pairs[0][side] for other in among} for side in (0, 1))
        if len(origins) == len(ends) == 1:
            return "staying" if link is among[-1] else "starting again"
        plain = len(ends) == 1 or (len(origins) == len(among) and origin == to)
        return origin if plain else f"to {to}" if len(origins) == 1 else f"{origin} to {to}"

    def _mark(self, trail: Trail) -> Mark | None:
        arrows, places = self._marks.arrows, self._marks.places
        first = joint_mark(arrows.get(key) for key in trail.first)
        last = joint_mark(arrows.get(key) for key in trail.later if key[1] in self._graph.states)
        direct = any(key[1] in self._graph.states for key in trail.first)
        behind = any(arrows.get(key) or places.get(key[0]) for key in trail.later)
        return first or (last if last and not direct else "changed" if behind else None)

    def _captions(self, move: Move, trail: Trail, clocks: range | None) -> tuple[Caption, ...]:
        if self._labels == "numbers":
            if self._only.get(move) == "removed":
                return ()
            clock = max(clocks.start if clocks else 0, self._view.state_cycle or 0)
            clock = min(clock, clocks[-1]) if clocks else clock
            text = probability_text(self._moment.probability(move, clock, self._events))
            return (Caption(text),) if text else ()
        if self._labels == "text":
            words = [arrow.label for arrow in (*trail.first.values(), *trail.later.values()) if arrow.label]
            return (Caption("; ".join(dict.fromkeys(words))),) if words else ()
        if self._labels == "none":
            return ()
        given = {key: arrow for key, arrow in trail.first.items() if arrow.p or move.to != STAY}
        return tuple(self._formula(arrow, key[2] if len(given) > 1 else None) for key, arrow in given.items())

    def _formula(self, arrow: Arrow, step: str | None) -> Caption:
        whose = [shown(self._graph.steps[step])] if step else []
        formula = formula_of(arrow, self._graph)
        if not self._events and arrow.to in self._graph.events:
            whose.append(f"by way of {shown(self._graph.place(arrow.to or ''))}")
            # This is only the first factor, and mustn't be taken for the whole probability.
            first = formula if isinstance(formula, Expr) else node("ref", value=formula)
            formula = node("mul", first, node("ref", value="…"))
        return Caption(formula, ", ".join(whose))

    def _notes(self) -> Iterator[str]:
        view = self._view
        if self._labels == "numbers":
            steps = ", for someone who begins the cycle in the arrow's state" * bool(self._graph.steps)
            yield f"Numbers are probabilities in {self._moment}{steps}."
            if any(each.tunnel for each in self._nodes.all.values()):
                yield f"In a tunnel they apply {clock_text(view.state_cycle or 0)}."
        if any(trail.later for trail in self._survey.moves.values()):
            yield "Arrows pass through events within a cycle, which are not drawn."
        yield from population_text(self._case, view.strategy, view.subgroup)
