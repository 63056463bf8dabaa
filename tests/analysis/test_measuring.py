"""What a check can measure, against closed forms."""

import math

import pytest
from checked import MODEL, SUBGROUPS, verify, years_well
from pytest import approx

import sojourn

USUAL, DRUG = 2 * years_well(0.9), 3 * years_well(0.95)
FALLS = 100 * (1 - 0.9**10)

MEASURES = {
    "cost": USUAL,
    "undiscounted(cost)": 2 * years_well(0.9, rate=0),
    "falls[large] / falls[small]": 3,
    "sum(falls[s] for s in size)": 4 * FALLS,
    "of(cost, strategy=drug)": DRUG,
    "of(cost, scenario=cheap)": USUAL / 2,
    "of(of(cost, scenario=base), scenario=cheap)": USUAL,
    "of(cost, window=[2, 5])": 2 * years_well(0.9, 2, 5),
    "undiscounted(falls[small], window=[0, 3])": 100 * (1 - 0.9**3),
    "increment(cost)": 0,
    "increment(cost, strategy=drug)": DRUG - USUAL,
    "increment(cost, against=drug)": USUAL - DRUG,
    "sum(of(cost, strategy=s) for s in strategy)": USUAL + DRUG,
    "rank(cost)": 2,
    "rank(-cost)": 1,
    "rank(cost, strategies=[usual])": 1,
    "rank(-cost, scenarios=cheap)": 2,
    "occupancy(well, time=3)": 72.9,
    "occupancy(sick, dead, cycle=3)": 27.1,
    "occupancy(well, 'well', cycle=0)": 100,
    "survival(time=3)": 0.81,
    "survival(time=10, strategy=drug)": 0.95**9,
    "probability(well, sick)": 0.1,
    "probability(well, well, strategy=drug)": 0.95,
    "probability(sick, stay, state_time=1)": 0.5,
    "of(late, time=4) + price": 10,
    "if(cost > 0, max(cost, 1), 1 / 0)": USUAL,
    "threshold(p_sick, falls[small] - 50)": 1 - 0.5**0.1,
    f"threshold(price, cost - {USUAL * 4}, between=[0, 16])": 8,
    "mean(of(cost, scenario=cheap))": USUAL / 2,
    "sd(falls[small])": 0,
}


def values(lines, model=MODEL, **options):
    return [compared.value for compared in verify(f"reason = 'any'\n{lines}", model, **options).comparisons]


def measured(measures, lines='strategy = "usual"', model=MODEL):
    listed = ", ".join(f'"{measure}"' for measure in measures)
    return values(f"measure = [{listed}]\npublished = {[0] * len(measures)}\n{lines}", model)


def test_each_measure():
    assert dict(zip(MEASURES, measured(MEASURES), strict=True)) == approx(MEASURES, rel=1e-9, abs=1e-9)


def test_statistics_of_a_uniform_price():
    """The margins are four standard errors of 40,000 draws."""
    statistics = ["mean(cost)", "sd(cost)", "percentile(cost, 2.5%)", "mean(price > 2.5)", "sd(increment(cost))"]
    mean, sd, low, share, gap = measured(statistics, 'strategy = "drug"\ndraws = 40_000')
    years = years_well(0.95)
    assert mean / years == approx(3, abs=0.012)
    assert sd / years == approx(1 / math.sqrt(3), abs=0.006)
    assert low / years == approx(2.05, abs=0.007)
    assert share == approx(0.25, abs=0.009)
    assert gap / sd == approx(1 - years_well(0.9) / years), "one draw serves both strategies"


def test_a_seed_fixes_the_draws():
    first, again, other = (measured(["mean(price)"], f"seed = {seed}\ndraws = 50") for seed in (3, 3, 4))
    assert first == again != other


def test_statistics_are_those_of_the_psa_also_where_a_scenario_moves_a_distribution():
    model = MODEL.replace('high=3)" }', 'high=top)" }\ntop = 3') + "dear = { set = { top = 13 } }"
    [mean] = measured(["mean(cost)"], 'strategy = "usual"\nscenario = "dear"\ndraws = 2000\nseed = 7', model)
    assert mean == approx(sojourn.loads(model).psa(2000, 7, scenario="dear").results[0].outcomes["cost"])
    assert mean / years_well(0.9) == approx(7, abs=0.32)


def test_a_statistic_of_occupancy_and_of_a_window():
    model = MODEL.replace("range = [0, 0.3]", 'dist = "uniform(low=0, high=0.2)"')
    found = measured(["mean(occupancy(well, time=2))", "mean(falls[small], window=[0, 1])"], model=model)
    assert found == approx([100 * (0.81 + 0.2**2 / 12), 10], abs=0.42)


