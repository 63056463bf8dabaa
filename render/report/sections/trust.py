"""How far the result can be relied on, in a few plain lines for the first page."""

from ....analysis.sensitivity.inputs import Inputs
from ....dsl.diagnostics import counted
from ...rounding import share
from ...sensitivity.words import fixed
from ..document import Link, Text, lines, quoted, strong
from ..evidence import Declined, Evidence, Probabilistic
from ..plain import Plain
from ..wording import amount, rounded
from .checks import proof_tally, warning_tally
from .published import published_tally

_MOST_FIXED = 5  # inputs that the first page names


def trust(plain: Plain, evidence: Evidence) -> list[tuple[Text, Text]]:
    """Bad news is in bold."""
    found, appraisal, published = evidence.probabilistic, evidence.appraisal, evidence.published
    if isinstance(found, Declined):
        words: Text = ["The ", Link("probabilistic", "probabilistic analysis")]
        runs: Text = strong([words, " could not be run."]) if found.failed else [words, " was not run."]
    else:
        runs = [_runs(plain, evidence, found), _fixed(found.simulation.inputs)]
    refuted = any(row.verdict == "refuted" for row in appraisal.rows)
    checks = [strong(proof_tally(appraisal)) if refuted else proof_tally(appraisal), " ", warning_tally(appraisal)]
    facts: list[tuple[Text, Text]] = [
        ("How sure", lines([runs, _one_at_a_time(evidence)])),
        (Link("section:checks", "Checks"), checks),
    ]
    against = Link("section:published", "Against the source")
    if isinstance(published, Declined):
        facts.append((against, strong("The model could not be compared with its published figures.")))
    elif published:
        missed = any(compared.verdict == "outside" for compared in published)
        facts.append((against, strong(published_tally(published)) if missed else published_tally(published)))
    return facts


def _runs(plain: Plain, evidence: Evidence, found: Probabilistic) -> Text:
    view, simulation = plain.view, found.simulation
    whole = [line for line in evidence.lines if line.subgroup is None]
    summaries = {summary.strategy: summary for summary in found.summaries if summary.subgroup is None}
    runs = Link("probabilistic", f"{simulation.kept:,} runs with other plausible inputs")
    dropped = strong(f" Invalid runs were left out: {simulation.dropped:,}.") if simulation.dropped else ""
    best = plain.best(whole) if len(whole) > 1 and (view.wtp is not None or not view.cost) else []
    if len(best) == 1:
        summary = summaries[best[0].strategy]
        chance = summary.p_most_effective if summary.p_best is None else summary.p_best
        merit = "most effective" if summary.p_best is None else "best value"
        return [f"{best[0].label} is the {merit} in {share(chance)} of ", runs, ".", dropped]
    if len(whole) == 1:
        spread = summaries[whole[0].strategy].outcomes[view.cost or view.effect]
        ends = f"{amount(spread.low)} and {amount(spread.high)} {plain.many}"
        ends = f"{rounded(spread.low)} and {plain.money(spread.high)}" if view.cost else ends
        return ["In 95% of ", runs, f", the total is between {ends}.", dropped]
    return ["See the results of ", runs, ".", dropped]


def _fixed(inputs: Inputs) -> Text:
    if not inputs.fixed:
        return ""
    count = f"{len(inputs.fixed):,} of the {len(inputs.uncertain):,} uncertain inputs"
    wanting, remedy = len(inputs.range_only), ""
    if wanting:
        who = "It has" if len(inputs.fixed) == 1 else "They have"
        who = who if inputs.fixed == inputs.range_only else f"Of these, {wanting:,} {'has' if wanting == 1 else 'have'}"
        remedy = f" {who} only a range: give {'it' if wanting == 1 else 'each'} a distribution (`dist`) to include it."
    warning = strong(f" Those runs hold {count} fixed, and leave out that uncertainty:")
    return [warning, f" {fixed(inputs, _MOST_FIXED).rstrip('.')}.", quoted(remedy)]


def _one_at_a_time(evidence: Evidence) -> Text:
    if isinstance(evidence.one_way, Declined):
        return ""
    first = evidence.one_way[0]
    if first.question.subgroup or not first.question.decides:
        return ""
    deciding = sum(
        any(flip.overall for flip in bar.flips) or len({bar.best_at_low, bar.best_at_high} - {None}) > 1
        for bar in first.bars
    )
    alone = Link("one-way", "moved alone")
    return [
        f"Of {counted(len(first.bars), 'uncertain input')} ",
        alone,
        f", {deciding or 'none'} can change the choice.",
    ]
