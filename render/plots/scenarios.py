"""The plot of `scenarios`."""

from collections.abc import Sequence

import numpy

from ...analysis.comparison import Perspective
from ...analysis.sensitivity.scenarios import Block
from ...compiler.case import Case
from ..comparison import heading
from ..noise import settled_line
from ..sensitivity import words
from .canvas import GREY, Chart, Key, dot, listing


def scenarios(case: Case, view: Perspective, blocks: Sequence[Block]) -> Chart:
    """Of one population: net benefit against the comparator, or lacking one of those, the cost or the effect."""
    graph, several = case.graph, len(case.graph.strategies) > 1
    valued, outcome = bool(view.cost) and view.wtp is not None and several, view.cost or view.effect
    label = words.in_money("Net benefit", graph, view) if valued else heading(graph.outcomes[outcome])
    count = len(graph.strategies)
    figure, axes = listing(
        words.incremental(label) if several else label, [x.label for x in blocks], 0.2 + 0.09 * count
    )
    key: Key = []
    for i, strategy in enumerate(graph.strategies.values()):
        lines = [settled_line(block.results[i], view.cost) for block in blocks]
        values = [
            x.incremental_net_benefit if valued else (x.increments if several else x.outcomes)[outcome] for x in lines
        ]
        rows = numpy.arange(len(blocks)) + 0.75 * (i - (count - 1) / 2) / count
        key.append((axes.plot(numpy.array(values), rows, markersize=5.5, **dot(i))[0], strategy.label))
    for row in range(1, len(blocks)):
        axes.axhline(row - 0.5, color="#bbbbbb", linewidth=0.6)
    if several:
        axes.axvline(0, color=GREY, linewidth=0.8, zorder=1.5)
    title = f"Scenarios, against {graph.strategies[view.comparator].label}" if several else "Scenarios"
    same_wtp = valued and len({block.wtp for block in blocks}) == 1
    notes = [
        *words.settings(case),
        f"At {words.at_wtp(graph, view)}" if same_wtp else "At each scenario's wtp" * valued,
    ]
    return Chart(figure, words.of_population(title, graph, blocks[0].subgroup), notes, key if several else [])
