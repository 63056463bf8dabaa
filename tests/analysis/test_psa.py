import csv
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from scipy import stats
from support import shared
from uncertain import choice, exits, load_choice, sample

import sojourn
from sojourn.analysis.sensitivity import psa

NORMALS = 'x = { value = 150, dist = "normal(sd=30)" }\ny = { value = 2, dist = "normal(sd=0.4)" }'
CLASHING = 'p_sick = { value = 0.4, dist = "uniform(low=0, high=0.8)" }\np_die = 0.4'
GROUPS = """[subgroups]
young = { weight = "w", set = { k = 1 } }
aged = { weight = "rest", set = { k = 3 } }"""


@pytest.fixture(scope="module")
def normal():
    """Incremental net benefit is normal, with mean 50 and sd 50."""
    return load_choice(NORMALS, "x", "y").psa(100_000)


def test_means_intervals_and_errors_are_those_of_the_normal(normal):
    new = normal.summaries[1]
    for found, mean, sd in ((new.outcomes["cost"], 150, 30), (new.incremental_net_benefit, 50, 50)):
        assert found.mc_error == pytest.approx(sd / math.sqrt(100_000), rel=0.01)
        assert found.mean == pytest.approx(mean, abs=4 * found.mc_error)
        assert (found.low, found.high) == pytest.approx(stats.norm(mean, sd).interval(0.95), abs=0.04 * sd)
    assert new.p_best == new.p_beats_comparator == pytest.approx(stats.norm.cdf(1), abs=0.005)
    assert (new.p_dearest, new.p_cheapest, new.quadrants["dearer_better"]) == (1, 0, 1)


def test_the_icer_is_the_ratio_of_means_with_fiellers_interval(normal):
    cost, effect = (normal.values(name)[:, 1] for name in ("cost", "qaly"))
    assert normal.results[1].icer == pytest.approx(cost.mean() / effect.mean())
    limits = sorted(numpy.roots([4 - 1.96**2 * 0.16, -600, 150**2 - 1.96**2 * 900]))
    assert normal.summaries[1].icer_interval == pytest.approx(limits, rel=0.01)


def test_acceptability_and_its_frontier(normal):
    (curves,) = normal.curves
    wtp = numpy.array(curves.wtp)
    assert (wtp[0], wtp[-1]) == (0, 200)
    expected = stats.norm.cdf((2 * wtp - 150) / numpy.hypot(0.4 * wtp, 30))
    assert curves.acceptability["new"] == pytest.approx(expected, abs=0.006)
    assert numpy.add(*curves.acceptability.values()) == pytest.approx(1)
    assert curves.switches == pytest.approx([75], rel=0.005)
    assert {name for name, at in zip(curves.frontier, wtp, strict=True) if at < 74} == {"old"}
    assert {name for name, at in zip(curves.frontier, wtp, strict=True) if at > 76} == {"new"}


def test_an_effect_that_straddles_zero_has_no_icer_interval():
    result = load_choice(NORMALS, "x", "y - 1.9").psa(1_000)
    new = result.summaries[1]
    assert new.icer_interval is None
    assert new.increments["qaly"].low < 0 < new.increments["qaly"].high
    assert "no interval" in result.to_text()


def test_strategies_that_tie_share_their_draws():
    assert [x.p_best for x in load_choice(NORMALS).psa(10).summaries] == [0.5, 0.5]


@pytest.mark.parametrize("name", ["sick_sicker", "sick_sicker_age", "sick_sicker_tunnel"])
def test_sick_sicker_agrees_with_r_within_monte_carlo_error(name):
    theirs = numpy.genfromtxt(shared(f"cases/{name}_psa_results.csv"), delimiter=",", names=True)
    for summary in sojourn.load(name).psa(10_000).summaries:
        for outcome in ("cost", "qaly"):
            column, ours = theirs[f"{outcome}_{summary.strategy}"], summary.outcomes[outcome]
            error = math.hypot(ours.mc_error, stats.sem(column))
            assert ours.mean == pytest.approx(column.mean(), abs=3 * error)
            assert ours.sd == pytest.approx(column.std(ddof=1), rel=3 / math.sqrt(2 * len(column)))


