"""Running every analysis that the report shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING, TypeVar

from .analysis.fingerprint import fingerprint
from .analysis.sensitivity.inputs import Inputs, whole
from .drawing import Diagram
from .dsl.diagnostics import Diagnostic, ModelError, UsageError
from .plot import Plot
from .render.report.document import Picture
from .render.report.evidence import Declined, Evidence, OneWay, Probabilistic
from .render.report.wording import other_file
from .run import Run
from .sensitivity import Terms

if TYPE_CHECKING:
    from .reporting import Reporting

T = TypeVar("T")
_PLOTTED = 3  # subgroups that get plots, where they can't be pooled
_DPI, _PIXELS = 300, 4_000  # of a diagram, and along its longer side
_TERMS = {"wtp": "Willingness to pay", "cost": "Cost", "effect": "Effect", "comparator": "Comparator"}


@dataclass(frozen=True)
class Request:
    draws: int
    seed: int
    drop_invalid: bool
    terms: Terms


@dataclass(frozen=True)
class _Captioned:
    """A plot without its heading, since the report gives it a caption."""

    plot: Plot

    def render(self, format: str, /) -> bytes:
        return self.plot.render(format, title=False)


@dataclass(frozen=True)
class _Bounded:
    """A diagram whose PNG stays of a size that a document can hold."""

    diagram: Diagram
    dpi: float

    def render(self, format: str, /) -> bytes:
        return self.diagram.render(format, dpi=self.dpi)


def gather_evidence(model: "Reporting", request: Request) -> Evidence:
    terms = request.terms
    whole(request.seed, "seed", 0)
    if whole(request.draws, "draws", 0, 10**9) == 1:
        raise UsageError("`draws` must be 2 or more, or 0 to leave the probabilistic analysis out")
    run = model.run(wtp=terms["wtp"], cost=terms["cost"], effect=terms["effect"], comparator=terms["comparator"])
    plotted: list[str | None] = [*model.subgroups[:_PLOTTED]] if model.subgroups and not model.graph.pooling else [None]
    return Evidence(
        view=run.view,
        lines=run.results,
        plotted=plotted,
        plots=_base_plots(run, plotted),
        diagrams=_diagrams(model),
        appraisal=model.check().found,
        scenarios=_attempt(model, lambda: model.compare_scenarios(**terms).blocks) if model.scenarios else [],
        one_way=_attempt(model, lambda: _one_way(model, terms, plotted)),
        probabilistic=_attempt(model, lambda: _probabilistic(model, request, plotted)),
        published=_attempt(model, lambda: model.verify().comparisons),
        fingerprint=fingerprint(model.case, version("sojourn"), _settings(request)),
    )


def _attempt(model: "Reporting", analysis: Callable[[], T]) -> T | Declined:
    """A fault that one analysis meets is a finding, and no reason to withhold the others."""
    try:
        return analysis()
    except ModelError as error:
        faults = [found for found in error.diagnostics if found.severity == "error"]
        return Declined([_located(found, model) for found in faults], failed=True)


def _located(found: Diagnostic, model: "Reporting") -> str:
    place = f"line {found.line} {other_file(found, model.graph)}".strip()
    return f"{found.message} ({found.code}, {place})"


def _settings(request: Request) -> dict[str, str]:
    settings = {"Draws": f"{request.draws:,}", "Seed": str(request.seed)}
    settings |= {"Invalid draws": "left out"} if request.drop_invalid else {}
    given = {_TERMS[key]: value for key, value in request.terms.items() if value is not None}
    return settings | {key: value if isinstance(value, str) else f"{value:,.15g}" for key, value in given.items()}


def _diagrams(model: "Reporting") -> list[tuple[str, Picture | Declined]]:
    def drawn(name: str | None) -> _Bounded | Declined:
        try:
            diagram = model.diagram(name)
            return _Bounded(diagram, max(min(_DPI, 72 * _PIXELS / max(diagram.size)), 10))
        except UsageError as error:  # such as a tree with too many branches
            return Declined([str(error)], failed=True)

    names = [None, *(name for name in model.figures if name != "default")]
    found = {name: _attempt(model, partial(drawn, name)) for name in names}
    return [((x.diagram.caption if isinstance(x, _Bounded) else "") or name or "", x) for name, x in found.items()]


def _base_plots(run: Run, plotted: Sequence[str | None]) -> dict[tuple[str, str | None], Picture]:
    kinds = [kind for kind in ("plane", "trace") if kind in run.plots]
    if len(run.case.graph.strategies) == 1 and "plane" in kinds:
        kinds.remove("plane")
    return {(kind, group): _Captioned(run.plot(kind, subgroup=group)) for kind in kinds for group in plotted}


def _one_way(model: "Reporting", terms: Terms, plotted: Sequence[str | None]) -> list[OneWay] | Declined:
    inputs = Inputs(model.case)
    uncertain = set(inputs.uncertain)
    if not uncertain:
        return Declined(["no parameter has a range or a distribution"])
    if uncertain <= inputs.replaced.keys():
        return Declined(["the scenario or the overrides replace every parameter that has a range or a distribution"])
    found = [model.tornado(**terms | {"subgroup": group}) for group in plotted]
    return [OneWay(each.question, each.base, each.bars, each.held, _Captioned(each.plot())) for each in found]


def _probabilistic(model: "Reporting", request: Request, plotted: Sequence[str | None]) -> Probabilistic | Declined:
    inputs = Inputs(model.case)
    if not inputs.drawn:
        if any(item.marginal for item in inputs.graph.parameters.values()):
            return Declined(["every parameter with a distribution is held fixed"])
        remedy = ". A range is not one: give each uncertain parameter a `dist`" * bool(inputs.range_only)
        return Declined([f"no parameter has a distribution{remedy}"])
    if not request.draws:
        return Declined(["this report was made with no draws"])
    psa = model.psa(request.draws, request.seed, drop_invalid=request.drop_invalid, **request.terms)
    kinds: list[str] = [kind for kind in ("scatter", "acceptability") if kind in psa.plots] or ["histogram"]
    plots = {(kind, group): _Captioned(psa.plot(kind, subgroup=group)) for kind in kinds for group in plotted}
    return Probabilistic(psa.simulation, psa.summaries, plots)
