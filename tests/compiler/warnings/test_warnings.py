"""Where each warning is raised, and the near misses where it must not be."""

import pytest

import sojourn

DEAD = "dead = { dead = true }"
MORTAL = 'to = { dead = 0.1, stay = "rest" }'


def model(well=MORTAL, states="", more="", head="cycles = 10\nstart_age = 50", dead=DEAD):
    outcomes = '[outcomes]\ncost = { kind = "cost" }\nqaly = { kind = "utility" }\n' * ("[outcomes]" not in more)
    return (
        f"format = 1\n[model]\n{head}\n{outcomes}[states]\nwell = {{ start = 1, {well} }}\n{dead}\n{states}\n{more}\n"
    )


def dies(p):
    return f'to = {{ dead = "{p}", stay = "rest" }}'


def earns(reward):
    return f"{MORTAL}, {reward}"


def uses(p, declared, **more):
    return model(dies(p), more=f"[parameters]\n{declared}", **more)


def screens(when, more="", **options):
    return model(earns(f'per_cycle = {{ cost = "{when}" }}'), more=more, **options)


def loses(utility, value):
    return model(earns(f'per_year = {{ qaly = "{utility}" }}'), more=f"[parameters]\ndisutility = {value}")


def called(label, p="p", head='cycles = 10\ncycle_length = "6 months"'):
    return uses(p, f'p = {{ value = 0.1, label = "{label}" }}', head=head)


def lasts(loss, unit="months", label="Loss"):
    declared = f'[parameters]\nd = {{ value = 3, unit = "{unit}" }}\nu = {{ value = 0.05, label = "{label}" }}'
    return model(f'to = {{ dead = {{ p = 0.1, once = {{ qaly = "{loss}" }} }}, stay = "rest" }}', more=declared)


def discounts(cost, effect, kind="utility", **options):
    return model(more=f'[outcomes]\nc = {{ kind = "cost"{cost} }}\ne = {{ kind = "{kind}"{effect} }}', **options)


DYING = '[parameters]\np = 0.1\n[steps.s]\n%s\nfrom.alive = { dead = "p", stay = "rest" }'
STEP = '[steps.s]\nwhen = "%s"\nfrom.well = { dead = 0.1, stay = "rest" }'
TEST = "[steps.s]\nfrom.alive = { test = 1 }\n[events.test]\nto = %s"
TO_SICK = 'to = { dead = 0.1, sick = "p", stay = "rest" }'
SICK = f"sick = {{ {MORTAL} }}"
RATE = 'r = { value = 0.2, unit = "rate" }'
TABLE = '[tables.t]\ncolumns = ["k", "v"]\nkeys = ["k"]\nrows = [["0+", 0.1]]'
LIFE = TABLE.replace('"v"', '"%s"')
FAMILY = '[sets]\nstage = ["I", "II"]\n[parameters."p[stage]"]\nI = 0.1\nII = 0.2'
TOTAL = '[outcomes]\na = { kind = "%s" }\nb = { kind = "%s" }\nall = { sum = ["a", "b"] }\n'
MONTHLY = 'cycles = 120\ncycle_length = "1 month"\nstart_age = 50'
NORMAL = 'x = { value = 0.5, dist = "normal(sd=0.01)" }'

