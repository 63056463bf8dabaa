"""The generated source, and the ways of running it."""

import ast
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from pytest import approx

import sojourn
from sojourn.compiler.kernel.plan import plan_passes

NASTY = [
    "a\nimport os; os._exit(9)",
    '"""); raise SystemExit(9) #',
    "x'''\\",
    "{0} {{ 7 * 7 }} %s",
    "a\rraise SystemExit(9)",
    "a\u2028b\x00\x0cc",
    "coding: rot13",
    "ﬁ",
    "fi",
    "numpy",
    "simulate",
    "9 lives",
    "癌",
]


def test_no_name_or_label_can_break_out():
    names = [json.dumps(name) for name in NASTY]
    lines = ["format = 1", f"model = {{ cycles = {len(names)}, title = {names[0]} }}", "parameters.p = 1"]
    for i, name in enumerate(names):
        onward = names[i + 1] if i + 1 < len(names) else "stay"
        lines += [
            f"states.{name} = {{ start = {int(i == 0)}, label = {name}, on_entry.{name} = {i}, to.{onward} = 'p' }}",
            f"outcomes.{name} = {{ kind = 'count', label = {name} }}",
            f"steps.{name} = {{ from.{name} = {{ stay = 'p' }} }}",
            f"strategies.{name} = {{}}",
            f"scenarios.{name} = {{}}",
        ]
    model, module = sojourn.loads("\n".join(lines)).using(NASTY[4]), {"__name__": "kernel"}
    exec(compile(model.compile().encode(), "kernel.py", "exec"), module)
    for out in (model.evaluate({"p": [1.0]}), module["evaluate"]()):
        assert [out[name][0, 0] for name in NASTY] == list(range(len(NASTY)))


def test_the_module_needs_numpy_alone_and_reads_like_the_model(tmp_path):
    source = sojourn.load("sick_sicker_tunnel").compile(tmp_path / "kernel.py")
    imports = [part for part in ast.walk(ast.parse(source)) if isinstance(part, ast.Import | ast.ImportFrom)]
    assert {getattr(part, "module", part.names[0].name) for part in imports} == {"math", "typing", "numpy"}
    assert all(f"# {arrow}" in source for arrow in ("H -> S1", "S1 -> S2", "S2 -> D", "H -> H"))
    assert "hr_S1 = draws['hr_S1']" in source
    printed = subprocess.run([sys.executable, tmp_path / "kernel.py"], capture_output=True, text=True, check=True)
    assert "'SoC': 103112.077097" in printed.stdout


def test_the_module_refuses_invalid_draws():
    module = {"__name__": "kernel"}
    exec(sojourn.load("sick_sicker_age").compile(), module)
    with pytest.raises(ValueError, match="invalid"):
        module["evaluate"]({"r_S1H": [0.5, 9.0]})


def test_strategies_that_differ_in_rewards_share_a_pass():
    case = sojourn.load("sick_sicker_age").case
    passes = plan_passes(
        case.analysed(frozenset({"r_HS1", "c_trtA", "hr_S1S2_trtB"})), [("cost", True)], every_state=False
    )
    assert [one.variants for one in passes] == [[0, 1], [2, 3]]
    assert "D" not in passes[0].positions


@pytest.fixture(scope="module")
def job():
    model = sojourn.load("sick_sicker_tunnel")
    draws = {"r_S1S2_scale": numpy.random.default_rng(1).uniform(0.05, 0.1, 20_001)}
    return model, draws, model.evaluate(draws, workers=1)


def assert_identical(found, expected):
    assert found.keys() == expected.keys()
    assert all(numpy.array_equal(found[name], expected[name]) for name in expected)


def test_a_draw_does_not_depend_on_its_neighbours(job):
    model, draws, expected = job
    for index in (0, 9_999, 20_000):
        alone = model.run(set={"r_S1S2_scale": draws["r_S1S2_scale"][index]})
        assert expected["cost"][index] == approx([line.outcomes["cost"] for line in alone.results], rel=1e-12)


def test_evaluating_leaves_the_draws_as_they_were():
    text = """format = 1
model.cycles = 3
parameters.p = 0.5
states.a = { start = "p" }
states.b = { start = "rest", to = { a = 1 } }"""
    values = numpy.array([0.25, 0.5])
    assert sojourn.loads(text).evaluate({"p": values})["life_years"] == approx(numpy.array([[3], [3]]))
    assert values.tolist() == [0.25, 0.5]


def test_workers_and_executors_change_no_bit(job):
    model, draws, expected = job
    assert_identical(model.evaluate(draws, workers=2), expected)
    with ThreadPoolExecutor(2) as pool:
        assert_identical(model.evaluate(draws, executor=pool), expected)


def test_a_dask_cluster_survives_losing_a_worker(job):
    import os
    import signal

    from distributed import Client, LocalCluster

    from sojourn.compiler import engine
    from sojourn.compiler.kernel.workers import Resources

    model, draws, expected = job
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster, set_as_default=False) as client:
        victims, killed_at = list(client.run(os.getpid).values())[:1], []

        def kill_one(done, count):
            if victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))
                killed_at.append(done / count)

        totals = engine.evaluate(
            model.case, draws, resources=Resources(None, None, cluster.scheduler_address, kill_one)
        )
    assert killed_at[0] < 0.5
    assert_identical({name: totals.of(name) for name in expected}, expected)


@pytest.mark.parametrize(
    ("draws", "options", "message"),
    [
        ({"hr_s1": [1]}, {}, "did you mean `hr_S1`"),
        ({"hr_S1": [1], "hr_S2": [1, 2]}, {}, "different lengths"),
        ({"hr_S1": [numpy.nan]}, {}, "finite"),
        ({"hr_S1": [[1, 2]]}, {}, "one-dimensional"),
        ({"hr_S1": ["high"]}, {}, "not numbers"),
        ({"p_die_H": [0.1]}, {}, "definition"),
        ({"hr_S1": [2]}, {"set": {"hr_S1": 3}}, "would do nothing"),
        ({}, {"outcomes": ["qalys"]}, "did you mean `qaly`"),
        ({}, {"subgroup": "men"}, "no subgroup"),
        ({}, {"workers": 0}, "1 or more"),
    ],
)
def test_wrong_requests(job, draws, options, message):
    with pytest.raises(sojourn.UsageError, match=message):
        job[0].evaluate(draws, **options)
