import json
import math
from pathlib import Path

import pytest

import sojourn
from sojourn.authoring import TEMPLATES, new, template_names
from sojourn.models import FOLDER


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def outcomes(path):
    return {line.strategy: line.outcomes for line in sojourn.load(path).run().results}


def test_the_default_is_a_screening_model_with_its_table(cli, tmp_path):
    ran = cli("new", tmp_path / "my model")
    assert ran.status == 0 and f'sojourn edit "{tmp_path / "my model"}"' in ran.err
    assert {str(name) for name in contents(tmp_path / "my model")} == {"model.toml", "life_table.csv"}
    assert json.loads(cli("run", tmp_path / "my model", "--format", "json").out)["results"][0]["strategy"] == "none"


@pytest.mark.parametrize("name", sojourn.library_names())
def test_a_library_model_is_copied_whole(name, tmp_path):
    assert new(tmp_path / "a" / "copy", name) == tmp_path / "a" / "copy" / "model.toml"
    assert contents(tmp_path / "a" / "copy") == contents(FOLDER / name)


@pytest.mark.parametrize("name", template_names())
def test_a_new_model_passes_the_strict_check(cli, tmp_path, name):
    assert cli("new", tmp_path, "--template", name).status == 0
    assert cli("check", tmp_path, "--strict").status == 0


def test_no_library_model_hides_a_template():
    assert template_names() == ["screening", "treatment", "tree"]
    assert not set(template_names()) & set(sojourn.library_names())


def test_the_tree_rolls_back_as_by_hand():
    found = outcomes(TEMPLATES / "tree")["test"]
    treated, missed = 0.2 * 0.85 + 0.8 * 0.1, 0.2 * 0.15
    assert found["cost"] == pytest.approx(250 + 4000 * treated + 1500 * missed)
    assert found["qaly"] == pytest.approx(12 - 0.02 * treated - missed)


def test_the_treatment_model_leaves_stable_at_the_sum_of_its_rates():
    rows = sojourn.load(TEMPLATES / "treatment").run().trace.to_dict()["trace"]
    stable = {row["strategy"]: row["states"]["stable"] for row in rows if row["cycle"] == 24}
    assert stable == pytest.approx({"usual_care": math.exp(-2 * 0.44), "new_drug": math.exp(-2 * 0.28)})


def test_the_first_screening_round_tests_those_who_come():
    lines = sojourn.load(TEMPLATES / "screening").run(window=(0, 1)).results
    assert [line.outcomes["tests"] for line in lines] == pytest.approx([0, 700, 700])
    assert [line.outcomes["false_alarms"] for line in lines] == pytest.approx([0, 35, 35])


def test_the_screening_model_keeps_its_yearly_risks_with_shorter_cycles():
    text = (TEMPLATES / "screening" / "model.toml").read_text(encoding="utf-8").replace('"1 year"', '"6 months"')
    after_a_year = sojourn.loads(text, TEMPLATES / "screening").run().trace.to_dict()["trace"][2]
    assert after_a_year["states"]["healthy"] == pytest.approx(1000 * (1 - 0.004) * (1 - 0.002768))


def test_an_empty_folder_is_filled(tmp_path):
    assert new(tmp_path, "tree").is_file()


@pytest.mark.parametrize("existing", ["mine", "mine/notes.txt", "mine/model.toml"])
def test_nothing_is_overwritten(cli, tmp_path, existing):
    (tmp_path / existing).parent.mkdir(exist_ok=True)
    (tmp_path / existing).write_text("precious")
    ran = cli("new", tmp_path / "mine")
    assert ran.status == 2 and "already there" in ran.err
    assert contents(tmp_path) == {Path(existing): b"precious"}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["mine", "--template", "screning"], "did you mean `screening`"),
        (["mine", "--template", "../models"], "choose from `screening`"),
        (["mine.toml"], "such as `mine`"),
        ([""], "name of a folder"),
        (["x" * 300], "can't be made"),
    ],
)
def test_a_wrong_request_makes_nothing(cli, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    ran = cli("new", *arguments)
    assert ran.status == 2 and said in ran.err
    assert not list(tmp_path.iterdir())


def test_a_failure_half_way_leaves_nothing(tmp_path, monkeypatch):
    read = Path.read_bytes

    def full(path):
        if path.name == "model.toml":
            raise OSError(28, "No space left on device")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", full)
    with pytest.raises(sojourn.UsageError, match="No space left"):
        new(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())
