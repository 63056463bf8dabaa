"""Proofs and warnings."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .compiler.build.resolve import Resolver
from .compiler.case import Case
from .compiler.driver import InvalidModel
from .compiler.graph import Formula, Graph
from .core import Core, Settings, known_scenario, overrides_of
from .dsl.diagnostics import Diagnostic, Findings, ModelError, UsageError, counted, listed, printable
from .files import PathLike
from .render.sheets import Sheet
from .result import Result

if TYPE_CHECKING:
    from .compiler.appraisal import Appraisal
    from .compiler.prover.verdicts import RowVerdict
    from .compiler.warnings.silence import Silenced


@dataclass(repr=False)
class Check(Result):
    """Errors, warnings, and a verdict for each row. It is `ok` with no errors, and if `strict` no warnings either."""

    found: "Appraisal"
    scenario: str | None = None
    strict: bool = False

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Errors, then the warnings that are not silenced."""
        return self.found.diagnostics

    @property
    def silenced(self) -> "list[Silenced]":
        """Each has its `warning` and the author's `reason`."""
        return self.found.silenced

    @property
    def rows(self) -> "list[RowVerdict]":
        return self.found.rows

    @property
    def ok(self) -> bool:
        return not any(self.strict or found.severity == "error" for found in self.diagnostics)

    def to_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "scenario": self.scenario,
            "diagnostics": [found.to_dict() for found in self.diagnostics],
            "silenced": [found.to_dict() for found in self.silenced],
            "rows": [row.to_dict() for row in self.rows],
            "ranges": {name: list(ends) for name, ends in self.found.ranges.items()},
            "held": self.found.held,
        }

    def records(self) -> Sheet:
        rows = [(row.origin, row.kind, row.step, row.line, row.verdict) for row in self.rows]
        return Sheet("Rows", ["from", "kind", "step", "line", "verdict"], rows)

    def sheets(self) -> list[Sheet]:
        listing = [(found, "") for found in self.diagnostics] + [(s.warning, s.reason) for s in self.silenced]
        findings = [(found.code, found.file, found.line, found.message, reason) for found, reason in listing]
        sheets = [Sheet("Errors and warnings", ["code", "file", "line", "message", "silenced because"], findings)]
        records = self.records()
        return sheets * bool(findings) + [
            Sheet("Rows", records.headers, records.rows, [*self._proofs(), self._tally()])
        ]

    def summary(self) -> str:
        """What was proved, what was not, and what the author has silenced."""
        lines = self._proofs()
        for row in self.rows:
            if row.verdict == "refuted" or (row.verdict == "undecided" and self._valid):
                lines.append(f"  {row.verdict}: {row.title} (line {row.line})")
        for found in self.silenced:
            warning = found.warning
            lines += [f"Silenced {warning.code} (line {warning.line}): {warning.message}", f"  because: {found.reason}"]
        return printable("\n".join([*lines, self._tally()]))

    def to_text(self, width: int | None = None) -> str:
        return "\n\n".join([*map(str, self.diagnostics), self.summary()])

    @property
    def _valid(self) -> bool:
        return all(found.severity == "warning" for found in self.diagnostics)

    def _proofs(self) -> list[str]:
        if not self.rows:
            return []
        proved, ranged = sum(row.verdict == "proved" for row in self.rows), len(self.found.ranges)
        rows = counted(len(self.rows), "row")
        scope = f"in scenario `{self.scenario}`" if self.scenario else "in every scenario"
        box = f"over the {'range' if ranged == 1 else 'ranges'} of {counted(ranged, 'parameter')}"
        lines = [
            f"Proved {proved:,} of {rows} valid for every cycle, strategy and subgroup, {scope},",
            f"{box}." if ranged else "at base values only: no parameter has a range or a distribution.",
        ]
        if self.found.held:
            lines.append(f"Held at base, since the number of cycles depends on it: {listed(self.found.held)}.")
        return lines

    def _tally(self) -> str:
        counts = Counter(found.severity for found in self.diagnostics)
        silenced = f", {len(self.silenced):,} silenced" * bool(self.silenced)
        return f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}{silenced}."


class Checking(Core):
    def check(self, scenario: str | None = None, set: Settings | None = None, *, strict: bool = False) -> Check:
        """Prove each row over the parameters' ranges, in every scenario or in one, and raise a reviewer's warnings.

        Errors that `set` brings about are reported in the result, not raised.
        """
        from .compiler.appraisal import appraise

        graph, resolver = self.graph, self.compiled.resolver
        known_scenario(graph, scenario)
        scenario = scenario or self.case.scenario
        if overrides := self.case.overrides | overrides_of(set, resolver):
            return Check(_afresh(graph, resolver, scenario, overrides, Findings()), scenario, strict)
        return Check(appraise(graph, resolver.sets, self.compiled.cases, scenario, None), scenario, strict)

    def warnings(self) -> list[Diagnostic]:
        """What `check` warns of, apart from the proofs over ranges. Commands print these before their results."""
        from .compiler.appraisal import warnings_of

        case, cases = self.case, {**self.compiled.cases, self.case.scenario: self.case}
        return warnings_of(self.graph, self.compiled.resolver.sets, case, cases.values())


def check(model: PathLike, scenario: str | None = None, set: Settings | None = None, *, strict: bool = False) -> Check:
    """Like `load(model).check()`, but a wrong model gives a result too, with as many verdicts as can be given."""
    from .compiler.appraisal import Appraisal
    from .model import load

    try:
        loaded = load(model)
    except ModelError as error:
        found = Appraisal(error.diagnostics)
        # A model that passes a limit must not be worked on a second time.
        if isinstance(error, InvalidModel) and all(each.code != "E106" for each in error.diagnostics):
            with suppress(ModelError, UsageError):  # the model's own errors come first
                known_scenario(error.graph, scenario)
                findings = Findings()
                findings.extend(error.diagnostics)
                found = _afresh(error.graph, error.resolver, scenario, overrides_of(set, error.resolver), findings)
        return Check(found, scenario, strict)
    return loaded.check(scenario, set, strict=strict)


def _afresh(
    graph: Graph, resolver: Resolver, scenario: str | None, overrides: dict[str, Formula], findings: Findings
) -> "Appraisal":
    from .compiler.appraisal import appraise

    cases = {name: Case(graph, name, overrides) for name in (None, *graph.scenarios)}
    return appraise(graph, resolver.sets, cases, scenario, findings)