def test_results_depend_on_neither_batches_nor_workers_nor_length(monkeypatch):
    model = sojourn.load("sick_sicker")
    whole, told = model.psa(3_000, 7, workers=1), []
    monkeypatch.setattr(psa, "_BATCH", 701)
    with ThreadPoolExecutor(2) as executor:
        pieces = model.psa(3_000, 7, executor=executor, progress=lambda *done: told.append(done))
    assert (pieces.values("cost") == whole.values("cost")).all()
    assert pieces.results[1].undiscounted == pytest.approx(whole.results[1].undiscounted, rel=1e-12)
    assert whole.results[1].undiscounted["cost"] > 1.5 * whole.results[1].outcomes["cost"]
    assert (model.psa(10, 7).values("qaly") == whole.values("qaly")[:10]).all()
    assert (model.evaluate(whole.parameters())["cost"] == whole.values("cost")).all()
    assert told == sorted(told) and told[-1] == (3_000, 3_000)


@pytest.mark.parametrize("batch", [2**18, 3])
def test_invalid_draws_stop_the_run_with_their_count_the_row_and_an_example(monkeypatch, batch):
    monkeypatch.setattr(psa, "_BATCH", batch)
    draws = sojourn.loads(exits(CLASHING.replace("p_die = 0.4", "p_die = 0"))).psa(200).parameters()["p_sick"]
    wrong, model = numpy.flatnonzero(draws > 0.6), sojourn.loads(exits(CLASHING))
    with pytest.raises(sojourn.ModelError) as caught:
        model.psa(200)
    (error,) = caught.value.diagnostics
    assert error.message.startswith(
        f"{len(wrong)} of 200 draws are invalid: in draw {wrong[0] + 1}, the exits of `well`"
    )
    assert error.witness["parameters"]["p_sick"] == draws[wrong[0]]
    assert "--drop-invalid" in error.help and "the seed is 1" in error.notes
    result = model.psa(200, drop_invalid=True)
    assert result.values("cost")[:, 0] == pytest.approx(draws[draws <= 0.6])
    assert result.results[0].undiscounted["cost"] == pytest.approx(draws[draws <= 0.6].mean())


