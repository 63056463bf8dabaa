"""heormodel, used in the fastest way that we found.

Entries are worked out for all draws at once, and one-off rewards are folded into state rewards, which spares its
slow loop over transitions. Its own check of each matrix stays on, as Sojourn's does.
"""

import numpy
import pandas
from heormodel.models.markov import CohortSpec, MarkovModel


def evaluate(chains, draws, outcomes):
    """Shape (outcomes, variants, draws), for a cost and an effect."""
    count = len(next(iter(draws.values())))
    out = numpy.zeros((outcomes, sum(len(chain.rewards) for chain in chains), count))
    at = chains[0].interpreter(draws)
    index = pandas.DataFrame(
        {"draw": numpy.arange(count, dtype=float)}, index=pandas.RangeIndex(count, name="iteration")
    )
    for chain in chains:
        # Its starting shares are fixed, so an extra first cycle leads from an extra state to this draw's own.
        model = MarkovModel(
            states=[f"s{i}" for i in range(chain.size + 1)],
            interventions=[str(variant) for variant in chain.rewards],
            transitions_and_rewards=_specification(chain, at, count),
            n_cycles=chain.cycles + 1,
            initial_state=f"s{chain.size}",
            discount_rate=0.0,
            cycle_correction="none",
        )
        results = model.evaluate(index).data
        for variant, before in chain.before.items():
            out[:, variant] = results.loc[str(variant)][["cost", "qaly"]].to_numpy().T
            for outcome, amount in before:
                out[outcome, variant] += at(amount)[0, 0]
    return out


def _specification(chain, at, count):
    n, cycles = chain.size + 1, chain.cycles
    places = numpy.array([i * n + j for i, j in chain.entries])
    entries = numpy.ascontiguousarray(chain.stacked(at, chain.entries.values(), count, cycles).transpose(2, 0, 1))
    start = chain.stacked(at, chain.start.values(), count)[0]
    rewards = {variant: numpy.zeros((count, 2, cycles + 2, n)) for variant in chain.rewards}
    for variant, terms in chain.rewards.items():
        for outcome, state, weight, amount in terms:
            rewards[variant][:, outcome, 1:, state] += numpy.nan_to_num(at(weight) * at(amount))[:, 0].T
    matrices = numpy.zeros((cycles + 1, n, n))
    matrices[0, :-1] = numpy.eye(n)[:-1]
    matrices[1:, -1, -1] = 1

    def specification(row, variant):
        draw = int(row.iloc[0])
        matrices[0, -1, list(chain.start)] = start[:, draw]
        matrices.reshape(cycles + 1, -1)[1:, places] = entries[draw]
        return CohortSpec(matrices, *rewards[int(variant)][draw])

    return specification
