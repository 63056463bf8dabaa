import pytest
from support import errors_of

import sojourn
from sojourn.dsl.diagnostics import suggest

MODEL = """format = 1
[model]
title = "Dépistage – 5 €"
cycles = 2
correction = "end"
[parameters]
p = 0.25
[states.well]
start = 1
to = { dead = "2 * p", stay = "rest" }
[states.dead]
dead = true
"""
PASTED = MODEL.replace('"2 * p"', "“=IF(p ≤ 1, 2 × p, 1 − p)”").replace(" = 0.25", "\u00a0=\u00a00.25")


def summary(model):
    return model.title, model.run().results[0].outcomes["life_years"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_model_as_notepad_saves_it(tmp_path, encoding, line_end):
    (tmp_path / "model.toml").write_bytes(MODEL.replace("\n", line_end).encode(encoding))
    assert summary(sojourn.load(tmp_path)) == ("Dépistage – 5 €", 0.5 + 0.25)


def test_pasted_text_means_the_same_in_a_file_and_in_the_editor(tmp_path):
    (tmp_path / "model.toml").write_text(PASTED, encoding="utf-16")
    typed = sojourn.loads("\ufeff" + PASTED.replace("\n", "\r\n"))
    assert summary(sojourn.load(tmp_path)) == summary(typed) == ("Dépistage – 5 €", 0.75)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (MODEL.replace("Dépistage", "Скрининг").encode("cp1251"), "save it again as UTF-8"),
        (MODEL.replace("Dépistage", "シサ").encode("cp932", "ignore"), "save it again as UTF-8"),
        (MODEL.encode() + b"# \xe9", "save it again as UTF-8"),
        (b"PK\x03\x04...", "save it as plain text"),
        (b"{\\rtf1 format = 1}", "save it as plain text"),
        (b"", "format = 1"),
    ],
    ids=["Cyrillic code page", "Japanese code page", "stray byte", "Word", "RTF", "empty"],
)
def test_a_file_that_cannot_be_read_safely(tmp_path, cli, content, words):
    (tmp_path / "model.toml").write_bytes(content)
    ran = cli("run", tmp_path)
    assert ran.status == 1
    assert words in ran.err


@pytest.mark.parametrize(
    ("old", "new", "at", "help"),
    [
        ('"rest"', '"C"', "C", '"rest"'),
        ('"rest"', '"#"', "#", '"rest"'),
        ("p = 0.25", "p = { value = 0.25, range = [0,2, 0,3] }", "[0,2, 0,3]", "point for decimals"),
        ("p = 0.25", "p = 0.25\nq = [0,5, 1,5]", "0,5", "write 0.5"),
        ("p = 0.25", "p = nan", "nan", "write a number"),
        ("p = 0.25", "p = 2020-01-04", "2020-01-04", "write a number"),
        ("format = 1", 'format = "1"', "1", "`format = 1`"),
        ("dead = true", 'dead = "yes"', "yes", "true or false"),
        ("dead = true", "dead = true\nlable = 'x'", "lable", "did you mean `label`?"),
    ],
)
def test_wrong_values_say_what_to_type(old, new, at, help):
    error = errors_of(MODEL.replace(old, new))[0]
    assert error.span.text == at
    assert help in error.help


def test_an_error_quotes_the_line_as_it_was_typed():
    (error,) = errors_of(MODEL.replace('"2 * p"', "“2 × pp”"))
    assert str(error).split("\n")[1:5] == [
        "  --> model.toml:10:20",
        "   |",
        '10 | to = { dead = “2 × pp”, stay = "rest" }',
        "   |                    ^^",
    ]


def test_a_message_cannot_drive_the_terminal():
    (error,) = errors_of(MODEL + '"\\u001b[2J\\u202e" = 1')
    assert not {"\x1b", "\u202e"} & set(str(error))


@pytest.mark.parametrize("slip", ["cots_1234_total", "cost_1234_totl"])
def test_a_slip_is_found_among_thousands_of_names(slip):
    assert suggest(slip, [f"cost_{i}_total" for i in range(5000)]) == "did you mean `cost_1234_total`?"
