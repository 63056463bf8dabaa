"""Refusing an `allow` that would silence nothing, or gives no reason."""

from ...dsl.diagnostics import Findings
from ...dsl.schema.base import Named
from ...dsl.schema.document import Document
from ..catalogue import catalogue
from .document import parts_of


def check_allows(document: Document, findings: Findings) -> None:
    if "allow" not in document.span.source.text:
        return
    for entry in (part for part in parts_of(document) if isinstance(part, Named)):
        for code, reason in entry.allow.items():
            if code.startswith("E") and code in catalogue():
                findings.add("E117", f"`{code}` is an error, which can't be silenced", code.span, help="put it right")
            elif code not in catalogue():
                help = "write a warning's code as `sojourn check` shows it, such as W303"
                findings.add("E117", f"there is no warning `{code}`", code.span, help=help)
            elif not reason.strip():
                help = f'say why it doesn\'t apply, as in {code} = "cured for life"'
                findings.add("E117", f"`{code}` is silenced without a reason", code.span, help=help)
