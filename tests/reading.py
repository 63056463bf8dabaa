"""What the tests of the model and table readers share."""

import io
import zipfile

from support import errors_of

import sojourn

FRAME = "format = 1\n[model]\ncycles = 1\n[states.well]\nstart = 1\n"


def with_table(entry, *expressions):
    """A model with the table `t`, and a parameter for each expression."""
    parameters = "".join(f'p{i} = "{expression}"\n' for i, expression in enumerate(expressions))
    return f"{FRAME}[tables.t]\n{entry}\n[parameters]\n{parameters}"


def looked_up(entry, *expressions, folder="."):
    return list(sojourn.loads(with_table(entry, *expressions), folder).parameters.values())


def saved(folder, content, keys='keys = ["age"]'):
    """Writes a table file, and gives the entry that reads it."""
    (folder / "t.dat").write_bytes(content.encode() if isinstance(content, str) else content)
    return f'file = "t.dat"\n{keys}'


def table_error(entry, *expressions, folder="."):
    return errors_of(with_table(entry, *expressions), folder)[0]


def workbook(**sheets):
    """An xlsx file written by openpyxl."""
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def bare_workbook(sheet, strings="<sst/>"):
    """An xlsx file around XML that no spreadsheet program would write."""
    file = io.BytesIO()
    links = '<Relationship Id="1" Type="x/worksheet" Target="s.xml"/>'
    links += '<Relationship Id="2" Type="x/sharedStrings" Target="t.xml"/>'
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        archive.writestr("xl/workbook.xml", '<workbook><sheet name="S" r:id="1"/></workbook>')
        archive.writestr("xl/s.xml", sheet)
        archive.writestr("xl/t.xml", strings)
    return file.getvalue()
