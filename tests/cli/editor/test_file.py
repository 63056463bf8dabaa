import os
import webbrowser
from pathlib import Path
from queue import Queue

import pytest

import sojourn
from sojourn.cli.editor.file import ChangedElsewhere, ModelFile
from sojourn.cli.editor.server import Editor
from sojourn.models import FOLDER


@pytest.fixture
def file(tmp_path):
    (tmp_path / "model.toml").write_bytes(b"# old\n")
    return ModelFile(tmp_path / "model.toml")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b"a\nb\n", b"\xc3\xa9\nc\n"),
        (b"a\r\nb\r\n", b"\xc3\xa9\r\nc\r\n"),
        (b"\xef\xbb\xbfa\r\nb\r\n", b"\xef\xbb\xbf\xc3\xa9\r\nc\r\n"),
        (b"a\r\nb\nc\nd\n", b"\xc3\xa9\nc\n"),
        (b"", b"\xc3\xa9\nc\n"),
    ],
)
def test_saving_keeps_line_ends_and_the_mark(file, before, after):
    file.path.write_bytes(before)
    revision = file.save("é\nc\n", file.read().revision)
    assert file.path.read_bytes() == after
    assert (file.read().text, file.read().revision) == ("é\nc\n", revision)


def test_a_saved_text_is_not_taken_for_a_change_made_elsewhere(file):
    assert file.save("# me\u0301dio\n", file.read().revision) == file.read().revision


@pytest.mark.parametrize("change", [lambda path: path.write_text("# new\n"), Path.unlink])
def test_a_change_made_elsewhere_is_not_overwritten_until_it_has_been_seen(file, change):
    seen = file.read().revision
    change(file.path)
    theirs = file.read()
    with pytest.raises(ChangedElsewhere):
        file.save("# mine\n", seen)
    assert file.read() == theirs
    file.save("# mine\n", theirs.revision)
    assert file.path.read_text() == "# mine\n"


def test_a_save_that_fails_leaves_the_old_file(file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sojourn.UsageError, match="No space left"):
        file.save("# mine\n", file.read().revision)
    assert [path.read_text() for path in file.path.parent.iterdir()] == ["# old\n"]


def test_a_read_only_file_is_not_replaced(file, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # to root, no file is read-only
    with pytest.raises(sojourn.UsageError, match="read-only"):
        file.save("# mine\n", file.read().revision)
    assert file.path.read_text() == "# old\n"


def test_a_text_too_large_to_load_again_is_not_saved(file):
    with pytest.raises(sojourn.UsageError, match="larger than"):
        file.save("#" * 5_000_001, file.read().revision)


@pytest.fixture
def edit(cli, tmp_path, monkeypatch):
    """Runs `sojourn edit` up to the point at which it would serve, and gives the file that it would edit."""
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Editor, "serve", lambda self: served.append(self.file.path))
    return lambda *arguments: (cli("edit", *arguments), served.pop() if served else None)


@pytest.mark.parametrize("model", ["sick_sicker_age", FOLDER / "sick_sicker_age" / "model.toml"])
def test_a_library_model_opens_as_a_copy(edit, tmp_path, model):
    ran, path = edit(model, "--no-browser")
    assert path == tmp_path / "sick_sicker_age" / "model.toml" and "Copied" in ran.err
    assert sojourn.load(path).title == sojourn.load(FOLDER / "sick_sicker_age").title
    path.write_text("# changed")
    assert edit("sick_sicker_age", "--no-browser")[1] == path
    assert edit(FOLDER / "sick_sicker_age", "--no-browser")[0].status == 2
    assert path.read_text() == "# changed"


def test_a_model_that_is_not_there_is_not_made(edit, tmp_path):
    ran, path = edit("nothing.toml", "--no-browser")
    assert (ran.status, path) == (1, None) and "there is no model" in ran.err
    assert not list(tmp_path.iterdir())


def test_the_browser_is_sent_to_the_printed_address(edit, file, monkeypatch):
    opened = Queue()
    monkeypatch.setattr(webbrowser, "open", opened.put)
    assert edit(file.path)[0].out.strip() == opened.get(timeout=30)
