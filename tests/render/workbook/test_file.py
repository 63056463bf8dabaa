"""What is in the file: stored values, names, text, fixed cells, and refusals."""

import re
import zipfile

import openpyxl
import pytest
from spreadsheet import assert_gives

import sojourn
from sojourn.render.workbook import plan, trace, write
from sojourn.render.workbook.cells import UNIT, call
from sojourn.render.workbook.spelling import Names, spell

SHARED_FUNCTIONS = {
    *("ABS", "AND", "CHOOSE", "COS", "COUNTIF", "EXP", "IF", "INDEX", "INT", "ISERROR", "LN", "LOOKUP", "MATCH", "MAX"),
    *("MIN", "MOD", "NA", "NORMSDIST", "NOT", "OR", "ROUND", "ROWS", "SIN", "SQRT", "SUM", "SUMPRODUCT"),
}
MODEL = """format = 1
[model]
title = "=1+1"
cycles = "years"
[outcomes]
cost = { kind = "cost", label = "<script>" }
[parameters]
years = 12
wait = 3
spare = 5
price = { value = 100, label = '=HYPERLINK("x")', source = "<r><t>&</r>", unit = "@SUM(1)" }
[tables.t]
columns = ["=k", "v"]
keys = ["=k"]
rows = [["=2+2", 1]]
[states.a]
label = "+A1"
start = 1
per_year = { cost = "price * t.v('=2+2')" }
to = { b = "0.5 * (state_cycle >= wait)", stay = "rest" }
[states.b]
[strategies]
"it's/a:very*long?name\\\\that{0}goes on and on" = { label = "{=A1}" }
[scenarios.dear]
set = { price = 250 }
"""


def opened(model, folder, **options):
    return openpyxl.load_workbook(model.export(folder / "model.xlsx"), **options)


def cells(book, kind):
    return [
        cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == kind and cell.value
    ]


def input_row(book, name):
    return next(row for row in book["Inputs"].iter_rows() if row[2].value == name)


@pytest.mark.parametrize("name", ["sick_sicker_age", "sumatriptan"])
def test_a_viewer_that_does_not_calculate_shows_the_results(name, tmp_path):
    model = sojourn.load(name)
    book = opened(model, tmp_path, data_only=True)
    assert_gives([["" if x is None else x for x in row] for row in book["Results"].values], model.run())
    assert not cells(book, "e")


def test_formulas_are_short_and_use_only_functions_that_every_spreadsheet_has(tmp_path):
    with zipfile.ZipFile(sojourn.load("aas2008_cost").export(tmp_path / "model.xlsx")) as file:
        assert not [name for name in file.namelist() if "vba" in name.lower() or "external" in name.lower()]
        sheets = [file.read(name).decode() for name in file.namelist() if name.startswith("xl/worksheets/sheet")]
    formulas = [re.sub(r'"[^"]*"', "", x) for sheet in sheets for x in re.findall(r"<f>([^<]*)</f>", sheet)]
    assert {name for formula in formulas for name in re.findall(r"([\w.]+)\(", formula)} <= SHARED_FUNCTIONS
    assert max(len(re.sub("&..;", "<", formula)) for formula in formulas) <= 200


def test_text_stays_text(tmp_path):
    book = opened(sojourn.loads(MODEL), tmp_path)
    texts = {cell.value.strip() for cell in cells(book, "s")}
    assert {"=1+1", "<script>", '=HYPERLINK("x")', "<r><t>&</r>", "@SUM(1)", "+A1", "{=A1}", "=2+2", "=k"} <= texts
    assert not [cell for cell in cells(book, "f") if "HYPERLINK" in cell.value or cell.value in ("=1+1", "=2+2")]
    assert all(len(name) <= 31 and not set(name) & set("[]:*?/\\'") for name in book.sheetnames)


def test_an_input_has_its_label_and_source_and_says_if_it_is_not_live(tmp_path):
    book = opened(sojourn.loads(MODEL), tmp_path)
    price, years, spare = (input_row(book, name) for name in ("price", "years", "spare"))
    assert book.defined_names["price"].value == f"Inputs!$B${price[1].row}"
    assert (price[1].value, price[7].value) == (100, None)
    assert years[7].value == "Fixed: it decides the number of cycles."
    assert spare[7].value == "No result depends on this."
    assert len({row[1].fill.fgColor.rgb for row in (price, years, spare)}) == 3
    assert [str(rule.sqref) for rule in book["Inputs"].data_validations.dataValidation] == [years[1].coordinate]


def test_a_scenario_gives_its_own_cell_and_retires_the_one_it_replaces(tmp_path):
    model = sojourn.loads(MODEL).using("dear", {"wait": 5})
    book = opened(model, tmp_path, data_only=True)
    assert (input_row(book, "price_dear")[1].value, input_row(book, "wait_set")[1].value) == (250, 5)
    assert input_row(book, "price")[7].value == "No result depends on this."
    assert book["Totals"]["D5"].value == pytest.approx(model.run().results[0].outcomes["cost"])


