import json

import pytest

import sojourn
from sojourn.finding import find_model

MODEL = """format = 1
[model]
cycles = 10
[parameters]
p1 = { value = 0.2, range = [0.1, 0.3] }
p2 = { value = 0.1, range = [0.05, 0.2] }
p_die = 0.5
[states]
healthy = { start = 1, to = { sick = "p1 - p2", stay = "rest" } }
sick = { to = { dead = "p_die", stay = "rest" } }
dead = { dead = true }
"""
SOUND = MODEL.replace("p1 - p2", "p1 * p2")


@pytest.fixture
def check(cli, tmp_path):
    def run(text, *options):
        (tmp_path / "model.toml").write_text(text)
        ran = cli("check", tmp_path, "--format", "json", *options)
        found = json.loads(ran.out)
        assert ran.status == (0 if found["ok"] else 1)
        return found

    return run


def verdicts(found):
    return {row["from"]: row["verdict"] for row in found["rows"]}


def codes(found):
    return [each["code"] for each in found["diagnostics"]]


def test_a_fault_in_the_box_is_a_warning_with_a_witness(check):
    found = check(MODEL)
    assert found["ok"] and verdicts(found) == {"healthy": "refuted", "sick": "proved", "start": "proved"}
    (warning,) = found["diagnostics"]
    assert [warning[key] for key in ("code", "severity", "line", "column")] == ["W301", "warning", 9, 39]
    witness = warning["witness"]
    assert 0.1 <= witness["parameters"]["p1"] < witness["parameters"]["p2"] <= 0.2
    assert (witness["cycle"], witness["strategy"]) == (0, "base")


def test_strict_fails_on_warnings_only(check):
    assert not check(MODEL, "--strict")["ok"]
    assert check(SOUND, "--strict")["ok"]


def test_a_wrong_model_gives_json_with_the_verdicts_that_can_be_given(check):
    found = check(MODEL.replace("p_die = 0.5", "p_die = 1.5"))
    assert not found["ok"] and codes(found) == ["E202", "W301"]
    assert verdicts(found) == {"healthy": "refuted", "sick": "refuted", "start": "proved"}
    found = check(SOUND.replace('"p_die"', '"p_dye"'))
    assert codes(found) == ["E110"]
    assert verdicts(found) == {"healthy": "proved", "sick": "undecided", "start": "proved"}
    found = check("this is not a model")
    assert codes(found) == ["E101"] and found["rows"] == []


def test_set_lies_over_the_proof(check):
    assert verdicts(check(MODEL, "--set", "p2=0.1"))["healthy"] == "proved"
    assert verdicts(check(SOUND, "--set", "p_die=4 * p1"))["sick"] == "refuted"
    found = check(SOUND, "--set", "p_die=2")
    assert codes(found) == ["E202"] and verdicts(found) == {"healthy": "proved", "sick": "refuted", "start": "proved"}


@pytest.mark.parametrize(
    ("section", "key"), [("strategies", "strategy"), ("subgroups", "subgroup"), ("scenarios", "scenario")]
)
def test_every_variant_is_covered(check, section, key):
    found = check(SOUND + f'[{section}]\nfine = {{}}\nbold = {{ set = {{ p_die = "4 * p1" }} }}')
    assert codes(found) == ["W301"] and found["diagnostics"][0]["witness"][key] == "bold"


def test_a_scenario_narrows_the_proof(check):
    text = SOUND + '[scenarios]\nfine = {}\nbold = { set = { p_die = "4 * p1" } }'
    assert verdicts(check(text, "--scenario", "fine"))["sick"] == "proved"
    assert verdicts(check(text, "--scenario", "bold"))["sick"] == "refuted"


def test_start_shares_weights_and_amounts_are_covered(check):
    text = SOUND.replace("start = 1,", 'start = "4 * p1",').replace("sick = { to", 'sick = { start = "rest", to')
    text += '[subgroups]\na = { weight = "6 * p2" }\nb = { weight = "rest" }'
    found = check(text.replace("cycles = 10", 'cycles = 10\ncohort = "p1 - p2"'))
    assert codes(found) == ["W301"] * 3
    assert [row["kind"] for row in found["rows"] if row["verdict"] == "refuted"] == ["start", "weights"]


def test_a_range_that_decides_the_horizon_is_said_to_be_left_out(check):
    found = check(
        SOUND.replace("cycles = 10", 'cycles = "n"').replace("p_die = ", "n = { value = 9, range = [5, 20] }\np_die = ")
    )
    assert found["held"] == ["n"] and set(found["ranges"]) == {"p1", "p2"}


def test_people_read_warnings_on_stderr_and_the_summary_on_stdout(cli, tmp_path):
    (tmp_path / "model.toml").write_text(MODEL)
    ran = cli("check", tmp_path)
    assert ran.status == 0 and ran.err.startswith("warning[W301]")
    assert "Proved 2 of 3 rows" in ran.out and "refuted: the exits of `healthy` (line 9)" in ran.out
    assert cli("check", tmp_path, "--format", "csv").out.splitlines()[1] == "healthy,state,,9,refuted"
    assert cli("check", tmp_path, "--scenario", "none").status == 2
    assert cli("check", tmp_path / "absent.toml").status == 1


def test_explain(cli):
    ran = cli("explain", "e203")
    assert ran.status == 0 and ran.out.startswith("E203: ") and "Wrong:" in ran.out and "Right:" in ran.out
    assert "W301" in cli("explain").out
    assert cli("explain", "E999").status == 2


def test_lopes_with_competing_risks_is_refused_with_their_sum():
    path = find_model("lopes2021")
    text = path.read_text(encoding="utf-8").replace("(1 - p_symptom[stage]) * p_grow[stage]", "p_grow[stage]")
    with pytest.raises(sojourn.ModelError, match=r"E203.*III\].* add up to 1\.325"):
        sojourn.loads(text, path.parent)
