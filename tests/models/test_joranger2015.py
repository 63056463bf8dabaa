"""Expected values are those of a separate numpy replication of the same reading of the paper."""

import pytest
from pytest import approx
from studies import figures, lines, model

NAME = "joranger2015"
STAGES = ["tnm[I]", "tnm[II]", "tnm[III]", "tnm[IV]"]
POPULATIONS = [*STAGES, None]
PUBLISHED = [23386, 33501, 49894, 61396, 41548]

# Life expectancy, survival at 5 and 10 years, and cost at 3% and 0%
BY_STAGE = {
    "tnm[I]": [14.609215, 0.84286875, 0.66456754, 24482.985, 25378.597],
    "tnm[II]": [11.811182, 0.69584340, 0.49950764, 34580.061, 36227.348],
    "tnm[III]": [9.210320, 0.58801030, 0.35608067, 49940.236, 52052.343],
    "tnm[IV]": [1.482852, 0.04251143, 0.00576947, 59259.241, 59555.866],
    None: [9.554488, 0.56232775, 0.39229246, 41715.541, 43075.655],
}


def closely(expected):
    return approx(expected, rel=1e-6)


def costs(**options):
    found = {line.subgroup: line.outcomes["cost"] for line in model(NAME).run(**options).results}
    return [found[subgroup] for subgroup in POPULATIONS]


def defined(name, subgroup=None, **options):
    return float(model(NAME).using(**options).case.lowering(None, subgroup).named(name).value)


def test_lifetime_costs():
    assert costs() == closely([24230.455, 34108.047, 49334.219, 59167.871, 41325.046])
    assert costs(set={"discount": 0.03}) == closely([row[3] for row in BY_STAGE.values()])
    assert costs(set={"discount": 0}) == closely([row[4] for row in BY_STAGE.values()])


def test_life_expectancy_and_survival():
    detail, states = model(NAME).run().detail, model(NAME).graph.states.values()
    for subgroup, expected in BY_STAGE.items():
        alive = detail.trace(subgroup)[0, 0] @ [not state.dead for state in states]
        assert [lines(NAME)[subgroup, "base"].outcomes["life_years"], alive[5], alive[10]] == closely(expected[:3])


def test_the_cost_sub_models():
    first_year = [lines(NAME, window=(0, 1))[subgroup, "base"].outcomes["cost"] for subgroup in STAGES]
    assert first_year == closely([19200.76, 22288.97, 33915.78, 53018.48])
    found = [defined(f"c_recurrence[{site}]") for site in ("local", "both", "distant")]
    assert found == closely([23667.67, 34027.64, 22548.13])


def test_the_offset_from_the_life_table():
    found = [defined("healthier", subgroup) for subgroup in STAGES]
    assert found == approx([0.0171063, 0.0239310, 0.0200747, -0.0350713], rel=1e-5)


def test_the_palliative_tree():
    """The replication took 5-FU's printed sum, 7,206. Its parts make 7,207."""
    printed = {"c_regimen[FU]": 7206}
    assert defined("c_palliative_tree", set=printed) == closely(35420.01)
    assert defined("c_palliative_tree", set=printed | {"unfit_go_on": 0}) == closely(30047.64)
    assert defined("c_palliative", scenario="palliative_tree") == closely(35420.01 + 0.29)


def test_the_worked_examples():
    found = figures(NAME, "Appendix 2.1, worked examples")
    assert found == approx([0.0759346, 0.00642634, 0.0756963, 0.00631300], rel=1e-5)
    assert figures(NAME, "Table 3")[3] == approx(0.0122209, rel=1e-5)
    found = figures(NAME, "Tables 3 and 4, from Table 2")
    assert found[::2] == approx([0.965770, 0.846840, 0.778556, 0.0371188], rel=1e-5)
    assert found[1::2] == approx([0.0181445, 0.101238, 0.163398, 0.354889], rel=1e-5)


@pytest.mark.parametrize(
    ("reading", "residuals"),
    [
        ({"c_palliative": "0.61 * c_palliative"}, [2.37, -0.19, -2.99, -6.95, -2.81]),
        (
            {"c_recurrence[both]": "sum(r.IV * r.price for r in treatment if r.row in [13, 17, 18]) + 0.754 * 20183"},
            [3.23, 0.87, -2.53, -3.71, -1.31],
        ),
    ],
)
def test_other_readings(reading, residuals):
    found = [100 * (cost / published - 1) for cost, published in zip(costs(set=reading), PUBLISHED, strict=True)]
    assert found == approx(residuals, abs=0.005)
