"""A slow, plain evaluator, written from the language's description. It shares no code with Sojourn.

A model here is Python data, and each of its values is a function of a `Now`.
"""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Now:
    values: dict
    length: float
    cycle: int = 0
    clock: int = 0

    @property
    def time(self):
        return self.cycle * self.length


@dataclass
class Place:
    """`row` is a list of (destination, probability or "rest", one-off rewards)."""

    row: list | None = None
    start: object = None
    inflow: object = None
    dead: bool = False
    on_entry: dict = field(default_factory=dict)
    per_year: dict = field(default_factory=dict)
    per_cycle: dict = field(default_factory=dict)
    at_start: dict = field(default_factory=dict)


@dataclass
class Counting:
    discount: object
    correction: object  # a name, or a function that gives the weight
    one_offs_at: float


@dataclass
class Model:
    cycles: int
    length: float
    cohort: float
    states: dict
    events: dict
    steps: list  # of (when or None, rows by state)
    outcomes: dict


@dataclass
class Outcome:
    totals: dict
    undiscounted: dict
    trace: list
    valid: bool


def weights_of(correction, cycles):
    weights = [0.0] * (cycles + 1)

    def panel(first, shares):
        for offset, share in enumerate(shares):
            weights[first + offset] += share

    if correction == "simpson" and cycles > 1:
        paired = cycles - 3 if cycles % 2 else cycles
        for first in range(0, paired, 2):
            panel(first, [1 / 3, 4 / 3, 1 / 3])
        if cycles % 2:
            panel(paired, [3 / 8, 9 / 8, 9 / 8, 3 / 8])
    else:
        for first in range(cycles):
            panel(first, {"start": [1, 0], "end": [0, 1]}.get(correction, [0.5, 0.5]))
    return weights


class Evaluator:
    """People are shares by (state, clock, whether they entered in this cycle)."""

    def __init__(self, model, values):
        self.model, self.values, self.valid = model, values, True
        self.totals, self.undiscounted = defaultdict(float), defaultdict(float)

    def now(self, cycle=0, clock=0):
        return Now(self.values, self.model.length, cycle, clock)

    def discount(self, outcome, cycle, part=0.0):
        rate, factor = self.model.outcomes[outcome].discount, 1.0
        for earlier in range(cycle):
            factor /= (1 + rate(self.now(earlier))) ** self.model.length
        return factor / (1 + rate(self.now(cycle))) ** (part * self.model.length)

    def earn(self, outcome, amount, factor):
        self.totals[outcome] += self.model.cohort * amount * factor
        self.undiscounted[outcome] += self.model.cohort * amount

    def one_off(self, rewards, people, now, timed):
        for outcome, reward in rewards.items():
            factor = self.discount(outcome, now.cycle, self.model.outcomes[outcome].one_offs_at) if timed else 1
            self.earn(outcome, people * reward(now), factor)

    def probabilities(self, row, now):
        given = [None if p == "rest" else p(now) for _, p, _ in row]
        shares = [1 - sum(p for p in given if p is not None) if p is None else p for p in given]
        self.valid &= all(-1e-12 <= p <= 1 + 1e-12 for p in shares) and abs(sum(shares) - 1) < 1e-12
        return shares

    def send(self, row, people, origin, now, after, own_row):
        """`origin` is None before the first cycle."""
        for (to, _, once), p in zip(row, self.probabilities(row, now), strict=True):
            if p == 0:
                continue
            self.one_off(once, people * p, now, origin)
            if to in ("stay", "back") or (own_row and to == origin[0]):
                after[origin] += people * p
            else:
                self.arrive(to, people * p, origin, now, after)

    def arrive(self, place, people, origin, now, after):
        if place in self.model.events:
            self.one_off(self.model.events[place].on_entry, people, now, origin)
            self.send(self.model.events[place].row, people, origin, now, after, own_row=False)
        else:
            self.one_off(self.model.states[place].on_entry, people, self.now(now.cycle), origin)
            after[place, 0, origin is not None] += people

    def begin(self):
        people, places = defaultdict(float), self.model.states | self.model.events
        row = [(name, place.start, {}) for name, place in places.items() if place.start]
        for (name, _, _), share in zip(row, self.probabilities(row, self.now()), strict=True):
            if share == 0:
                continue
            if name in self.model.events:
                self.arrive(name, share, None, self.now(), people)
            else:
                self.one_off(places[name].at_start, share, self.now(), None)
                people[name, 0, False] += share
        return people

    def count(self, people, cycle):
        for outcome, counting in self.model.outcomes.items():
            if callable(counting.correction):
                weight = counting.correction(self.now(cycle)) if self.model.cycles else 0
            else:
                weight = weights_of(counting.correction, self.model.cycles)[cycle]
            for (name, clock, _), share in people.items() if weight else ():
                state, now = self.model.states[name], self.now(cycle, clock)
                yearly = state.per_year[outcome](now) if outcome in state.per_year else 0
                if outcome == "life_years":
                    yearly = not state.dead
                cyclic = state.per_cycle[outcome](now) if outcome in state.per_cycle else 0
                self.earn(
                    outcome, weight * share * (yearly * self.model.length + cyclic), self.discount(outcome, cycle)
                )

    def cycle(self, people, cycle):
        own = {name: state.row for name, state in self.model.states.items() if state.row}
        for when, rows in [*self.model.steps, (None, own)]:
            after = defaultdict(float)
            for origin, share in people.items():
                now = self.now(cycle, origin[1])
                if origin[0] in rows and (when is None or when(now)):
                    self.send(rows[origin[0]], share, origin, now, after, own_row=True)
                else:
                    after[origin] += share
            people = after
        ticked = defaultdict(float)
        for (name, clock, entered), share in people.items():
            ticked[name, 0 if entered else clock + 1, False] += share
        return ticked

    def run(self):
        model, people, trace = self.model, self.begin(), []
        for cycle in range(model.cycles + 1):
            for name, state in model.states.items():
                if state.inflow and cycle < model.cycles:
                    people[name, 0, False] += state.inflow(self.now(cycle))
            trace.append({s: model.cohort * sum(x for key, x in people.items() if key[0] == s) for s in model.states})
            self.count(people, cycle)
            if cycle < model.cycles:
                people = self.cycle(people, cycle)
        return Outcome(self.totals, self.undiscounted, trace, self.valid)


def evaluate(model, values):
    return Evaluator(model, values).run()
