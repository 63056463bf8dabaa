from dataclasses import dataclass
from pathlib import Path

import lxml.html
import pytest

import sojourn
from sojourn.report_inputs import Request, gather_evidence
from sojourn.report_output import write_report

MODELS = Path(__file__).parent / "models"


class Page:
    """An HTML report, read as text."""

    def __init__(self, path):
        self.root = lxml.html.fromstring(path.read_text(encoding="utf-8"))
        for template in self.root.xpath("//template"):
            template.drop_tree()
        for edge in self.root.xpath("//br | //small | //dd"):
            edge.text = f" {edge.text or ''}"

    @staticmethod
    def words(element):
        return " ".join(element.text_content().split())

    def section(self, key):
        return self.words(self.root.get_element_by_id(f"section_{key}"))

    def table(self, caption):
        (table,) = [table for table in self.root.xpath("//table[caption]") if caption in self.words(table[0])]
        return [[self.words(cell) for cell in row] for row in table.xpath("tbody/tr")]

    def row(self, anchor):
        return [self.words(cell) for cell in self.root.get_element_by_id(anchor)]


@dataclass
class Reports:
    """One model's analyses, run once and written in whichever formats the tests ask for."""

    model: sojourn.Model
    folder: Path

    def __post_init__(self):
        terms = dict.fromkeys(["wtp", "cost", "effect", "comparator"])
        self.evidence = gather_evidence(self.model, Request(200, 1, False, terms))

    def file(self, format):
        path = self.folder / f"report.{format}"
        return path if path.exists() else write_report(self.model, self.evidence, path)


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    return Reports(sojourn.load(MODELS / "everything.toml"), tmp_path_factory.mktemp("everything"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    return Reports(sojourn.load(MODELS / "hostile.toml"), tmp_path_factory.mktemp("hostile"))


@pytest.fixture(scope="session")
def page(everything):
    return Page(everything.file("html"))


@pytest.fixture
def no_plots(monkeypatch):
    """For tests of words and files, which needn't wait for matplotlib."""
    monkeypatch.setattr("sojourn.plot.Plot.render", lambda plot, format, title: b"<svg/>")


@pytest.fixture
def page_of(tmp_path, no_plots):
    def made(model, **options):
        loaded = sojourn.loads(model) if isinstance(model, str) else model
        return Page(loaded.report(tmp_path / "report.html", **{"draws": 200} | options))

    return made