CASES = {
    "an arrow that is always zero": (model(TO_SICK, SICK, "[parameters]\np = 0"), "W302"),
    "an arrow at no cycle": (model(TO_SICK, SICK, '[define]\np = "if(age > 70, 0.1, 0)"'), "W302"),
    "reached within a range": (model(TO_SICK, SICK, "[parameters]\np = { value = 0, range = [0, 0.1] }"), ""),
    "reached in a scenario": (model(TO_SICK, SICK, "[parameters]\np = 0\n[scenarios]\ns = { set = { p = 0.1 } }"), ""),
    "reached by inflow": (model(states=f"sick = {{ inflow = 0.1, {MORTAL} }}"), ""),
    "reached from the unreachable": (model(states=f"a = {{ to = {{ sick = 1 }} }}\n{SICK}"), "W302 W302"),
    "an event that nobody passes": (model(more="[events]\ntest = { to = { back = 1 } }"), "W302"),
    "only an event and back": (
        model("to = { test = 1 }", more="[events]\ntest = { to = { back = 1 } }", dead=""),
        "W303",
    ),
    "leaves by a step": (model("label = 'x'", more='[steps.d]\nfrom.alive = { dead = 0.1, stay = "rest" }'), ""),
    "leaves by an event": (
        model("to = { test = 1 }", more='[events]\ntest = { to = { dead = 0.1, back = "rest" } }'),
        "",
    ),
    "absorbing": (model("absorbing = true", dead=""), ""),
    "the end of a tree": (model("label = 'x'", head="cycles = 0", dead=""), ""),
    "revived by an event": (
        model(
            dead="dead = { dead = true, to = { e = 1 } }", more='[events]\ne = { to = { well = 0.1, back = "rest" } }'
        ),
        "W304",
    ),
    "from death to death": (model(dead="dead = { dead = true, to = { gone = 1 } }\ngone = { dead = true }"), ""),
    "the dead earn zero": (
        model(dead='dead = { dead = true, per_year = { cost = "c" } }', more="[parameters]\nc = 0"),
        "",
    ),
    "the dead may earn": (
        model(
            dead='dead = { dead = true, per_cycle = { cost = "c" } }',
            more="[parameters]\nc = { value = 0, range = [0, 9] }",
        ),
        "W305",
    ),
    "used by the unused": (model(more='[parameters]\np = 1\n[define]\nq = "2 * p"'), "W306 W306"),
    "set but not used": (model(more="[parameters]\np = 1\n[scenarios]\ns = { set = { p = 2 } }"), "W306"),
    "used by a set": (uses("p", 'p = 0.1\nq = 0.2\n[scenarios]\ns = { set = { p = "q" } }'), ""),
    "used by a distribution": (uses("p", 'p = { value = 0.1, dist = "beta(sd=se)" }\nse = 0.01'), ""),
    "a share taken as the rest": (uses("p", "p = 0.1\nq = 0.9\n[joint.g]\ndirichlet = { p = 1, q = 9 }"), ""),
    "an unused table": (model(more=TABLE), "W306"),
    "a table under a sum": (model(dies("sum(row.v for row in t)"), more=TABLE), ""),
    "an unused member": (model(dies("p[I]"), more=FAMILY), "W306"),
    "used by a check": (
        model(more='[parameters]\nn = 2\n[[checks]]\nsource = "T"\nmeasure = "n"\npublished = 2\ntolerance = "1%"'),
        "",
    ),
    "three alike": (model(more="[strategies]\na = {}\nb = {}\nc = {}"), "W307 W307"),
    "alike only at base": (
        uses("p", 'p = 0.1\nh = { value = 1, range = [0.5, 2] }\n[strategies]\na = {}\nb = { set = { p = "h * p" } }'),
        "",
    ),
    "unlike in one subgroup": (
        uses("p * if(strategy == 'b' and subgroup == 'old', 2, 1)", "p = 0.1")
        + "[strategies]\na = {}\nb = {}\n[subgroups]\nyoung = {}\nold = {}",
        "",
    ),
    "overruled by a subgroup": (
        uses("p", "p = 0.1\n[strategies]\na = {}\nb = { set = { p = 0.2 } }\n[subgroups]\nall = { set = { p = 0.3 } }"),
        "W307",
    ),
    "at the end of its range": (uses("p", "p = { value = 0.1, range = [0.1, 0.2] }"), ""),
    "a median as the value": (
        uses("rate_to_prob(h)", 'h = { value = 1, dist = "lognormal(meanlog=0, sdlog=0.5)" }'),
        "",
    ),
    "a rate for a scale": (
        uses("rate_to_prob(h)", 'h = { value = 0.15, dist = "gamma(shape=30, scale=200)" }'),
        "W309",
    ),
    "a normal probability by way of a definition": (uses("p", f'{NORMAL}\n[define]\np = "(1 - 0.1) * x"'), "W310"),
    "a normal rate": (uses("rate_to_prob(x)", NORMAL), "W310"),
    "a normal hazard ratio": (uses("apply_hr(0.1, x)", NORMAL), "W310"),
    "a normal cost": (model(earns('per_year = { cost = "100 + x" }'), more=f"[parameters]\n{NORMAL}"), "W310"),
    "a normal utility": (model(earns('per_year = { qaly = "x" }'), more=f"[parameters]\n{NORMAL}"), "W310"),
    "a normal coefficient": (uses("expit(x)", NORMAL), ""),
    "a lognormal relative risk": (uses("rr * 0.1", 'rr = { value = 0.5, dist = "lognormal(sd=0.1)" }'), ""),
    "a utility above 1 in a strategy": (
        model(
            earns('per_year = { qaly = "u" }'),
            more="[parameters]\nu = 0.9\n[strategies]\na = {}\nb = { set = { u = 1.1 } }",
        ),
        "W311",
    ),
    "a utility of 1 by the month": (model(earns("per_year = { qaly = 1 }"), head=MONTHLY), ""),
    "a rate over 12": (uses("r / 12", RATE), "W312"),
    "a rate times a ratio": (uses("p", f'{RATE}\n[define]\np = "2 * r"'), "W312"),
    "a rate in a probability's place": (uses("apply_hr(r, 2)", RATE), "W312"),
    "a rate converted by hand": (uses("1 - exp(-r)", RATE), ""),
    "a rate's share": (uses("r / (r + 0.1) * rate_to_prob(r + 0.1)", RATE), ""),
    "a yearly risk by the month": (model(dies("apply_hr(t.qx(age), 2)"), more=LIFE % "qx", head=MONTHLY), "W319"),
    "a yearly risk by the year": (model(dies("t.qx_male(age)"), more=LIFE % "qx_male"), ""),
    "a yearly risk rescaled": (model(dies("1 - (1 - t.qx(age))^cycle_length"), more=LIFE % "qx", head=MONTHLY), ""),
    "a band's risk by the year": (model(dies("t.nqx(age)"), more=LIFE % "nqx"), "W319"),
    "a loss in one state of two": (model(TO_SICK + ", per_year = { qaly = -0.1 }", SICK, "[parameters]\np = 0.1"), ""),
    "a table by cycle": (model(dies("t.v(cycle)"), more=TABLE), ""),
    "a table by age, read by time": (model(dies("t.v(time)"), more=TABLE.replace('"k"', '"age"')), "W321"),
    "a proportion's error in per cent": (uses("p", 'p = { value = 0.3, dist = "beta(se=2%)" }'), ""),
    "ages before the start": (screens("age in [40, 45]"), "W313"),
    "cycles after the end": (screens("cycle in [11]"), "W313"),
    "no rounds": (screens("age in rounds", "[parameters]\nrounds = []"), ""),
    "too late for one subgroup": (
        screens(
            "age in [52]",
            "[parameters]\ns = 50\n[subgroups]\na = {}\nb = { set = { s = 60 } }",
            head='cycles = 9\nstart_age = "s"',
        ),
        "",
    ),
    "never under one strategy": (
        screens("every(2, from=s)", "[parameters]\ns = 50\n[strategies]\na = {}\nb = { set = { s = 500 } }"),
        "W313",
    ),
    "never where it is ruled out": (
        screens(
            "on and every(2, from=s)",
            "[parameters]\ns = 50\non = 1\n[strategies]\na = {}\nb = { set = { s = 500, on = 0 } }",
        ),
        "",
    ),
    "an age within a cycle": (screens("age in [50, 52.5]"), "W314"),
    "half years by the month": (screens("every(1.5, from=50)", head=MONTHLY), ""),
    "years by the week": (
        screens("every(1, from=50)", head='cycles = 200\ncycle_length = "1 week"\nstart_age = 50'),
        "",
    ),
    "a discount by way of a parameter": (
        model(more='[outcomes]\ncost = { kind = "cost", discount = "d" }\n[parameters]\nd = 1.5'),
        "W315",
    ),
    "a high discount": (model(more='[outcomes]\ncost = { kind = "cost", discount = "12%" }'), ""),
    "a part of the effect": (model(more=TOTAL % ("utility", "utility")), "W316"),
    "a part that is named": (model(more=TOTAL % ("cost", "cost") + '[analysis]\ncost = "a"'), ""),
    "a member's value replaced": (
        model(dies("p[I] + p[II]"), more='[sets]\nstage = ["I", "II"]\n[parameters]\n"p[I]" = 0.2\n"p[stage]" = 0.1'),
        "W317",
    ),
    "a general value kept for one": (
        model(dies("p[I] + p[II]"), more='[sets]\nstage = ["I", "II"]\n[parameters]\n"p[stage]" = 0.1\n"p[I]" = 0.2'),
        "",
    ),
    "a step's row replaced": (
        model(more='[steps.d]\nfrom.well = { dead = 0.5, stay = "rest" }\nfrom.alive = { dead = 0.1, stay = "rest" }'),
        "W317",
    ),
    "a loss that is added": (loses("1 - 0.2 + disutility", 0.1), "W323"),
    "a negative loss that is subtracted": (loses("0.8 - disutility", -0.1), "W323"),
    "a loss that is subtracted": (loses("0.8 - disutility", 0.1), ""),
    "a negative loss that is added": (loses("0.8 + disutility", -0.1), ""),
    "a loss as a multiplier": (loses("0.8 * disutility", 0.9), ""),
    "a loss added up as one": (loses("disutility", 0.1).replace("qaly", "qalys_lost"), ""),
    "a rate per 100,000": (uses("rate_to_prob(r)", "r = 12"), "W324"),
    "a rate per 100,000 among others": (uses("competing(r, 0.01)", "r = 120"), "W324"),
    "a rate per 100,000, divided": (uses("rate_to_prob(r / 100000)", "r = 12"), ""),
    "a high rate in short cycles": (uses("rate_to_prob(r)", "r = 12", head=MONTHLY), ""),
    "a rate that is high at the very end": (uses("rate_to_prob(r * 2 ^ cycle)", "r = 0.05"), ""),
    "an interval in months": (screens("every(24, from=50)", head=MONTHLY), "W325"),
    "an interval called months": (screens("every(months, from=50)", "[parameters]\nmonths = 6", head=MONTHLY), "W325"),
    "months made years": (screens("every(months / 12, from=50)", "[parameters]\nmonths = 24", head=MONTHLY), ""),
    "every ten years": (screens("every(10, from=50)"), ""),
    "an annual risk by the half-year": (called("Annual probability of death"), "W319"),
    "a five-year risk by the year": (called("5-year risk of death", head="cycles = 10"), "W319"),
    "a monthly risk by the half-year": (called("Risk of death per month", "2 * p"), "W319"),
    "a half-year's risk by the half-year": (called("6-month risk of death"), ""),
    "an annual risk rescaled": (called("Annual probability of death", "rescale_prob(p, 1)"), ""),
    "a ratio of annual risks": (called("Relative risk, annual screening", "p * 0.1"), ""),
    "a risk at an age": (called("Risk of a 50-year-old"), ""),
    "an annual risk in an event": (
        model(more=TEST % '{ dead = "p_annual", back = "rest" }\n[parameters]\np_annual = 0.1', head=MONTHLY),
        "",
    ),
    "a risk rescaled from 12": (model(dies("rescale_prob(0.1, 12)")), "W325"),
    "a risk rescaled from months": (uses("rescale_prob(0.1, months)", "months = 3"), "W325"),
    "a risk rescaled from ten years": (model(dies("rescale_prob(0.1, 10)")), ""),
    "a loss for months": (lasts("-u * d"), "W325"),
    "a loss for days": (lasts("-(1 - u) * d", "days"), "W325"),
    "a loss for months made years": (lasts("-u * d / 12"), ""),
    "a loss for years": (lasts("-u * d", "years"), ""),
    "a month's loss for months": (lasts("-u * d", label="QALYs for each month"), ""),
    "a loss called du as the utility": (loses("disutility", 0.1).replace("disutility", "du_sick"), "W323"),
    "mortality in a step and in the state": (model(dies("p"), more=DYING % ""), "W328"),
    "excess mortality in the state": (model(dies("0.5 * p"), more=DYING % ""), ""),
    "the same risk again in one cycle": (model(dies("p"), more=DYING % 'when = "cycle == 2"'), ""),
    "costs alone discounted": (discounts(', discount = "3%"', ""), "W329"),
    "QALYs alone discounted": (discounts("", ', discount = "3%"'), "W329"),
    "QALYs discounted at 0": (discounts(', discount = "3%"', ", discount = 0"), ""),
    "cases not discounted": (discounts(', discount = "3%"', "", "count"), ""),
    "discounting within a year": (discounts(', discount = "3%"', "", head="cycles = 1"), ""),
    "an interval as a test": (model(more=STEP % "3"), "W326"),
    "a remainder as a test": (model(more=STEP % "mod(cycle, 3)"), "W326"),
    "a remainder in a test": (model(more=STEP % "mod(cycle, 3) == 0"), ""),
    "screening the diagnosed": (model(states=SICK, more=TEST % "{ sick = 0.1, back = 'rest' }"), "W327"),
    "a visit for everyone": (model(more=TEST % "{ dead = 0.1, back = 'rest' }"), ""),
    "a tunnel too long to prove": (
        uses("if(state_cycle < n, 0.1, 0.2)", "n = { value = 2, range = [1, 3] }", head="cycles = 6000"),
        "W318",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_gives_just_these_warnings(name):
    text, codes = CASES[name]
    loaded = sojourn.loads(text)
    assert [found.code for found in loaded.check().diagnostics] == codes.split()
    assert [found.code for found in loaded.warnings()] == [x for x in codes.split() if x not in ("W301", "W318")]


ALLOW = 'allow = { W301 = "The two move together" }'
RANGED = "[parameters]\np = { value = 0.3, range = [0, 0.6]%s }"


@pytest.mark.parametrize(
    "text",
    [
        model(dies("2 * p"), more=RANGED % "", head=f"cycles = 5\n{ALLOW}"),
        model(f"{dies('2 * p')}, {ALLOW}", more=RANGED % ""),
        model(dies("2 * p"), more=RANGED % f", {ALLOW}"),
        model(f'to = {{ dead = {{ p = "2 * p", {ALLOW} }}, stay = "rest" }}', more=RANGED % ""),
        model(more=RANGED % "" + f'\n[steps.d]\n{ALLOW}\nfrom.well = {{ dead = "2 * p", stay = "rest" }}'),
    ],
    ids=["model", "state", "parameter", "arrow", "step"],
)
def test_a_silenced_warning_stays_listed_and_its_row_stays_refuted(text):
    checked = sojourn.loads(text).check(strict=True)
    assert checked.ok and not checked.diagnostics and checked.rows[0].verdict == "refuted"
    assert [(s["code"], s["reason"]) for s in checked.to_dict()["silenced"]] == [("W301", "The two move together")]
    assert "because: The two move together" in checked.to_text()


def test_an_allow_silences_only_its_own_code_on_its_own_thing():
    text = model(states='a = { allow = { W302 = "For later" } }\nb = { allow = { W303 = "Cured" } }')
    checked = sojourn.loads(text + TABLE + '\nallow = { W306 = "For the appendix" }').check()
    assert [found.message for found in checked.diagnostics] == ["nobody can reach the state `b`"]
    assert [found.reason for found in checked.silenced] == ["For later", "For the appendix"]


@pytest.mark.parametrize("allow", ['W999 = "Why"', 'E201 = "Why"', 'w303 = "Why"', 'W303 = " "'])
@pytest.mark.parametrize("place", ["well", "head", "parameter"])
def test_a_wrong_allow_is_refused_at_load(allow, place):
    written = f"allow = {{ {allow} }}"
    options = {"well": earns(written), "head": f"cycles = 1\n{written}", "parameter": RANGED % f", {written}"}
    with pytest.raises(sojourn.ModelError) as caught:
        sojourn.loads(model(**{"more" if place == "parameter" else place: options[place]}))
    assert [found.code for found in caught.value.diagnostics] == ["E117"]
