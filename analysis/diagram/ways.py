"""The ways out of a row, as its author wrote them: a destination whose index is worked out is no event of theirs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...compiler.expr import ONE, Expr, node, walk
from ...compiler.graph import BACK, STAY, Arrow, Formula
from ...compiler.variant import Split, Variant
from .chart import Written


class Way(NamedTuple):
    """`to` is where people arrive. `switch` is the event that chooses it, if its index is worked out."""

    origin: str
    to: str
    step: str | None
    switch: str = ""

    @property
    def written(self) -> Written:
        return self.origin, self.switch or self.to, self.step

    @property
    def choice(self) -> Written:
        """The arrow out of the switch."""
        return self.switch, BACK if self.to == STAY else self.to, None


class Branch(NamedTuple):
    """The probability of the way is `p` where `chosen` holds, and otherwise 0."""

    way: Way
    arrow: Arrow
    p: Expr
    chosen: Expr = ONE


def branches(variant: Variant, split: Split) -> Iterator[Branch]:
    row, events = split.row, variant.graph.events
    for exit in split.exits:
        to = exit.arrow.to
        if to and to in events and events[to].switch:
            for choice in variant.events[to].exits:
                end = STAY if choice.arrow.to == BACK else choice.arrow.to or ""
                arrow = replace(exit.arrow, to=end, p=_conditional(exit.arrow, choice.arrow))
                yield Branch(Way(row.origin, end, row.step, to), arrow, exit.p, choice.p)
        elif to:
            yield Branch(Way(row.origin, to, row.step), exit.arrow, exit.p)


def _conditional(arrow: Arrow, choice: Arrow) -> Formula | None:
    """For showing only: the probability as written, times the test of the index unless that is plain arithmetic."""
    if not choice.p or all(part.args or part.op in ("num", "text") for part in walk([choice.p.expr])):
        return arrow.p
    return Formula(node("mul", arrow.p.expr if arrow.p else node("ref", value="rest"), choice.p.expr), arrow.span)
