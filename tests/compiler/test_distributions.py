import math
import subprocess
import sys

import numpy
import pytest
from scipy import stats
from support import errors_of
from uncertain import choice, load_choice, sample

import sojourn
from sojourn.compiler.distributions import marginal, parameter_range

N = 100_000


def one(value, dist):
    return f'x = {{ value = {value}, dist = "{dist}" }}'


@pytest.mark.parametrize(
    ("value", "dist", "reference"),
    [
        (0.2, "beta(a=20, b=80)", stats.beta(20, 80)),
        (0.2, "beta(events=20, n=100)", stats.beta(20, 80)),
        (0.2, "beta(sd=0.1)", stats.beta(3, 12)),
        (0.9, "beta(mean=0.2, se=0.1)", stats.beta(3, 12)),
        (2, "gamma(shape=4, rate=2)", stats.gamma(4, scale=0.5)),
        (8, "gamma(shape=4, scale=2)", stats.gamma(4, scale=2)),
        (8, "Gamma(sd=0.5 * x)", stats.gamma(4, scale=2)),
        (3, "lognormal(meanlog=log(3), sdlog=0.4)", stats.lognorm(0.4, scale=3)),
        (3, "lognormal(median=x, sdlog=0.4)", stats.lognorm(0.4, scale=3)),
        (4, "lognormal(sd=3)", stats.lognorm(math.sqrt(math.log(25 / 16)), scale=3.2)),
        (0.5, "lognormal(median=0.5, ci=[0.25, 1])", stats.lognorm(math.log(2) / stats.norm.ppf(0.975), scale=0.5)),
        (-1, "normal(sd=2)", stats.norm(-1, 2)),
        (5, "normal(ci=[3, 7])", stats.norm(5, 2 / stats.norm.ppf(0.975))),
        (1, "uniform(low=0.9, high=1.3)", stats.uniform(0.9, 0.4)),
        (1, "uniform(sd=1 / sqrt(3))", stats.uniform(0, 2)),
        (1, "uniform(ci=[0.05, 1.95])", stats.uniform(0, 2)),
        (2, "triangular(low=1, high=5)", stats.triang(0.25, 1, 4)),
        (2, "triangular(low=1, mode=5, high=5)", stats.triang(1, 1, 4)),
        (2, "triangular(sd=1 / sqrt(6))", stats.triang(0.5, 1, 2)),
    ],
)
def test_each_family_has_the_analytic_moments_quantiles_and_draws(value, dist, reference):
    model = load_choice(one(value, dist))
    found, draws, p = marginal(model.graph, "x"), sample(model, N)["x"], [0.001, 0.025, 0.3, 0.5, 0.975]
    assert (found.mean, found.sd) == pytest.approx((reference.mean(), reference.std()))
    assert found.quantile(p) == pytest.approx(reference.ppf(p))
    assert found.support == pytest.approx(reference.support())
    assert draws.mean() == pytest.approx(reference.mean(), abs=4 * reference.std() / math.sqrt(N))
    assert draws.std() == pytest.approx(reference.std(), rel=0.02)
    assert stats.kstest(draws[:20_000], reference.cdf).pvalue > 1e-4
    assert marginal(load_choice(one(value, found.describe())).graph, "x").sd == pytest.approx(found.sd, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "reference"),
    [
        ("beta", stats.beta(3, 40)),
        ("beta", stats.beta(0.6, 0.9)),
        ("gamma", stats.gamma(1.5, scale=900)),
        ("lognormal", stats.lognorm(0.8, scale=2)),
    ],
)
def test_a_mean_and_its_true_interval_give_the_distribution_back(family, reference):
    low, high = reference.interval(0.95)
    found = marginal(load_choice(one(reference.mean(), f"{family}(ci=[{low}, {high}])")).graph, "x")
    assert (found.mean, found.sd) == pytest.approx((reference.mean(), reference.std()))


