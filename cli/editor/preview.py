"""What the page shows for a text. It runs in the workers, each of which keeps its last model."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import BaseModel, FiniteFloat

from ...dsl import limits
from ...dsl.diagnostics import ModelError, UsageError
from ...model import Model, loads
from ...render.comparison import comparison_sheets, population
from ...run import Run
from .file import ModelFile, stamp
from .positions import places, refusal, verdicts
from .sliders import sliders, with_values
from .vocabulary import lookups

VIEWS = ("model", "results", "diagram", "plane", "proof")
DOWNLOADS = ("report.html", "report.docx", "figure.svg", "figure.png", "figure.pdf", "workbook.xlsx")
Answer = dict[str, Any]


class Draft(BaseModel):
    """The page's text, its sliders and its menus. A choice that has left the text falls back to the default."""

    text: str
    values: dict[str, FiniteFloat] = {}
    scenario: str | None = None
    subgroup: str | None = None
    figure: str | None = None


@dataclass
class Preview:
    file: ModelFile
    _loaded: tuple[tuple[str, str], Model] | None = field(default=None, init=False)
    _ran: tuple[object, Run] | None = field(default=None, init=False)

    def view(self, name: str, draft: Draft) -> Answer:
        answer: Answer = getattr(self, f"_{name}")(draft)
        return answer

    def download(self, name: str, draft: Draft) -> bytes:
        """For the text and the scenario. Sliders are left out, so that no document shows values its model lacks."""
        model, path = self._in_scenario(draft), Path(name)
        if path.stem == "figure":
            return model.diagram(self._figure(model, draft)).render(path.suffix[1:])
        with TemporaryDirectory() as folder:
            (model.report if path.stem == "report" else model.export)(folder / path)
            return (folder / path).read_bytes()

    def _load(self, text: str) -> Model:
        key, path = (text, stamp(self.file.tables(text))), self.file.path
        if self._loaded is None or self._loaded[0] != key:
            if len(text.encode("utf-8")) > limits.MODEL_BYTES:
                raise UsageError(f"a model can't be larger than {limits.MODEL_BYTES:,} bytes")
            self._loaded = key, loads(text, path.parent, path.name)
        return self._loaded[1]

    def _in_scenario(self, draft: Draft) -> Model:
        model = self._load(draft.text)
        return model.using(draft.scenario if draft.scenario in model.scenarios else None)

    def _run(self, draft: Draft) -> Run:
        model = self._in_scenario(draft)
        if self._ran is None or self._ran[0] != (model.case, draft.values):
            self._ran = (model.case, draft.values), with_values(model, draft.values).run()
        return self._ran[1]

    @staticmethod
    def _figure(model: Model, draft: Draft) -> str | None:
        return draft.figure if draft.figure in model.figures else None

    @staticmethod
    def _population(run: Run, draft: Draft) -> str | None:
        return draft.subgroup if draft.subgroup in run.case.graph.subgroups else run.results[0].subgroup

    def _model(self, draft: Draft) -> Answer:
        try:
            model = self._in_scenario(draft)
        except ModelError as error:
            return {"ok": False, **refusal(error.diagnostics, self.file.path.name)}
        graph, figures = model.graph, model.graph.document.figures
        groups = [*[None] * bool(graph.pooling), *graph.subgroups]
        return {
            "ok": True,
            "places": places(model.compiled),
            "lookups": lookups(graph),
            "sliders": sliders(model.case),
            "choices": {
                "scenario": [("", "Base case"), *((name, item.label) for name, item in graph.scenarios.items())],
                "subgroup": [(name or "", population(graph, name)) for name in groups],
                "figure": [
                    ("", "Main figure"),
                    *((n, item.label or n) for n, item in figures.items() if n != "default"),
                ],
            },
        }

    def _results(self, draft: Draft) -> Answer:
        try:
            run = self._run(draft)
        except ModelError as error:
            return {"tables": [], "tried": bool(draft.values), "refused": f"No results: {error.diagnostics[0].message}"}
        lines = [line for line in run.results if line.subgroup == self._population(run, draft)]
        sheets = comparison_sheets(run.case.graph, run.view, lines, increments=run.show_increments)
        return {"tables": [sheet.to_html() for sheet in sheets], "tried": bool(draft.values), "refused": ""}

    def _plane(self, draft: Draft) -> Answer:
        try:
            run = self._run(draft)
        except ModelError:
            return {"svg": ""}  # the results say why
        if run.view.cost is None or len(run.case.graph.strategies) < 2:
            return {"svg": ""}
        return {"svg": run.plot("plane", subgroup=self._population(run, draft)).render("svg", title=False).decode()}

    def _diagram(self, draft: Draft) -> Answer:
        model = self._in_scenario(draft)
        return {"svg": model.diagram(self._figure(model, draft)).render("svg").decode()}

    def _proof(self, draft: Draft) -> Answer:
        model = self._load(draft.text)
        return verdicts(model.check(), model.graph.source)


@lru_cache(maxsize=1)
def _preview(path: Path) -> Preview:
    return Preview(ModelFile(path))


def view(path: Path, name: str, draft: Draft) -> Answer:
    return _preview(path).view(name, draft)


def download(path: Path, name: str, draft: Draft) -> bytes:
    return _preview(path).download(name, draft)
