import pytest
from reading import looked_up, saved, table_error, with_table

import sojourn

YEARS = "year,sex,age,qx\n2014,male,50,0.1\n2015,male,50,0.2\n2015,male,51,0.3\n2015,female,50,0.4\n"
KEYS = 'keys = ["age"]\nwhere = { Year = 2015, sex = "male" }\n'


def correction(row="age = 51", column="qx", value="0.03", reason="misprint"):
    return f'[[tables.t.corrections]]\nrow = {{ {row} }}\ncolumn = "{column}"\nvalue = {value}\nreason = "{reason}"\n'


def test_where_keeps_the_rows_that_match_in_every_column(tmp_path):
    entry = saved(tmp_path, YEARS.replace("2015,male,51", "2015.0,male,51") + "2014,male,51,n/a\n", KEYS)
    assert looked_up(entry, "t.qx(50)", "t.qx(51)", "sum(1 for row in t)", folder=tmp_path) == [0.2, 0.3, 2]


@pytest.mark.parametrize("slip", ["2015,Male,51", "2015*,male,51", ",male,51", "2015,,51"])
def test_where_does_not_drop_a_row_for_a_slip_or_a_merged_cell(tmp_path, slip):
    error = table_error(saved(tmp_path, YEARS.replace("2015,male,51", slip), KEYS), folder=tmp_path)
    assert (error.code, error.file, error.line) == ("E121", "t.dat", 4)


def test_where_that_keeps_nothing_suggests_a_value(tmp_path):
    error = table_error(saved(tmp_path, YEARS, 'where = { sex = "females" }'), folder=tmp_path)
    assert (error.span.text, error.help) == ("females", "did you mean `female`?")


def test_a_correction_keeps_what_was_printed(tmp_path):
    model = sojourn.loads(with_table(saved(tmp_path, YEARS, KEYS + correction()), "t.qx(51)", "t.qx(50)"), tmp_path)
    (done,) = model.graph.tables["t"].data.corrected
    assert list(model.parameters.values()) == [0.03, 0.2]
    assert (done.row, done.column, done.printed.text, done.reason) == (1, 3, "0.3", "misprint")


def test_a_correction_fills_an_empty_cell(tmp_path):
    assert looked_up(saved(tmp_path, YEARS.replace("0.3", ""), KEYS + correction()), "t.qx(51)", folder=tmp_path) == [
        0.03
    ]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (correction(row="age = 61"), "no row has `age` = 61"),
        (correction(row=""), "needs a row and a reason"),
        (correction(reason=" "), "needs a row and a reason"),
        (correction(column="px"), "no column `px`"),
        (correction() * 2, "corrected twice"),
        (correction(value='"1,234"'), "1,234"),
    ],
)
def test_a_correction_that_misses_is_an_error(tmp_path, written, words):
    error = table_error(saved(tmp_path, YEARS, KEYS + written), "t.qx(51)", folder=tmp_path)
    assert error.file == "model.toml"
    assert words in error.message
