import hashlib

import pytest
from reading import looked_up, saved, table_error, with_table
from support import shared

import sojourn

CLEAN = "age,qx,cost\n50,0.0125,1250.5\n51,0.02,12000\n52,0.5,900\n"
HEADER, BODY = CLEAN.split("\n", 1)
VALUES = [(50, 0.0125, 1250.5), (51, 0.02, 12000), (52, 0.5, 900)]
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Western code page": f"Tábua de mortalidade – £\n{CLEAN}".encode("cp1252"),
    "Cyrillic title": f"Таблица смертности населения\n{CLEAN}".encode("cp1251"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": "age;qx;cost\n50;0,0125;1.250,5\n51;0,02;12.000\n52;0,5;900\n",
    "commas in the title only": "Norway, 2010, all\nage;qx;cost\n50;0,0125;1250,5\n51;0,02;12000\n52;0,5;900",
    "bars": CLEAN.replace(",", " | "),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "aligned": "  age      qx    cost\n   50  0.0125  1250.5\n   51  0.02     12000\n   52  0.5        900\n",
    "aligned, decimal commas": "age  qx  cost\n50  0,0125  1250,5\n51  0,02  12000\n52  0,5  900\n",
    "single spaces": CLEAN.replace(",", " "),
    "signs": 'age,qx,cost\n50,1.25%,"$1,250.50"\n51,2%,"$12,000"\n52,50%,$900\n',
    "quoted and padded": '"age" , "qx" , "cost"\n"50" , "0.0125" , "1250.5"\n51, 0.02, 12000\n52, 0.5, 900\n',
    "headers in capitals, with units": f" AGE (years),Q x,Cost [EUR]\n{BODY}",
    "titles": f'"Table 2. Life table, 2019",,\nPrinted:,2020-01-04\n\n{CLEAN}',
    "a row of groups": f",Risk,Money\n{CLEAN}",
    "a row of units": f"{HEADER}\nyears,per year,EUR\n{BODY}",
    "a row of symbols": f"Age,Probability of dying,Cost\n,qx,c\n{BODY}",
    "footnotes": f"{CLEAN},,\nSource: ONS, 2019\n* provisional\nFigures are rounded, and may not add up\n",
    "a numbered footnote": f"{CLEAN}1 Based on deaths registered in 2019,,\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n  \n"),
    "a delimiter after each row": CLEAN.replace("\n", ",\n"),
    "row numbers": ",age,qx,cost\n0,50,0.0125,1250.5\n1,51,0.02,12000\n2,52,0.5,900\n",
    "any order": "cost,qx,age\n900,0.5,52\n1250.5,0.0125,50\n12000,0.02,51\n",
    "a note of two lines": 'age,qx,cost,note\n50,0.0125,1250.5,"one,\ntwo"\n51,0.02,12000,\n52,0.5,900,\n',
    "ruled lines": f"{HEADER}\n---,---,---\n{BODY}=========\n",
    "a code fence": f"```csv\n{CLEAN}```\n",
}


def read(folder, content, keys='keys = ["age"]'):
    return sojourn.loads(with_table(saved(folder, content, keys)), folder).graph.tables["t"].data


def values(data):
    columns = [data.find(name)[0] for name in ("age", "qx", "cost")]
    return sorted(tuple(float(row[column].number) for column in columns) for row in data.rows)


