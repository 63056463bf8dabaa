"""The model beside its published figures."""

from collections import Counter
from collections.abc import Sequence

from ....analysis.verification import Comparison
from ....dsl.diagnostics import counted
from ...verification import verification_sheets
from ..context import Context
from ..declined import declined
from ..document import Block, Column, Paragraph, Row, Section, Table, Text, joined, strong
from ..evidence import Declined
from ..wording import series, signed

_FIGURE_COLUMNS = {
    "Figure": Column("Figure", 1.9),
    "For": Column("For", 3.8),
    **{header: Column(header, 1.35, numeric=True) for header in ("Published", "Model")},
    "Relative": Column("Difference", 1.15, numeric=True),
    "Tolerance": Column("Tolerance", 1.05, numeric=True),
    "Verdict": Column("Verdict", 2.4),
}


def published_tally(comparisons: Sequence[Comparison]) -> str:
    counts = Counter(compared.verdict for compared in comparisons)
    parts = [f"the model gives {counts['within']:,} within tolerance"]
    parts += [f"misses {counts['outside']:,}"] * bool(counts["outside"])
    known = f" Its file marks {counts['known']:,} as not following from the inputs." * bool(counts["known"])
    return f"Of {counted(len(comparisons), 'published figure')}, {series(parts)}.{known}"


def published(context: Context, comparisons: Sequence[Comparison] | Declined) -> Section:
    title, key = "Published figures", "section:published"
    if isinstance(comparisons, Declined):
        return Section(title, key, declined("The comparison with published figures", comparisons))
    if not comparisons:
        return Section(title, key, [Paragraph("The model records no published figures to compare itself with.")])
    words: list[Text] = [
        strong(published_tally(comparisons)),
        "The model’s file sets each tolerance. A figure that is known not to follow carries its reason, and is "
        "never counted as reproduced.",
        "This report’s scenario applies to the figures that name none." * bool(context.case.scenario),
        "This report’s overrides apply to all of them." * bool(context.case.overrides),
    ]
    blocks: list[Block] = [Paragraph(joined(words, " "))]
    for sheet in verification_sheets(context.graph, comparisons):
        headers = [header for header in _FIGURE_COLUMNS if header in sheet.headers]
        cells = [dict(zip(sheet.headers, row, strict=True)) for row in sheet.shown()]
        rows = [Row([_cell(header, row) for header in headers]) for row in cells]
        notes = [" ".join(remark.split()) for remark in sheet.notes]
        table = Table(
            f"Source: {sheet.title}", [_FIGURE_COLUMNS[header] for header in headers], rows, notes, dense=True
        )
        blocks.append(table.without_empty_columns())
    return Section(title, key, blocks)


def _cell(header: str, row: dict[str, str]) -> Text:
    words = row[header].strip() or (row["Difference"].strip() if header == "Relative" else "")
    if header == "Verdict" and words.startswith("OUTSIDE"):
        return strong(words)
    return signed(words) if _FIGURE_COLUMNS[header].numeric else words