def test_subgroups_and_their_pooling():
    model, years = MODEL + SUBGROUPS, years_well(0.9)
    lines = 'measure = "cost"\nstrategy = "usual"\n'
    listed = values(lines + 'by = "subgroup"\npublished = { "people[large]" = 0, all = 0 }', model)
    assert listed == approx([3 * years, 2.5 * years])
    by_member = values(lines + 'by = "size"\nsubgroup = "people[size]"\npublished = { large = 0, small = 0 }', model)
    assert by_member == approx([3 * years, years])
    assert measured(["rank(cost, subgroups=people)", "of(price, subgroup=people[small])"], model=model) == [2, 1]


def test_keys_for_windows_clocks_and_scenarios():
    lines = 'strategy = "usual"\nmeasure = "cost"\nby = ["scenario", "window"]\npublished.cheap = { 0-4 = 0, 4-10 = 0 }'
    assert values(lines) == approx([years_well(0.9, 0, 4), years_well(0.9, 4, 10)])
    assert values('measure = "p_die"\nby = "state_cycle"\npublished = { 0 = 0, 1 = 0 }') == [1, 0.5]


def test_time_is_in_years_whatever_the_cycle():
    monthly = MODEL.replace("cycles = 10", 'cycles = 24, cycle_length = "1 month"')
    lines = 'strategy = "usual"\nmeasure = "occupancy(well)"\nby = "time"\npublished = { "0.5" = 0, "13/12" = 0 }'
    assert values(lines, monthly) == approx([100 * 0.9**6, 100 * 0.9**13])


def test_a_probability_in_a_step():
    model = MODEL + '[steps.accident]\nfrom.alive = { dead = "0.01 * cycle", stay = "rest" }'
    measures = ["probability(well, dead, cycle=3)", "probability(sick, dead, step=accident, cycle=2)"]
    assert measured([*measures, "probability(sick, dead, step=to, state_cycle=0)"], "", model) == approx(
        [0.03, 0.02, 1]
    )


def test_what_is_set_where():
    lines = 'strategy = "usual"\nmeasure = "cost"\nset = { fee = 4 }\npublished = 0'
    years = years_well(0.9)
    assert values(lines) == approx([6 * years])
    assert values(lines, scenario="cheap") == approx([5 * years])
    assert values(lines, set={"fee": 7}) == approx([9 * years])


@pytest.mark.parametrize(
    ("measure", "why"),
    [
        ("increment(cost) / increment(life_years)", "not a finite number"),
        ("mean(log(price - 2))", "in every draw"),
        ("threshold(p_sick, cost)", "changes 0 times"),
        ("threshold(p_sick, abs(p_sick - 0.15) - 0.05)", "changes 2 times"),
        ("threshold(p_sick, 1 / (p_sick - 0.1234))", "division by zero"),
    ],
)
def test_no_value_is_never_a_pass(measure, why):
    result = verify(f'strategy = "usual"\nmeasure = "{measure}"\npublished = 0\ntolerance = 1e30')
    [compared] = result.comparisons
    assert (compared.value, compared.verdict, result.ok) == (None, "outside", False)
    assert why in compared.note and why in " ".join(result.to_text().split())
    assert '"value": null' in result.to_json()


@pytest.mark.parametrize(
    ("measure", "more", "code", "words"),
    [
        ("p_sick", "", "E142", "the strategy"),
        ("price", "", "E142", "the subgroup"),
        ("late", "", "E142", "the time, but"),
        ("p_die", "", "E142", "the time in the state"),
        ("weight[cycle]", "time = 1", "E113", "varies"),
        (
            "threshold(price, cost, between=[0, 1])",
            'strategy = "usual"\nscenario = "cheap"',
            "E141",
            "replaced by the scenario",
        ),
        ("mean(survival(time=1))", 'strategy = "usual"\ndraws = 1_000_000', "E106", "memory"),
        ("survival(time=11)", 'strategy = "usual"\nset = { fee = 2 }', "E143", "after the end"),
    ],
)
def test_what_only_shows_in_a_run_is_a_located_error(measure, more, code, words):
    with pytest.raises(sojourn.ModelError) as caught:
        verify(f'measure = "{measure}"\npublished = 0\ntolerance = 1\n{more}', MODEL + SUBGROUPS)
    [error] = caught.value.diagnostics
    assert (error.code, error.span.text) == (code, measure)
    assert words in error.message


def test_a_checks_own_settings_are_checked_too():
    with pytest.raises(sojourn.ModelError, match=r"from `well` to `sick` is 1\.5"):
        verify('measure = "cost"\nstrategy = "usual"\nset = { p_sick = 1.5 }\npublished = 0\ntolerance = 1')