@pytest.mark.parametrize("keys", ['keys = ["age"]', ""])
@pytest.mark.parametrize("habit", SAME)
def test_each_habit_gives_the_clean_result(tmp_path, habit, keys):
    assert values(read(tmp_path, SAME[habit], keys)) == VALUES


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (BODY, 'columns = ["age", "qx", "cost"]'),
        (f"a,b,c\n{BODY}", 'columns = ["age", "qx", "cost"]\nheader_rows = 1'),
        (f"{HEADER}\nat start,risk,money\n{BODY}", "header_rows = 2"),
        (f"{CLEAN}Total,0.5,14150.5\n", 'range = "1:4"'),
        ("x,age,qx,cost,y\n" + "".join(f"a,{row},b\n" for row in BODY.split()), 'range = "B:D"'),
        (f'"not closed\n{CLEAN}', 'range = "A2:C5"'),
        (f"Ålder,2019,Kostnad\n{BODY}", 'names = { age = "ålder", qx = "2019", cost = 3 }'),
        (
            f"idade,qx,custo\n{BODY}".replace("idade", "âge").encode("cp850"),
            'encoding = "cp850"\nnames = { age = "âge", cost = 3 }',
        ),
        (f"возраст,qx,cost\n{BODY}".encode("cp1251"), 'names = { age = "возраст" }'),
        (f"věk,qx,cost\n{BODY}".encode("cp1250"), 'names = { age = "věk" }'),
        (CLEAN.replace(",", "|"), 'delimiter = "|"'),
    ],
)
def test_keys_settle_what_the_file_leaves_open(tmp_path, content, keys):
    assert values(read(tmp_path, content, f'keys = ["age"]\n{keys}')) == VALUES


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (f"{CLEAN}53\n", 5, "1 cell, but the header has 3"),
        (f"{CLEAN}53 and over\n", 5, "1 cell"),
        (f"{CLEAN}53,0.6\n", 5, "2 cells"),
        (f"{CLEAN}53;0.6;100\n", 5, "1 cell"),
        (f"{CLEAN}53,0.6,1,200\n", 5, "4 cells"),
        (f"{CLEAN}53,,\n", 5, "empty"),
        (f"{CLEAN}older,n/a,n/a\n", 5, "`older` is not a number"),
        (f"{CLEAN}53 years or thereabouts,0.6 (est),\n", 5, "is not a number"),
        (f"{CLEAN}people of greater age,n/a,n/a\n", 5, "is not a number"),
        (f"{CLEAN}53 years and all later ones\n", 5, "1 cell"),
        (f"{CLEAN}* 53 provisional 0.6\n", 5, "1 cell"),
        ("age,qx\n0,0.1\n43834,0.2\n15-19,0.3\n", 3, "date's number"),
        (f"{CLEAN}Total,0.5,14150.5\n", 5, "`Total` is not a number"),
        (f"{CLEAN}Source: ONS\n53,0.6,1\n", 5, "1 cell"),
        (f"{CLEAN}{CLEAN}", 5, "`age` is not a number"),
        (f"{CLEAN}51,0.6,1\n", 5, "second row for age = 51"),
        (f"{CLEAN},0.6,1\n", 5, "empty"),
        (f"{CLEAN}53,about 0.6,1\n", 5, "`about 0.6` is not a number"),
        (f"49,0.01,100\n{CLEAN}", 1, "looks like data"),
        (f"{HEADER}\nbirth,n/a,n/a\n{BODY}", 2, "`birth` is not a number"),
        (f"{HEADER}\n49,,\n{BODY}", 2, "empty"),
        ("age,qx,note\n50,0.1,\n51,0,2,\n", 3, "4 cells"),
        ("age,qx,\n50,0.1,\n51,0,2\n", 3, "3 cells"),
        ('age,qx,note\n50,0.1,"\n51,0.2,x\n52,0.3,"\n', 2, "quote"),
        ('age,qx\n50,"0.1\n51,0.2\n', 2, "quote"),
        ("age  qx  cost\n50  0.1  5\n51       6\n52  0.1  7\n", 3, "2 cells"),
        ("age,qx\n0,0.1\n01-Apr,0.2\n", 3, "01-Apr"),
        (BODY, 1, "no header"),
        (HEADER, 1, "no rows"),
        (CLEAN.encode() + "é,é,".encode() + b"\xe9", 5, "not in the encoding UTF-8"),
        ("age,qx,place\n50,0.1,北京市朝阳区\n".encode("gbk"), 2, "code page is in doubt"),
    ],
)
def test_nothing_is_dropped_or_shifted_in_silence(tmp_path, content, line, words):
    error = table_error(saved(tmp_path, content), "t.qx(50)", folder=tmp_path)
    assert (error.file, error.line) == ("t.dat", line)
    assert words in error.message
    assert error.help


@pytest.mark.parametrize("keys", ['keys = ["stage"]', ""])
@pytest.mark.parametrize(
    "content",
    [
        "stage,c\nI,unknown\nII,2\n",
        "stage,c\nI,free\nII,2\n",
        "stage,c\nx,free\nII,2\n",
        "stage,c\nI,1\nSource: lab,2\n",
        "stage,c\nI,1\nII\n",
        "stage,c\nI,1\nStage four or later,\n",
    ],
)
def test_a_named_row_without_its_value_is_neither_header_nor_footnote(tmp_path, content, keys):
    error = table_error(saved(tmp_path, content, keys), "sum(row.c for row in t)", folder=tmp_path)
    assert error.code in ("E120", "E121")


SIDE_BY_SIDE = "age,mx,qx,mx,qx\n50,1,2,3,4\n"


def test_a_group_names_the_columns_under_it(tmp_path):
    entry = saved(tmp_path, f",Males,,Females,\n{SIDE_BY_SIDE}")
    assert looked_up(entry, "t.males_qx(50)", "t.'Females mx'(50)", "t.qx_females(50)", folder=tmp_path) == [2, 3, 4]


def test_a_group_name_that_is_not_over_its_first_column_does_not_spread(tmp_path):
    entry = saved(tmp_path, f",,Males,,Females\n{SIDE_BY_SIDE}")
    assert table_error(entry, "t.males_mx(50)", folder=tmp_path).code == "E110"