@pytest.mark.parametrize(
    ("value", "dist", "code", "words", "pointed"),
    [
        (0.2, "beta(sd=0.5)", "E131", "sd below 0.4,", "0.5"),
        (0.2, "beta(sd=0.4)", "E131", "sd below 0.4,", "0.4"),
        (1, "beta(sd=0.01)", "E131", "between 0 and 1", "beta(sd=0.01)"),
        (0.2, "beta(a=0, b=1)", "E131", "above 0", "0"),
        (0.2, "beta(events=5, n=5)", "E131", "below `n`", "5"),
        (0.2, "beta(ci=[0.1, 1.2])", "E131", "from 0 to 1", "[0.1, 1.2]"),
        (-5, "gamma(sd=1)", "E131", "subtract", "gamma(sd=1)"),
        (5, "gamma(sd=-1)", "E131", "0 or more", "-1"),
        (1, "gamma(ci=[0.5, 500])", "E131", "at most about", "[0.5, 500]"),
        (5, "normal(ci=[6, 9])", "E131", "not inside", "[6, 9]"),
        (5, "normal(ci=[9, 1])", "E131", "backwards", "[9, 1]"),
        (1, "normal(ci=[0.9, 5])", "E131", "-1.05 to 3.05", "[0.9, 5]"),
        (1, "lognormal(ci=[0, 5])", "E131", "above 0", "[0, 5]"),
        (1, "lognormal(meanlog=900, sdlog=50)", "E131", "too wide", "lognormal(meanlog=900, sdlog=50)"),
        (1, "uniform(low=2, high=2)", "E131", "below `high`", "2"),
        (9, "triangular(low=1, high=5)", "E131", "from 1 to 5", "triangular(low=1, high=5)"),
        (1, "gama(sd=1)", "E130", "`gamma`", "gama(sd=1)"),
        (1, "gamma(2, 3)", "E130", "gamma(shape=, rate=)", "gamma(2, 3)"),
        (1, "gamma(shape=2, rate=1, scale=1)", "E130", "can't take", "gamma(shape=2, rate=1, scale=1)"),
        (1, "normal(sd=1, ci=[0, 2])", "E130", "can't take", "normal(sd=1, ci=[0, 2])"),
        (1, "normal(ci=2)", "E130", "ci=[low, high]", "normal(ci=2)"),
        (1, "normal()", "E130", "can't take", "normal()"),
        (1, "dirichlet(a=1)", "E130", "[joint.NAME]", "dirichlet(a=1)"),
        (1, "bootstrap(3)", "E130", "table.column", "bootstrap(3)"),
        (1, "normal(sd=other)", "E132", "itself drawn", "other"),
        (1, "normal(sd=1 + c)", "E132", "differs by strategy", "1 + c"),
        (1, "normal(sd=if(strategy == new, 1, 2))", "E132", "the strategy", "if(strategy == new, 1, 2)"),
        (1, "normal(sd=cycle)", "E114", "change with time", "cycle"),
        (1, "normal(sd=nothing)", "E110", "not defined", "nothing"),
    ],
)
def test_an_impossible_distribution_is_one_located_error(value, dist, code, words, pointed):
    (error,) = errors_of(choice(one(value, dist) + '\nother = { value = 1, dist = "normal(sd=1)" }'))
    assert (error.code, error.span.text) == (code, pointed)
    assert words in str(error)


def test_no_spread_leaves_a_parameter_fixed():
    assert marginal(load_choice(one(0, "gamma(sd=0.2 * x)")).graph, "x") is None


def test_a_range_comes_before_the_support_and_that_before_quantiles():
    graph = load_choice("""a = { value = 0.2, range = [0.1, "2 * a"], dist = "beta(sd=0.1)" }
b = { value = 0.2, dist = "beta(sd=0.1)" }
d = { value = 1, dist = "normal(sd=1)" }
e = 1""").graph
    assert [parameter_range(graph, name) for name in "abe"] == [(0.1, 0.4), (0, 1), None]
    assert parameter_range(graph, "d") == pytest.approx(stats.norm(1).interval(0.999))


def test_a_strategy_does_not_change_what_a_parameters_own_name_means():
    text = choice(one(10, "normal(sd=x / 10)")).replace('"No Treatment"', '"No Treatment", set = { x = 0 }')
    assert marginal(sojourn.loads(text).graph, "x").sd == 1


def test_distributions_and_ranges_follow_set():
    model = load_choice('spread = 1\nx = { value = 0, range = ["-spread", "spread"], dist = "normal(sd=spread)" }', "x")
    assert model.psa(2_000, set={"spread": 3}).values("cost")[:, 1].std() == pytest.approx(3, rel=0.05)
    assert model.tornado(measure="cost", set={"spread": 3}).bars[0].swing == 6
    with pytest.raises(sojourn.ModelError, match="0 or more"):
        model.psa(set={"spread": -1})


def test_loading_and_running_a_model_with_distributions_needs_no_scipy_or_matplotlib():
    code = (
        "import sys, sojourn; sojourn.load('sick_sicker_tunnel').run(); print({'scipy', 'matplotlib'} & {*sys.modules})"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_parameters_are_independent_and_seeds_differ():
    model = load_choice(one(0, "normal(sd=1)") + '\ny = { value = 0, dist = "normal(sd=1)" }')
    first, second = sample(model, N), sample(model, N, seed=2)
    correlations = numpy.corrcoef([first["x"], first["y"], second["x"]])
    assert abs(correlations - numpy.eye(3)).max() < 4 / math.sqrt(N)
