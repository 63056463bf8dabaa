"""The black-box tests of TECH-VER (Büyükkaramikli et al. 2019)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...dsl.diagnostics import ModelError
from . import identities, uncertain
from .bench import Bench, Status, Verdict

TESTS: dict[str, tuple[str, Callable[[Bench], Verdict]]] = {
    "conservation": ("People are conserved", identities.people_are_conserved),
    "dead_stay_dead": ("The dead stay dead", identities.the_dead_stay_dead),
    "utilities_of_one": ("Utilities of 1 give life-years", identities.utilities_of_one_give_life_years),
    "zero_costs": ("Zero costs give zero", identities.zero_costs_give_zero),
    "no_deaths": ("No deaths give the horizon", identities.no_deaths_give_the_horizon),
    "zero_discount": ("A zero rate gives undiscounted totals", identities.zero_discount_gives_undiscounted),
    "parts_add_up": ("Parts add up to totals", identities.parts_add_up),
    "equal_inputs": ("Equal inputs give equal results", identities.equal_inputs_give_equal_results),
    "parameters_matter": ("Every uncertain parameter moves something", uncertain.uncertain_parameters_matter),
    "psa_mean": ("The PSA mean is near the base case", uncertain.psa_mean_is_near_base_case),
}


@dataclass(frozen=True)
class AuditTest:
    """`detail` says what was found, or why the test doesn't apply."""

    name: str
    title: str
    status: Status
    detail: str


def run_tests(bench: Bench) -> Iterator[AuditTest]:
    for name, (title, test) in TESTS.items():
        try:
            status, detail = test(bench)
        except ModelError as error:
            status, detail = "not_applicable", f"Altered so, the model is invalid: {error.diagnostics[0].message}."
        yield AuditTest(name, title, status, detail)