def test_repeated_headers_are_named_by_position(tmp_path):
    entry = saved(tmp_path, SIDE_BY_SIDE)
    assert "names = { first = 3, second = 5 }" in table_error(entry, "t.qx(50)", folder=tmp_path).help
    assert looked_up(f"{entry}\nnames = {{ male = 3, female = 5 }}", "t.male(50)", "t.female(50)", folder=tmp_path) == [
        2,
        4,
    ]


def test_a_header_that_no_name_reaches_is_suggested_in_quotes(tmp_path):
    entry = saved(tmp_path, "age,risk <65,risk >65\n50,1,2\n")
    assert "`'risk >65'`" in table_error(entry, "t.risk_65(50)", folder=tmp_path).help
    assert looked_up(entry, "t.'risk <65'(50)", folder=tmp_path) == [1]


def test_headers_may_be_numbers(tmp_path):
    content = "age,2019,2020\n50,1,2\n"
    assert looked_up(saved(tmp_path, content), "t.'2020'(50)", folder=tmp_path) == [2]
    assert read(tmp_path, content, "").columns == ("age", "2019", "2020")


def test_one_column_with_decimal_commas(tmp_path):
    entry = saved(tmp_path, "Total cost\n12,5\n7,25\n", "")
    assert looked_up(entry, "sum(row.total_cost for row in t)", folder=tmp_path) == [19.75]


def test_the_digest_is_of_the_bytes_read(tmp_path):
    assert read(tmp_path, CLEAN, "where = { age = 50 }").digest == hashlib.sha256(CLEAN.encode()).hexdigest()


@pytest.mark.parametrize(
    ("entry", "code", "help"),
    [
        ('file = "t.dta"', "E100", "did you mean `t.dat`"),
        ('file = "."', "E100", "ordinary file"),
        ('file = "data\\table.csv"', "E100", 'write "data/table.csv"'),
        ('file = "//server/share/t.csv"', "E100", "save a copy"),
        ('file = "t.dat"\nsheet = "A"', "E120", "remove it"),
        ('file = "t.dat"\nrange = "F9:A1"', "E120", "A6:F107"),
        ('file = "t.dat"\nrange = "90:99"', "E120", "row of headers"),
        ('file = "t.dat"\nencoding = "rot13"', "E103", "choose from"),
        ('file = "t.dat"\nheader_rows = 0', "E120", "columns ="),
        ('file = "t.dat"\nnames = { x = 9 }', "E120", "from 1 to 3"),
        ('file = "t.dat"\nkeys = ["aeg"]', "E110", "age"),
        ('file = "t.dat"\nrows = [[1]]', "E120", "life.csv"),
        ('columns = ["a"]\nrows = [[1]]\ndecimal = ","', "E120", "remove it"),
        ('columns = ["a", "b"]\nrows = [[1, 0,5]]', "E120", "point"),
    ],
)
def test_a_wrong_entry_is_blamed(tmp_path, entry, code, help):
    saved(tmp_path, CLEAN)
    error = table_error(entry, folder=tmp_path)
    assert (error.code, error.file) == (code, "model.toml")
    assert help in error.help


def test_a_windows_path_works_everywhere(tmp_path):
    (tmp_path / "data").mkdir()
    saved(tmp_path / "data", CLEAN)
    assert looked_up("file = 'data\\t.dat'\nkeys = ['age']", "t.qx(52)", folder=tmp_path) == [0.5]


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (
            'file = "ons_nationallifetables3yearuk.xlsx"\nsheet = "2017-2019"\nkeys = ["age"]',
            {"t.males_qx(50)": 0.003379, "t.females_qx(50)": 0.002169},
        ),
        (
            'file = "ons_nationallifetables3yearuk.xlsx"\nsheet = "2017-2019"\nrange = "A7:F108"\nkeys = ["x"]',
            {"t.qx(50)": 0.003379},
        ),
        (
            'file = "cdc_life_table_male_2019_USA.csv"\nkeys = ["age"]',
            {"t.qx(60)": 0.011445, "t.qx(100)": 1, "t.qx(117)": 1, "t.lx(0)": 100_000, "t.Lx(0)": 99_470},
        ),
        (
            'file = "hmd_USA_fltper_1x1_2014-2015.txt"\nkeys = ["age"]\nwhere = { Year = 2015 }',
            {"t.qx(61)": 0.00721, "t.qx(115)": 1},
        ),
        (
            'file = "who_gho_life_table_colombia_2019.csv"\nkeys = ["age group"]\n'
            'where = { Indicator = "nqx - probability of dying between ages x and x+n" }',
            {"t.both_sexes(60)": 0.037756631, "t.both_sexes(64.9)": 0.037756631},
        ),
    ],
)
def test_downloads_are_read_unedited(entry, expected):
    assert looked_up(entry, *expected, folder=shared("files")) == list(expected.values())
