"""Editing exported workbooks as a reviewer would, and having LibreOffice calculate them."""

import csv
import re
import subprocess
import zipfile
from html import unescape

import pytest
from support import program

_RESULTS = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,2"


def without_values(source, target, changes=None):
    """A copy with no stored results, and other numbers in the cells of `changes`: {name or (name, row): value}."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        book = old.read("xl/workbook.xml").decode()
        sheets = [unescape(name) for name in re.findall(r'<sheet name="([^"]*)"', book)]
        names = dict(re.findall(r'<definedName name="([^"]*)">([^<]*)<', book))
        edits = {}
        for key, value in (changes or {}).items():
            name, down = key if isinstance(key, tuple) else (key, 0)
            sheet, column, row = re.match(r"'?(.*?)'?!\$(\w+)\$(\d+)", names[name]).groups()
            part = f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml"
            edits.setdefault(part, {})[f"{column}{int(row) + down}"] = value
        for part in old.namelist():
            content = old.read(part)
            if part.startswith("xl/worksheets/sheet"):
                content = re.sub(rb"</f><v>[^<]*</v>", b"</f>", content)
            for cell, value in edits.get(part, {}).items():
                pattern = rf'(<c r="{cell}"[^>]*><v>)[^<]*'.encode()
                content, count = re.subn(pattern, rf"\g<1>{float(value)!r}".encode(), content)
                assert count == 1, f"{cell} doesn't hold a number"
            new.writestr(part, content)
    return target


def recalculated(files, folder):
    """The rows of each workbook's Results sheet, by the file's stem."""
    command = [program("soffice", "libreoffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    command += ["--headless", "--convert-to", _RESULTS, "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=1200)
    texts = {file.stem: (folder / f"{file.stem}-Results.csv").read_text(encoding="utf-8") for file in files}
    return {stem: list(csv.reader(text.splitlines())) for stem, text in texts.items()}


def tables_of(rows, title, strategies):
    """The rows of the tables with this title, one for each population and strategy."""
    starts = [i + 2 for i, row in enumerate(rows) if row[0].partition(":")[0] == title]
    return [row for start in starts for row in rows[start : start + strategies]]


def assert_gives(rows, run):
    """A Results sheet has the totals, statuses and ICERs of a run, and says that its checks pass."""
    graph, lines = run.case.graph, run.results
    assert rows[1][0].startswith("All checks pass")
    count = len(graph.strategies)
    for title, field in (("All outcomes", "outcomes"), ("All outcomes, undiscounted", "undiscounted")):
        for row, line in zip(tables_of(rows, title, count), lines, strict=True):
            expected = list(getattr(line, field).values())
            assert [float(cell) for cell in row[1 : len(expected) + 1]] == pytest.approx(expected, rel=1e-9, abs=1e-12)
    for row, line in zip(tables_of(rows, "Cost-effectiveness", count), lines if graph.cost else (), strict=True):
        status = {"on the frontier": "frontier", "extendedly dominated": "extended"}.get(row[7], row[7])
        assert status == line.status
        assert row[8] == (graph.strategies[line.icer_against].label if line.icer_against else "")
        for cell, expected in ((row[5], line.icer), (row[6], line.net_benefit)):
            assert (float(cell) if cell else None) == (None if expected is None else pytest.approx(expected, rel=1e-7))
