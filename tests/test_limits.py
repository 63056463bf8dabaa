"""What passes a limit is refused. A test here that hangs has found a limit that no longer works."""

import os
import re

import pytest
from reading import bare_workbook, saved, table_error, with_table
from support import ROOT, errors_of, totals_of

import sojourn
from sojourn.dsl import effort, limits


def model(more="", cycles=3, reward="1", risk="0.1"):
    return (
        f'format = 1\n[model]\ncycles = {cycles}\ncorrection = "start"\n[outcomes.cost]\nkind = "cost"\n'
        f'[states.well]\nstart = 1\nper_cycle.cost = "{reward}"\nto = {{ dead = "{risk}", stay = "rest" }}\n'
        f"[states.dead]\ndead = true\n{more}\n"
    )


def sets(**sizes):
    return "[sets]\n" + "".join(f"{name} = {[f'{name}{i}' for i in range(size)]}\n" for name, size in sizes.items())


def chain(length, link, first="0.1 + cycle / 1000"):
    return f'[define]\nx0 = "{first}"\n' + "".join(
        f'x{i + 1} = "{link.replace("X", f"x{i}")}"\n' for i in range(length)
    )


TUNNEL = '[states."x[s]"]\nto = { dead = "0.1 / (1 + min(state_cycle, 4000))", stay = "rest" }\n'
REFUSED = {
    "file size": (lambda: model("#" * limits.MODEL_BYTES), "larger than"),
    "brackets in TOML": (lambda: model("x = " + "[" * 100_000), "nested"),
    "dotted keys": (lambda: model("a." * 100_000 + "a = 1"), "nested"),
    "brackets in an expression": (lambda: model(reward="(" * 101 + "1" + ")" * 101), "nested"),
    "signs": (lambda: model(reward="-" * 600 + "1"), "too long"),
    "a long expression": (lambda: model(reward="1+" * 10_000 + "1"), "longer than"),
    "a long name": (lambda: model('[states."x[next(' + " " * 100_000 + ']"]'), "longer than"),
    "a long number": (lambda: model("[parameters]\np = " + "9" * 100_000), "too long"),
    "a long hexadecimal": (lambda: model("[parameters]\np = 0x" + "f" * 100_000), "too long"),
    "an exponent": (lambda: model(reward="1e999999999"), "too large"),
    "an exponent in TOML": (lambda: model("[parameters]\np = 1e" + "9" * 30), "too large"),
    "comparisons that double": (lambda: model(reward="(0 < " * 60 + "1" + " < 2)" * 60), "chain"),
    "a deep chain": (lambda: model(chain(1100, "X + cycle"), reward="x1100"), "nested"),
    "states": (lambda: model(sets(a=150, b=150) + '[states."x[a, b]"]'), "20,000 states"),
    "families": (lambda: model(sets(a=99, b=99, c=99, d=99) + '[states."x[a, b, c, d]"]'), "expand"),
    "outcomes": (lambda: model(sets(a=1001) + '[outcomes."o[a]"]\nkind = "count"'), "1,000 outcomes"),
    "variants": (lambda: model(sets(a=80) + '[strategies."x[a]"]\n[scenarios."y[a]"]'), "combinations"),
    "cycles": (lambda: model(cycles=10**9), "100,000 cycles"),
    "a clock": (lambda: model(cycles=6000, risk="0.1 / (1 + state_cycle)"), "positions"),
    "cycles x states": (lambda: model(sets(s=600) + '[states."x[s]"]', cycles=100_000), "cycles x (states"),
    "cycles x clocks": (lambda: model(sets(s=10) + TUNNEL, cycles=100_000), "cycles x clock positions"),
    "states x variants": (lambda: model(sets(s=600, t=600) + TUNNEL + '[strategies."y[t]"]'), "steps"),
}


@pytest.mark.parametrize("what", REFUSED)
def test_a_model_past_a_limit_is_refused(what):
    text, words = REFUSED[what]
    (error,) = errors_of(text())
    assert error.code == "E106"
    assert words in error.message


LONG = " + ".join(["cycle"] * 200)
METERED = {
    "nested sums": model(sets(s=40), reward="sum(" * 8 + "1" + " for x in s)" * 8),
    "a long term in sums": model(sets(s=300), reward=f"sum(sum({LONG} for x in s) for y in s)"),
    "a long family": model(sets(s=40, t=40) + f'[define]\n"x[s, t]" = "{LONG}"'),
    "a long label": model(sets(s=40, t=40) + f'[define]\n"x[s, t]" = {{ value = 1, label = "{{s}}{"x" * 100_000}" }}'),
    "steps x states": model(sets(s=300) + '[states."x[s]"]\n[steps."y[s]"]\nfrom.alive = {}'),
    "terms x cycles": model(cycles=100_000, risk=f"sum(1e-5 / (cycle + x + 1) for x in {list(range(500))})"),
}


