"""Whatever is in a file, the outcome is a result or a diagnostic. SOJOURN_FUZZ=2000 makes a longer run."""

import io
import json
import os
import re
import zipfile
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from reading import saved, with_table, workbook

import sojourn
from sojourn.dsl.source import Source
from sojourn.dsl.toml import parse_toml

fuzz = settings(
    max_examples=int(os.environ.get("SOJOURN_FUZZ", "30")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

MODEL = """format = 1
[model]
cycles = 3
cycle_length = "6 months"
start_age = 50
[outcomes]
cost = { kind = "cost", discount = "3%" }
qaly = { kind = "utility" }
both = { sum = ["cost"] }
[sets]
stage = ["I", "II"]
[parameters]
p = { value = 0.1, range = [0, 0.2], dist = "beta(sd=0.01)" }
rounds = [50, 51]
"c[stage]" = { I = 10, II = 20 }
[tables.t]
columns = ["age", "q"]
rows = [["<51", 0.01], ["51+", "2%"]]
keys = ["age"]
corrections = [{ row = { age = "51+" }, column = "q", value = 0.03, reason = "misprint" }]
[define]
x = "p / 2"
[states.well]
start = 1
per_year = { qaly = 1, cost = "x" }
to = { "sick[stage]" = "x", stay = "rest" }
[states."sick[stage]"]
per_cycle = { cost = "c[stage] * state_cycle" }
to = { dead = { p = "t.q(age)", once = { cost = 5 } }, stay = "rest" }
[states.dead]
dead = true
[events.test]
to = { "sick[I]" = "p", back = "rest" }
[steps.screen]
when = "age in rounds"
from.well = { test = 0.5, stay = "rest" }
[strategies]
a = {}
b = { set = { p = 0.2 } }
[subgroups]
m = { weight = 0.5 }
f = { weight = "rest" }
[scenarios.s]
set = { x = 0 }
"""
PIECES = [*"\"'[]{}=,.#\\\n \t%;“”‘−\u00a0\x00\ud800é0-9", '"""', "'''", "[[", "]]", "\\u", "1e999", "nan", "true"]
VALUES = [
    "0",
    "-1",
    "0.5",
    "1e300",
    "true",
    '""',
    '"rest"',
    "[]",
    "[[]]",
    "{}",
    "[0, 1]",
    '["I"]',
    "{ value = 1 }",
    "12:00:00",
]
ATOMS = [
    "0",
    "1",
    "0.5",
    "1e300",
    "5%",
    "p",
    "x",
    "rounds",
    "age",
    "cycle",
    "state_time",
    "stage",
    "I",
    "'I'",
    "t",
    "t.q",
]
FORMS = [f"({{}} {op} {{}})" for op in ("+", "-", "*", "/", "^", "<", "==", "and", "or", "in")]
FORMS += [f"{name}({{}}, {{}})" for name in ("min", "mod", "rate_to_prob", "apply_or", "rescale_prob", "AND")]
FORMS += ["-{}", "not {}", "log({})", "t.q({})", "c[{}]", "t[{}, {}]", "[{}, {}]", "if({}, {}, 0)", "every({}, to={})"]
FORMS += ["sum({} for r in {})", "next({})"]
expressions = st.recursive(
    st.sampled_from(ATOMS), lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=5
)


@st.composite
def damaged(draw, text, pieces):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.sampled_from(range(len(text) + 1)))
        text = text[:at] + draw(st.sampled_from(["", *pieces])) + text[at + draw(st.sampled_from([0, 0, 1, 2, 9])) :]
    return text


@st.composite
def with_other_values(draw):
    text = MODEL
    for _ in range(draw(st.integers(1, 2))):
        places = [found.span(1) for found in re.finditer(r'= ("[^"]*"|[0-9.]+|true|\[[^\[\]]*\]|\{[^{}]*\})', text)]
        start, end = draw(st.sampled_from(places[1:]))
        text = text[:start] + draw(st.sampled_from(VALUES) | expressions.map(json.dumps)) + text[end:]
    return text


def outcome(text, folder="."):
    """Only `ModelError` may come out, and it must be fit to show."""
    try:
        json.dumps(sojourn.loads(text, folder).run().to_dict(), allow_nan=False)
    except sojourn.ModelError as error:
        assert str(error).encode()
        assert all(found.line >= 1 and json.dumps(found.to_dict()) for found in error.diagnostics)
        return 1
    return 0


def test_the_model_that_is_damaged_is_valid():
    assert outcome(MODEL) == 0


@fuzz
@given(damaged(MODEL, PIECES))
def test_damaged_models(text):
    outcome(text)


@fuzz
@given(with_other_values())
def test_models_with_other_values(text):
    outcome(text)


@settings(fuzz, max_examples=5 * fuzz.max_examples)
@given(st.lists(st.sampled_from([*PIECES, "a", "a = ", "b = ", "1", '"x"', "[a]"]), max_size=12).map("".join))
def test_scraps_of_toml(text):
    try:
        parse_toml(Source("m.toml", text))
    except sojourn.ModelError as error:
        assert all(found.help for found in error.diagnostics)


@settings(fuzz, max_examples=fuzz.max_examples // 3)
@given(damaged(MODEL, PIECES) | with_other_values(), st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_the_command_line(tmp_path, cli, text, encoding):
    (tmp_path / "model.toml").write_bytes(text.encode(encoding, "replace"))
    ran, checked = cli("run", tmp_path), cli("check", tmp_path, "--format", "json")
    assert (ran.status, "error[" in ran.err) in ((0, False), (1, True))
    assert json.loads(checked.out)["ok"] == (checked.status == 0)


TABLE = 'Title\n,Males,\nage,qx,cost\n<1,0.1,"1,200.5"\n1-4,2%,$3\n5+,0.3,4\n\nSource: a registry\n'
CELLS = [
    "",
    "age",
    "qx",
    "0",
    "1",
    "0,5",
    "1.234",
    "1-4",
    "4-1",
    "<1",
    ">1",
    "1+",
    "n/a",
    "x",
    "Note: a b",
    '"',
    "#N/A",
]
OPTIONS = ["", 'range = "B2:C4"', "header_rows = 2", 'columns = ["age", "qx"]', 'decimal = ","', 'delimiter = " "']
OPTIONS += ["where = { qx = 1 }", "names = { qx = 2 }", 'match = "linear"', 'outside = "nearest"', 'encoding = "gbk"']
grids = st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6)
delimited = st.builds(lambda rows, mark: "\n".join(map(mark.join, rows)), grids, st.sampled_from(",;\t "))
options = st.lists(st.sampled_from([*OPTIONS, 'keys = ["age"]']), unique=True, max_size=3).map("\n".join)


@settings(fuzz, max_examples=3 * fuzz.max_examples)
@given(damaged(TABLE, PIECES) | delimited | st.binary(max_size=40), options)
def test_table_files(tmp_path, content, keys):
    content = content if isinstance(content, bytes) else content.encode("utf-8", "replace")
    outcome(
        with_table(saved(tmp_path, content, keys), "t.qx(1)" if "keys" in keys else "sum(r.qx for r in t)"), tmp_path
    )


@fuzz
@given(st.data())
def test_damaged_workbooks(tmp_path, data):
    book, file = zipfile.ZipFile(io.BytesIO(workbook(A=[["age", "qx"], [1, 0.5], ["2+", "=1"]]))), io.BytesIO()
    victim = data.draw(st.sampled_from([name for name in book.namelist() if name.startswith("xl/")]))
    with zipfile.ZipFile(file, "w") as copy:
        for name in book.namelist():
            xml = book.read(name).decode()
            copy.writestr(name, data.draw(damaged(xml, [*'<>/"-9x', "1e999"])) if name == victim else xml)
    content = bytearray(file.getvalue())
    content[data.draw(st.sampled_from(range(len(content))))] ^= data.draw(st.sampled_from([0, 0, 255]))
    outcome(with_table(saved(tmp_path, bytes(content)), "t.qx(1)"), tmp_path)


@settings(fuzz, max_examples=3 * fuzz.max_examples)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=4),
    st.integers(0, 4),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "\u00a0"), (",", ".")]),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "Costs, 2019\n\n"]),
    st.sampled_from(["", "\nSource: a survey, 2019\n"]),
)
def test_a_table_gives_its_own_numbers_or_asks_for_the_decimal_mark(
    tmp_path, units, places, marks, delimiter, title, note
):
    numbers = [Fraction(unit, 10**places) for unit in units]
    spelt = [f"{float(n):,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1]}) for n in numbers]
    rows = "".join(f'{age}{delimiter}"{text}"\n' for age, text in enumerate(spelt))
    entry = saved(tmp_path, f"{title}age{delimiter}c\n{rows}{note}")
    # With nothing else to go by, 1.234 between commas or tabs is a decimal, as documented.
    undetectable = marks == (",", ".") and not places and delimiter != ";"
    for key in (f'decimal = "{marks[0]}"', "")[: 2 - undetectable]:
        cells = [row[1] for row in sojourn.loads(with_table(f"{entry}\n{key}"), tmp_path).graph.tables["t"].data.rows]
        for cell, number in zip(cells, numbers, strict=True):
            assert cell.number == number or (not key and cell.number is None and "decimal" in cell.doubt)
