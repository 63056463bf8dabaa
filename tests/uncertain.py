"""Small models whose results have closed forms, for the tests of sensitivity analysis."""

import sojourn
from sojourn.compiler.distributions.sampling import Sampler


def choice(parameters, cost="0", qaly="0", more="", wtp="wtp = 100"):
    """`new` has this cost and these QALYs, and `old` has none."""
    return f"""format = 1
[model]
cycles = 0
[outcomes]
cost = {{ kind = "cost", unit = "EUR", label = "Cost" }}
qaly = {{ kind = "utility", label = "QALYs" }}
[analysis]
{wtp}
[define]
c = 0
q = 0
[states.only]
start = 1
at_start = {{ cost = "c", qaly = "q" }}
[strategies]
old = {{ label = "No Treatment" }}
new = {{ label = "Test & treat", set = {{ c = "{cost}", q = "{qaly}" }} }}
[parameters]
{parameters}
{more}
"""


def exits(parameters, more="", cycles=1):
    """One strategy, whose cost is the share that falls sick in the first cycle."""
    return f"""format = 1
[model]
cycles = {cycles}
[outcomes]
cost = {{ kind = "cost" }}
[states.well]
start = 1
to = {{ sick = "p_sick", dead = "p_die", stay = "rest" }}
[states.sick]
on_entry = {{ cost = 1 }}
[states.dead]
dead = true
[parameters]
{parameters}
{more}
"""


def load_choice(*arguments, **options):
    return sojourn.loads(choice(*arguments, **options))


def sample(model, count, seed=1):
    names = [name for name, parameter in model.graph.parameters.items() if parameter.marginal]
    return Sampler(model.graph, names, seed).take(count)
