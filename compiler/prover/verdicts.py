"""A verdict for each row of a model, over all of its strategies, subgroups and scenarios."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy

from ...dsl.diagnostics import Diagnostic, ModelError
from ...dsl.source import Span
from ..breaches import Point
from ..case import Case
from ..conditions import Analysed, Condition, RowCondition
from ..distributions import dirichlet_groups, parameter_range
from ..explain import explain, row_name
from ..graph import Graph, Row
from ..variant import Variant
from .box import Box
from .decide import Prover
from .subdivision import Verdict

Subject = tuple[Span, str]
RowKind = Literal["start", "weights", "step", "state", "event"]
_MOST_SHOWN = 6
_LARGEST = 1.7e308  # where a quantile overflows


@dataclass(frozen=True)
class RowVerdict:
    """A row that is not `used`, since nobody can come to it, has nothing to prove."""

    origin: str
    kind: RowKind
    step: str | None
    line: int
    verdict: Verdict
    used: bool = True
    witness: dict[str, Any] | None = None

    @property
    def title(self) -> str:
        shares = {"start": "the start shares", "weights": "the subgroups' weights"}.get(self.kind)
        return shares or f"the exits of `{self.origin}`" + (f" in step `{self.step}`" if self.step else "")

    def to_dict(self) -> dict[str, Any]:
        return {"from": self.origin, **{key: value for key, value in vars(self).items() if key != "origin"}}


@dataclass(frozen=True)
class Doubt:
    """A row or an amount that is not proved."""

    verdict: Verdict
    condition: Condition
    warning: Diagnostic


@dataclass
class Proofs:
    """`held` are the parameters whose ranges are left out, because they decide the number of cycles.

    `obstacle` is the limit that the model passes once its parameters are free, which leaves rows undecided.
    """

    rows: list[RowVerdict] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    obstacle: Diagnostic | None = None


def box_of(graph: Graph) -> Box:
    base = {name: item.base for name, item in graph.parameters.items() if item.base is not None}
    with numpy.errstate(over="ignore"):
        declared = {name: ends for name in base if (ends := parameter_range(graph, name))}
    ranges = {name: (max(low, -_LARGEST), min(high, _LARGEST)) for name, (low, high) in declared.items()}

    def can_sum_to_one(group: tuple[str, ...]) -> bool:
        """If not, the box would be empty, and anything could be proved of it."""
        low, high = (math.fsum(ranges.get(name, (math.nan, math.nan))[end] for name in group) for end in (0, 1))
        return low <= 1 <= high

    return Box(ranges, base, tuple(filter(can_sum_to_one, dirichlet_groups(graph))))


def over_the_box(case: Case, box: Box) -> list[Analysed]:
    """The case's variants, with every parameter free that has a range and can be drawn."""
    return case.analysed(frozenset(box.ranges) - case.horizon_parameters)


def prove(graph: Graph, cases: Sequence[Case], prover: Prover, wrong: Collection[Subject] = ()) -> Proofs:
    """`wrong` holds what has been found to fail at base values."""
    proofs = Proofs()
    doubts: dict[Subject, Doubt] = {}
    used: set[Subject] = set()
    unread: set[Subject] = set()
    for case in cases:
        try:
            variants = over_the_box(case, prover.box)
        except ModelError as error:
            proofs.obstacle = proofs.obstacle or error.diagnostics[0]
            continue
        proofs.held = sorted({*proofs.held, *case.horizon_parameters & set(prover.box.ranges)})
        for analysed in variants:
            for condition in analysed.conditions:
                subject = condition.subject
                used.add(subject)
                if any(value.broken for value in (condition.live, *condition.values)):
                    unread.add(subject)
                elif subject not in wrong and (subject not in doubts or doubts[subject].verdict != "refuted"):
                    decision = prover.decide(condition, analysed.variant.cycles)
                    if decision.witness or (decision.verdict == "undecided" and subject not in doubts):
                        warning = _warning(analysed.variant, condition, decision.witness, prover.box)
                        doubts[subject] = Doubt(decision.verdict, condition, warning)
    proofs.doubts, complete = list(doubts.values()), proofs.obstacle is None
    for kind, row in _rows(graph):
        subject = (row.span, row.origin)
        doubt = doubts.get(subject)
        verdict: Verdict = doubt.verdict if doubt else "proved" if complete and subject not in unread else "undecided"
        witness = doubt.warning.witness if doubt else None
        verdict, in_use = "refuted" if subject in wrong else verdict, subject in used or subject in wrong
        proofs.rows.append(
            RowVerdict(row.origin, kind, row.step, row.span.line, verdict, in_use or not complete, witness)
        )
    return proofs


def _rows(graph: Graph) -> Iterator[tuple[RowKind, Row]]:
    for row in graph.rows():
        yield "step" if row.step else "state" if row.origin in graph.states else "event", row
    yield "start", graph.start
    if graph.pooling:
        yield "weights", graph.pooling


def _warning(variant: Variant, condition: Condition, witness: Point | None, box: Box) -> Diagnostic:
    span, what = condition.subject
    if witness is None:
        what = row_name(variant, condition.split) if isinstance(condition, RowCondition) else what
        note = "no fault was found either, and each run checks its own values"
        help = "narrow the ranges, or rewrite it so that each parameter appears once"
        return Diagnostic("W318", f"{what} could not be proved valid over the ranges", span, notes=(note,), help=help)
    error = explain(variant, condition, witness)
    moved_first = sorted(witness.parameters.items(), key=lambda item: (item[1] == box.base[item[0]], item[0]))
    values = [_placed(variant.graph, name, value, box) for name, value in moved_first]
    more = [f"and {len(values) - _MOST_SHOWN} more, which --format json lists"] * (len(values) > _MOST_SHOWN)
    # The inputs are said once, with their ranges.
    notes = (*(note for note in error.notes if not note.startswith("with ")), *values[:_MOST_SHOWN], *more)
    return replace(
        error,
        code="W301",
        message=f"within the parameters' ranges, {error.message}",
        notes=notes,
        help="narrow a `range`, or rewrite this so that it holds for all of these values",
        witness={**(error.witness or {}), "parameters": dict(sorted(witness.parameters.items()))},
    )


def _placed(graph: Graph, name: str, value: float, box: Box) -> str:
    parameter, (low, high) = graph.parameters[name], box.ranges[name]
    source = "range is" if parameter.range else "distribution reaches"
    return f"with {name} = {value:.15g} (line {parameter.span.line}), whose {source} from {low:.6g} to {high:.6g}"
