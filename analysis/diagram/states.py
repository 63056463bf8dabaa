"""The states view."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...compiler.build.figures import View, places_named
from ...compiler.case import Case
from ...compiler.graph import STAY
from ...dsl.diagnostics import UsageError
from .bundles import Bundles, merged
from .captions import Captions, Stroke
from .chart import Chart, Link, Mark, Marks, joint_mark
from .contrast import contrast
from .folding import folded
from .hints import hints_of
from .indices import Indices
from .lifetime import Counted, lifetime_flows
from .moment import Moment
from .moves import Move, Survey, Trail, tunnel_lengths, variants_of
from .nodes import Nodes
from .ways import Way
from .wording import clock_text, population_text
from .zeros import uncertain

_WITH_EVENTS = 14  # up to so many places, events are drawn unless the view says otherwise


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
            small = len(graph.states) + len(graph.own_events) <= _WITH_EVENTS
            asked = view.around and not graph.events.keys().isdisjoint(places_named(graph, view.around))
            view = replace(view, events=bool(small or asked or not any(case.cycles.values())))
        self._view, self._events = view, bool(view.events)
        self._only: dict[Move, Mark] = {}
        self._survey, names = self._surveyed()
        indices = Indices(graph)
        kin = folded(graph, indices, names, view)
        self._nodes = Nodes(self._survey, indices, kin, view, self._marks.places)
        self._moment = Moment.asked(variants_of(case.analysed(), view.strategy, view.subgroup)[0], view)
        self._captions = Captions(self._survey, indices, self._moment, view, self._labels)

    def chart(self) -> Chart:
        graph, view = self._graph, self._view
        links = self._links()
        bundles = Bundles(self._nodes.all, links, self._nodes.tunnels)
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
            notes=tuple(self._notes(links)),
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
        names = [*graph.states, *(graph.own_events if self._events else ())]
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

    def _strokes(self) -> Iterator[Stroke]:
        of = self._nodes.of
        for move, trail in self._survey.moves.items():
            parts = of[move.to if move.back else move.origin]
            for i, (key, clocks) in enumerate(parts):
                if clocks and not any(clock in clocks for clock in trail.clocks):
                    continue
                if move.back:
                    yield Stroke(move, clocks, of[move.origin][0][0], key)
                else:
                    head = parts[min(i + 1, len(parts) - 1)] if move.to == STAY else of[move.to][0]
                    yield Stroke(move, clocks, key, head[0])

    def _links(self) -> list[Link]:
        view, strokes = self._view, list(self._strokes())
        flows: Mapping[Counted, float] = {}
        if view.flows and view.strategy:
            counted = [(s.move, s.clocks) for s in strokes if s.tail != s.head]
            flows = lifetime_flows(self._case, counted, self._events, view.strategy, view.subgroup)
        between: dict[tuple[str, str], list[Stroke]] = {}
        for stroke in strokes:
            between.setdefault((stroke.tail, stroke.head), []).append(stroke)
        return [self._link(alike, flows) for alike in between.values()]

    def _link(self, strokes: list[Stroke], flows: Mapping[Counted, float]) -> Link:
        """One arrow for all the moves between two nodes."""
        states, tail, head = self._graph.states, self._nodes.all[strokes[0].tail], self._nodes.all[strokes[0].head]
        # Numbers are those of the first strategy, so a move that only the other makes has none.
        said = [s for s in strokes if self._labels != "numbers" or self._only.get(s.move) != "removed"]
        plain, links = not (tail.folded or head.folded), []
        # That one strategy alone reaches a member marks its node, and not an arrow that other members have in both.
        lone = {name for name in tail.places if self._marks.places.get(name) in ("added", "removed")}
        common = any(stroke.move.origin not in lone for stroke in strokes)
        for stroke in strokes:
            move = stroke.move
            only = None if common and move.origin in lone else self._only.get(move)
            to = move.origin if move.to == STAY else move.to
            link = Link(
                tail=tail.key,
                head=head.key,
                pairs=((move.origin, to),),
                death=to in states and states[to].dead,
                captions=self._captions.of(stroke) if plain and stroke in said else (),
                flow=flows.get((move, stroke.clocks)),
                mark=only or self._mark(self._survey.moves[move]),
            )
            links.append(link)
        link = merged(tail.key, head.key, links, [*["starting again"] * (len(links) - 1), "staying"])
        return link if plain else replace(link, captions=self._captions.of_folded(tail, head, said))

    def _mark(self, trail: Trail) -> Mark | None:
        def of(way: Way) -> Mark | None:
            arrows = self._marks.arrows
            return arrows.get(way.written) or ("changed" if way.switch and arrows.get(way.choice) else None)

        first = joint_mark(map(of, trail.first))
        last = joint_mark(of(way) for way in trail.later if way.to in self._graph.states)
        direct = any(way.to in self._graph.states for way in trail.first)
        behind = any(of(way) or self._marks.places.get(way.origin) for way in trail.later)
        return first or (last if last and not direct else "changed" if behind else None)

    def _notes(self, links: Sequence[Link]) -> Iterator[str]:
        view = self._view
        if self._labels == "numbers":
            steps = ", for someone who begins the cycle in the arrow's state" * bool(self._graph.steps)
            yield f"Numbers are probabilities in {self._moment}{steps}."
            if any(each.tunnel for each in self._nodes.all.values()):
                yield f"In a tunnel they apply {clock_text(view.state_cycle or 0)}."
        if any({origin for origin, _ in link.pairs} < set(self._nodes.all[link.tail].places) for link in links):
            yield "An arrow from a stacked node may be that of only some of its members."
        if any(trail.later for trail in self._survey.moves.values()):
            yield "Arrows pass through events within a cycle, which are not drawn."
        yield from population_text(self._case, view.strategy, view.subgroup)
