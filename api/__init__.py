"""Sojourn: a compiler for health-economic models.

Names are imported on first use, so that the command line starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .audit import Audit as Audit
    from .authoring import json_schema as json_schema
    from .authoring import new as new
    from .authoring import template_names as template_names
    from .checking import Check as Check
    from .checking import check as check
    from .compiler.catalogue import Explanation as Explanation
    from .compiler.catalogue import explain as explain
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
    from .listing import library as library
    from .model import Model as Model
    from .model import load as load
    from .model import loads as loads
    from .plot import Plot as Plot
    from .probabilistic import Psa as Psa
    from .probabilistic import Voi as Voi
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
    "listing": ["Library", "library"],
    "model": ["Model", "load", "loads"],
    "plot": ["Plot"],
    "probabilistic": ["Psa", "Voi"],
    "result": ["Result"],
    "run": ["Run", "Trace"],
    "verification": ["Verified"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'sojourn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
