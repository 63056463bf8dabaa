"""What was proved, the warnings, and the published figures."""

from collections import Counter
from collections.abc import Sequence

from ....analysis.verification import Comparison
from ....compiler.appraisal import Appraisal
from ....dsl.diagnostics import Diagnostic
from ...verification import verification_sheets
from ..context import Context
from ..declined import declined
from ..document import (
    Block,
    Column,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    Text,
    code,
    joined,
    lines,
    note,
    quoted,
    strong,
)
from ..evidence import Declined
from ..wording import counted, series

_VERDICTS = {
    "refuted": "Refuted: it is invalid at some values within the ranges.",
    "undecided": "Undecided: neither a proof nor a fault was found.",
}
_FIGURE_COLUMNS = {
    "Figure": Column("Figure", 1.9),
    "For": Column("For", 3.8),
    **{header: Column(header, 1.35, numeric=True) for header in ("Published", "Model")},
    "Relative": Column("Difference", 1.15, numeric=True),
    "Tolerance": Column("Tolerance", 1.05, numeric=True),
    "Verdict": Column("Verdict", 2.4),
}


def proof_tally(found: Appraisal) -> str:
    proved, rows = sum(row.verdict == "proved" for row in found.rows), len(found.rows)
    share = f"{proved:,} of {rows:,} rows" if proved < rows else f"All {rows:,} rows" if rows > 1 else "The one row"
    scope = "over the inputs’ ranges" if found.ranges else "at base values"
    refuted = sum(row.verdict == "refuted" for row in found.rows)
    wrong = f", and {refuted:,} can go wrong within them" * bool(refuted)
    return f"{share} of probabilities {'is' if 1 in (rows, proved) else 'are'} proved valid {scope}{wrong}."


def warning_tally(found: Appraisal) -> str:
    standing = counted(len(found.diagnostics), "warning") if found.diagnostics else "no warnings"
    silenced = f", and the authors have silenced {len(found.silenced):,}" * bool(found.silenced)
    return f"The model gets {standing}{silenced}."


def checks(context: Context, found: Appraisal) -> Section:
    scenarios = "in this report’s scenario" if context.case.scenario else "in every scenario"
    words: list[Text] = [
        strong(proof_tally(found)),
        "A row is the arrows out of one state or event, the starting shares, or the subgroups’ weights. It is valid "
        "when each entry lies between 0 and 1 and together they make 1, in every cycle, strategy and subgroup"
        + f", {scenarios}" * bool(context.graph.scenarios)
        + ".",
        f"The proofs cover every combination of values of {counted(len(found.ranges), 'parameter')}: each over its "
        "range, or else over all of its distribution, or the central 99.9% of one that is unbounded."
        if found.ranges
        else "No parameter has a range or a distribution, so nothing is proved about other values.",
        found.held and quoted(f"Held at base, as the horizon depends on it: {series([f'`{n}`' for n in found.held])}."),
        "The events form no loop, so everyone ends each cycle in a state." * bool(context.graph.events),
    ]
    blocks: list[Block] = [Heading("What was proved"), Paragraph(joined(words, " "))]
    if doubts := [row for row in found.rows if row.verdict != "proved"]:
        rows = [Row([quoted(row.title), str(row.line), _VERDICTS[row.verdict]]) for row in doubts]
        blocks.append(Table("Rows that are not proved", [Column("Row", 5), Column("Line"), Column("Verdict", 5)], rows))
    blocks.append(Paragraph("These checks show that the model is coherent. They can’t show that it is true to life."))
    blocks += [Heading("Warnings", "warnings"), Paragraph(warning_tally(found))]
    warnings = [_warning(each, "") for each in found.diagnostics] + [
        _warning(s.warning, s.reason) for s in found.silenced
    ]
    if warnings:
        columns = [Column("Code", 0.8), Column("Line", 0.6, True), Column("Warning", 6), Column("Silenced because", 3)]
        notes: list[Text] = [
            ["Lines are those of the model’s file. ", code("sojourn explain CODE"), " says more about a code."]
        ]
        blocks.append(Table("Warnings", columns, warnings, notes).without_empty_columns())
    return Section("Proofs and warnings", "section:checks", blocks)


def _warning(found: Diagnostic, reason: str) -> Row:
    return Row([found.code, str(found.line), [quoted(found.message), note(lines(map(quoted, found.notes)))], reason])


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
    return words.replace("-", "−") if _FIGURE_COLUMNS[header].numeric else words
