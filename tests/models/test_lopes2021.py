"""Expected values are those of a separate numpy replication of the same reading of the paper."""

import pytest
from pytest import approx
from studies import figures, lines, model, replicated

NAME = "lopes2021"

# Cost and QALYs; then, for 1,000 people, QALYs and life years gained, cancers, cancer deaths, tests and colonoscopies
TABLES = {
    ("real_world", "colo_10"): [1046.407, 20.53953, 308.0398, 496.3822, 50.19563, 20.64800, 1581.329, 2142.193],
    ("real_world", "colo_3_10"): [1164.710, 20.58707, 355.5829, 567.2076, 40.87440, 16.20411, 2044.370, 2697.681],
    ("real_world", "fit_1"): [907.2902, 20.51216, 280.6653, 493.9252, 65.99117, 22.90100, 13744.26, 1082.918],
    ("real_world", "ct_5"): [1124.787, 20.45740, 225.9088, 378.5987, 65.49456, 27.86897, 2737.277, 1024.671],
    ("real_world", "fit_2"): [871.2585, 20.42766, 196.1651, 360.7632, 87.09128, 32.55819, 7255.645, 698.7190],
    ("real_world", "none"): [963.7280, 20.23149, 0, 0, 130.8165, 58.43266, 0, 112.9373],
    ("perfect_adherence", "colo_10"): [1170.648, 20.67078, 439.2865, 693.3178, 23.37873, 7.804505, 2217.655, 3160.316],
    ("perfect_adherence", "colo_3_10"): [
        1370.075,
        20.68756,
        456.0717,
        716.6252,
        19.38529,
        6.148704,
        2816.679,
        3818.554,
    ],
    ("perfect_adherence", "fit_1"): [959.4565, 20.62770, 396.2072, 663.7908, 38.55236, 11.11356, 18331.62, 1757.196],
    ("perfect_adherence", "ct_5"): [1269.343, 20.65894, 427.4516, 681.7324, 25.48207, 8.593156, 4067.837, 1858.563],
    ("perfect_adherence", "fit_2"): [833.7573, 20.55406, 322.5669, 567.0548, 59.04624, 18.45605, 10066.99, 1217.227],
}


def icer(run, strategy, against):
    a, b = (run[None, name].outcomes for name in (strategy, against))
    return (a["cost"] - b["cost"]) / (a["qaly"] - b["qaly"])


@pytest.mark.parametrize(("scenario", "strategy"), TABLES)
def test_costs_and_clinical_outcomes(scenario, strategy):
    line = lines(NAME, scenario)[None, strategy]
    counts = [line.increments["qaly"], line.increments["life_years"]]
    counts += [line.outcomes[name] for name in ("cases", "cancer_deaths", "tests", "colonoscopies")]
    found = [line.outcomes["cost"], line.outcomes["qaly"], *(1000 * count for count in counts)]
    assert found == replicated(TABLES[scenario, strategy])


def test_icers():
    real, perfect = lines(NAME, "real_world"), lines(NAME, "perfect_adherence")
    found = [
        icer(real, "colo_3_10", "colo_10"),
        icer(perfect, "colo_3_10", "colo_10"),
        icer(real, "colo_3_10", "fit_1"),
    ]
    assert found == replicated([2488.33, 11881.2, 3436.04])


def test_a_colonoscopy_at_2000_narrowly_loses():
    run = {(None, line.strategy): line for line in model(NAME).run(set={"c_colonoscopy": 2000}).results}
    assert icer(run, "colo_3_10", "fit_1") == approx(31985, abs=0.5)


def test_the_uptake_threshold():
    assert figures(NAME, "Section 3.3")[0] == replicated(0.236311)
