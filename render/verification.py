"""Tables of a model's values beside the published ones."""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..analysis.verification import Comparison, Verdict
from ..compiler.build.families import label_of
from ..compiler.build.published import PublishedFigure
from ..compiler.graph import Graph
from .rounding import show_number
from .sheets import Sheet

VERDICTS: dict[Verdict, str] = {
    "within": "within tolerance",
    "outside": "OUTSIDE tolerance",
    "known": "known not to follow",
}
_FIELDS = (
    *("source", "label", "measure", "strategy", "subgroup", "scenario", "window", "cycle", "state_cycle", "members"),
    *("set", "published", "value", "difference", "relative_difference", "tolerance", "verdict", "reason", "note"),
    "line",
)
NUMBERS = ("Published", "Model", "Difference", "Relative", "Tolerance")


class FigureSheet(Sheet):
    """Its numbers are text, as each row is rounded for itself."""

    def is_numeric(self, column: int) -> bool:
        return self.headers[column] in NUMBERS

    def to_text(self, width: int | None = None) -> str:
        """Where room is short the words give way, so that a figure stays beside its verdict."""
        notes = [textwrap.fill(note, min(width or 120, 120), subsequent_indent="    ") for note in self.notes]
        sheet = replace(self, notes=notes)
        return Sheet.to_text(sheet._narrowed(width) if width and self._width() > width else sheet, width)

    def _width(self) -> int:
        return sum(max(len(str(cell)) for cell in column) + 2 for column in zip(self.headers, *self.rows, strict=True))

    def _narrowed(self, width: int) -> "FigureSheet":
        first = self.headers.index("Published")
        for dropped in ((), ("Relative",), ("Relative", "Difference")):
            kept = [i for i in range(first, len(self.headers)) if self.headers[i] not in dropped]
            cells = [[re.sub(" tolerance| not to follow", "", str(row[i])) for i in kept] for row in self.rows]
            figures = FigureSheet("", [self.headers[i] for i in kept], cells)
            if width - figures._width() >= 28:
                break
        room, rows = min(max(width - figures._width(), 16), 60), []
        for row, numbers in zip(self.rows, cells, strict=True):
            line, *more = textwrap.wrap("; ".join(map(str, row[:first])), room, subsequent_indent="  ") or [""]
            rows += [[line, *numbers], *([rest, *[""] * len(kept)] for rest in more)]
        return replace(self, headers=["Figure", *figures.headers], rows=rows)


def comparison_fields(compared: Comparison) -> dict[str, Any]:
    """`tolerance` is in the figure's own unit."""
    figure, where = compared.figure, compared.figure.standpoint
    values = (
        *(figure.source, figure.label, figure.measure.span.text, where.strategy, where.subgroup, where.scenario),
        *(where.window and list(where.window), where.cycle, where.state_cycle, dict(figure.members)),
        {name: formula.span.text for name, formula in figure.set.items()},
        *(figure.published, compared.value, compared.difference, compared.relative_difference),
        *(figure.tolerance and figure.tolerance.amount, compared.verdict, figure.reason, compared.note),
        figure.printed.span.line,
    )
    return dict(zip(_FIELDS, values, strict=True))


def verification_records(comparisons: Sequence[Comparison]) -> Sheet:
    def flat(value: Any) -> Any:
        if isinstance(value, dict):
            return "; ".join(f"{key}={inner}" for key, inner in value.items()) or None
        return f"{value[0]:g} to {value[1]:g}" if isinstance(value, list) else value

    return Sheet("Published figures", _FIELDS, [list(map(flat, comparison_fields(c).values())) for c in comparisons])


def verification_sheets(graph: Graph, comparisons: Sequence[Comparison]) -> list[Sheet]:
    """One for each source, in the order of first mention."""
    by_source: dict[str, list[Comparison]] = {}
    for compared in comparisons:
        by_source.setdefault(compared.figure.source, []).append(compared)
    return [_sheet(graph, source, group) for source, group in by_source.items()]


def _sheet(graph: Graph, source: str, comparisons: Sequence[Comparison]) -> Sheet:
    remarks = [" ".join(filter(None, [c.figure.reason, c.note])) for c in comparisons]
    marks = {remark: i for i, remark in enumerate(dict.fromkeys(filter(None, remarks)), 1)}
    numbers = [_numbers(compared) for compared in comparisons]
    places = [_place(graph, compared.figure) for compared in comparisons]
    columns = {"Figure": [compared.figure.label for compared in comparisons]}
    if any(places):
        columns["For"] = [place or "Overall" for place in places]
    columns |= {header: [row[i] for row in numbers] for i, header in enumerate(NUMBERS)}
    columns["Verdict"] = [
        VERDICTS[compared.verdict] + (f" [{marks[remark]}]" if remark else "")
        for compared, remark in zip(comparisons, remarks, strict=True)
    ]
    notes = [f"[{i}] {remark}" for remark, i in marks.items()]
    return FigureSheet(source, list(columns), list(zip(*columns.values(), strict=True)), notes)


def _numbers(compared: Comparison) -> list[str]:
    """The model gets four digits, and no fewer than the paper."""
    figure, value, relative = compared.figure, compared.value, compared.relative_difference
    size = abs(figure.published) or max(abs(value or 0), figure.tolerance.amount if figure.tolerance else 0)
    four_digits = min(max(3 - math.floor(math.log10(size)), 0), 12) if size else 0
    printed = four_digits if figure.decimals is None else min(max(figure.decimals, 0), 12)
    places = max(printed + (printed > 0 and size < 100), four_digits)
    shown = [show_number(figure.published, printed), "", "", "", figure.tolerance.text if figure.tolerance else ""]
    if value is not None:
        shown[1:3] = show_number(value, places), _signed(f"{value - figure.published:+,.{places}f}")
    if relative is not None:
        shown[3] = _signed(f"{round(relative, 9):+,.1%}")
    return shown


def _signed(text: str) -> str:
    """What is shown as zero has no sign, which could be that of rounding error."""
    return text if text.strip("+-0.%") else text[1:]


def _place(graph: Graph, figure: PublishedFigure) -> str:
    where, length = figure.standpoint, graph.cycle_length
    chosen = [(graph.scenarios, where.scenario), (graph.subgroups, where.subgroup), (graph.strategies, where.strategy)]
    options = [known[name] for known, name in chosen if name]
    said = {member for option in options for member in option.members}
    parts = [option.label for option in options]
    words = f" {figure.label.casefold()} ".replace(",", " ")
    labels = [label_of(member) for member in figure.members.values() if member not in said]
    parts += [label for label in labels if f" {label.casefold()} " not in words]
    parts += [f"{name} = {formula.span.text}" for name, formula in figure.set.items()]
    if where.window:
        parts.append(f"years {where.window[0]:g} to {where.window[1]:g}")
    for cycles, suffix in ((where.cycle, ""), (where.state_cycle, " in the state")):
        if cycles is not None:
            years = cycles * length
            parts.append((f"year {years}" if years.denominator == 1 == length else f"cycle {cycles}") + suffix)
    return "; ".join(parts)
