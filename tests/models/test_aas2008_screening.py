"""Expected values are those of a separate numpy replication of the same reading of the paper."""

import pytest
from pytest import approx
from studies import figures, lines, model, replicated, verified

NAME = "aas2008_screening"

# Life-years, and costs 1 to 4
TABLE_9 = {
    ("50_54", "control"): [16.73183, 0, 0, 801.5799, 801.5799],
    ("50_54", "FS"): [16.73781, 131.2375, 197.9247, 1040.972, 1051.186],
    ("50_54", "COMB"): [16.76557, 130.8500, 193.4420, 1030.358, 1040.302],
    ("55_59", "control"): [15.36835, 0, 0, 946.7059, 946.7059],
    ("55_59", "FS"): [15.40874, 150.8500, 228.5101, 1186.429, 1202.828],
    ("55_59", "COMB"): [15.44803, 146.8625, 219.1154, 1183.215, 1198.028],
    ("60_64", "control"): [13.82237, 0, 0, 1037.898, 1037.898],
    ("60_64", "FS"): [13.84169, 153.1875, 212.9727, 1302.950, 1315.169],
    ("60_64", "COMB"): [13.91854, 151.0000, 207.3004, 1283.898, 1294.920],
}
# Extra cost 4, life-years gained, and cost 4 under alternatives 1 to 3
TABLES_10_AND_11 = {
    ("50_54", "FS"): [249.6064, 0.00598088, 1096.145, 1064.926, 1042.932],
    ("50_54", "COMB"): [238.7226, 0.0337441, 1083.237, 1051.328, 1032.529],
    ("55_59", "FS"): [256.1221, 0.0403891, 1256.059, 1223.692, 1194.902],
    ("55_59", "COMB"): [251.3224, 0.0796750, 1247.661, 1215.161, 1190.696],
    ("60_64", "FS"): [277.2713, 0.0193164, 1369.187, 1335.270, 1331.759],
    ("60_64", "COMB"): [257.0225, 0.0961654, 1345.931, 1317.226, 1310.414],
}
UNDISCOUNTED = {
    "50_54": [28.75987, 28.78158, 28.83316],
    "55_59": [25.22310, 25.29522, 25.36480],
    "60_64": [21.40464, 21.43713, 21.59932],
}
ALTERNATIVES = ["dearer_endoscopy", "equal_treatment", "flat_wage"]


def line(ages, arm, scenario=None):
    return lines(NAME, scenario)[f"aged[{ages}]", arm]


@pytest.mark.parametrize(("ages", "arm"), TABLE_9)
def test_life_years_and_the_four_costs(ages, arm):
    outcomes = line(ages, arm).outcomes
    assert [outcomes["life_years"], *(outcomes[f"cost_{n}"] for n in (1, 2, 3, 4))] == replicated(TABLE_9[ages, arm])


@pytest.mark.parametrize(("ages", "arm"), TABLES_10_AND_11)
def test_increments_and_alternative_costs(ages, arm):
    gained = line(ages, arm).increments
    costs = [line(ages, arm, scenario).outcomes["cost_4"] for scenario in ALTERNATIVES]
    assert [gained["cost_4"], gained["life_years"], *costs] == replicated(TABLES_10_AND_11[ages, arm])


@pytest.mark.parametrize("ages", UNDISCOUNTED)
def test_undiscounted_life_years_and_the_controls_unchanged_cost(ages):
    found = [line(ages, arm, "undiscounted_health").outcomes["life_years"] for arm in ("control", "FS", "COMB")]
    assert found == replicated(UNDISCOUNTED[ages])
    for scenario in ALTERNATIVES:
        assert line(ages, "control", scenario).outcomes["cost_4"] == replicated(TABLE_9[ages, "control"][4])


def test_cost_per_life_year():
    found = [line(*arm).icer_vs_comparator for arm in [("55_59", "FS"), ("55_59", "COMB"), ("60_64", "COMB")]]
    assert found == replicated([6341.36, 3154.34, 2672.71])
    assert line("55_59", "FS").status == "dominated"


def test_the_misprints_stay_visible():
    tables = model(NAME).graph.tables
    assert [cell.printed.text for cell in tables["trial"].data.corrected] == ["0.0202"]
    printed = [cell.printed.text for cell in tables["incidence"].data.corrected]
    assert printed == ["0.00126", "0.00204", "0.00282", "0.00372", "0.00428", "0.00418"]


def test_table_13():
    """Both sides are 10,000 draws. The margins are about four standard errors of their difference."""
    chosen = [c for c in verified(NAME).comparisons if c.figure.source == "Table 13"]
    where = ("aged[55_59]", "COMB")
    found = [c.value for c in chosen if (c.figure.standpoint.subgroup, c.figure.standpoint.strategy) == where]
    assert found[:3] == approx([15.4519, 15.2089, 15.7020], abs=0.009)
    assert found[3] == approx(1221.67, abs=4.5)
    assert found[4:] == approx([1089.10, 1369.42], abs=12)
    lows, highs = (figures(NAME, "Table 13", f"Life-years: {end}") for end in ("2.5%", "97.5%"))
    half_widths = [(high - low) / 2 for low, high in zip(lows, highs, strict=True)]
    assert half_widths == approx([0.19, 0.19, 0.25, 0.25, 0.29, 0.29], abs=0.01)
