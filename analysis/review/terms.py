"""One version's results under another's cost, effect and comparator, so that the two can share a table."""

from dataclasses import dataclass

import numpy

from ..frontier import Standing, frontier, ratio
from ..sensitivity.decisions import difference
from .diff import Outcomes


@dataclass(frozen=True)
class Restated:
    """`totals` and `extra` are the cost and the effect. What the version lacks the means for is None."""

    totals: tuple[float | None, float | None] = (None, None)
    extra: tuple[float | None, float | None] = (None, None)
    icer: float | None = None
    standing: Standing | None = None


def restated(found: Outcomes | None, old: Outcomes, new: Outcomes, subgroup: str | None) -> dict[str, Restated]:
    """By strategy, on the terms of `new`. `found` is either model, or one between them."""
    lines = [line for line in (found.results if found else ()) if line.subgroup == subgroup]
    names = [line.strategy for line in lines]

    def totals(outcome: str | None) -> list[float]:
        values = [line.outcomes[outcome] for line in lines if outcome and outcome in line.outcomes]
        # A model between the two has the new outcomes before it has their rewards.
        return values if found is new or outcome in old.results[0].outcomes or any(values) else []

    def extra(values: list[float]) -> list[float]:
        if not values or new.comparator not in names:
            return []
        return list(difference(numpy.array(values), numpy.array(values[names.index(new.comparator)])).tolist())

    costs, effects = totals(new.cost), totals(new.effect)
    spent, gained = extra(costs), extra(effects)
    standings = frontier(costs, effects) if costs and effects else []
    return {
        name: Restated(
            totals=(costs[i] if costs else None, effects[i] if effects else None),
            extra=(spent[i] if spent else None, gained[i] if gained else None),
            icer=ratio(spent[i], gained[i], effects[i]) if spent and gained else None,
            standing=standings[i] if standings else None,
        )
        for i, name in enumerate(names)
    }
