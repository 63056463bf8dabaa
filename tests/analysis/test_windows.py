import pytest
from pytest import approx
from support import totals_of

import sojourn


def model(correction):
    return f"""format = 1
model = {{ cycles = 20, cycle_length = "6 months", correction = "{correction}" }}
outcomes = {{ cost.kind = "cost", qaly.kind = "utility" }}
states.well = {{ start = 1, at_start.cost = 7, per_year.qaly = "time", to.well = {{ p = 1, once.cost = 1 }} }}
"""


@pytest.mark.parametrize(("correction", "area"), [("half-cycle", 10.5), ("start", 9.75), ("end", 11.25)])
def test_a_window_is_the_run_between_its_ends(correction, area):
    totals = totals_of(model(correction), window=(2, 5))
    assert totals == approx({"cost": 6, "qaly": area, "life_years": 3})


@pytest.mark.parametrize("correction", ["half-cycle", "start", "end", "simpson"])
def test_windows_add_up_to_the_whole(correction):
    early, late = (totals_of(model(correction), window=window) for window in ((0, 3.5), (3.5, 10)))
    assert early["cost"] == 7 + 7
    assert {name: early[name] + late[name] for name in early} == approx(totals_of(model(correction)))


@pytest.mark.parametrize("window", [(0, 11), (-1, 2), (3, 2), (0, 1.2)])
def test_impossible_windows(window):
    with pytest.raises(sojourn.UsageError):
        totals_of(model("start"), window=window)
