"""Rows whose verdict is known from their algebra."""

import pytest
from rowmodels import first_row, one_row

import sojourn
from sojourn.compiler.prover import budget

UNIT = dict.fromkeys("pqr", (0, 1))
RATES = {"a": (0, 3), "b": (0, 5), "c": (0, 1), "h": (0.1, 4)}
SCORES = {"a": (-30, 30), "b": (-5, 5), "c": (-1, 9)}
EFFECT = {"p": (0, 1), "h": (0.2, 5)}
CURVE = {"k": (0.5, 2.5), "s": (2, 20), "h": (0.3, 2), "g": (-0.1, 0.2), "m": (-1, 3)}
SHARES = "x = 0.2\ny = 0.3\nz = 0.5\n[joint.shares]\ndirichlet = { x = 2, y = 3, z = 5 }"
PEAK = '[tables.t]\ncolumns = ["k", "v"]\nkeys = ["k"]\nmatch = "linear"\nrows = [[0, 0], [1, 1], [2, 0], [3, 0.5]]'
BANDS = (
    '[tables.t]\ncolumns = ["k", "v"]\nkeys = ["k"]\nrows = [["0-4", 0.1], ["5-9", 0.7], ["10-14", 0.2], ["20+", 0]]'
)
THIRTY = [f"p{i}" for i in range(30)]

