import math

import numpy
import pytest
from scipy import stats
from support import errors_of
from uncertain import choice, exits, load_choice, sample

import sojourn
from sojourn.compiler.distributions import dirichlet_groups, marginal
from sojourn.compiler.distributions.sampling import Sampler

N = 100_000
SHARES = "p_sick = 0.3\np_die = 0.2"
DIRICHLET = "[joint.exits]\ndirichlet = { p_sick = 3, p_die = 2, rest = 5 }"
PATIENTS = """[tables.patients]
columns = ["cost", "qaly"]
rows = [[10, 1], [20, 2], [30, 3], [100, 10]]"""
RISKS = """[tables.risk]
columns = ["age", "mean", "SE"]
rows = [[50, 0.1, 0.01], [51, 0.2, 0.04], [52, 0.3, 0]]
keys = ["age"]
"""
PAIR = '[joint.g]\nparameters = ["a", "b"]\n'
NORMALS = "\n".join(f'{name} = {{ value = 0, dist = "normal(sd=1)" }}' for name in "abd")


def test_dirichlet_shares_sum_to_one_with_the_analytic_covariance():
    model = sojourn.loads(exits(SHARES, DIRICHLET))
    draws, reference = numpy.array(list(sample(model, N).values())), stats.dirichlet([3, 2, 5])
    assert dirichlet_groups(model.graph) == [("p_sick", "p_die", "exits.rest")]
    assert draws.sum(axis=0) == pytest.approx(1, abs=1e-15)
    assert draws.mean(axis=1) == pytest.approx(reference.mean(), abs=0.002)
    assert numpy.cov(draws) == pytest.approx(reference.cov(), rel=0.03)
    assert marginal(model.graph, "p_die").quantile(0.9) == pytest.approx(stats.beta(2, 8).ppf(0.9))
    assert model.psa(5_000).dropped == 0


def test_tiny_and_zero_counts_still_give_shares():
    group = "[joint.g]\ndirichlet = { a = 0.001, b = 0.003, never = 0 }"
    draws = sample(load_choice("a = 0.25\nb = 0.75\nnever = 0", more=group), N)
    assert list(draws) == ["a", "b"]
    assert draws["a"] + draws["b"] == pytest.approx(1)
    assert draws["a"].mean() == pytest.approx(0.25, abs=0.006)


def test_a_family_of_groups_with_counts_from_a_sample_size():
    more = """[sets]
sex = ["f", "m"]
stage = ["I", "II"]
[parameters."share[sex, stage]"]
f = { I = 0.25, II = 0.75 }
m = { I = 0.5, II = 0.5 }
[joint."stages[sex]"]
dirichlet = { "share[sex, stage]" = "n * share[sex, stage]" }"""
    joints = load_choice("n = 40", more=more).graph.joints
    assert {name: joint.counts for name, joint in joints.items()} == {"stages[f]": (10, 30), "stages[m]": (20, 20)}


def test_the_tunnel_models_pair_is_jointly_lognormal():
    draws = sample(sojourn.load("sick_sicker_tunnel"), N)
    pair = numpy.array([draws["r_S1S2_scale"], draws["r_S1S2_shape"]])
    assert pair.mean(axis=1) == pytest.approx([0.08, 1.1], rel=0.003)
    assert pair.std(axis=1) == pytest.approx([0.02, 0.05], rel=0.015)
    assert numpy.corrcoef(numpy.log(pair))[0, 1] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("rho", [-1, -0.6, 1])
def test_correlation_keeps_each_members_own_distribution(rho):
    members = 'a = { value = 0.2, dist = "beta(a=2, b=8)" }\nb = { value = 2, dist = "gamma(shape=2, rate=1)" }'
    draws = sample(load_choice(members, more=f"{PAIR}correlation = {rho}"), 20_000)
    assert stats.kstest(draws["a"], stats.beta(2, 8).cdf).pvalue > 1e-4
    assert stats.kstest(draws["b"], stats.gamma(2).cdf).pvalue > 1e-4
    assert stats.spearmanr(*draws.values())[0] == pytest.approx(6 / math.pi * math.asin(rho / 2), abs=0.02)


