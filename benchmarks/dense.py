"""Dense numpy, batched over draws: a full matrix for each draw, multiplied once a cycle.

It is given every advantage short of sparsity: strategies with the same transitions share a pass, only the entries
that change are rewritten each cycle, nothing is checked, and the benchmark picks its best layout and block size.
"""

import numpy

LAYOUTS = ("matmul", "einsum")


def evaluate(chains, draws, outcomes, block, layout):
    """Shape (outcomes, variants, draws)."""
    count = len(next(iter(draws.values())))
    out = numpy.zeros((outcomes, sum(len(chain.rewards) for chain in chains), count))
    for first in range(0, count, block):
        part = {name: values[first : first + block] for name, values in draws.items()}
        at, size = chains[0].interpreter(part), min(block, count - first)
        for chain in chains:
            trace = _trace(chain, at, size, layout)
            for variant in chain.rewards:
                _add_rewards(chain, variant, at, trace, out[:, variant, first : first + size])
    return out


def _trace(chain, at, size, layout):
    """Shape (boundaries, states, draws)."""
    fixed, changing = chain.split_entries()
    n, cycles = chain.size, chain.cycles
    if layout == "matmul":
        matrix, by_draw = numpy.zeros((size, n, n)), numpy.zeros((cycles + 1, size, 1, n))
        cells, trace = matrix.reshape(size, -1).T, by_draw[:, :, 0].transpose(0, 2, 1)
    else:
        matrix, trace = numpy.zeros((n, n, size)), numpy.zeros((cycles + 1, n, size))
        cells = matrix.reshape(-1, size)
    trace[0, list(chain.start)] = chain.stacked(at, chain.start.values(), size)[0]
    cells[[i * n + j for i, j in fixed]] = chain.stacked(at, fixed.values(), size)[0]
    places = numpy.array([i * n + j for i, j in changing], dtype=int)
    values = chain.stacked(at, changing.values(), size, cycles)
    for t in range(cycles):
        cells[places] = values[t]
        if layout == "matmul":
            numpy.matmul(by_draw[t], matrix, out=by_draw[t + 1])
        else:
            numpy.einsum("id,ijd->jd", trace[t], matrix, out=trace[t + 1])
    return numpy.ascontiguousarray(trace)


def _add_rewards(chain, variant, at, trace, out):
    for outcome, amount in chain.before[variant]:
        out[outcome] += at(amount)[0, 0]
    for outcome, state, weight, amount in chain.rewards[variant]:
        weights, amounts = numpy.broadcast_to(at(weight)[:, 0, 0], len(trace)), at(amount)[:, 0]
        if len(amounts) == 1:
            out[outcome] += (weights @ trace[:, state]) * amounts[0]
        else:
            out[outcome] += weights @ (numpy.nan_to_num(amounts) * trace[:, state])
