"""A comparison of strategies in sentences, for a reader who is not an economist."""

import re
from collections.abc import Sequence

from ...analysis.comparison import Line, Perspective
from ...compiler.graph import LIFE_YEARS, Graph
from ..noise import leading, settled_line
from .document import Text, strong
from .wording import amount, rounded


class Plain:
    def __init__(self, graph: Graph, view: Perspective, whom: str) -> None:
        self.graph, self.view, self.whom = graph, view, whom
        effect = graph.outcomes[view.effect]
        self.is_qaly = effect.kind == "utility" and bool(re.search(r"qaly|quality.adj", effect.label, re.IGNORECASE))
        noun = "QALY" if self.is_qaly else "life-year" if view.effect == LIFE_YEARS else ""
        self.one = noun or f"unit of “{effect.label}”"
        self.many = f"{noun}s" if noun else f"units of “{effect.label}”"
        self._currency = view.cost and (graph.outcomes[view.cost].unit or graph.document.model.currency)

    def money(self, value: float) -> str:
        return f"{rounded(value)}\u00a0{self._currency}".strip()

    def standing(self, line: Line) -> str:
        if line.status == "dominated":
            return "Ruled out: outdone by another strategy."
        if line.status == "extended":
            return "Ruled out: outdone by a mix of two others."
        if line.icer is None or line.icer_against is None:
            return "The cheapest."
        return (
            f"{self.money(line.icer)} for each extra {self.one} over {self.graph.strategies[line.icer_against].label}."
        )

    def best(self, lines: Sequence[Line]) -> list[Line]:
        """The strategy to choose, several if they tie, or none where that takes a willingness to pay."""
        frontier = [line for line in lines if line.status == "frontier"]
        if self.view.cost and self.view.wtp is None:
            return frontier if len(frontier) == 1 else []
        return leading(lines, self.view)

    def verdict(self, lines: Sequence[Line]) -> list[Text]:
        """For one population."""
        view, best = self.view, self.best(lines)
        if not best:
            if len(lines) == 2:
                dearer = next(line for line in lines if line.icer is not None)
                return [strong(dearer.label), f" costs {self.standing(dearer)}"]
            return ["Which strategy is the best value depends on how much an extra ", self.one, " is worth."]
        names = strong(" and ".join(line.label for line in best))
        if not view.cost:
            opening: list[Text] = [f"The most {self.many} come from ", names]
        elif view.wtp is None:
            opening = ["No strategy is cheaper or more effective than ", names]
        else:
            opening = [f"If an extra {self.one} is worth {self.money(view.wtp)}, the best value for money is ", names]
        tied = len(best) > 1
        return [*opening, ", which tie." if tied else ".", "" if tied else self._against_comparator(best[0])]

    def _against_comparator(self, line: Line) -> str:
        view = self.view
        if line.strategy == view.comparator:
            return ""
        increments = settled_line(line, view.cost).increments
        gain = increments[view.effect]
        words = f"{'loses' if gain < 0 else 'gains'} {amount(abs(gain), 3)}" if gain else "gives as many"
        words += f" {self.many}"
        if view.cost:
            extra = increments[view.cost]
            spent = f"{'saves' if extra < 0 else 'costs an extra'} {self.money(abs(extra))}"
            words += f" and {spent if extra else 'costs the same'}"
        return f" Against {self.graph.strategies[view.comparator].label}, it {words}, for {self.whom}."