def test_every_output_says_how_many_draws_were_dropped(tmp_path):
    result = sojourn.loads(exits(CLASHING)).psa(200, drop_invalid=True)
    said = f"invalid draws dropped: {result.dropped}"
    assert result.dropped > 20
    assert said in result.to_text() and said in result._repr_html_() and said in result.plot().render().decode()
    assert json.loads(result.to_json())["dropped"] == result.to_pandas()["dropped"][0] == result.dropped
    with result.save_draws(tmp_path / "draws.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [row["cost[base]"] for row in rows if row["valid"] == "0"] == [""] * result.dropped
    assert all(float(x["cost[base]"]) == float(x["p_sick"]) for x in rows if x["valid"] == "1")
    assert [int(row["draw"]) for row in rows] == list(range(1, 201))


def test_a_run_with_no_valid_draws_is_an_error_even_when_dropping():
    model = sojourn.loads(exits('p_sick = { value = 0.1, dist = "uniform(low=0.7, high=0.8)" }\np_die = 0.4'))
    with pytest.raises(sojourn.ModelError, match="too few are left"):
        model.psa(50, drop_invalid=True)


def test_subgroups_pool_draw_by_draw():
    model = load_choice(NORMALS + '\nk = 0\nw = { value = 0.5, dist = "beta(sd=0.1)" }', "k * x", "y", GROUPS)
    result = model.psa(500)
    x, _, w = result.parameters().values()
    assert [line.subgroup for line in result.results[::2]] == [None, "young", "aged"]
    assert result.values("cost")[:, 1] == pytest.approx(x * (w + 3 * (1 - w)))
    alone = model.psa(500, subgroup="aged")
    assert [line.outcomes["cost"] for line in alone.results] == pytest.approx([0, 3 * x.mean()])
    assert alone.values("cost")[:, 1] == pytest.approx(3 * x)


def test_what_set_replaces_is_held_and_named_and_the_other_draws_stay():
    model = load_choice(NORMALS, "x", "y")
    free, held = model.psa(100), model.psa(100, set={"x": 10})
    assert held.to_dict()["held"].keys() == {"x"} and "`x`" in held.to_text()
    assert (held.values("qaly") == free.values("qaly")).all() and (held.values("cost")[:, 1] == 10).all()
    assert model.psa(100, set={"x": "2 * x"}).values("cost") == pytest.approx(2 * free.values("cost"))


def test_a_strategy_that_sets_a_drawn_parameter_is_pointed_out():
    text = choice(NORMALS, "x", "y").replace('set = { c = "x"', 'set = { x = 9, y = "2 * y", c = "x"')
    assert sojourn.loads(text).psa(10).notes == [
        "Draws are not used where a strategy or subgroup sets the parameter: `x`."
    ]


def test_each_member_of_a_family_of_rows_has_its_own_count():
    more = """[sets]
g = ["a", "b"]
[parameters."risk[g]"]
a = { value = 0.5, dist = "uniform(low=0, high=1.1)" }
b = { value = 0.5, dist = "uniform(low=0, high=2)" }
[states."ill[g]"]
start = 0.25
to = { dead = "risk[g]", stay = "rest" }"""
    model = sojourn.loads(exits("p_sick = 0\np_die = 0", more).replace("start = 1", "start = 0.5"))
    with pytest.raises(sojourn.ModelError) as caught:
        model.psa(300)
    counts = [int((values > 1).sum()) for values in sample(model, 300).values()]
    assert [error.witness["draws"] for error in caught.value.diagnostics] == counts


def test_a_dirichlet_group_is_held_whole_when_one_share_is_replaced():
    text = exits(
        "p_sick = 0.3\np_die = 0.2\n" + NORMALS, "[joint.exits]\ndirichlet = { p_sick = 3, p_die = 2, rest = 5 }"
    )
    assert sojourn.loads(text).psa(10, set={"p_die": 0.6}).to_dict()["parameters"] == ["x", "y"]


def test_a_parameter_of_the_horizon_is_held_and_named():
    text = exits(f'p_sick = 0.1\np_die = 0\nn = {{ value = 3, dist = "gamma(sd=1)" }}\n{NORMALS}', cycles='"n"')
    assert "number of cycles depends on it): `n`" in sojourn.loads(text).psa(10).to_text()


def test_psa_and_tornado_reach_start_shares():
    text = exits('p_sick = 0\np_die = 0\ns = { value = 0.8, range = [0.7, 0.9], dist = "beta(sd=0.05)" }')
    text = text.replace("start = 1", 'start = "s"\nat_start = { cost = 10 }').replace("dead = true", 'start = "rest"')
    model = sojourn.loads(text)
    result = model.psa(50)
    assert result.values("cost")[:, 0] == pytest.approx(10 * result.parameters()["s"])
    assert model.tornado().bars[0].swing == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "has", "plots"),
    [
        (
            choice(NORMALS, "x", "y", wtp=""),
            "p_dearest",
            ["acceptability", "frontier", "scatter", "plane", "histogram"],
        ),
        (
            choice(NORMALS, "x", "y", wtp="").replace('kind = "cost"', 'kind = "count"'),
            "p_most_effective",
            ["histogram"],
        ),
        (exits(CLASHING.replace("0.8", "0.5")), "p_dearest", ["plane", "histogram"]),
    ],
)
def test_models_with_no_wtp_no_cost_or_one_strategy(text, has, plots):
    result = sojourn.loads(text).psa(100)
    last = json.loads(result.to_json())["results"][-1]["uncertainty"]
    assert (last["p_best"], last["net_benefit"], last[has]) == (None, None, 1)
    assert result.plots == plots
    assert "Best" not in result.to_text() and len(result.to_pandas()) == len(result.results)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"draws": 1}, "whole number"),
        ({"draws": 10.5}, "whole number"),
        ({"seed": -1}, "0 or more"),
        ({"max_wtp": 0}, "above 0"),
        ({"subgroup": "men"}, "no subgroup"),
        ({"set": {"x": 1, "y": 1}}, "nothing to draw"),
    ],
)
def test_wrong_requests(options, words):
    with pytest.raises(sojourn.UsageError, match=words):
        load_choice(NORMALS).psa(**options)


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="wtpp"):
        load_choice(NORMALS).psa(wtpp=3)