VALID = [
    ("p; (1 - p) * q; rest", UNIT),
    ("p; q - p * q; rest", UNIT),
    ("p * q; p * (1 - q); 1 - p", UNIT),
    ("p; (1 - p) * q; (1 - p - (1 - p) * q) * r; rest", UNIT),
    ("p^2; 2 * p * (1 - p); rest", UNIT),
    ("27/4 * p^2 * (1 - p); rest", UNIT),
    ("rescale_prob(p + q - p * q, 5); rest", UNIT),
    ("min(p, 1 - q); q; rest", UNIT),
    ("abs(p - q); min(p, q); rest", UNIT),
    ("if(2 * p > 1, 1, 2 * p); rest", UNIT),
    ("if(p + q > 1, 1 - q, p); q; rest", UNIT),
    ("if(p + q > 0, p / (p + q), 0); rest", UNIT),
    ("if(p + q == 0, 0, p / (p + q)); rest", UNIT),
    ("if(p < q, p / q, 1); rest", UNIT),
    ("p / max(1, p + q); q / max(1, p + q); rest", UNIT),
    ("if(age < 55, p, q); if(age < 55, 1 - p, 1 - q)", UNIT),
    ("if(age >= s, p, 0); if(age < s, p, 0); rest", {"s": (40, 70), "p": (0, 1)}),
    ("p * every(i, from=s, to=70); rest", {"s": (50, 55), "i": (1, 3), "p": (0, 1)}),
    ("p; q; rest", {"p": (0, 0.3), "q": (0, 0.7)}),
    ("p * q / (p * q + (1 - p) * (1 - r)); rest", {"p": (0, 0.9), "q": (0.5, 1), "r": (0.5, 0.99)}),
    ("competing(a, b, c); competing(b, a, c); competing(c, a, b); rest", RATES),
    ("competing(a * h, c * age); competing(c * age, a * h); rest", RATES),
    ("competing(a, b); competing(b, a); exp(-(a + b))", RATES),
    ("exp(-a) - exp(-(a + b)); 1 - exp(-a); rest", RATES),
    ("a * exp(1 - a); rest", RATES),
    ("c - rate_to_prob(c); rest", RATES),
    ("mlogit(a, b, c); mlogit(b, a, c); mlogit(c, a, b); rest", SCORES),
    ("apply_hr(apply_or(p, h), h); rest", EFFECT),
    ("expit(logit(p) + h); rest", EFFECT),
    ("rate_to_prob(h * prob_to_rate(p, 5)); rest", EFFECT),
    ("p - apply_hr(p, h); rest", {"p": (0, 1), "h": (0.2, 1)}),
    ("weibull_ph_risk(shape=k, scale=1 / s, t=time, hr=h); rest", CURVE),
    ("weibull_aft_risk(shape=k, scale=s, t=state_time, hr=h); rest", CURVE),
    ("gompertz_risk(shape=g, rate=1 / s, t=time); rest", CURVE),
    ("loglogistic_risk(shape=k, scale=s, t=time, unit='months'); rest", CURVE),
    ("lognormal_risk(meanlog=m, sdlog=k, t=time, hr=h); rest", CURVE),
    ("weibull_aft_risk(shape=k, scale=s, t=time); 0.8; rest", {"k": (0.9, 1.3), "s": (10, 20)}),
    ("; ".join(["d", *(f"{p} - {p} * d" for p in THIRTY), "rest"]), dict.fromkeys(THIRTY, (0, 0.0333)) | {"d": (0, 1)}),
    ("x; y; z", {}, SHARES),
    ("p * x; q * y; rest", UNIT, SHARES),
    ("p; (1 - p) * x; (1 - p) * y; (1 - p) * z", UNIT, SHARES),
    ("x; y; rest", {}, "x = 0.2\ny = 0.3\n[joint.shares]\ndirichlet = { x = 2, y = 3, rest = 5 }"),
    ("t.v(x); rest", {"x": (0, 3)}, PEAK),
    ("t.v(x); 0.3; rest", {"x": (0, 14)}, BANDS),
]
INVALID = [
    ("p1 - p2; rest", {"p1": (0.1, 0.3), "p2": (0.05, 0.2)}),
    ("p; q; rest", UNIT),
    ("p; 1 - q", UNIT),
    ("p; q; rest", {"p": (0, 0.3), "q": (0, 0.700000001)}),
    ("4.0001 * p * (1 - p); rest", {"p": (0, 1, 0.1)}),
    ("1.01 * exp(-(((p - 0.3712) / 0.00001)^2)); rest", {"p": (0, 1)}),
    ("if(p > 0.61 and p < 0.6100001, 2, p); rest", {"p": (0, 1)}),
    ("(p - 0.37) / (p - 0.37) / 2; rest", {"p": (0, 1)}),
    ("p / (p + q); rest", UNIT),
    ("sqrt(p - 0.01); rest", UNIT),
    ("rate_to_prob(1 / -(p - 1)); rest", UNIT),  # 1 / -0.0 is minus infinity
    ("if(cycle == 7, 1.5 * p, p); rest", UNIT),
    ("if(state_cycle == 3 and cycle == 9, 1.5 * p, 0.1 * p); rest", UNIT),
    ("competing(a, b); competing(b, c); rest", {"a": (0, 3, 0.1), "b": (0, 5, 0.1), "c": (0, 1)}),
    ("; ".join([*THIRTY, "rest"]), dict.fromkeys(THIRTY, (0, 0.0334))),
    ("h * x; y; rest", {"h": (0.5, 1.1)}, SHARES),
    ("4.01 * x * y; rest", {}, SHARES),
    ("x; y; rest", {"x": (0.6, 0.9, 0.2), "y": (0.6, 0.9, 0.8)}, "[joint.no_room]\ndirichlet = { x = 2, y = 8 }"),
    ("t.v(x); rest", {"x": (0, 3.1)}, PEAK),
    ("t.v(x); 0.01; rest", {"x": (0.1, 2.9)}, PEAK),
    ("t.v(x); rest", {"x": (0, 90)}, BANDS),
]
# Zero at base and negative elsewhere, so that any rule of order or of cases with its sign wrong would prove one.
NEVER_POSITIVE = [
    "1 / (2 + exp(p + q)) - 1 / (2 + exp(p))",
    "exp(-p) * exp(-(r + q)) - exp(-p) * exp(-r)",
    "(p - 2) * sqrt(r + q) / 9 - (p - 2) * sqrt(r) / 9",
    "p^(1 + r + q) - p^(1 + r)",
    "(1 + p + q)^-r - (1 + p)^-r",
    "p - apply_hr(p, 1 + q)",
    "min(p, 1 - q) - p",
    "min(1 - q, p) - p",
    "p - max(p, q)",
    "p - q - abs(p - q)",
    "if(p < q, p - q, 0)",
    "if(p >= q, 0, p - q)",
]
INVALID += [(f"{entry}; rest", UNIT | {"q": (0, 1, 0)}) for entry in NEVER_POSITIVE]


def named(case):
    return case[0][:50]


@pytest.mark.parametrize("case", VALID, ids=named)
def test_is_proved(case):
    assert first_row(one_row(case[0].split("; "), *case[1:])).verdict == "proved"


