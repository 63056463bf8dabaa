"""A small model whose results have closed forms, for the tests of `[[checks]]`."""

import sojourn

# Nine in ten of the well stay well each year, or 95 in 100 with the drug. The sick die at once.
MODEL = """format = 1
model = { title = "Small", cycles = 10, correction = "start", cohort = 100 }
sets.size = ["small", "large"]
outcomes.cost = { kind = "cost", discount = "10%" }
outcomes."falls[size]".kind = "count"
[parameters]
p_sick = { value = 0.1, range = [0, 0.3] }
price = { value = 2, dist = "uniform(low=1, high=3)" }
fee = 0
"weight[size]" = { small = 1, large = 3 }
[define]
p_die = "if(state_cycle == 0, 1, 0.5)"
late = "cycle * 2"
[states.well]
start = 1
per_year = { cost = "price + fee" }
to = { sick = { p = "p_sick", once = { "falls[size]" = "weight[size]" } }, stay = "rest" }
[states.sick]
to = { dead = "p_die", stay = "rest" }
[states.dead]
dead = true
[strategies]
usual = {}
drug = { set = { p_sick = "p_sick / 2", fee = 1 } }
[scenarios]
cheap = { set = { price = 1 } }
"""
SUBGROUPS = """
[subgroups]
"people[size]" = { weight = 0.25, set = { price = "weight[size]" } }
"people[large]".weight = "rest"
"""


def years_well(stay, first=0, last=10, rate=0.1):
    return 100 * sum((stay / (1 + rate)) ** t for t in range(first, last))


def with_check(lines, model=MODEL):
    return f'{model}\n[[checks]]\nsource = "Table 1"\n{lines}\n'


def verify(lines, model=MODEL, **options):
    return sojourn.loads(with_check(lines, model)).verify(**options)
