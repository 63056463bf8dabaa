"""A model as the ordinary Markov chain that other tools need: tunnels written out, one matrix a cycle.

Flattening is preparation, like writing the model out by hand, and is not timed.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy

from sojourn.compiler.expr import CLOCK, CYCLE, ONE, THIS_CLOCK, THIS_CYCLE, ZERO, apply, num, substitute
from sojourn.compiler.graph import STAY
from sojourn.compiler.interpret import Interpreter


@dataclass
class Chain:
    """`rewards` holds, for each variant that shares these entries, (outcome, state, weight, amount) terms."""

    size: int
    cycles: int
    start: dict
    entries: dict
    rewards: dict
    before: dict

    def split_entries(self):
        """The entries that stay the same in every cycle, and those that don't."""
        fixed = {place: p for place, p in self.entries.items() if not p.varies & CYCLE}
        return fixed, {place: p for place, p in self.entries.items() if place not in fixed}

    def interpreter(self, draws):
        return Interpreter(draws, numpy.arange(self.cycles + 1))

    def stacked(self, at, values, count, cycles=1):
        """Shape (cycles, values, draws)."""
        out = numpy.empty((cycles, len(values), count))
        for i, value in enumerate(values):
            out[:, i] = at(value)[:cycles, 0]
        return out


def chains_of(model, free, outcomes):
    """One chain for each set of variants with the same transitions."""
    chains = {}
    for index, analysed in enumerate(model.case.analysed(frozenset(free))):
        own = _flatten(analysed, index, outcomes)
        shared = chains.setdefault((tuple(own.start.items()), tuple(own.entries.items())), own)
        shared.rewards |= own.rewards
        shared.before |= own.before
    return list(chains.values())


def _flatten(analysed, index, outcomes):
    variant, clocks = analysed.variant, analysed.clocks
    assert not variant.inflow and variant.cohort is ONE, "the benchmark's models have neither"
    places = {place: i for i, place in enumerate((name, k) for name in clocks for k in range(clocks[name].positions))}
    known = defaultdict(dict)

    def at_clock(value, clock):
        known[clock][THIS_CLOCK] = num(clock)
        return substitute(value, known[clock], CLOCK)

    entries, terms = defaultdict(lambda: ZERO), []
    parts = [(o, part) for o, outcome in enumerate(outcomes) for part in variant.graph.parts_of(outcome)]
    for (name, clock), row in places.items():
        people, one_offs = _one_cycle(analysed, name, clock, at_clock)
        for (to, k, entered), p in people.items():
            entries[row, places[to, 0 if entered else min(k + 1, clocks[to].positions - 1)]] += p
        for o, part in parts:
            timing, amount = variant.timing[part], variant.occupancy[name].get(part, ZERO)
            within = apply("lt", THIS_CYCLE, variant.cycles) * timing.one_off_discount
            terms += [
                (o, row, timing.weight * timing.discount, at_clock(amount, clock)),
                (o, row, within, one_offs[part]),
            ]
    start = {places[name, 0]: share for name, share in analysed.flows.start.to.items()}
    before = [(o, analysed.flows.start.rewards.get(part, ZERO)) for o, part in parts]
    entries = {place: p for place, p in entries.items() if p is not ZERO}
    terms = [term for term in terms if term[3] is not ZERO]
    return Chain(len(places), variant.cycles, start, entries, {index: terms}, {index: before})


def _one_cycle(analysed, name, clock, at_clock):
    people, one_offs = {(name, clock, False): ONE}, defaultdict(lambda: ZERO)
    for stage, effects in analysed.flows.stages:
        after = defaultdict(lambda: ZERO)
        for (state, k, entered), share in people.items():
            if state not in effects:
                after[state, k, entered] += share
                continue
            for to, p in {STAY: ZERO, **effects[state].to}.items():
                if (p := at_clock(apply("if", stage.when, p, int(to == STAY)), k)) is not ZERO:
                    after[(state, k, entered) if to == STAY else (to, 0, True)] += share * p
            for outcome, amount in effects[state].rewards.items():
                one_offs[outcome] += share * at_clock(apply("if", stage.when, amount, 0), k)
        people = after
    return people, one_offs
