"""Errors, warnings, verdicts and places, with positions as a browser counts them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ...checking import Check
from ...compiler.driver import Compiled
from ...dsl.diagnostics import Diagnostic, Findings, counted
from ...dsl.source import Source, Span


def position(span: Span) -> dict[str, int]:
    """Python counts code points, and JavaScript UTF-16 units."""
    text = span.source.text
    start, end = (at if text.isascii() else len(text[:at].encode("utf-16-le")) // 2 for at in (span.start, span.end))
    return {"from": min(start, end), "to": end}


def places(compiled: Compiled) -> dict[str, list[int]]:
    """Where each state and event is written: every header that reaches it, and then its rows in steps."""
    graph, sets = compiled.graph, compiled.resolver.reporting_to(Findings()).sets
    spans: dict[str, list[Span]] = defaultdict(list)
    for key in (*graph.document.states, *graph.document.events):
        for member in sets.expand(key):
            spans[member.name].append(key.span)
    for row in graph.rows():
        if row.step:
            spans[row.origin].append(row.span)
    return {name: [position(span)["from"] for span in found] for name, found in spans.items()}


def problems(diagnostics: Sequence[Diagnostic], file: str) -> list[dict[str, Any]]:
    """A fault in a table's file has no position in the text."""
    found = []
    for fault in diagnostics:
        if fault.file == file:
            place = {"where": f"Line {fault.line}", **position(fault.span)}
        else:
            where = f"{fault.file}, line {fault.line}" if fault.span.source.text else fault.file
            place = {"where": where, "from": None, "to": None}
        notes = [fault.label] * bool(fault.label) + list(fault.notes)
        found.append({**fault.to_dict(), "notes": notes, **place})
    return found


def refusal(diagnostics: Sequence[Diagnostic], file: str) -> dict[str, Any]:
    errors = sum(fault.severity == "error" for fault in diagnostics)
    summary = f"{counted(errors, 'error')} to put right"
    return {"summary": summary, "tone": "error", "rows": [], "problems": problems(diagnostics, file)}


def verdicts(check: Check, source: Source) -> dict[str, Any]:
    rows = [{"title": row.title, "verdict": row.verdict, **position(source.line_span(row.line))} for row in check.rows]
    proved, warnings = sum(row.verdict == "proved" for row in check.rows), len(check.diagnostics)
    scope = "over the parameters' ranges" if check.found.ranges else "at base values"
    tally = (counted(warnings, "warning") if warnings else "No warnings") + f", {len(check.silenced)} silenced" * bool(
        check.silenced
    )
    return {
        "summary": f"{proved} of {counted(len(rows), 'row')} proved {scope}. {tally}.",
        "tone": "warning" if warnings or proved < len(rows) else "good",
        "rows": rows,
        "problems": problems(check.diagnostics, source.name),
    }
