import csv
import io
import json
import os
import select
import signal
import subprocess
import sys

import pytest
from uncertain import choice, exits

import sojourn
from sojourn import probabilistic

BOTH = """x = { value = 150, range = [100, 260], dist = "normal(sd=30)", label = "=1+1" }
y = { value = 2, range = [1.8, 2.1], dist = "normal(sd=0.4)" }"""
MORE = '[scenarios]\n"@dear" = { set = { x = 300 } }\n[strategies."=cmd"]\nlabel = "+cmd"\nset = { c = 900 }'
COMMANDS = [
    ["psa", "--draws", 200],
    ["voi", "--draws", 2_000, "--group", "-both=x,y"],
    ["tornado"],
    ["threshold", "x"],
    ["sweep", "x=-100:300", "y=1,2,3"],
    ["scenarios"],
]


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.toml").write_text(choice(BOTH, "x", "y", MORE))
    return tmp_path


def formulas_in(text):
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    return [cell for cell in cells if cell.startswith(("=", "+", "@")) or (cell[:1] == "-" and not cell[1].isdigit())]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_each_command_gives_a_table_json_csv_and_a_plot(cli, model, command):
    name, *options = command
    table = cli(name, model, *options, "--plot", model / "plot.svg")
    assert table.status == 0 and "Test & treat" in table.out
    assert "Test &amp; treat" in (model / "plot.svg").read_text()
    assert json.loads(cli(name, model, *options, "--format", "json").out)["analysis"]["wtp"] == 100
    flat = cli(name, model, *options, "--format", "csv").out
    assert len({len(row) for row in csv.reader(io.StringIO(flat))}) == 1 and flat.count("\n") > 1
    assert formulas_in(flat) == []


def test_psa_json_has_the_results_of_run_with_means(cli, model):
    run, psa = (json.loads(cli(name, model, "--format", "json").out)["results"][1] for name in ("run", "psa"))
    assert psa.keys() == {*run, "uncertainty"}
    assert psa["outcomes"]["cost"] == pytest.approx(sojourn.load(model).psa().values("cost")[:, 1].mean())


@pytest.mark.parametrize("format", ["table", "json", "csv"])
def test_the_seed_is_always_printed(cli, model, format):
    ran = cli("psa", model, "--draws", 10, "--seed", 4321, "--format", format)
    assert "4321" in ran.out and "seed 4321" in ran.out + ran.err


def test_draws_and_curves_go_to_files(cli, model, monkeypatch):
    monkeypatch.setattr(probabilistic, "_CELLS_AT_ONCE", 100)
    cli("psa", model, "--draws", 50, "--save-draws", model / "draws.csv", "--save-curves", model / "curves.csv")
    draws, curves = ((model / name).read_text() for name in ("draws.csv", "curves.csv"))
    rows = list(csv.DictReader(io.StringIO(draws)))
    assert len(rows) == 50 and all(row["x"] == row["cost[new]"] for row in rows)
    share = sum(100 * float(row["y"]) > float(row["x"]) for row in rows) / 50
    assert f",100.0,new,{share}," in curves
    assert formulas_in(draws + curves) == []


def test_invalid_draws_exit_with_1_unless_dropped(cli, tmp_path):
    (tmp_path / "model.toml").write_text(exits('p_sick = { value = 0.4, dist = "beta(sd=0.2)" }\np_die = 0.4'))
    stopped = cli("psa", tmp_path, "--draws", 100, "--save-draws", tmp_path / "draws.csv")
    assert (stopped.status, stopped.out) == (1, "") and "of 100 draws are invalid" in stopped.err
    assert not (tmp_path / "draws.csv").exists()
    assert "invalid draws dropped" in cli("psa", tmp_path, "--draws", 100, "--drop-invalid", "--format", "csv").err


def test_run_draws_several_plots(cli, tmp_path):
    files = [tmp_path / "a.svg", tmp_path / "b.svg"]
    cli("run", "sick_sicker", "--kind", "survival", "--plot", files[0], "--kind", "plane", "--plot", files[1])
    assert ["Alive" in file.read_text() for file in files] == [True, False]


def test_a_group_may_name_members_with_commas(cli, tmp_path):
    family = '[sets]\ns = ["a", "b"]\nt = ["u"]\n[parameters."k[s, t]"]\nvalue = 1\ndist = "normal(sd=1)"'
    (tmp_path / "model.toml").write_text(choice(BOTH, "x * k[a, u]", "y", family))
    found = json.loads(cli("voi", tmp_path, "--group", "g=k[a,u], x", "--format", "json").out)
    assert found["evppi"][0]["parameters"] == ["k[a, u]", "x"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["psa", "--plot", "plot.gif"], "must end in"),
        (["psa", "--plot", "nowhere/plot.svg"], "no folder"),
        (["psa", "--kind", "scatter"], "one --plot FILE for each --kind"),
        (["psa", "--draws", 10**9, "--kind", "scater", "--plot", "plot.svg"], "`scatter`"),
        (["psa", "--strategy", "new"], "needs --plot"),
        (["psa", "--save-draws", "draws.xlsx"], "must end in .csv"),
        (["sweep", "x=1:2:3"], "NAME=LOW:HIGH"),
        (["sweep", "x=1:inf"], "finite"),
        (["sweep", "x", "x=1,2"], "two different"),
        (["voi", "--group", "g=x", "--group", "g=y"], "two groups"),
    ],
)
def test_wrong_usage_exits_with_2(cli, model, monkeypatch, arguments, words):
    monkeypatch.chdir(model)
    ran = cli(arguments[0], model, *arguments[1:])
    assert (ran.status, ran.out) == (2, "") and words in ran.err


def test_an_interrupt_while_writing_draws_leaves_no_file(cli, model, monkeypatch):
    def interrupted(self):
        yield "draw\n"
        raise KeyboardInterrupt

    monkeypatch.setattr(probabilistic.Psa, "_draws_as_csv", interrupted)
    assert cli("psa", model, "--draws", 10, "--save-draws", model / "draws.csv").status == 130
    assert [path.name for path in model.iterdir()] == ["model.toml"]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_long_run_shows_progress_and_ctrl_c_ends_it_cleanly(tmp_path):
    ours, theirs = os.openpty()
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); import sys"
    code = f"{start}; from sojourn.cli.main import main; sys.exit(main())"
    arguments = ["psa", "sick_sicker_tunnel", "--draws", "3000000", "--workers", "1", "--save-draws", "draws.csv"]
    options = {"stdout": subprocess.PIPE, "stderr": theirs, "cwd": tmp_path, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([sys.executable, "-c", code, *arguments], **options) as process:
        seen = b""
        while b"of 3,000,000" not in seen and select.select([ours], [], [], 60)[0]:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[0], process.returncode) == (b"", 130)
    while select.select([ours], [], [], 0)[0]:
        seen += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"of 3,000,000" in seen and b"Traceback" not in seen and list(tmp_path.iterdir()) == []
