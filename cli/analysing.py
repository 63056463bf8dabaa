"""The options that every command of sensitivity analysis takes."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .plotting import Plots, Untitled
from .progress import progress_bar
from .shared import As, Comparator, Cost, Effect, Format, Scenario, Scheduler, Set, Workers, Wtp, open_model

if TYPE_CHECKING:
    from ..model import Model
    from ..sensitivity import Options

Subgroup = Annotated[str | None, typer.Option("--subgroup", metavar="NAME", help="Analyse this subgroup alone.")]


@dataclass
class Common:
    plot: Plots = None
    no_title: Untitled = False
    scenario: Scenario = None
    set: Set = None
    format: As = Format.table
    wtp: Wtp = None
    cost: Cost = None
    effect: Effect = None
    comparator: Comparator = None
    subgroup: Subgroup = None
    workers: Workers = None
    scheduler: Scheduler = None

    @property
    def terms(self) -> "Options":
        """What is compared, apart from where it runs."""
        return {
            "wtp": self.wtp,
            "cost": self.cost,
            "effect": self.effect,
            "comparator": self.comparator,
            "subgroup": self.subgroup,
        }

    @contextmanager
    def running(self, model: str) -> Iterator[tuple["Model", "Options"]]:
        """The model, and the options of its analysis with a progress bar."""
        loaded = open_model(model, self.scenario, self.set)
        with progress_bar() as progress:
            yield loaded, self.terms | {"workers": self.workers, "scheduler": self.scheduler, "progress": progress}


def with_common(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of `Common` in place of a command's first parameter."""
    common = inspect.signature(Common).parameters
    parameters = [*list(inspect.signature(command).parameters.values())[1:], *common.values()]

    def run(**given: Any) -> None:
        command(Common(**{name: given.pop(name) for name in common}), **given)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run