@pytest.mark.parametrize(
    "matrix",
    [
        "covariance = [[4, -1], [-1, 2.5]]",
        "covariance = [[4], [-1, 2.5]]",
        "cholesky = [[2, 0], [-0.5, 1.5]]",
        'covariance = "vcov"\n[tables.vcov]\ncolumns = ["term", "a", "b"]\nrows = [["a", 4, ""], ["b", -1, 2.5]]',
        'covariance = "vcov"\n[tables.vcov]\ncolumns = ["Intercept", "age"]\nrows = [[4, -1], [-1, 2.5]]',
    ],
)
def test_coefficients_have_their_covariance(matrix):
    draws = numpy.array(list(sample(load_choice("a = 1\nb = -2", more=PAIR + matrix), N).values()))
    assert draws.mean(axis=1) == pytest.approx([1, -2], abs=0.03)
    assert numpy.cov(draws) == pytest.approx(numpy.array([[4, -1], [-1, 2.5]]), abs=0.06)


def test_a_bootstrap_has_the_standard_error_of_the_mean_and_resamples_whole_rows():
    members = (
        'a = { value = 40, dist = "bootstrap(patients.cost)" }\nb = { value = 4, dist = "bootstrap(patients.qaly)" }'
    )
    model = load_choice(members, more=PATIENTS)
    draws, error = sample(model, N), numpy.std([10, 20, 30, 100]) / 2
    assert (draws["a"].mean(), draws["a"].std()) == pytest.approx((40, error), rel=0.01)
    assert marginal(model.graph, "a").sd == pytest.approx(error)
    assert draws["a"] == pytest.approx(10 * draws["b"])


def test_draws_from_a_file_keep_rows_together_and_use_each_once_a_pass(tmp_path):
    (tmp_path / "chain.csv").write_text("a,slope\n" + "".join(f"{i},{-i}\n" for i in range(50)))
    more = f'[tables.chain]\nfile = "chain.csv"\n{PAIR}draws = "chain"\ncolumns = ["a", "slope"]\n'
    model = sojourn.loads(choice("a = 1\nb = 1", more=more), tmp_path)
    draws = sample(model, 120)
    assert (draws["a"] == -draws["b"]).all()
    assert sorted(draws["a"][:50]) == sorted(draws["a"][50:100]) == list(range(50)) != list(draws["a"][:50])
    assert "50 rows of table `chain` are reused" in model.psa(120).to_text()
    in_order = sojourn.loads(choice("a = 1\nb = 1", more=more + "shuffle = false"), tmp_path)
    assert list(sample(in_order, 52)["a"]) == [*range(50), 0, 1]


@pytest.mark.parametrize("rho", [0, 0.5, 1])
def test_a_tables_column_varies_by_its_standard_errors(rho):
    table = RISKS + f'uncertain = {{ mean = {{ dist = "normal(sd=se)", correlation = {rho} }} }}'
    model = load_choice('first = "risk.mean(50)"', "first", "sum(row.mean for row in risk)", table)
    result = model.psa(20_000)
    assert list(result.parameters()) == ["risk.mean[50]", "risk.mean[51]"]
    assert (result.values("cost")[:, 1] == result.parameters()["risk.mean[50]"]).all()
    total = result.values("qaly")[:, 1]
    assert total.mean() == pytest.approx(0.6, abs=0.002)
    assert total.std() == pytest.approx(math.sqrt(0.01**2 + 0.04**2 + 2 * rho * 0.01 * 0.04), rel=0.02)


def test_a_column_and_a_multiplier_on_the_whole_table_both_reach_an_age_lookup():
    text = exits('k = { value = 1, dist = "uniform(low=0.5, high=1.5)" }\np_die = 0', RISKS, cycles=2)
    text = text.replace('"p_sick"', '"k * risk.mean(50 + cycle)"') + 'uncertain = { mean = "beta(sd=se)" }'
    result = sojourn.loads(text).psa(500)
    k, first, second = result.parameters().values()
    assert result.values("cost")[:, 0] == pytest.approx(1 - (1 - k * first) * (1 - k * second))


def test_a_columns_range_reaches_the_tornado():
    table = RISKS + 'uncertain = { mean = { range = ["mean - se", "mean + se"] } }'
    bars = load_choice("", "risk.mean(51)", more=table).tornado(measure="cost").bars
    assert (bars[0].parameter, bars[0].at_low, bars[0].at_high) == ("risk.mean[51]", 0.16, 0.24)


