"""All that `check` finds: errors at base values, a verdict for each row, and warnings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..dsl.diagnostics import Diagnostic, Findings
from .build.families import Sets
from .case import Case
from .checks import check_case
from .conditions import RowCondition
from .graph import Graph
from .prover.decide import Prover
from .prover.verdicts import Doubt, RowVerdict, Subject, box_of, prove
from .warnings.headers import replaced_headers
from .warnings.inputs import odd_base_values, spreads_as_percentages
from .warnings.life_tables import ages_read_by_cycle, risks_taken_twice
from .warnings.outcomes import (
    identical_strategies,
    odd_amounts,
    one_sided_discounting,
    partial_analysis,
    states_without_utility,
)
from .warnings.periods import durations_taken_as_years, risks_of_another_period, risks_rescaled_from_months
from .warnings.schedules import schedule_warnings
from .warnings.silence import Silenced, sort_out
from .warnings.slips import losses_that_add, rates_out_of_scale, tests_that_are_numbers
from .warnings.states import state_warnings, steps_on_their_own_results
from .warnings.survey import Concern, Survey, Topic
from .warnings.unused import unused_inputs
from .warnings.uses import unsuitable_inputs

_WARNINGS = (
    state_warnings,
    steps_on_their_own_results,
    unused_inputs,
    odd_base_values,
    unsuitable_inputs,
    risks_of_another_period,
    risks_rescaled_from_months,
    durations_taken_as_years,
    ages_read_by_cycle,
    risks_taken_twice,
    spreads_as_percentages,
    states_without_utility,
    losses_that_add,
    rates_out_of_scale,
    tests_that_are_numbers,
    odd_amounts,
    partial_analysis,
    one_sided_discounting,
    identical_strategies,
    schedule_warnings,
    replaced_headers,
)


@dataclass(frozen=True)
class Appraisal:
    """`ranges` is the box that the verdicts cover. Parameters in `held` have a range but stay at base."""

    diagnostics: list[Diagnostic]
    silenced: list[Silenced] = field(default_factory=list)
    rows: list[RowVerdict] = field(default_factory=list)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    held: list[str] = field(default_factory=list)


def appraise(
    graph: Graph, sets: Sets, cases: Mapping[str | None, Case], scenario: str | None, findings: Findings | None
) -> Appraisal:
    """Proofs cover all `cases`, or the one named. `findings` is None if they are known to be valid at base values."""
    chosen = [cases[scenario]] if scenario else list(cases.values())
    wrong: set[Subject] = set()
    if findings is not None:
        for case in chosen:
            check_case(case, findings, wrong)
    found = findings or Findings()
    prover = Prover(box_of(graph))
    proofs = prove(graph, chosen, prover, wrong)
    survey = Survey(graph, sets, chosen, list(cases.values()), prover)
    concerns = [Concern(doubt.warning, tuple(_topics(survey, doubt))) for doubt in proofs.doubts]
    if not found.errors:  # an error would bring on warnings of its own making
        if obstacle := proofs.obstacle:
            message = f"no row could be proved over the ranges, since within them {obstacle.message}"
            concerns.append(Concern(replace(obstacle, code="W318", message=message)))
        concerns += [concern for warnings in _WARNINGS for concern in warnings(survey)]
    standing, silenced = sort_out(graph, concerns)
    found.extend(standing)
    # In a wrong model, it may be the fault that keeps people from a row.
    rows = [row if row.used or not found.errors else replace(row, verdict="undecided") for row in proofs.rows]
    ranges = {name: ends for name, ends in prover.box.ranges.items() if name not in proofs.held}
    return Appraisal(found.diagnostics, silenced, rows, ranges, proofs.held)


def warnings_of(graph: Graph, sets: Sets, case: Case, cases: Iterable[Case]) -> list[Diagnostic]:
    """Those that stand for one valid case among all `cases`, without the proofs, which can take long."""
    survey = Survey(graph, sets, [case], list(cases), Prover(box_of(graph)))
    return sort_out(graph, (concern for warnings in _WARNINGS for concern in warnings(survey)))[0]


def _topics(survey: Survey, doubt: Doubt) -> Iterator[Topic]:
    if isinstance(doubt.condition, RowCondition):
        yield doubt.condition.split.row
    else:
        yield from (topic for topic, formula in survey.formulas if formula.span == doubt.condition.subject[0])
    yield from (survey.named[name] for name in (doubt.warning.witness or {}).get("parameters", ()))
