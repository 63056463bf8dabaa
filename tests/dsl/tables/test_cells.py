from fractions import Fraction

import pytest
from reading import looked_up, saved, table_error

from sojourn.dsl.source import NOWHERE
from sojourn.dsl.tables.cells import read_cell


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "12": "12",
        " 0.1\u00a0": "0.1",
        ".5": "0.5",
        "5.": "5",
        "+3": "3",
        "−0.25": "-0.25",
        "4.267E-3": "0.004267",
        "1,5e-3": "0.0015",
        "0,125": "0.125",
        "1.234": "1.234",
        "1,234.5": "1234.5",
        "1.234,5": "1234.5",
        "1,234,567": "1234567",
        "1.234.567": "1234567",
        "1\u202f234,5": "1234.5",
        "1'234.50": "1234.5",
        "3.5%": "0.035",
        "3,5 %": "0.035",
        "2‰": "0.002",
        "$1,200.00": "1200",
        "-£40": "-40",
        "€-40": "-40",
        "12,50 €": "12.5",
        "R$ 7,25": "7.25",
        "450 kr": "450",
        "０．５": "0.5",
        "60 years": "60",
    }.items(),
)
def test_numbers_are_exact(text, value):
    assert read_cell(text, NOWHERE).number == Fraction(value)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n/a",
        "NaN",
        "inf",
        "-",
        ".",
        "0.5¹",
        "0.5*",
        "1 2",
        "12,34,5",
        "(12)",
        "1.2.3",
        "--1",
        "$5%",
        "1/2",
        "6 months",
    ],
)
def test_other_text_is_no_number(text):
    cell = read_cell(text, NOWHERE)
    assert (cell.number, cell.band) == (None, None)


@pytest.mark.parametrize(
    ("texts", "low", "high"),
    [
        (["60-64", "60 – 64", "60-64 years", "60 to 64", "Age 60-64", "60?64", "60 a 64 anos", "60-<65"], 60, 65),
        (["85+", "85 +", "85+ years", "85 and over", "85 years and older", "85 or more", "≥85", ">= 85"], 85, None),
        (["<1", "<1 year", "&lt;1 year", "Under 1", "less than 1 year", "≤0"], None, 1),
        (["18.5-24.9"], 18.5, 25),
    ],
)
def test_bands(texts, low, high):
    assert {(band.low, band.high) for band in (read_cell(text, NOWHERE).band for text in texts)} == {(low, high)}


@pytest.mark.parametrize(
    ("text", "help"),
    [
        ("1,234", "1234 or 1.234"),
        ("64-60", "backwards"),
        ("01-Apr", "date"),
        ("Oct-14", "date"),
        ("04/01/2020", "date"),
        ("2020-01-04", "date"),
        ("#DIV/0!", "spreadsheet's error"),
        ("#N/A", "spreadsheet's error"),
        ("1e999999999", "keep numbers between"),
    ],
)
def test_doubtful_cells_say_what_settles_them(text, help):
    cell = read_cell(text, NOWHERE)
    assert (cell.number, cell.band) == (None, None)
    assert help in cell.doubt


@pytest.mark.parametrize(
    ("content", "key", "value"),
    [
        ('age,c\n1,"1,234"\n', 'decimal = "."', 1234),
        ('age,c\n1,"1,234"\n', 'decimal = ","', 1.234),
        ("age;c\n1;1.234\n", 'decimal = ","', 1234),
        ("age,c\n1,1.234\n", "", 1.234),
        ("age\tc\n1\t1.234\n", "", 1.234),
        ('age,c\n1,"1,234"\n2,"1,234,567"\n', "", 1234),
        ('age,c,q\n1,"1,234",0.5\n', "", 1234),
        ("age;c\n1;1,234\n2;0,5\n", "", 1.234),
        ("age;c;q\n1;1.234;0,5\n", "", 1234),
        ("age;c;q\n1;1.234;0.5\n", "", 1.234),
    ],
)
def test_the_decimal_mark_comes_from_the_file_or_the_key(tmp_path, content, key, value):
    assert looked_up(saved(tmp_path, content, f'keys = ["age"]\n{key}'), "t.c(1)", folder=tmp_path) == [value]


@pytest.mark.parametrize(
    ("content", "key", "cell", "help"),
    [
        ('age,c\n1,"1,234"\n', "", "1,234", 'decimal = "." to the table if it means 1234'),
        ("age;c\n1;1.234\n", "", "1.234", 'decimal = "," if it means 1234'),
        ("age\tc\n1\t1,234\n", "", "1,234", "decimal"),
        ('age,c,references\n1,1.234,"3,4"\n', "", "1.234", "decimal"),
        ('age,c\n1,12.5\n2,"1,23"\n', "", "1,23", "decimal mark"),
        ("age;c\n1;0.5\n", 'decimal = ","', "0.5", "decimal mark"),
        ("age,c\n1,$5\n2,£6\n", "", "£6", "one currency"),
    ],
)
def test_no_number_is_guessed(tmp_path, content, key, cell, help):
    error = table_error(saved(tmp_path, content, f'keys = ["age"]\n{key}'), "t.c(1)", folder=tmp_path)
    assert (error.code, error.file, error.span.text) == ("E121", "t.dat", cell)
    assert help in error.help
