"""Every code has one text, whose examples do what it says, and a tiny wrong model beside its exact message."""

import os
import re

import pytest
from support import ROOT

import sojourn
from sojourn.compiler.catalogue import catalogue, manual

WRONG = ROOT / "tests" / "wrong"


def findings(path):
    """What `check` says, or for E210 what a probabilistic analysis does."""
    found = sojourn.check(path).diagnostics
    if path.name.startswith("E210") and found:
        with pytest.raises(sojourn.ModelError) as caught:
            sojourn.load(path).psa(draws=200, seed=1)
        return caught.value.diagnostics
    return found


def test_the_codes_in_the_source_are_those_of_the_catalogue():
    folders = ("api", "cli", "render", "analysis", "compiler", "dsl")
    source = "".join(path.read_text(encoding="utf-8") for folder in folders for path in (ROOT / folder).rglob("*.py"))
    assert set(re.findall(r'"([EW][0-9]{3})"', source)) == set(catalogue())
    assert {path.stem[:4] for path in WRONG.glob("*.toml")} == set(catalogue())


@pytest.mark.parametrize("code", catalogue())
def test_the_wrong_example_gets_its_code_and_the_right_one_is_clean(code, tmp_path):
    entry, path = sojourn.explain(code), tmp_path / f"{code}.toml"
    for name, text in entry.files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    path.write_text(entry.wrong, encoding="utf-8")
    assert {found.code for found in findings(path)} == {code}
    path.write_text(entry.right, encoding="utf-8")
    assert findings(path) == []
    assert sojourn.load(path).run().results


@pytest.mark.parametrize("path", sorted(WRONG.glob("*.toml")), ids=lambda path: path.stem)
def test_a_wrong_model_gets_exactly_its_message(path, monkeypatch):
    """SOJOURN_REWRITE=1 writes the messages afresh. Read the difference before keeping it."""
    monkeypatch.chdir(WRONG)
    found = findings(path.relative_to(WRONG))
    message = "\n\n".join(map(str, found)) + "\n"
    if os.environ.get("SOJOURN_REWRITE"):
        path.with_suffix(".txt").write_text(message, encoding="utf-8")
    assert path.stem[:4] in {each.code for each in found}
    assert message == path.with_suffix(".txt").read_text(encoding="utf-8")


def test_the_manual_is_current():
    written = (ROOT / "docs" / "errors.md").read_text(encoding="utf-8")
    assert written == manual(), "run: sojourn explain --format markdown > docs/errors.md"