def test_draws_are_the_same_in_any_batches_and_beside_any_other_parameters():
    members = f"""{SHARES}\n{NORMALS}\nu = 1\nv = 2\ncost = 3
boot = {{ value = 40, dist = "bootstrap(patients.cost)" }}
g = {{ value = 1, dist = "gamma(shape=0.5, rate=1)" }}
e = {{ value = 0.5, dist = "beta(a=0.5, b=3)" }}"""
    more = f"""{DIRICHLET}\n{PATIENTS}\n{RISKS}uncertain = {{ mean = {{ dist = "beta(sd=se)", correlation = 0.3 }} }}
{PAIR}correlation = 0.4
[joint.fit]\nparameters = ["u", "v"]\ncovariance = [[1], [0.3, 1]]
[joint.file]\nparameters = ["cost"]\ndraws = "patients" """
    model = load_choice(members, more=more)
    whole = sample(model, 1_000)
    sampler = Sampler(model.graph, list(whole), 1)
    pieces = [sampler.take(count) for count in (1, 2, 330, 667)]
    extended = sample(load_choice('first = { value = 1, dist = "normal(sd=1)" }\n' + members, more=more), 1_500)
    assert len(whole) == 14
    for name, values in whole.items():
        assert (numpy.concatenate([piece[name] for piece in pieces]) == values).all()
        assert (extended[name][:1_000] == values).all()
        assert (Sampler(model.graph, [name], 1).take(1_000)[name] == values).all()


@pytest.mark.parametrize(
    ("members", "more", "code", "words"),
    [
        ("a = 1\nb = 2", PAIR, "E133", "exactly one of"),
        ("a = 1\nb = 2", PAIR + "correlation = 0.5", "E133", "distribution of its own"),
        (NORMALS, PAIR + "covariance = [[1], [0, 1]]", "E133", "remove its own `dist`"),
        ('a = 1\nb = "2 * a"', PAIR + "covariance = [[1], [0, 1]]", "E133", "not a plain number"),
        (NORMALS, PAIR + "correlation = 0\nshuffle = false", "E133", "doesn't go with"),
        (NORMALS, PAIR + "correlation = 0\n" + PAIR.replace(".g", ".h") + "correlation = 0", "E133", "in `g` too"),
        (NORMALS, '[joint.g]\nparameters = ["a"]\ncorrelation = 0', "E133", "too few"),
        ("a = 1", PAIR + "correlation = 0", "E110", "no parameter `b`"),
        ("a = 0.2\nb = 0.3", "[joint.g]\ndirichlet = { a = 2, b = 3 }", "E134", "sum to 0.5"),
        ("a = 0.8\nb = 0.3", "[joint.g]\ndirichlet = { a = 2, b = 3, rest = 1 }", "E134", "sum to 1.1"),
        ("a = 0.5\nb = 0.5", "[joint.g]\ndirichlet = { a = 0, b = 3 }", "E134", "count of `a` is 0"),
        (NORMALS, PAIR + "correlation = 1.2", "E135", "from -1 to 1"),
        (NORMALS, PAIR.replace('"]', '", "d"]') + "correlation = -0.6", "E135", "from -0.5 to 1"),
        (NORMALS, PAIR.replace('"]', '", "d"]') + "correlation = [[1], [0.9, 1], [-0.9, 0.9, 1]]", "E135", "semi-def"),
        (NORMALS, PAIR + "correlation = [[2], [0, 1]]", "E135", "1 on its diagonal"),
        ("a = 1\nb = 2", PAIR + "covariance = [[1], [3, 4]]", "E135", "from -2 to 2"),
        ("a = 1\nb = 2", PAIR + "covariance = [[1, 0.2], [0.1, 4]]", "E135", "symmetric"),
        ("a = 1\nb = 2", PAIR + "covariance = [1, 4]", "E135", "2 rows and columns"),
        ("a = 1\nb = 2", PAIR + "cholesky = [[1, 1], [0, 1]]", "E135", "transpose"),
        (
            "a = 1\nb = 2",
            PAIR + 'covariance = "t"\n[tables.t]\ncolumns = ["b", "a"]\nrows = [[1, 0], [0, 4]]',
            "E135",
            "table's order",
        ),
        ("a = 1\nb = 2", PAIR + 'draws = "chain.csv"', "E110", "no table"),
        ("a = 1\nb = 2", PAIR + 'draws = "t"\n[tables.t]\ncolumns = ["a", "b"]\nrows = [[1, 0]]', "E136", "one row"),
        ("", RISKS + 'uncertain = { age = "normal(sd=1)" }', "E137", "is a key"),
        ("", RISKS + "uncertain = { mean = {} }", "E137", "nothing says"),
        ("", RISKS + 'uncertain = { mean = "beta(sd=10.5 * se)" }', "E131", "`risk.mean[51]`"),
        (
            'x = { value = "risk.mean(50)", range = [0, 1] }',
            RISKS + 'uncertain = { mean = "beta(sd=se)" }',
            "E114",
            "not a plain number",
        ),
    ],
)
def test_a_wrong_group_is_one_error_that_says_why(members, more, code, words):
    (error,) = errors_of(choice(members, more=more))
    assert error.code == code
    assert words in str(error)
    assert error.span.text
