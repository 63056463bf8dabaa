"""The pathway view: what can happen to someone in one step, event or row, as a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy

from ...compiler.build.figures import START, View, places_named
from ...compiler.case import Case
from ...compiler.conditions import Analysed
from ...compiler.expr import ONE, Expr
from ...compiler.graph import BACK, STAY, Arrow
from ...compiler.variant import Split, Stage
from ...dsl.diagnostics import UsageError
from .chart import Caption, Chart, Link, Node
from .folding import kind_of
from .indices import Indices
from .moment import Moment
from .moves import Survey, tunnel_lengths, variants_of
from .ways import Branch, branches
from .wording import clock_text, formula_of, members_of, population_text, probability_text, shown, told_apart
from .zeros import Zeros, uncertain

_MOST_BRANCHES = 400


@dataclass(frozen=True)
class _Root:
    """A row at which a tree begins, with uncertain parameters left free."""

    analysed: Analysed
    split: Split
    when: Expr = ONE


class PathwayChart:
    def __init__(self, case: Case, view: View) -> None:
        self._case, self._graph, self._view = case, case.graph, view
        self._name = view.pathway or START
        self._at_start = self._name == START and not (START in self._graph.steps or places_named(case.graph, START))
        self._indices = Indices(case.graph)
        self._nodes: list[Node] = []
        self._links: list[Link] = []

    def chart(self) -> Chart:
        case, view = self._case, self._view
        variants = variants_of(case.analysed(uncertain(case)), view.strategy, view.subgroup or case.subgroups[0])
        if self._at_start and len(variants) > 1:
            decision = self._add(Node(key="", label="", kind="decision"))
            for analysed in variants:
                label = shown(self._graph.strategies[analysed.variant.strategy])
                self._begin(analysed, 0, 0)
                self._grow_start(analysed, decision, label)
            strategy = None
        else:
            strategy = self._grow_first(variants)
        notes = []
        if view.labels in (None, "numbers"):
            timed = self._moment.analysed.variant.cycles and not self._at_start
            stay = f", {clock_text(self._clock)}" if self._clock else ""
            when = f" in {self._moment}{stay}" if timed else ""
            notes.append(f"Each branch has its conditional probability{when}, and in brackets its joint probability.")
        notes += population_text(case, strategy, variants[0].variant.subgroup)
        return Chart(
            title=self._graph.title, nodes=tuple(self._nodes), links=tuple(self._links), notes=tuple(notes), tree=True
        )

    def _grow_first(self, variants: list[Analysed]) -> str:
        """Grow the trees of the first strategy in which anything happens, to people who can be there."""
        names, lengths = set(places_named(self._graph, self._view.around or self._name)), tunnel_lengths(variants)
        for analysed in sorted(
            variants, key=lambda each: names.isdisjoint(names and Survey([each], lengths, True).reached)
        ):
            if self._at_start:
                self._begin(analysed, 0, 0)
                self._grow_start(analysed, None, "")
                return analysed.variant.strategy
            roots = self._roots(analysed)
            if time := self._first_time(analysed, roots):
                self._begin(analysed, *time)
                self._grow_roots([root for root in roots if self._zeros.possible(root.when).all()])
                return analysed.variant.strategy
        where = " at that time" * self._view.timed + " in that strategy" * bool(self._view.strategy)
        raise UsageError(f"nobody moves in `{self._name}`{where}; choose another pathway, strategy, cycle or age")

    def _roots(self, analysed: Analysed) -> list[_Root]:
        variant, around = analysed.variant, self._view.around
        steps: dict[str, Stage] = {stage.step.name: stage for stage in variant.stages if stage.step}
        if stage := steps.get(self._name):
            origins = places_named(self._graph, around) if around else list(stage.splits)
            return [_Root(analysed, stage.splits[name], stage.when) for name in origins if name in stage.splits]
        splits = {**variant.stages[-1].splits, **variant.events}
        return [_Root(analysed, splits[name]) for name in places_named(self._graph, self._name) if name in splits]

    def _first_time(self, analysed: Analysed, roots: list[_Root]) -> tuple[int, int] | None:
        """The cycle and clock that were asked for, or else the first at which someone moves."""
        view, variant = self._view, analysed.variant
        cycles = list(range(max(variant.cycles, 1)))
        if view.cycle is not None or view.age is not None:
            cycles = [Moment.asked(self._at_base(analysed), view).cycle]
        longest = max((analysed.clocks[r.split.row.origin].positions for r in roots if self._is_state(r)), default=1)
        for clock in range(longest) if view.state_cycle is None else [view.state_cycle]:
            zeros, moving = Zeros(self._graph, cycles, clock), numpy.zeros((len(cycles), 1), dtype=bool)
            for root in roots:
                for way, _, p, chosen in branches(variant, root.split):
                    if way.to != STAY:
                        moving |= zeros.possible(root.when) & zeros.possible(p) & zeros.possible(chosen)
            if moving.any():
                late = moving[:, 0] & (numpy.array(cycles) >= clock)
                return cycles[int((late if late.any() else moving).argmax())], clock
        return None

    def _is_state(self, root: _Root) -> bool:
        return root.split.row.origin in self._graph.states

    def _at_base(self, analysed: Analysed) -> Analysed:
        return variants_of(self._case.analysed(), analysed.variant.strategy, analysed.variant.subgroup)[0]

    def _begin(self, analysed: Analysed, cycle: int, clock: int) -> None:
        self._variant, self._events, self._clock = analysed.variant, analysed.variant.events, clock
        self._zeros, self._moment = Zeros(self._graph, cycle, clock), Moment(self._at_base(analysed), cycle)
        base = self._moment.analysed.variant
        splits = [base.start, *base.events.values(), *(s for stage in base.stages for s in stage.splits.values())]
        self._base = {id(split.row): split for split in splits}

    def _open(self, split: Split) -> Iterator[Branch]:
        """The branches that someone can take, with their probabilities at base values."""
        base = branches(self._moment.analysed.variant, self._base[id(split.row)])
        for branch, at_base in zip(branches(self._variant, split), base, strict=True):
            if (self._zeros.possible(branch.p) & self._zeros.possible(branch.chosen)).all():
                yield at_base

    def _grow_start(self, analysed: Analysed, decision: str | None, label: str) -> None:
        start = analysed.variant.start
        ends = [exit.arrow.to or "" for exit in start.exits if self._zeros.possible(exit.p).all()]
        single = len(ends) == 1 and ends[0] in self._events
        root = self._node(ends[0]) if single else Node(key="", label="Start", kind="event")
        key = self._add(root)
        if decision:
            self._links.append(Link(tail=decision, head=key, captions=(Caption(label),)))
        self._grow(key, self._events[ends[0]] if single else start, "", 1.0)

    def _grow_roots(self, roots: list[_Root]) -> None:
        """A `from.alive` row that is the same for everyone makes one tree."""
        living = [name for name, state in self._graph.states.items() if not state.dead]
        alike = {tuple((exit.arrow.to, exit.p) for exit in root.split.exits) for root in roots}
        if len(roots) == len(living) > 1 and len(alike) == 1 and all(root.split.row.shared for root in roots):
            key = self._add(Node(key="", label="Any living state", kind="state", places=tuple(living)))
            self._grow(key, roots[0].split, "", 1.0)
            return
        groups = {self._graph.place(root.split.row.origin).group for root in roots}
        for root in roots:
            name = root.split.row.origin
            if any(branch.way.to != STAY for branch in self._open(root.split)):
                node = self._node(name)
                node = replace(node, label=self._indices.label(self._graph.place(name))) if len(groups) == 1 else node
                self._grow(self._add(node), root.split, name if self._is_state(root) else "", 1.0)

    def _grow(self, tail: str, split: Split, origin: str, joint: float) -> None:
        for branch in self._open(split):
            to, p = branch.way.to, self._moment.chance(branch, self._clock)
            node = self._branch(to, split.row.origin, origin)
            head = self._add(node)
            captions = tuple(self._captions(branch.arrow, p, joint))
            pair = (split.row.origin, to)
            self._links.append(Link(tail=tail, head=head, pairs=(pair,), death=node.kind == "dead", captions=captions))
            if to in self._events:
                self._grow(head, self._events[to], origin, joint * p)

    def _captions(self, arrow: Arrow, p: float, joint: float) -> Iterator[Caption]:
        labels = self._view.labels or "numbers"
        if arrow.label and labels != "none":
            yield Caption(arrow.label)
        if labels == "expressions":
            yield Caption(formula_of(arrow, self._graph))
        elif labels == "numbers" and probability_text(p):
            yield Caption(f"{probability_text(p)} ({probability_text(joint * p)})")

    def _branch(self, to: str, parent: str, origin: str) -> Node:
        """`origin` is the state at the root, if the tree begins at one."""
        if to in (STAY, BACK):
            return Node(key="", label="No change", kind="state", places=(origin,) if origin else ())
        node, place = self._node(to), self._graph.place(to)
        above = self._graph.states.get(parent) or self._graph.events.get(parent)
        if above and to in self._events and set(place.members) <= set(above.members):
            return replace(node, label=place.label.removesuffix(members_of(place))) if place.label != to else node
        at_home = origin and place.group == self._graph.states[origin].group
        return replace(node, label=self._indices.label(place)) if at_home else node

    def _node(self, name: str) -> Node:
        place, others = (
            self._graph.place(name),
            ((self._indices.label(s), s.group) for s in self._graph.states.values()),
        )
        label = told_apart(self._indices.label(place), place.group, others)
        return Node(key="", label=label, kind=kind_of(place), places=(name,))

    def _add(self, node: Node) -> str:
        if len(self._nodes) > _MOST_BRANCHES:
            help = "begin at a later event, or choose one state with `around`"
            raise UsageError(f"the pathway `{self._name}` has more than {_MOST_BRANCHES} branches; {help}")
        self._nodes.append(replace(node, key=f"{node.places[0] if node.places else node.kind} {len(self._nodes)}"))
        return self._nodes[-1].key
