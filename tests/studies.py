"""What the tests of the five studies share."""

from functools import cache

from pytest import approx

import sojourn

model = cache(sojourn.load)


def replicated(expected):
    return approx(expected, rel=1e-5, abs=1e-9)


@cache
def lines(name, scenario=None, window=None):
    """The base case's lines, by subgroup and strategy."""
    return {(line.subgroup, line.strategy): line for line in model(name).run(scenario, window=window).results}


@cache
def verified(name):
    return model(name).verify()


def figures(name, source, label=None):
    """The model's values for the checks of one source, in file order."""
    chosen = [c for c in verified(name).comparisons if c.figure.source == source]
    return [c.value for c in chosen if label in (None, c.figure.label)]
