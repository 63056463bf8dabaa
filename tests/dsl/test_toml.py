import tomllib
from decimal import Decimal

import pytest
from support import ROOT

from sojourn import ModelError
from sojourn.dsl.located import Scalar, Text
from sojourn.dsl.source import Source
from sojourn.dsl.toml import parse_toml


def parse(text):
    return parse_toml(Source("m.toml", text))


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.value if isinstance(value, Scalar) else value


@pytest.mark.parametrize(
    ("text", "path", "line", "column", "written"),
    [
        ("a = 1_000 # x", ["a"], 1, 5, "1_000"),
        ("# a = 2\n\n  a.'b.c' . d=-1e3", ["a", "b.c", "d"], 3, 15, "-1e3"),
        ('[s."x[y]"]\r\nto = { a = "p # q", b = [1, [true]] }', ["s", "x[y]", "to", "a"], 2, 13, "p # q"),
        ("to = { b = [1, [true]] }", ["to", "b", 1, 0], 1, 17, "true"),
        ("to = {\n  a = 1, # ] }\n  b = 2,\n}", ["to", "b"], 3, 7, "2"),
        ("[[c]]\nv = 1\n[[c]]\nv = 2\n[c.d]\nw = 3", ["c", 1, "d", "w"], 6, 5, "3"),
        ('a = """\nx "y"\n"""', ["a"], 2, 1, 'x "y"\n'),
        ("a = '''x''''\nb = ''", ["a"], 1, 8, "x'"),
        ("\ufeff'é😀' = [ 'x' ]", ["é😀", 0], 1, 11, "x"),
        ("a\u00a0=\u00a0“x”", ["a"], 1, 6, "x"),
    ],
)
def test_values_know_where_they_are(text, path, line, column, written):
    value = parse(text)
    for step in path:
        value = value[step]
    assert (value.span.line, value.span.column, value.span.text) == (line, column, written)


@pytest.mark.parametrize("written", [r'"\u00e9 + \"a\" + oops"', '"""\na + \\\n    oops"""', r"'a\b + oops'"])
def test_a_part_of_a_string_is_found_behind_escapes(written):
    text = parse(f"k = {written}")["k"]
    assert isinstance(text, Text)
    assert text.part(text.index("oops"), len(text)).text == "oops"


@pytest.mark.parametrize("path", sorted(ROOT.glob("models/*/model.toml")), ids=lambda path: path.parent.name)
def test_library_models_read_as_tomli_reads_them(path):
    import tomli

    text = path.read_text(encoding="utf-8")
    assert plain(parse(text)) == tomli.loads(text, parse_float=Decimal)


@pytest.mark.parametrize(
    ("pasted", "meant"),
    [
        ("a = “1 − p”", 'a = "1 − p"'),
        ("a = { b = „x“, c = ‘y’ }", 'a = { b = "x", c = "y" }'),
        ('a = "x”\nb = “y"', 'a = "x"\nb = "y"'),
        ("[s.“x[y]”]\na = −0.5", '[s."x[y]"]\na = -0.5'),
        ("a\u00a0=\u202f1\u200b\n\x1a", "a = 1"),
        ('a = "the “best” one\u00a0– it’s −1" # “', 'a = "the “best” one\u00a0– it’s −1"'),
        ("a = 'e\u0301'\rb = 1", "a = 'é'\nb = 1"),
    ],
)
def test_typography_outside_strings_is_understood(pasted, meant):
    assert plain(parse(pasted)) == tomllib.loads(meant, parse_float=Decimal)


@pytest.mark.parametrize(
    ("text", "at", "help"),
    [
        ("p = 0,5", "0,5", "write 0.5"),
        ("p = 1,234", "1,234", "1234 or 1.234"),
        ("p = { value = 0,5, unit = 'x' }", "0,5", "write 0.5"),
        ("p = [0,05]", "0,05", "write 0.05"),
        ("p = 50%", "50%", 'write p = "50%"'),
        ("p = { range = [10%, 20%] }", "[10%, 20%]", 'write range = ["10%", "20%"]'),
        ("p = 1 - q # why", "1 - q", 'write p = "1 - q"'),
        ("p = =IF(q>1,2,3)", "=IF(q>1,2,3)", 'write p = "IF(q>1,2,3)"'),
        ("p = { value = 1, dist = beta(a=1, b=2) }", "beta(a=1, b=2)", 'write dist = "beta(a=1, b=2)"'),
        ("p = .5", ".5", "write p = 0.5"),
        ("p = $1,200", "$1,200", "write p = 1200"),
        ("p = 12 000", "12 000", "write p = 12000"),
        ("dead = TRUE", "TRUE", "write dead = true"),
        ("to = { a = 0.1, stay = # }\nb = 1", "#", 'write stay = "rest"'),
        ("stay = #", "#", 'write stay = "rest"'),
        ("to = { a = 0.1, stay = C }", "C", 'write stay = "rest"'),
        ("to = { stay = rest }", "rest", 'write stay = "rest"'),
        ("p =", "p", "write one"),
        ("p\t0.5", "p\t0.5", "write p = 0.5"),
        ("p: 0.5", "p: 0.5", "write p = 0.5"),
        ("p = [1 2 3]", "[1 2 3]", "write p = [1, 2, 3]"),
        ("p = { a = 1; b = 2 }", ";", "commas"),
        ("p = { a = 1 b = 2 }", "b =", "comma"),
        ("p = { a = 1\nq = 2", "q", "close it with }"),
        ("[states.x[stage]]", "[states.x[stage]]", 'write [states."x[stage]"]'),
        ("[states.No treatment]", "[states.No treatment]", "write [states.No_treatment]"),
        ("[states.x", "[states.x", "write [states.x]"),
        ("to = { x[next(stage)] = 1 }", "x[next(stage)]", 'write "x[next(stage)]" ='),
        ("custo_médio = 3", "custo_médio", 'write "custo_médio" ='),
        ('file = "C:\\Users\\me\\life.csv"', "C:\\Users\\me\\life.csv", '"C:/Users/me/life.csv"'),
        ('p = "abc', '"abc', "close it"),
        ('p = "stage == "IV""', 'IV""', "single ones"),
        ("```toml\np = 1", "```toml", "delete it"),
        ("// note", "// note", "comment with #"),
    ],
)
def test_errors_say_what_to_type(text, at, help):
    with pytest.raises(ModelError) as caught:
        parse(f"first = 1\n{text}\n")
    (error,) = caught.value.diagnostics
    assert (error.code, error.span.text) == ("E101", at)
    assert help in error.help


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a = 1\nb = 2\na = { b = 3 }", 3, "`a` is written twice; the first is on line 1"),
        ("[s.x]\n[s.y]\n[s.x]", 3, "`[s.x]` is written twice; the first is on line 1"),
        ("to = { a = 1, b = 2, a = 3 }", 1, "`a` is written twice"),
    ],
)
def test_a_key_written_twice(text, line, message):
    with pytest.raises(ModelError) as caught:
        parse(text)
    assert [(error.line, error.message) for error in caught.value.diagnostics] == [(line, message)]