def test_where_every_length_of_tunnel_is_too_much_its_input_is_fixed(tmp_path, monkeypatch):
    monkeypatch.setattr(write, "_ROOMY", 10)
    book = opened(sojourn.loads(MODEL), tmp_path)
    assert "length of a tunnel" in input_row(book, "wait")[7].value
    assert input_row(book, "price")[7].value is None


@pytest.mark.parametrize(("limit", "words"), [("COLUMNS", "columns on one sheet"), ("ROWS", "rows on one sheet")])
def test_a_model_beyond_a_sheet_is_refused(limit, words, tmp_path, monkeypatch):
    monkeypatch.setattr(plan, limit, 8)
    with pytest.raises(sojourn.ModelError, match=words):
        sojourn.loads(MODEL).export(tmp_path / "model.xlsx")


def test_a_model_of_too_many_cells_is_refused_and_nothing_is_written(cli, tmp_path):
    path = tmp_path / "model.toml"
    path.write_text(
        MODEL.replace("years = 12", "years = 4000").replace("0.5 * (state_cycle >= wait)", "1 / (2 + state_cycle)")
    )
    ran = cli("export", path, "-o", tmp_path / "model.xlsx")
    assert ran.status == 1 and "too large for a workbook" in ran.err and "model.toml:4" in ran.err
    assert list(tmp_path.iterdir()) == [path]


def test_formulas_that_disagree_with_the_kernel_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("sojourn.render.workbook.moves.times", lambda a, b: call("*", call("*", a, b), 1.001))
    with pytest.raises(sojourn.ModelError, match="formulas would give"):
        sojourn.loads(MODEL).export(tmp_path / "model.xlsx")


def test_the_command_writes_the_same_file_each_time_and_only_xlsx(cli, tmp_path):
    statuses = [cli("export", "sumatriptan", "-o", tmp_path / name).status for name in ("a.xlsx", "b.xlsx", "c.xls")]
    assert statuses == [0, 0, 2]
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()


def test_names_are_not_addresses_and_differ_by_more_than_case():
    names = Names()
    wishes = ["p1", "hr2", "R", "c", "rc", "R1C1", "true", "cost", "Cost", "p[I, a]", "2x", "_xlfn"]
    made = ["_p1", "_hr2", "_R", "_c", "_rc", "_R1C1", "_true", "cost", "Cost_2", "p_I_a", "_2x", "__xlfn"]
    assert [names.for_cell(wish) for wish in wishes] == made


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (call("neg", call("^", 2.0, 2.0)), "-(2^2)"),
        (call("^", -2.0, 2.0), "(-2)^2"),
        (call("^", 2.0, call("^", 3.0, 2.0)), "2^(3^2)"),
        (call("-", 1.0, call("-", 2.0, 3.0)), "1-(2-3)"),
        (call("/", 1.0, UNIT / 3), "1/(1/3)"),
        (call("*", 2.0, call("neg", 3.0)), "2*(-3)"),
    ],
)
def test_brackets_leave_nothing_to_a_spreadsheets_own_precedence(formula, text):
    assert spell(formula, str) == text


def test_about_lists_every_option_and_only_the_sheets_that_there_are(tmp_path):
    options = '[sets]\nsex = ["f", "m"]\n[subgroups."by[sex]"]\nlabel = "Adults {sex}"\n'
    options += '[subgroups.more]\nlabel = "Adults m"\nset = { wait = 4 }\n'
    book = opened(sojourn.loads(MODEL + options), tmp_path)
    rows = list(book["About"].values)
    assert [sets for name, sets in rows if name == "Adults m"] == ["sex = m", "wait = 4"]
    assert "Definitions" not in [*book.sheetnames, *(name for name, _ in rows)]


def test_formulas_that_lose_people_are_refused_though_no_total_shows_it(tmp_path, monkeypatch):
    close = trace.Trace._close

    def leaking(self, crowd, first, staying, entering, inflow):
        close(self, crowd, first, staying, call("*", entering, 0.5), inflow)

    monkeypatch.setattr(trace.Trace, "_close", leaking)
    with pytest.raises(sojourn.ModelError, match="people gained or lost"):
        sojourn.loads(MODEL.replace("[states.b]", "[states.b]\ndead = true")).export(tmp_path / "model.xlsx")


def test_a_missing_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    monkeypatch.setattr(write, "workbook", lambda *_: pytest.fail("the workbook was made"))
    with pytest.raises(sojourn.UsageError, match="there is no folder"):
        sojourn.loads(MODEL).export(tmp_path / "missing" / "model.xlsx")


def test_no_column_is_too_narrow_for_its_numbers(tmp_path):
    counts = "".join(f'n{i} = {{ kind = "count" }}\n' for i in range(16))
    rewards = "".join(f"n{i} = 2e12, " for i in range(16))
    text = MODEL.replace("[outcomes]\n", f"[outcomes]\n{counts}").replace("per_year = { ", f"per_year = {{ {rewards}")
    large = [cell for cell in cells(opened(sojourn.loads(text), tmp_path, data_only=True), "n") if cell.value > 1e12]
    assert {"Results", "Totals"} < {cell.parent.title for cell in large}
    for cell in large:
        (width,) = [x.width for x in cell.parent.column_dimensions.values() if x.min <= cell.column <= x.max]
        assert width > len(f"{cell.value:,.2f}"), cell
