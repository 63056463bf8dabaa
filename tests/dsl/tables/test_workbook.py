import datetime
import io

import pytest
from reading import bare_workbook, looked_up, saved, table_error, workbook

ROWS = [["age", "qx"], [50, 0.1], [51, 1.234]]


def test_numbers_are_taken_as_stored_whatever_the_decimal_mark(tmp_path):
    entry = saved(tmp_path, workbook(A=[*ROWS, [52, "0,5"], [53, 1e-7], [54, 1 / 3]]), 'keys = ["age"]\ndecimal = ","')
    found = looked_up(entry, *(f"t.qx({age})" for age in range(50, 55)), folder=tmp_path)
    assert found == [0.1, 1.234, 0.5, 1e-7, 1 / 3]


def test_titles_margins_side_notes_and_footnotes(tmp_path):
    rows = [[None, "Life table"], [], [None, "Age", "qx"], [None, "0-49", 0.1, None, "checked"], [None, "50+", 0.2]]
    entry = saved(tmp_path, workbook(A=[*rows, [], [None, "Source: a registry"]]))
    assert looked_up(entry, "t.qx(49)", "t.qx(90)", "sum(1 for row in t)", folder=tmp_path) == [0.1, 0.2, 2]


def test_the_only_sheet_with_numbers_needs_no_name(tmp_path):
    entry = saved(tmp_path, workbook(Notes=[["Read me"]], Data=ROWS, Empty=[]))
    assert looked_up(entry, "t.qx(50)", folder=tmp_path) == [0.1]


def test_one_of_several_sheets_is_named(tmp_path):
    entry = saved(tmp_path, workbook(Males=ROWS, Females=[ROWS[0], [50, 0.3]]))
    assert "`Males`, `Females`" in table_error(entry, folder=tmp_path).help
    assert table_error(f'{entry}\nsheet = "Femals"', folder=tmp_path).help == "did you mean `Females`?"
    assert looked_up(f'{entry}\nsheet = "females"', "t.qx(50)", folder=tmp_path) == [0.3]


@pytest.mark.parametrize(
    ("row", "cell", "help"),
    [
        ([datetime.date(2020, 1, 4), 0.3], "2020-01-04", "band such as 1-4 into a date"),
        ([52, "#DIV/0!"], "#DIV/0!", "spreadsheet's error"),
        ([52, "=1/3"], "#UNCALCULATED!", "save again"),
        ([52, True], "TRUE", "put a number"),
        ([52, "1,234"], "1,234", "decimal"),
        ([52], "52", "put a number"),
    ],
)
def test_a_cell_that_is_no_number_is_named_with_its_sheet_and_row(tmp_path, row, cell, help):
    error = table_error(saved(tmp_path, workbook(Data=[["Title"], [], *ROWS, row])), "t.qx(50)", folder=tmp_path)
    assert (error.code, error.file, error.line, error.span.text) == ("E121", "t.dat[Data]", 6, cell)
    assert help in error.help


def test_a_date_can_be_corrected_to_its_band(tmp_path):
    entry = saved(tmp_path, workbook(A=[ROWS[0], [0, 0.1], [datetime.date(2020, 1, 4), 0.2]]))
    entry += '\ncorrections = [{ row = { age = "2020-01-04" }, column = "age", value = "1-4", reason = "Excel" }]'
    assert looked_up(entry, "t.qx(4.5)", folder=tmp_path) == [0.2]


def test_formats_rich_text_and_saved_results_of_another_writer(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "age")
        sheet.write_rich_string("B1", "q", book.add_format({"font_script": 2}), "x")
        sheet.write_column("A2", [50, 51, 52], book.add_format({"num_format": '0 "years"'}))
        sheet.write("B2", 0.125, book.add_format({"num_format": "0%"}))
        sheet.write("B3", 0.25, book.add_format({"num_format": "[Red]0.00E+00"}))
        sheet.write_formula("B4", "=B3*2", None, 0.5)
    found = looked_up(saved(tmp_path, file.getvalue()), "t.qx(50)", "t.qx(51)", "t.qx(52)", folder=tmp_path)
    assert found == [0.125, 0.25, 0.5]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"PK\x03\x04 and no more", "damaged"),
        (bare_workbook("<worksheet><row>"), "damaged"),
        (bare_workbook('<w><row><c t="s"><v>7</v></c></row></w>'), "damaged"),
        (bare_workbook('<!DOCTYPE w [<!ENTITY a "1">]><w><row><c><v>&a;</v></c></row></w>'), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old or password-protected"),
        (b"<html><table><tr><td>1", "web page"),
    ],
    ids=range(6),
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, words):
    error = table_error(saved(tmp_path, content), folder=tmp_path)
    assert error.code == "E100"
    assert words in error.message
