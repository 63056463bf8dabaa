"""The model beside its published figures."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from ..compiler.build.published import PublishedFigure
from ..compiler.case import Case
from ..dsl.diagnostics import Findings, ModelError
from .measuring import Measurer, NoValueError

Verdict = Literal["within", "outside", "known"]
_ROUNDING = 1e-12  # of the arithmetic, as a share of the figure


@dataclass(frozen=True)
class Comparison:
    """`value` is the model's. Where it has none, `note` says why."""

    figure: PublishedFigure
    value: float | None
    note: str | None = None

    @property
    def difference(self) -> float | None:
        return None if self.value is None else self.value - self.figure.published

    @property
    def relative_difference(self) -> float | None:
        published = self.figure.published
        share = self.difference / abs(published) if published and self.difference is not None else math.nan
        return share if math.isfinite(share) else None

    @property
    def verdict(self) -> Verdict:
        """A figure with a reason is never a pass, however near the model comes."""
        if self.figure.tolerance is None:
            return "known"
        allowed = self.figure.tolerance.amount + _ROUNDING * abs(self.figure.published)
        return "within" if self.difference is not None and abs(self.difference) <= allowed else "outside"


def compare_published(
    figures: Iterable[PublishedFigure], case: Case, known: Mapping[str | None, Case]
) -> list[Comparison]:
    """`known` holds cases that have passed their checks. Raises `ModelError` for every figure that can't be taken."""
    measurer, findings, compared = Measurer(case, known), Findings(), []
    for figure in figures:
        try:
            compared.append(Comparison(figure, measurer.measure(figure)))
        except NoValueError as why:
            compared.append(Comparison(figure, None, f"The model has no value: {why}."))
        except ModelError as error:
            findings.extend(error.diagnostics)
    findings.raise_errors()
    return compared
