"""What differs between two strategies, at base values."""

from collections.abc import Mapping

import numpy

from ...compiler.conditions import Analysed
from ...compiler.expr import ONE, ZERO, Expr, apply
from ...compiler.graph import STAY
from ...compiler.interpret import Interpreter
from ...compiler.variant import Amounts, Split, Variant
from .chart import Mark, Marks, Written
from .moves import written
from .wording import shown
from .zeros import chunks


def contrast(ours: list[Analysed], theirs: list[Analysed]) -> Marks:
    """The places whose rewards or starting shares differ, and the arrows whose probabilities or rewards do."""
    places: dict[str, Mark] = {}
    arrows: dict[Written, Mark] = {}
    for one, other in zip(ours, theirs, strict=True):
        positions = max(clock.positions for each in (one, other) for clock in each.clocks.values())
        a, b, cycles = _values(one.variant), _values(other.variant), one.variant.cycles
        for subject in a:
            pairs = [(a[subject].get(key, ZERO), b[subject].get(key, ZERO)) for key in {*a[subject], *b[subject]}]
            # Rewards count at the last boundary too, but nobody moves there.
            if any(_differ(x, y, cycles + isinstance(subject, str), positions) for x, y in pairs if x is not y):
                if isinstance(subject, str):
                    places[subject] = "changed"
                else:
                    arrows[subject] = "changed"
    first, second = (shown(side[0].variant.graph.strategies[side[0].variant.strategy]) for side in (ours, theirs))
    meanings: dict[Mark, str] = {
        "added": f"Only in {first}",
        "removed": f"Only in {second}",
        "changed": f"Differs from {second}",
    }
    return Marks(places, arrows, meanings)


def _values(variant: Variant) -> dict[str | Written, dict[tuple[str, str], Expr]]:
    found: dict[str | Written, dict[tuple[str, str], Expr]] = {name: {} for name in variant.on_entry}
    rewards: dict[str, Mapping[str, Amounts]] = {
        "entry": variant.on_entry,
        "stay": variant.occupancy,
        "start": variant.starting,
    }
    for kind, by_place in rewards.items():
        for name, amounts in by_place.items():
            found[name].update({(kind, outcome): amount for outcome, amount in amounts.items()})
    for exit in variant.start.exits:
        found[exit.arrow.to or ""]["share", ""] = variant.at_start(exit.p)
    for name, inflow in variant.inflow.items():
        found[name]["inflow", ""] = inflow
    rows: list[tuple[Expr, Split]] = [(ONE, split) for split in variant.events.values()]
    rows += [(stage.when, split) for stage in variant.stages for split in stage.splits.values()]
    for when, split in rows:
        for exit in split.exits:
            values = {("once", outcome): amount for outcome, amount in exit.once.items()}
            # The chance of staying follows from the others, so it would only repeat what they say.
            values |= {} if exit.arrow.to == STAY else {("p", ""): apply("if", when, exit.p, 0)}
            found[written(split.row, exit.arrow)] = values
    return found


def _differ(a: Expr, b: Expr, cycles: int, positions: int) -> bool:
    for chunk in chunks(max(cycles, 1), positions):
        at = Interpreter({}, numpy.array(chunk), numpy.arange(positions))
        if not numpy.allclose(at(a), at(b), rtol=1e-12, atol=1e-15, equal_nan=True):
            return True
    return False