@pytest.mark.parametrize("case", INVALID, ids=named)
def test_is_refuted_by_values_in_the_box_that_a_run_refuses(case):
    model = one_row(case[0].split("; "), *case[1:])
    checked = model.check()
    row = checked.rows[0]
    assert checked.ok and row.verdict == "refuted"
    assert [found.witness for found in checked.diagnostics if found.code == "W301"] == [row.witness]
    values, ranges = row.witness["parameters"], checked.to_dict()["ranges"]
    assert all(ranges[name][0] <= value <= ranges[name][1] for name, value in values.items())
    if "z" in ranges:
        assert values["x"] + values["y"] + values["z"] == pytest.approx(1, abs=1e-14)
    with pytest.raises(sojourn.ModelError, match="E210"):
        model.evaluate({name: [value] for name, value in values.items()})


@pytest.mark.parametrize("case", INVALID, ids=named)
def test_is_not_proved_even_if_no_witness_is_found(case, blind):
    assert first_row(one_row(case[0].split("; "), *case[1:])).verdict == "undecided"


def test_the_witness_gives_the_time():
    row = first_row(one_row(["if(state_cycle == 3 and cycle == 9, 1.5 * p, 0.1 * p)", "rest"], UNIT))
    assert (row.witness["cycle"], row.witness["state_cycle"]) == (9, 3)


def test_a_time_that_no_row_runs_at_is_not_held_against_it():
    assert first_row(one_row(["if(cycle == 12, 2 * p, p)", "rest"], UNIT, cycles=12)).verdict == "proved"
    assert first_row(one_row(["if(state_cycle > cycle, 2 * p, p / 2)", "rest"], UNIT)).verdict == "proved"


def test_a_long_grid_is_covered_to_its_end():
    model = one_row(["if(cycle == 399 and state_cycle == 398, 2, 0.01) * p", "rest"], UNIT, cycles=400)
    assert first_row(model).witness["cycle"] == 399


def test_a_long_tunnel_that_also_changes_with_age():
    entries = ["weibull_aft_risk(shape=k, scale=s, t=state_time)", "rate_to_prob(k * age / 1000)", "rest"]
    assert first_row(one_row(entries, {"k": (0.8, 1.3), "s": (200, 300)}, cycles=600)).verdict == "proved"


@pytest.mark.parametrize(("last", "verdict"), [("q * (1 - p) - q * (1 - p) * t.v(age)", "proved"), ("0.1", "refuted")])
def test_uncertain_cells_are_taken_age_by_age(last, verdict):
    table = f'[tables.t]\ncolumns = ["k", "v"]\nkeys = ["k"]\nrows = {[[age, 0.1] for age in range(100)]}\n'
    entries = ["t.v(age)", "(1 - t.v(age)) * p", last, "rest"]
    model = one_row(entries, UNIT, table + 'uncertain = { v = "beta(sd=0.01)" }', cycles=40)
    assert first_row(model).verdict == verdict


def test_a_quantile_that_overflows_still_gives_a_verdict():
    declared = 'h = { value = 1, dist = "lognormal(meanlog=700, sdlog=3)" }'
    assert first_row(one_row(["h / 2", "rest"], {}, declared)).verdict == "refuted"


def test_undecided_when_the_budget_runs_out(monkeypatch):
    monkeypatch.setattr(budget, "FOR_ONE_VALUE", 500)
    checked = one_row(["sin(p)^2", "cos(p)^2"], {"p": (0, 1)}).check()
    assert checked.ok and checked.rows[0].verdict == "undecided"
    assert [found.code for found in checked.diagnostics] == ["W318"]


def test_plain_faults_are_still_found_once_the_budget_is_spent(monkeypatch):
    monkeypatch.setattr(budget, "FOR_ONE_MODEL", 0)
    assert first_row(one_row(["p", "q", "rest"], UNIT)).verdict == "refuted"
    assert first_row(one_row(["p", "(1 - p) * q", "rest"], UNIT)).verdict == "proved"


@pytest.mark.parametrize(
    ("declared", "verdict"),
    [
        ('dist = "beta(a=200, b=800)"', "refuted"),  # all of 0 to 1
        ('dist = "beta(a=200, b=800)", range = [0.1, 0.5]', "proved"),
        ('dist = "uniform(low=0, high=0.5)"', "proved"),
        ('dist = "normal(sd=0.06)"', "proved"),  # 0.2 - 3.29 sd is just above 0
        ('dist = "normal(sd=0.061)"', "refuted"),
    ],
)
def test_a_range_comes_from_range_then_support_then_quantiles(declared, verdict):
    assert first_row(one_row(["2 * p", "rest"], {}, f"p = {{ value = 0.2, {declared} }}")).verdict == verdict
