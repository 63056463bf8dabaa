"""The textbook models against what their R originals give."""

import numpy
import pandas
import pytest
from pytest import approx
from support import shared, totals_of

import sojourn
from sojourn.models import FOLDER

# Cost and effect of each strategy, in file order.
TOTALS = {
    "sick_sicker": [
        (151579.8659574, 20.71133146432),
        (284804.5133706, 21.49866280844),
        (259100.410617, 22.18446514085),
        (378875.1983945, 23.136844135),
    ],
    "sick_sicker_age": [
        (116374.448012, 18.87919530701),
        (218789.3592281, 19.63555598725),
        (202536.4599393, 20.19892551892),
        (296300.3259434, 21.09652655778),
    ],
    "sick_sicker_tunnel": [
        (103112.0770974, 20.00484681524),
        (198058.1450846, 20.88184415914),
        (186262.2336022, 21.10357930815),
        (274408.0341766, 22.09769039955),
    ],
    "hiv_chancellor": [(44663.4535637, 7.991206645841), (50601.6513312, 8.937388891643)],
    "sumatriptan": [(4.71497244, 0.0005510635345654), (22.05805736, 0.001141302976044)],
}


def exactly(expected):
    return approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", TOTALS)
def test_totals(name):
    run = sojourn.load(name).run()
    found = [(line.outcomes["cost"], line.outcomes[run.view.effect]) for line in run.results]
    assert numpy.array(found) == exactly(numpy.array(TOTALS[name]))


@pytest.mark.parametrize(
    ("name", "scenario", "icers"),
    [
        ("sick_sicker", None, [None, None, 72987.63606665, 125763.7857537]),
        ("sick_sicker_age", None, [None, None, 65287.59525987, 104460.514131]),
        ("sick_sicker_tunnel", None, [None, None, 75678.2538435, 88667.95807524]),
        ("hiv_chancellor", None, [None, 6275.955603532]),
        ("sumatriptan", None, [None, 29383.13454038]),
        ("sumatriptan", "high", [None, 19632.19481446]),
        ("sumatriptan", "low", [None, 58497.72429228]),
    ],
)
def test_icers(name, scenario, icers):
    found = [line.icer for line in sojourn.load(name).run(scenario).results]
    assert found == [icer and exactly(icer) for icer in icers]


@pytest.mark.parametrize(
    ("name", "strategy", "cycle", "people"),
    [
        ("sick_sicker", 2, 75, [0.2074685764948, 0.06550741269214, 0.2728725990272, 0.4541514117858]),
        ("sick_sicker_age", 0, 10, [0.6268974807677, 0.1852895366911, 0.1646538008031, 0.02315918173807]),
        ("sick_sicker_tunnel", 0, 3, [0.7592509683971, 0.216257871098, 0.02063837069467, 0.003852789810166]),
        ("hiv_chancellor", 1, 3, [0.531379992889, 0.2468731717854, 0.1782385360847, 0.04350829924098]),
    ],
)
def test_traces(name, strategy, cycle, people):
    assert sojourn.load(name).run().detail.trace()[0, strategy, cycle] == exactly(people)


@pytest.mark.parametrize("name", ["sick_sicker", "sick_sicker_age", "sick_sicker_tunnel"])
def test_draw_by_draw(name):
    draws = pandas.read_csv(shared(f"cases/{name}_psa_draws.csv"))
    expected = pandas.read_csv(shared(f"cases/{name}_psa_results.csv")).to_numpy()
    out = sojourn.load(name).evaluate(draws[: len(expected)])
    numpy.testing.assert_allclose(numpy.hstack([out["cost"], out["qaly"]]), expected, rtol=1e-9)


def test_sick_sicker_with_a_half_cycle_correction():
    lines = (FOLDER / "sick_sicker/model.toml").read_text(encoding="utf-8").splitlines()
    totals = totals_of("\n".join(line for line in lines if not line.startswith("weights")))
    assert (totals["cost"], totals["qaly"]) == exactly((152262.2907183, 21.03815092311))


HEEMOD = """format = 1
model = {{ cycles = {cycles}, cohort = 1000, correction = "{correction}" }}
outcomes = {{ x = {{ kind = "cost" }}, y = {{ kind = "utility" }} }}
[states.X1]
start = 1
inflow = "{joining} * 100 / 1000"
per_cycle = {{ x = "if(strategy == 'I', 234, 987)", y = "if(strategy == 'I', 123, 876)" }}
to = {{ X2 = 0.1, stay = "rest" }}
[states.X2]
inflow = "{joining} * 10 * (cycle + 1) / 1000"
per_cycle = {{ x = "if(strategy == 'I', 987, 456)", y = "if(strategy == 'I', 1726, 1029)" }}
to = {{ X1 = "1 - 1 / (cycle + 2)", stay = "rest" }}
[strategies.I]
[strategies.II]
"""


@pytest.mark.parametrize(
    ("correction", "cycles", "joining", "expected"),
    [
        ("start", 1, 0, [234000, 123000, 987000, 876000]),
        ("start", 5, 0, [1511623.55, 1342254.383333, 4694094.15, 4449413.55]),
        ("end", 1, 0, [309300, 283300, 933900, 891300]),
        ("end", 5, 0, [1592538.42, 1514507.42, 4637034.66, 4465854.42]),
        ("half-cycle", 1, 0, [271650, 203150, 960450, 883650]),
        ("half-cycle", 5, 0, [1552080.985, 1428380.901667, 4665564.405, 4457633.985]),
        ("start", 5, 1, [2170317.5025, 2050478.6275, 6360818.9325, 6115892.0025]),
        ("end", 5, 1, [2424454.951, 2388913.567667, 6803692.923, 6614894.751]),
        ("half-cycle", 5, 1, [2297386.22675, 2219696.097583, 6582255.92775, 6365393.37675]),
    ],
)
def test_heemod_counting_and_inflow(correction, cycles, joining, expected):
    run = sojourn.loads(HEEMOD.format(correction=correction, cycles=cycles, joining=joining)).run()
    assert [line.outcomes[name] for line in run.results for name in "xy"] == exactly(expected)
