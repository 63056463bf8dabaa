"""The passes, in order: text, syntax tree, graph, checks."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..dsl import limits
from ..dsl.diagnostics import Diagnostic, Findings, ModelError
from ..dsl.effort import metered
from ..dsl.reader import read_document
from ..dsl.source import Source, Span
from .build.figures import check_figures
from .build.graph import build_graph
from .build.published import PublishedFigure, build_published
from .build.resolve import Resolver
from .case import Case
from .checks import check_case, without_event_loops
from .graph import Graph
from .size import spend_on_variants
from .warnings.allows import check_allows


@dataclass(frozen=True)
class Compiled:
    """A model that is valid at base values. `cases` holds the base case under None, and each scenario."""

    graph: Graph
    resolver: Resolver
    cases: Mapping[str | None, Case]
    published: list[PublishedFigure]


class InvalidModel(ModelError):
    """A wrong model whose graph could be built, so that its other rows can still be judged."""

    graph: Graph
    resolver: Resolver

    def __reduce__(self) -> tuple[type[ModelError], tuple[list[Diagnostic]]]:
        return ModelError, (self.diagnostics,)


def compile_model(source: Source, folder: Path) -> Compiled:
    """Tables are read relative to `folder`. Raises `ModelError` with every error found."""
    findings = Findings()
    with metered(source, findings, limits.READING_STEPS):
        document = read_document(source, findings)
        check_allows(document, findings)
        graph, resolver = build_graph(document, source, folder, findings)
        published = build_published(graph, resolver)
        check_figures(graph, resolver)
    if resolver.sets.lost_header:
        findings.raise_errors()  # the rows that are left would seem wrong for want of it
    with metered(source, findings, limits.CHECKING_STEPS):
        spend_on_variants(graph)
        graph = without_event_loops(graph) if findings.errors else graph
        cases = {scenario: Case(graph, scenario) for scenario in (None, *graph.scenarios)}
        reported: set[tuple[Span, str]] = set()
        for scenario, case in cases.items():
            if scenario is None or graph.scenarios[scenario].set:
                check_case(case, findings, reported)
    if findings.errors:
        error = InvalidModel(findings.diagnostics)
        error.graph, error.resolver = graph, resolver
        raise error
    return Compiled(graph, resolver, cases, published)
