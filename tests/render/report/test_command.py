"""`sojourn report`: its files, its refusals and its fingerprint."""

import os
import subprocess
import sys

import pytest

import sojourn
from sojourn.analysis.fingerprint import fingerprint

MODEL = """format = 1
[model]
cycles = 2
[parameters]
p = { value = 0.2, dist = "beta(sd=0.05)" }
q = 0.1
[tables.t]
file = "t.csv"
keys = ["year"]
[states.alive]
start = 1
to = { dead = "p * t.risk(cycle)", lost = "q", stay = "rest" }
[states.lost]
absorbing = true
[states.dead]
dead = true
[scenarios.other]
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (made := tmp_path / "trial").mkdir()
    (made / "model.toml").write_text(MODEL)
    (made / "t.csv").write_text("year,risk\n0,0.5\n1,0.25\n")
    monkeypatch.chdir(tmp_path)
    return made


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


@pytest.mark.parametrize(
    ("model", "written"), [("trial", "trial"), ("trial/model.toml", "trial"), ("sumatriptan",) * 2]
)
def test_with_no_output_it_writes_html_named_after_the_model(cli, folder, no_plots, model, written):
    ran = cli("report", model, "--draws", 20)
    assert (ran.status, ran.out, ran.err) == (0, "", f"Wrote {written}.html\n")
    assert (folder.parent / f"{written}.html").read_text(encoding="utf-8").startswith("<!DOCTYPE html>")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "report.pdf"], "must end in .html, .docx, .md"),
        (["-o", "missing/report.md"], "there is no folder `missing`"),
        (["--draws", "1"], "2 or more, or 0"),
        (["--draws", "-5"], "`draws` must be a whole number"),
        (["--seed", "-1"], "`seed` must be a whole number"),
        (["--scenario", "nope"], "there is no scenario `nope`"),
        (["--effect", "nope"], "there is no outcome `nope`"),
    ],
)
def test_a_wrong_request_writes_nothing(cli, folder, arguments, message):
    before = files_in(folder.parent)
    ran = cli("report", "trial", *arguments)
    assert (ran.status, message in ran.err) == (2, True)
    assert files_in(folder.parent) == before


def test_markdown_that_cannot_be_written_leaves_no_figures(cli, folder, no_plots):
    (folder.parent / "report.md").mkdir()
    before = files_in(folder.parent)
    assert cli("report", "trial", "-o", "report.md", "--draws", 0).status == 2
    assert files_in(folder.parent) == before


def test_markdown_is_left_as_it_was_if_its_figures_cannot_be_written(cli, folder, no_plots):
    (folder.parent / "report.md").write_text("old")
    (folder.parent / "report_figures").write_text("a file in the way")
    ran = cli("report", "trial", "-o", "report.md", "--draws", 0)
    assert (ran.status, "can't be made for the figures" in ran.err) == (2, True)
    assert (folder.parent / "report.md").read_text() == "old"


def test_the_same_inputs_give_the_same_bytes_in_another_process_and_folder(folder):
    script = "import sojourn\nfor end in ('html', 'md'): sojourn.load('.').report(f'there.{end}', draws=20)"
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    for end in ("html", "md"):
        here = sojourn.load("trial").report(f"there.{end}", draws=20)
        assert here.read_bytes() == (folder / here.name).read_bytes()


def test_the_report_prints_its_settings_and_they_enter_the_fingerprint(folder, page_of):
    model = sojourn.load(folder)
    choices = [{}, {"seed": 2}, {"draws": 0}, {"wtp": 5}, {"drop_invalid": True}]
    sections = [page_of(model, **options).section("fingerprint") for options in choices]
    assert "Draws 200Seed 2" in sections[1]
    assert len({section.split("again. Fingerprint ")[1][:64] for section in sections}) == len(choices)


def test_the_fingerprint_follows_what_was_loaded(folder):
    def digest(model, version="1"):
        return fingerprint(model.case, version, {}).digest

    model = sojourn.load(folder)
    digests = [digest(each) for each in (model, model.using("other"), model.using(set={"q": 0.2}))]
    digests.append(digest(model, "2"))
    (folder / "renamed.toml").write_bytes(MODEL.replace("\n", "\r\n").encode())
    assert digest(sojourn.load(folder / "renamed.toml")) == digests[0]
    (folder / "t.csv").write_text("year,risk\n0,0.5\n1,0.26\n")
    assert digest(model) == digests[0]
    digests.append(digest(sojourn.load(folder)))
    (folder / "model.toml").write_text(MODEL + "# a comment\n")
    digests.append(digest(sojourn.load(folder)))
    assert len(set(digests)) == 6
