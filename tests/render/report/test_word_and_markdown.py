import re
import subprocess
import zipfile
from urllib.parse import unquote

import docx
import lxml.html
import pytest
from markdown_it import MarkdownIt
from support import program

TEXTS = [
    "</title><script>alert('title')</script>",
    "1. **bold** _under_ `code`",
    "![image](picture.png) $x$ @name",
    "# Not a heading",
    "- nor a list | nor a table",
    "=1+1",
    "<img src=x onerror=alert(1)>",
    "{{ 7 * 7 }} &amp; \\",
    "</td></table>[link](page)",
    "Test & treat",
]


def rendered(path):
    return lxml.html.fromstring(MarkdownIt().enable("table").render(path.read_text(encoding="utf-8")))


def test_word_has_real_headings_tables_links_and_equations(hostile):
    file = docx.Document(hostile.file("docx"))
    headings = [paragraph.text for paragraph in file.paragraphs if paragraph.style.name == "Heading 1"]
    assert headings[:3] == ["Summary", "Contents", "1 The study"]
    assert [cell.text for cell in file.tables[0].rows[0].cells][:2] == ["Strategy", "=1+1 ($)"]
    body = file.element.body
    assert len(body.xpath(".//w:tblHeader")) == len(file.tables)
    assert body.xpath(".//m:oMath//m:sSub")
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) <= set(body.xpath(".//w:bookmarkStart/@w:name"))
    assert len(file.inline_shapes) == hostile.file("html").read_text(encoding="utf-8").count("<figure>")


@pytest.mark.parametrize("text", TEXTS)
def test_users_text_stays_text_in_word(hostile, text):
    assert text in "".join(docx.Document(hostile.file("docx")).element.body.xpath(".//w:t/text()"))


def test_word_holds_no_field_or_outside_link(hostile):
    with zipfile.ZipFile(hostile.file("docx")) as package:
        assert not re.search(rb"fldSimple|instrText|<script", package.read("word/document.xml"))
        assert b"External" not in package.read("word/_rels/document.xml.rels")


def test_libreoffice_opens_the_word_file_and_sets_its_equations(hostile, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run([*command, hostile.file("docx")], check=True, capture_output=True, timeout=180)
    text = subprocess.run([program("pdftotext"), tmp_path / "report.pdf", "-"], capture_output=True).stdout.decode()
    assert "=1+1" in text
    assert "¿" not in text  # its mark for an equation that it can't read
    assert "price=2×price" in re.sub(r"[\s\u200b]", "", text), "is libreoffice-math installed?"


@pytest.mark.parametrize("text", TEXTS)
def test_users_text_stays_text_in_markdown(hostile, text):
    assert text in rendered(hostile.file("md")).text_content()


def test_markdown_holds_only_the_reports_own_markup(hostile):
    path = hostile.file("md")
    page, whole = rendered(path), lxml.html.fromstring(hostile.file("html").read_text(encoding="utf-8"))
    assert not page.xpath("//script | //*[@onerror]")
    assert {link[1:] for link in page.xpath("//a/@href")} <= set(page.xpath("//@id"))
    assert all((path.parent / unquote(source)).read_bytes()[:4] == b"\x89PNG" for source in page.xpath("//img/@src"))
    columns = [len(head) for head in whole.xpath("//thead/tr[not(ancestor::template)]")]
    assert [len(head) for head in page.xpath("//thead/tr")] == columns
    assert r"$2 \times {\textit{p}}_{\text{a}{\vert}{\$}\text{b}}$ | 0.2 |" in path.read_text(encoding="utf-8")
