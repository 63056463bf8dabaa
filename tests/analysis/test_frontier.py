import random

import pytest
from pytest import approx

from sojourn.analysis.frontier import frontier


@pytest.mark.parametrize(
    ("costs", "effects", "statuses", "icers"),
    [
        ([163771.0, 164848.7, 163765.1], [6.48273, 6.52861, 6.52861], "ddf", [None] * 3),
        ([0.1, 0.2, 0.3], [0.7, 1.4, 2.1], "fff", [None, 1 / 7, 1 / 7]),
        ([5, 5], [2, 2], "fd", [None, None]),
        ([0.1 + 0.2, 0.3], [1, 1], "fd", [None, None]),
        ([0, 100, 150], [0, 1, 3], "fef", [None, None, 50]),
        ([0, 100, 210, 240], [0, 1, 2, 4], "feef", [None, None, None, 60]),
        ([-5, 0], [-1, 0], "ff", [None, 5]),
        ([7], [0], "f", [None]),
    ],
)
def test_standings(costs, effects, statuses, icers):
    standings = frontier(costs, effects)
    assert "".join(standing.status[0] for standing in standings) == statuses
    assert [standing.icer for standing in standings] == approx(icers)


@pytest.mark.parametrize("seed", range(20))
def test_the_frontier_holds_whatever_is_best_at_some_willingness_to_pay(seed):
    rng = random.Random(seed)
    costs, effects = ([rng.random() for _ in range(7)] for _ in range(2))
    ties = sorted(
        ratio for a in range(7) for b in range(a) if (ratio := (costs[a] - costs[b]) / (effects[a] - effects[b])) > 0
    )
    probes = [0, *(ratio * (1 + 1e-9) for ratio in ties)]
    best = {max(range(7), key=lambda i, wtp=wtp: wtp * effects[i] - costs[i]) for wtp in probes}
    assert {i for i, standing in enumerate(frontier(costs, effects)) if standing.status == "frontier"} == best
