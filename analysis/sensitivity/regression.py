"""The expected value of results given some of the parameters, by least squares on cubic splines."""

from collections.abc import Sequence
from itertools import combinations
from statistics import NormalDist

import numpy

from ...compiler.interpret import Floats
from ...dsl.diagnostics import UsageError

_DRAWS_A_TERM = 25  # at the least, since each term fits some noise and so adds to the estimate
_MOST_TERMS = 400
_CELLS = 2_000_000  # of the design matrix, at a time

Term = tuple[tuple[int, int], ...]  # a product of basis functions, each as (parameter, function)


def conditional_means(parameters: Sequence[Floats], results: Floats) -> Floats:
    """`results` and what is returned have a row for each result and a column for each draw."""
    count = results.shape[1]
    scaled = [(x - x.mean()) / x.std() for x in parameters if x.min() < x.max()]
    splines, terms = _design(len(scaled), count)
    # Even in normal scores, so that the tails, where a decision tends to change, have knots too.
    shares = [NormalDist().cdf(score) for score in numpy.linspace(-2.3, 2.3, splines)]
    knots = [numpy.unique(numpy.quantile(x, shares)) for x in scaled]
    terms = [term for term in terms if all(k < max(len(knots[i]), 2) for i, k in term)]
    blocks = [slice(first, first + _CELLS // len(terms)) for first in range(0, count, _CELLS // len(terms))]

    def matrix(block: slice) -> Floats:
        bases = [_basis(x[block], own) for x, own in zip(scaled, knots, strict=True)]
        rows = numpy.ones((len(terms), results[:, block].shape[1]))
        for row, term in zip(rows, terms, strict=True):
            for i, k in term:
                row *= bases[i][k]
        return rows

    gram, moments = numpy.zeros((len(terms), len(terms))), numpy.zeros((len(terms), len(results)))
    for block in blocks:
        rows = matrix(block)
        gram += rows @ rows.T
        moments += rows @ results[:, block].T
    # Scaled, and by pseudo-inverse: the shares of a Dirichlet group are collinear.
    size = numpy.sqrt(numpy.diag(gram)).clip(1e-300)[:, None]
    weights = numpy.linalg.pinv(gram / size / size.T, rcond=1e-11, hermitian=True) @ (moments / size) / size
    return numpy.hstack([weights.T @ matrix(block) for block in blocks])


def _design(parameters: int, draws: int) -> tuple[int, list[Term]]:
    """The richest set of terms that the draws can bear, and the number of basis functions for each parameter."""
    most, members = min(draws // _DRAWS_A_TERM, _MOST_TERMS), range(parameters)
    pairs, triples = parameters * (parameters - 1) // 2, parameters * (parameters - 1) * (parameters - 2) // 6
    # Basis functions of each parameter, how many enter products of two, and whether there are products of three.
    for splines, paired, tripled in ((8, 3, 1), (6, 2, 1), (4, 1, 1), (4, 1, 0), (2, 1, 0), (3, 0, 0), (1, 0, 0)):
        size = 1 + parameters * splines + pairs * paired**2 + triples * tripled
        if size <= (most if splines > 1 else draws // _DRAWS_A_TERM):
            terms: list[Term] = [(), *(((i, k),) for i in members for k in range(splines))]
            for i, j in combinations(members, 2) if paired else ():
                terms += [((i, k), (j, m)) for k in range(paired) for m in range(paired)]
            terms += [tuple((i, 0) for i in three) for three in (combinations(members, 3) if tripled else ())]
            return splines, terms
    raise UsageError(
        f"the value of information on {parameters} parameter(s) needs {size * _DRAWS_A_TERM:,} draws or more"
    )


def _basis(x: Floats, knots: Floats) -> list[Floats]:
    """x and its square, then curves that are cubic between the knots and straight beyond them."""

    def bend(k: int) -> Floats:
        above, beyond = (x - knots[k]).clip(0), (x - knots[-1]).clip(0)
        return numpy.asarray((above * above * above - beyond * beyond * beyond) / (knots[-1] - knots[k]))

    if len(knots) < 3:
        return [x, x * x]
    last = bend(len(knots) - 2)
    return [x, x * x, *(bend(k) - last for k in range(len(knots) - 2))]
