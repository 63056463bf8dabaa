"""What a row does to one person, once the events behind it have been passed through."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy

from ..dsl import effort
from .expr import CLOCK, ONE, TIME, ZERO, Expr, apply
from .graph import BACK, STAY, destinations
from .interpret import Interpreter
from .logic import factored_total, possible
from .loops import in_order
from .variant import Amounts, Split, Stage, Variant


@dataclass(frozen=True)
class Effect:
    """The chance of ending in each state afresh, or under `STAY` with the clock running, and expected one-offs."""

    to: Mapping[str, Expr]
    rewards: Amounts

    @property
    def values(self) -> list[Expr]:
        return [*self.to.values(), *self.rewards.values()]


class Flows:
    """The effects of one variant's rows."""

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.base = {name: item.base for name, item in variant.graph.parameters.items()}
        self._over_cycles = Interpreter(self.base, numpy.arange(max(variant.cycles, 1)))
        self._arrival = {name: Effect({name: ONE}, variant.on_entry[name]) for name in variant.graph.states}
        self._arrival[STAY] = self._arrival[BACK] = Effect({STAY: ONE}, {})
        for name in reversed(self.event_order):
            self._arrival[name] = self._through(variant.events[name], variant.on_entry[name])

    @cached_property
    def event_order(self) -> list[str]:
        """Each event before those that it leads to."""
        return in_order(destinations(self.variant.graph.events))

    @cached_property
    def stages(self) -> list[tuple[Stage, dict[str, Effect]]]:
        """The stages that can run, with each one's effect by state."""
        return [
            (stage, {name: self._through(split, {}) for name, split in stage.splits.items()})
            for stage in self.variant.stages
            if stage.when is not ZERO and self.variant.cycles
        ]

    @cached_property
    def start(self) -> Effect:
        """Where people are at boundary 0, and what they have earned by then."""
        variant = self.variant
        shares = [(exit.p, exit.arrow.to) for exit in variant.start.exits if exit.arrow.to]
        effect = self._mix(
            (share, Effect({to: ONE}, variant.starting[to]) if to in variant.starting else self._arrival[to])
            for share, to in shares
        )
        to = {name: variant.at_start(p) for name, p in effect.to.items()}
        rewards = {outcome: variant.at_start(amount) for outcome, amount in effect.rewards.items()}
        return Effect({name: p for name, p in to.items() if p is not ZERO}, rewards)

    def _through(self, split: Split, on_entry: Amounts) -> Effect:
        branches = [(ONE, Effect({}, on_entry))]
        for exit in split.exits:
            if exit.arrow.to in self._arrival and exit.arrow.to:
                branches += [(exit.p, self._arrival[exit.arrow.to]), (exit.p, Effect({}, exit.once))]
        return self._mix(branches)

    def _mix(self, branches: Iterable[tuple[Expr, Effect]]) -> Effect:
        to: dict[str, list[Expr]] = defaultdict(list)
        rewards: dict[str, list[Expr]] = defaultdict(list)
        for p, effect in branches:
            effort.spend(1 + len(effect.to) + len(effect.rewards))
            for gathered, values in ((to, effect.to), (rewards, effect.rewards)) if p is not ZERO else ():
                for name, value in values.items():
                    if value is not ZERO:
                        gathered[name].append(self._times(p, value))
        return Effect({k: factored_total(v) for k, v in to.items()}, {k: factored_total(v) for k, v in rewards.items()})

    def _times(self, p: Expr, value: Expr) -> Expr:
        """What lies behind an arrow can't cause an error at times when nobody can take the arrow."""
        timed = p.varies & TIME and value.op != "num"
        if timed and (value.varies & CLOCK or not numpy.isfinite(self._over_cycles(value)).all()):
            return apply("if", possible(p), p * value, 0)
        return p * value
