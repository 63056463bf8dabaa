"""Expected values are those of a separate numpy replication of the same reading of the paper."""

import pytest
from pytest import approx
from studies import figures, lines, model, replicated

NAME = "macafee2008"
LESIONS = ["low_risk", "high_risk", "early", "regional", "advanced"]

# By strategy, window and discounting: cancer deaths, and each lesion detected
TABLE_1 = {
    ("screen_60_69", (0, 20), False): [28555.09, 67732.55, 71602.72, 47664.43, 31033.47, 19893.39],
    ("screen_60_69", (20, 40), False): [103830.1, 61401.50, 128513.0, 109989.1, 86475.58, 62845.33],
    ("screen_60_69", (40, 50), False): [61663.58, 10567.51, 56021.34, 56223.26, 48419.44, 37067.64],
    ("screen_60_69", None, False): [194048.8, 139701.6, 256137.0, 213876.8, 165928.5, 119806.4],
    ("none", None, False): [215477.5, 54786.82, 226206.4, 217943.8, 182713.9, 136898.2],
    ("screen_60_69", None, True): [65978.51, 67563.39, 103086.0, 81195.48, 60470.66, 42537.33],
    ("none", None, True): [73260.20, 24015.87, 85610.54, 80622.23, 66479.69, 49117.76],
}
# GBP million in the paper's states 7 to 11, 19, 13 to 15, and 12
TABLE_2 = {
    "screen_60_69": [
        9.935239,
        14.97127,
        439.6808,
        320.7167,
        129.1880,
        24.50154,
        19.10285,
        52.21083,
        27.31711,
        38.99477,
    ],
    "none": [3.888014, 12.40984, 436.5766, 352.5924, 149.1731, 0, 15.55683, 51.42784, 30.11558, 45.21403],
}
# GBP million for screening, detection and treatment, surveillance, palliation, and in all
TABLE_3 = {
    ("early_cohort", "none"): [0, 902.7762, 88.89333, 40.35586, 1032.025],
    ("early_cohort", "screen_60_69"): [97.00549, 892.7857, 91.08284, 34.59272, 1115.467],
    (None, "none"): [0, 954.6399, 97.10025, 45.21403, 1096.954],
    (None, "screen_60_69"): [94.54997, 938.9935, 98.63079, 38.99477, 1171.169],
}
# Over 30 years: person-years without and with screening, the gain, GBP million without and with, and GBP a life-year
TABLE_4 = {
    "early_cohort": [165786596, 165848077, 61481.52, 645.1859, 759.9525, 1866.685],
    None: [162184636, 162247386, 62749.14, 634.3268, 744.8056, 1760.642],
}


def test_there_are_19_states_and_ten_cohorts():
    assert (len(model(NAME).graph.states), len(model(NAME).subgroups)) == (19, 10)


@pytest.mark.parametrize(("strategy", "window", "discounted"), TABLE_1)
def test_deaths_and_detections(strategy, window, discounted):
    line = lines(NAME, window=window)[None, strategy]
    counts = line.outcomes if discounted else line.undiscounted
    found = [counts["cancer_deaths"], *(counts[f"detected[{lesion}]"] for lesion in LESIONS)]
    assert found == replicated(TABLE_1[strategy, window, discounted])


@pytest.mark.parametrize("strategy", TABLE_2)
def test_costs_by_state(strategy):
    names = [*(f"treating[{x}]" for x in LESIONS), "false_positives", *(f"watching[{x}]" for x in LESIONS[1:4])]
    outcomes = lines(NAME)[None, strategy].outcomes
    assert [outcomes[name] / 1e6 for name in (*names, "palliation")] == replicated(TABLE_2[strategy])


@pytest.mark.parametrize(("scenario", "strategy"), TABLE_3)
def test_costs_by_category(scenario, strategy):
    outcomes = lines(NAME, scenario)[None, strategy].outcomes
    found = [outcomes[name] / 1e6 for name in ("screening", "primary", "surveillance", "palliation", "cost")]
    assert found == replicated(TABLE_3[scenario, strategy])


@pytest.mark.parametrize("scenario", TABLE_4)
def test_cost_per_life_year_over_30_years(scenario):
    none, screened = (lines(NAME, scenario, (0, 30))[None, strategy] for strategy in ("none", "screen_60_69"))
    years = [none.outcomes["life_years"], screened.outcomes["life_years"], screened.increments["life_years"]]
    costs = [none.outcomes["cost"] / 1e6, screened.outcomes["cost"] / 1e6, screened.icer_vs_comparator]
    assert [*years, *costs] == replicated(TABLE_4[scenario])


def test_deaths_averted_and_screening_from_50_to_75():
    averted, deaths, screening = figures(NAME, "Results")
    assert [averted, deaths] == replicated([21428.7, 170370])
    assert screening == approx(274, abs=0.5)


def test_relative_mortality_and_the_mix_of_stages():
    for window, ratio in (((0, 30), 0.882), (None, 0.901)):
        none, screened = (lines(NAME, None, window)[None, s].undiscounted for s in ("none", "screen_60_69"))
        assert screened["cancer_deaths"] / none["cancer_deaths"] == approx(ratio, abs=0.0005)
    cancers = [none[f"detected[{stage}]"] for stage in LESIONS[2:]]
    assert [count / sum(cancers) for count in cancers] == approx([0.405, 0.340, 0.255], abs=0.0005)
