import csv
import io
import json
import subprocess
import sys

import pytest
from pytest import approx
from support import ROOT

import sojourn

LABELLED = """format = 1
model.cycles = 2
outcomes = { cost.kind = "cost", qaly.kind = "utility" }
parameters.c = 1
states."=well" = { start = 1, per_year = { cost = "c", qaly = "c / 10" } }
[strategies]
a = { label = "No Treatment" }
b = { label = "Test & treat [bold] <b>", set.c = 2 }
c = { label = "=1+1", set.c = 3 }
"""


@pytest.fixture
def labelled(tmp_path):
    (tmp_path / "model.toml").write_text(LABELLED)
    return tmp_path


def test_json_keeps_the_contract(cli):
    ran = cli("run", "sick_sicker", "--format", "json")
    results = json.loads(ran.out)["results"]
    assert (ran.status, ran.err) == (0, "")
    assert [(r["strategy"], r["subgroup"], r["status"]) for r in results] == [
        ("SoC", None, "frontier"),
        ("A", None, "dominated"),
        ("B", None, "frontier"),
        ("AB", None, "frontier"),
    ]
    assert results[2]["icer"] == approx(72987.63606665)
    assert results[0]["undiscounted"]["cost"] > results[0]["outcomes"]["cost"] == approx(151579.8659574)


def test_net_benefit_and_increments(cli, labelled):
    ran = cli("run", labelled, "--wtp", 100, "--comparator", "b", "--set", "c=c * 2", "--format", "json")
    results = json.loads(ran.out)["results"]
    assert [r["net_benefit"] for r in results] == approx([36, 72, 108])
    assert [r["increments"]["cost"] for r in results] == approx([-4, 0, 4])
    assert [r["icer_vs_comparator"] for r in results] == approx([10, None, 10])


def test_labels_stay_text_in_every_output(cli, labelled):
    labels = ["No Treatment", "Test & treat [bold] <b>", "=1+1"]
    assert all(label in cli("run", labelled).out for label in labels)
    assert [r["label"] for r in json.loads(cli("run", labelled, "--format", "json").out)["results"]] == labels
    rows = csv.DictReader(io.StringIO(cli("run", labelled, "--format", "csv").out))
    assert [row["label"] for row in rows] == [*labels[:2], "'=1+1"]
    run = sojourn.load(labelled).run()
    assert run.to_pandas()["label"].tolist() == labels
    assert "Test &amp; treat [bold] &lt;b&gt;" in run._repr_html_()


def test_a_narrow_terminal_cuts_no_number():
    run = sojourn.load("sick_sicker").run()
    table = run.sheets()[0]
    narrow = table.to_text(50)
    assert all(cell in narrow for row in table.shown() for cell in row)
    assert max(len(line) for line in narrow.splitlines() if "─" in line) <= 50


def test_trace(cli, labelled):
    assert cli("run", "sick_sicker", "--trace", labelled / "trace.csv").status == 0
    rows = list(csv.DictReader((labelled / "trace.csv").read_text().splitlines()))
    assert len(rows) == 4 * 76
    assert (rows[1]["strategy"], rows[1]["age"], float(rows[1]["H"])) == ("SoC", "26.0", approx(0.8589882807411))


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "sick_siker"], 1, "did you mean `sick_sicker`"),
        (["run", "sick_sicker", "--set", "r_S1H=9"], 1, "E203"),
        (["run", "sick_sicker", "--set", "hr_s1=2"], 2, "did you mean `hr_S1`"),
        (["run", "sick_sicker", "--set", "hr_S1"], 2, "a name and a value"),
        (["run", "sick_sicker", "--set", "hr_S1=2 +"], 2, "ends too soon"),
        (["run", "sick_sicker", "--scenario", "x"], 2, "no scenario"),
        (["run", "sick_sicker", "--format", "xml"], 2, "xml"),
        (["run", "sick_sicker", "--wtp", "nan"], 2, "willingness to pay"),
        (["compile", "sick_sicker", "-o", "missing/folder/kernel.py"], 2, "can't be written"),
        (["compile", "sick_sicker", "-o", "model.toml"], 2, "must end in .py"),
        (["walk"], 2, "walk"),
    ],
)
def test_what_goes_wrong(cli, arguments, status, words):
    ran = cli(*arguments)
    assert (ran.status, ran.out) == (status, "")
    assert words in ran.err


def test_a_wrong_model_leaves_the_old_file(cli, labelled):
    (labelled / "model.toml").write_text(LABELLED.replace("start = 1", "start = 2"))
    (labelled / "kernel.py").write_text("old")
    assert cli("compile", labelled, "-o", labelled / "kernel.py").status == 1
    assert (labelled / "kernel.py").read_text() == "old"
    assert len(list(labelled.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "sympy", "networkx", "pydantic"}),
        (["run", "lopes2021"], {"matplotlib", "pandas", "scipy.stats", "pygraphviz", "docx", "xlsxwriter"}),
    ],
)
def test_heavy_libraries_are_imported_on_use(arguments, unwanted):
    script = f"import sys; from sojourn.cli.main import main; assert main({arguments}) == 0; print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not unwanted & set(ran.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("command", ["run", "tornado", "psa --draws 10", "audit --draws 10", "compile"])
def test_no_result_comes_without_the_models_warnings(cli, tmp_path, command):
    text = (ROOT / "models/sick_sicker/model.toml").read_text(encoding="utf-8")
    (tmp_path / "model.toml").write_text(text.replace('discount = "3%"', "discount = 3", 1), encoding="utf-8")
    done = cli(*command.split(), tmp_path)
    assert "warning[W315]: `cost` is discounted at 300% a year" in done.err and "model.toml:14" in done.err
    assert "W315" not in done.out


def test_a_setting_can_bring_on_a_warning(cli):
    assert cli("run", "sick_sicker").err == ""
    assert "W311" in cli("run", "sick_sicker", "--set", "u_H=100").err
