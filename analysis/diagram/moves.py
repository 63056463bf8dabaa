"""The moves that people can make: the graph's arrows, less those that are always zero."""

import heapq
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from ...compiler.conditions import Analysed
from ...compiler.graph import BACK, STAY, Arrow, Row
from ...compiler.variant import Split
from .chart import Written
from .ways import Branch, Way, branches
from .zeros import Times, Zeros, chunks

Cycles = NDArray[numpy.int_]
_KEPT = 10_000  # up to so many cycles times clocks, what is worked out for one variant is kept for the others
_ALWAYS, _NEVER = numpy.ones((1, 1), dtype=bool), numpy.zeros((1, 1), dtype=bool)


class Move(NamedTuple):
    """`to` is a place or `STAY`. With `back`, it is the state that an event returns people to."""

    origin: str
    to: str
    back: bool = False


@dataclass
class Trail:
    """How a move is made: the arrows that begin it, any behind hidden events, and the clocks at which it can be."""

    first: dict[Way, Arrow] = field(default_factory=dict)
    later: dict[Way, Arrow] = field(default_factory=dict)
    clocks: set[int] = field(default_factory=set)


def written(row: Row, arrow: Arrow) -> Written:
    return row.origin, arrow.to or "", row.step


def variants_of(variants: list[Analysed], strategy: str | None, subgroup: str | None) -> list[Analysed]:
    return [
        each
        for each in variants
        if strategy in (None, each.variant.strategy) and subgroup in (None, each.variant.subgroup)
    ]


def tunnel_lengths(variants: Sequence[Analysed]) -> dict[str, int]:
    """A position that is first reached as the run ends has no moves, and is left out."""
    return {
        name: max(min(a.clocks[name].positions, max(a.variant.cycles - a.clocks[name].lag, 2)) for a in variants)
        for name in variants[0].clocks
    }