@pytest.mark.parametrize("what", METERED)
def test_small_things_that_multiply_run_out_of_steps(monkeypatch, what):
    monkeypatch.setattr(limits, "READING_STEPS", 30_000)
    monkeypatch.setattr(limits, "CHECKING_STEPS", 30_000)
    assert "more than 30,000 steps" in errors_of(METERED[what])[0].message


def test_memory_counts_only_while_it_is_held(monkeypatch):
    text = model(cycles=90_000, risk="0.1 / (1 + cycle)")
    monkeypatch.setattr(limits, "HELD", 1_000_000)
    sojourn.loads(text)
    assert "numbers in memory" in errors_of(METERED["terms x cycles"])[0].message


def test_the_meter_is_off_once_a_model_is_read():
    sojourn.loads(model())
    assert effort.spend(10 * limits.CHECKING_STEPS) is None


def test_definitions_that_double_at_each_level_are_shared():
    assert totals_of(model(chain(200, "(X + X) / 2", "cycle"), reward="x200", risk="0"))["cost"] == 0 + 1 + 2


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (model(reward="9^9^9^9"), "E204"),
        (model(chain(200, "X^64", "9"), reward="x200"), "E204"),
        (model(chain(100, "[X, X]", "[1]"), reward="1 in x100"), "E114"),
        (model('[sets]\ns0 = ["m"]\n' + "".join(f's{i + 1} = ["s{i}", "s{i}"]\n' for i in range(80))), "E113"),
        (
            model(
                "".join(f'[outcomes.{k}{i + 1}]\nsum = ["a{i}", "b{i}"]\n' for i in range(60) for k in "ab")
                .replace("a0", "cost")
                .replace("b0", "life_years")
            ),
            "E116",
        ),
        (model("x = " + '"\\' * 50_000), "E101"),
        (model("x = " + "“" * 50_000), "E101"),
        (model("x" + " " * 200_000 + "y"), "E101"),
        (model().replace("[model]", f'[model]\ncycle_length = "{" " * 200_000}x"'), "E116"),
    ],
    ids=["powers", "chained powers", "lists", "sets", "totals", "escapes", "curly quotes", "spaces", "cycle length"],
)
def test_what_would_explode_or_backtrack_gets_an_ordinary_error(text, code):
    assert errors_of(text)[0].code == code


def test_checking_stops_at_a_hundred_errors():
    errors = errors_of(model("[parameters]\n" + "".join(f'name_{i} = "nmae_{i}"\n' for i in range(2000))))
    assert [error.code for error in errors] == ["E110"] * 100 + ["E106"]
    assert errors[7].help.startswith("did you mean `name_")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_or_a_device_is_never_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    for name in ("pipe.csv", os.devnull):
        assert "a device or a pipe" in table_error(f'file = "{name}"', folder=tmp_path).message


def test_a_huge_file_is_never_read(tmp_path):
    with (tmp_path / "t.csv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    assert "larger than 50,000,000 bytes" in table_error('file = "t.csv"', folder=tmp_path).message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: "\n" * 1_000_001, "cells"),
        (lambda: "age,q\n1,2\n" + "," * 1_000_000, "cells"),
        (lambda: "age,q\n1,2" + ",1" * 20_000, "columns"),
        (lambda: 'age,q\n1,"' + "a" * 200_000, "too long"),
        (lambda: bare_workbook(" " * limits.TABLE_BYTES), "bytes"),
        (lambda: bare_workbook("<w>" + '<row><c r="XFD1"><v>1</v></c></row>' * 100 + "</w>"), "cells"),
        (
            lambda: bare_workbook(
                "<w>" + '<row><c t="s"><v>0</v></c></row>' * 100 + "</w>", f"<s><si><t>{'a' * 10**6}</t></si></s>"
            ),
            "bytes",
        ),
    ],
    ids=["lines", "commas", "columns", "a cell", "a workbook that inflates", "far cells", "one long string reused"],
)
def test_a_table_past_a_limit_is_refused(tmp_path, content, words):
    error = table_error(saved(tmp_path, content()), folder=tmp_path)
    assert error.code == "E106"
    assert words in error.message


def test_the_tables_of_a_model_share_their_limits(tmp_path):
    entry = saved(tmp_path, "age,q\n1,2\n" + "\n" * 400_000, 'range = "1:2"')
    (error,) = errors_of(with_table(entry + "".join(f"\n[tables.t{i}]\n{entry}" for i in range(9))), tmp_path)
    assert "more than 1,000,000 cells" in error.message


def test_the_manual_states_every_limit():
    stated = re.findall(r"\| ([0-9,]+) ", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8"))
    assert sorted(stated) == sorted(f"{value:,}" for name, value in vars(limits).items() if name.isupper())
