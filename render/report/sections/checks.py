"""What was proved, and the warnings."""

from collections import defaultdict
from dataclasses import replace

from ....compiler.appraisal import Appraisal
from ....compiler.prover.verdicts import RowVerdict
from ....dsl.diagnostics import Diagnostic, counted
from ..context import Context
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
from ..switches import Switches
from ..wording import other_file, series

_VERDICTS = {  # the worse last
    "undecided": "Undecided: neither a proof nor a fault was found.",
    "refuted": "Refuted: it is invalid at some values within the ranges.",
}


def as_written(found: Appraisal, switches: Switches) -> Appraisal:
    """Whether a computed index names a member is part of the verdict on each row in which it is written."""
    doubts = defaultdict(list)
    for row in found.rows:
        for user in switches.users(row.origin) if row.kind == "event" else ():
            doubts[user.origin, user.step].append(row.verdict)

    def judged(row: RowVerdict) -> RowVerdict:
        more = [] if row.kind in ("start", "weights") else doubts[row.origin, row.step]
        return replace(row, verdict=max([row.verdict, *more], key=["proved", *_VERDICTS].index))

    return replace(found, rows=[judged(x) for x in found.rows if x.kind != "event" or x.origin not in switches])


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
        "The events form no loop, so everyone ends each cycle in a state." * bool(context.events),
    ]
    blocks: list[Block] = [Heading("What was proved"), Paragraph(joined(words, " "))]
    if doubts := [row for row in found.rows if row.verdict != "proved"]:
        rows = [Row([quoted(row.title), str(row.line), _VERDICTS[row.verdict]]) for row in doubts]
        blocks.append(Table("Rows that are not proved", [Column("Row", 5), Column("Line"), Column("Verdict", 5)], rows))
    blocks.append(Paragraph("These checks show that the model is coherent. They can’t show that it is true to life."))
    blocks += [Heading("Warnings", "warnings"), Paragraph(warning_tally(found))]
    warnings = [_warning(context, each, "") for each in found.diagnostics]
    warnings += [_warning(context, each.warning, each.reason) for each in found.silenced]
    if warnings:
        columns = [Column("Code", 0.8), Column("Line", 0.6, True), Column("Warning", 6), Column("Silenced because", 3)]
        notes: list[Text] = [
            [
                "Lines are those of the model’s file, unless another is named. ",
                code("sojourn explain CODE"),
                " says more about a code.",
            ]
        ]
        blocks.append(Table("Warnings", columns, warnings, notes).without_empty_columns())
    return Section("Proofs and warnings", "section:checks", blocks)


def _warning(context: Context, found: Diagnostic, reason: str) -> Row:
    line: Text = [str(found.line), note(other_file(found, context.graph))]
    return Row([found.code, line, [quoted(found.message), note(lines(map(quoted, found.notes)))], reason])