class Survey:
    """The moves of any of the variants. Without `events` they run from state to state. `kept` arrows always count."""

    def __init__(
        self, variants: Sequence[Analysed], lengths: dict[str, int], events: bool, kept: Container[Written] = ()
    ) -> None:
        self.graph, self.lengths = variants[0].variant.graph, lengths
        self._events, self._kept = events, kept
        self.moves: dict[Move, Trail] = defaultdict(Trail)
        self.starts: set[str] = set()
        self.reached: set[str] = set()
        self._unreached: list[tuple[Analysed, str, Times]] = []
        self._known: dict[tuple[range, int], Zeros] = {}
        self._switched: dict[str, dict[Way, Arrow]] = defaultdict(dict)  # arrows whose index can give their own state
        for analysed in variants:
            self._survey(analysed)
        for analysed, name, staying in self._unreached:
            if name not in self.reached:
                self._stay(analysed, name, staying)
        order = {name: i for i, name in enumerate([*self.graph.states, *self.graph.events, STAY])}
        self.moves = dict(sorted(self.moves.items(), key=lambda item: (order[item[0].origin], order[item[0].to])))

    def _survey(self, analysed: Analysed) -> None:
        self._analysed, variant, clocks = analysed, analysed.variant, analysed.clocks
        # The cycles in which people can go from one place to another. "" is outside the model.
        self._leads: dict[str, dict[str, list[Cycles]]] = defaultdict(lambda: defaultdict(list))
        self._cycles, self._zeros = numpy.zeros(1, dtype=int), self._zeros_at(range(1), 1)
        self._follow("", variant.start, _ALWAYS)
        self.starts.update(variant.inflow)
        self._leads[""].update((name, [self._cycles]) for name in variant.inflow)
        stays: list[tuple[str, Cycles, Times]] = []
        for positions in sorted({clock.positions for clock in clocks.values()}):
            ticks = numpy.arange(positions)
            for chunk in chunks(variant.cycles, positions):
                cycles = self._cycles = numpy.array(chunk)
                self._zeros = self._zeros_at(chunk, positions)
                for name, clock in clocks.items():
                    if clock.positions == positions:
                        reached = ticks <= numpy.maximum(cycles[:, None] - clock.lag, 0)
                        stays.append((name, cycles, self._state(name, reached)))
        earliest = self._earliest()
        self.reached.update(filter(None, earliest))
        for name, cycles, staying in stays:
            # A state that no step touches before anyone can be in it is not one that people stay in.
            if name in earliest:
                self._stay(analysed, name, staying & (cycles[:, None] >= earliest[name]))
            else:
                self._unreached.append((analysed, name, staying))

    def _zeros_at(self, cycles: range, positions: int) -> Zeros:
        zeros = self._known.get((cycles, positions)) or Zeros(self.graph, numpy.array(cycles), numpy.arange(positions))
        if len(cycles) * positions <= _KEPT:
            self._known[cycles, positions] = zeros
        return zeros

    def _earliest(self) -> dict[str, int]:
        """For each place that can be reached, a cycle before which it can't."""
        earliest: dict[str, int] = {}
        queue = [(0, "")]
        while queue:
            cycle, name = heapq.heappop(queue)
            if name not in earliest:
                earliest[name] = cycle
                for to, spells in self._leads[name].items():
                    for cycles in (spell for spell in spells if spell[-1] >= cycle):
                        heapq.heappush(queue, (int(cycles[cycles >= cycle][0]), to))
        return earliest

    def _state(self, name: str, reached: Times) -> Times:
        """Note a state's moves, and give the times at which people can remain in it through every step."""
        staying = reached
        for stage in self._analysed.variant.stages:
            if split := stage.splits.get(name):
                stays = self._follow(name, split, reached & self._zeros.possible(stage.when))
                staying = staying & (stays | self._zeros.perhaps_false(stage.when))
        return staying

    def _stay(self, analysed: Analysed, name: str, staying: Times) -> None:
        rows = [stage.splits[name].row for stage in analysed.variant.stages if name in stage.splits]
        arrows = {Way(name, STAY, row.step): arrow for row in rows for arrow in row.arrows if arrow.to == STAY}
        arrows |= self._switched[name]
        if any(way.written in self._kept for way in arrows) or (staying.any() and not self.graph.states[name].dead):
            trail = self.moves[Move(name, STAY)]
            trail.first.update(arrows)
            trail.clocks |= self._clocks(name, staying)

    def _taken(self, split: Split, live: Times) -> Iterator[tuple[Branch, Times]]:
        for branch in branches(self._analysed.variant, split):
            times = live & self._zeros.possible(branch.p)
            if branch.way.written in self._kept and not times.any():
                times = live | True
            if branch.way.switch:
                times = times & self._zeros.possible(branch.chosen)
            if times.any():
                yield branch, times

    def _follow(self, origin: str, split: Split, live: Times) -> Times:
        """Note where a row leads, and give the times at which people can come out of it where they were."""
        arriving: dict[str, Times] = {}
        behind: dict[str, dict[Way, Arrow]] = defaultdict(dict)
        events = self._analysed.variant.events
        for name in (origin, *self._analysed.flows.event_order):
            if name != origin and name not in arriving:
                continue
            row = split if name == origin else events[name]
            for (way, arrow, _, _), times in self._taken(row, live if name == origin else arriving[name]):
                to = way.to
                arriving[to] = arriving.get(to, _NEVER) | times
                arrows = {**behind[name], way: arrow}
                behind[to].update(arrows)
                if to not in (STAY, BACK):
                    self._leads[origin][to].append(self._cycles[times.any(axis=1)])
                if to != STAY:
                    self._note(origin, name, to, arrows, times)
                elif way.switch:
                    self._switched[origin][way] = arrow
        return arriving.get(STAY, _NEVER) | arriving.get(BACK, _NEVER)

    def _note(self, origin: str, through: str, to: str, arrows: dict[Way, Arrow], times: Times) -> None:
        if not self._events and to not in self.graph.states:
            return
        source = through if self._events else origin
        if not source:
            self.starts.add(to)
        elif origin or to != BACK:
            trail = self.moves[Move(source, origin, back=True) if to == BACK else Move(source, to)]
            trail.clocks |= self._clocks(origin, times) if to == BACK or source == origin else {0}
            for way, arrow in arrows.items():
                if way.origin == source:
                    trail.first[way] = arrow
                elif not self._events:
                    trail.later[way] = arrow

    def _clocks(self, name: str, times: Times) -> set[int]:
        """The last position of this variant's tunnel stands for the later ones of a longer one."""
        found: Iterable[int] = numpy.flatnonzero(times.any(axis=0)).tolist()
        last = times.shape[1] - 1
        return {*found, *(range(last, self.lengths[name]) if last in found else ())}
