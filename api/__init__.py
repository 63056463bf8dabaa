"""Sojourn: a compiler for health-economic models.

Names are imported on first use, so that the command line starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.comparison import Line as Line
    from .analysis.comparison import Perspective as Perspective
    from .analysis.review.audit import AuditTest as AuditTest
    from .analysis.review.changes import Change as Change
    from .analysis.review.diff import Effect as Effect
    from .analysis.review.diff import Outcomes as Outcomes
    from .analysis.review.horizon import Corrected as Corrected
    from .analysis.review.horizon import Survivors as Survivors
    from .analysis.sensitivity.curves import Curves as Curves
    from .analysis.sensitivity.scenarios import Block as Block
    from .analysis.sensitivity.summaries import Estimate as Estimate
    from .analysis.sensitivity.summaries import Summary as Summary
    from .analysis.sensitivity.threshold import Crossing as Crossing
    from .analysis.sensitivity.tornado import Bar as Bar
    from .analysis.sensitivity.tornado import Flip as Flip
    from .analysis.sensitivity.tracks import Gap as Gap
    from .analysis.sensitivity.voi import Worth as Worth
    from .analysis.verification import Comparison as Comparison
    from .audit import Audit as Audit
    from .authoring import json_schema as json_schema
    from .authoring import new as new
    from .authoring import template_names as template_names
    from .checking import Check as Check
    from .checking import check as check
    from .compiler.build.published import PublishedFigure as PublishedFigure
    from .compiler.catalogue import Explanation as Explanation
    from .compiler.catalogue import explain as explain
    from .compiler.prover.verdicts import RowVerdict as RowVerdict
    from .compiler.warnings.silence import Silenced as Silenced
    from .deterministic import Scenarios as Scenarios
    from .deterministic import Sweep as Sweep
    from .deterministic import Threshold as Threshold
    from .deterministic import Tornado as Tornado
    from .diff import Diff as Diff
    from .drawing import Diagram as Diagram
    from .dsl.diagnostics import Diagnostic as Diagnostic
    from .dsl.diagnostics import ModelError as ModelError
    from .dsl.diagnostics import UsageError as UsageError
    from .finding import library_names as library_names
    from .listing import Library as Library
    from .listing import LibraryModel as LibraryModel
    from .listing import library as library
    from .model import Model as Model
    from .model import load as load
    from .model import loads as loads
    from .plot import Plot as Plot
    from .probabilistic import Psa as Psa
    from .probabilistic import Voi as Voi
    from .render.sheets import Sheet as Sheet
    from .result import Result as Result
    from .run import Run as Run
    from .run import Trace as Trace
    from .verification import Verified as Verified

_HOMES = {
    "audit": ["Audit"],
    "authoring": ["json_schema", "new", "template_names"],
    "checking": ["Check", "check"],
    "compiler.catalogue": ["Explanation", "explain"],
    "deterministic": ["Scenarios", "Sweep", "Threshold", "Tornado"],
    "diff": ["Diff"],
    "drawing": ["Diagram"],
    "dsl.diagnostics": ["Diagnostic", "ModelError", "UsageError"],
    "finding": ["library_names"],
    "listing": ["Library", "LibraryModel", "library"],
    "model": ["Model", "load", "loads"],
    "plot": ["Plot"],
    "probabilistic": ["Psa", "Voi"],
    "result": ["Result"],
    "run": ["Run", "Trace"],
    "verification": ["Verified"],
    # What results hand out.
    "analysis.comparison": ["Line", "Perspective"],
    "analysis.review.audit": ["AuditTest"],
    "analysis.review.changes": ["Change"],
    "analysis.review.diff": ["Effect", "Outcomes"],
    "analysis.review.horizon": ["Corrected", "Survivors"],
    "analysis.sensitivity.curves": ["Curves"],
    "analysis.sensitivity.scenarios": ["Block"],
    "analysis.sensitivity.summaries": ["Estimate", "Summary"],
    "analysis.sensitivity.threshold": ["Crossing"],
    "analysis.sensitivity.tornado": ["Bar", "Flip"],
    "analysis.sensitivity.tracks": ["Gap"],
    "analysis.sensitivity.voi": ["Worth"],
    "analysis.verification": ["Comparison"],
    "compiler.build.published": ["PublishedFigure"],
    "compiler.prover.verdicts": ["RowVerdict"],
    "compiler.warnings.silence": ["Silenced"],
    "render.sheets": ["Sheet"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'sojourn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
